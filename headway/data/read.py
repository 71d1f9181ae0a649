"""Files are read into typed Parquet partitions."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

import pandas as pd

from headway.data.datasets import Dataset, Fetched
from headway.data.joining.codes import match_dataset_codes, match_frame_codes
from headway.data.reading.airports import Airports, is_airports
from headway.data.reading.contracts import complete
from headway.data.reading.layout import Layout
from headway.data.reading.own_tables import read_own_frame
from headway.data.reading.partitions import read_partition, write_partitions
from headway.data.reading.rows import Rows
from headway.data.sources.ingest import ingest
from headway.schemas.aviation import AIRPORTS, KNOWN_ZONE
from headway.schemas.errors import InputError
from headway.schemas.inputs import Input
from headway.schemas.tables import Table

Given = TypeVar("Given")
Made = TypeVar("Made")


def read_inputs(
    fetched: Mapping[str, Fetched], contracts: Mapping[str, Table]
) -> dict[str, Dataset]:
    """Return each input as a dataset. A model that lists `airports` gets that one, given or not."""
    airports, datasets = Airports(), {}
    if contract := _airports_contract(contracts):
        dataset = Dataset(contract, Fetched(Input(source="airportsdata"), ()), (), 0)
        if contract.name in fetched:
            dataset = ingest(fetched[contract.name], contract, airports)
            airports = _overlay(pd.concat(map(read_partition, dataset.partitions)), dataset.origin)
        table = _all_airports(airports, contract)
        datasets[contract.name] = replace(
            dataset, partitions=write_partitions(table), rows=len(table)
        )
    others = {name: each for name, each in fetched.items() if name not in datasets}
    read = for_each(others, lambda name, each: ingest(each, contracts[name], airports))
    return match_dataset_codes(read | datasets, contracts, airports)


def read_frames(
    frames: Mapping[str, pd.DataFrame], contracts: Mapping[str, Table]
) -> dict[str, pd.DataFrame]:
    """Do what `read_inputs` does for files, for tables that are already in memory."""
    airports, tables = Airports(), {}

    def conform(name: str, frame: pd.DataFrame) -> pd.DataFrame:
        return read_own_frame(frame, name, contracts[name], Layout(), airports).frame

    if contract := _airports_contract(contracts):
        if contract.name in frames:
            airports = _overlay(conform(contract.name, frames[contract.name]), contract.name)
        tables[contract.name] = _all_airports(airports, contract)
    read = for_each({n: frame for n, frame in frames.items() if n not in tables}, conform)
    return match_frame_codes(read | tables, contracts, airports)


def for_each(inputs: Mapping[str, Given], make: Callable[[str, Given], Made]) -> dict[str, Made]:
    """Go on past a bad input, so that one message has the faults of them all."""
    made, errors = {}, []
    for name, given in inputs.items():
        try:
            made[name] = make(name, given)
        except InputError as error:
            errors.append(str(error))
    if errors:
        raise InputError("\n".join(errors))
    return made


def _airports_contract(contracts: Mapping[str, Table]) -> Table | None:
    contract = contracts.get(AIRPORTS.name)
    return contract if contract and is_airports(contract) else None


def _overlay(own: pd.DataFrame, origin: str) -> Airports:
    """Zones are checked here, ahead of validation, because reading flights needs them."""
    rows = Rows(own, origin).rejecting(~KNOWN_ZONE.holds(own), "timezone", KNOWN_ZONE.requirement)
    return Airports(rows.insist())


def _all_airports(airports: Airports, contract: Table) -> pd.DataFrame:
    return complete(Rows(airports.table, contract.name), contract, airports, None).frame
