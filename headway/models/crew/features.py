"""From the flights and any given pairings to a schedule in order of departure."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from headway.models.airframes import with_airframes
from headway.models.contract import InputTables, Note
from headway.models.crew.parameters import (
    CALIBRATED,
    CalibrationParameters,
    FeatureParameters,
    Parameters,
)
from headway.models.rotations import aircraft_connections
from headway.schemas.errors import InputError, StudyError, suggestion

MINUTE = pd.Timedelta(minutes=1)
_KEPT = "flight_id origin destination departure_utc arrival_utc departure_delay arrival_delay"


@dataclass(frozen=True, eq=False)
class Instance:
    """Flights are indexed from 0 in order of departure, and other tables use that number.

    Besides the input's own columns, `flights` has `departs` and `arrives` in minutes from the
    first departure, `family`, and `inbound`: the aircraft's previous flight, or -1. Pairings have
    `pairing`, `flight` and `deadhead`, in flying order.
    """

    flights: pd.DataFrame
    given: pd.DataFrame | None
    sample: pd.DataFrame | None
    notes: tuple[Note, ...]

    def families(self) -> Iterator[tuple[str, np.ndarray]]:
        """Each carrier's fleet families: a name, and which flights are in it."""
        for names, rows in self.flights.groupby(["carrier", "family"]):
            name = " ".join(map(str, names)).strip() or "All flights"
            yield name, self.flights.index.isin(rows.index)

    def optimises(self, parameters: Parameters) -> bool:
        return self.given is None if parameters.optimise is None else parameters.optimise

    def calibrates(self, parameters: CalibrationParameters) -> bool:
        by_default = parameters.penalties is None and self.sample is not None
        return by_default or parameters.penalties == CALIBRATED


def compute_features(tables: InputTables, parameters: FeatureParameters) -> Instance:
    rows = tables["flights"].compute()
    if rows.empty:
        raise InputError("there are no flights to find crews for.", "flights")
    rows = with_airframes(rows, tables)
    if len(backwards := rows[rows["arrival_utc"] <= rows["departure_utc"]]):
        raise InputError(
            f"row {backwards.index[0]}: flight {backwards['flight_id'].iloc[0]} does not arrive "
            "after it departs. Check its date and time zone.",
            "flights",
        )
    rows = rows.sort_values(["departure_utc", "flight_id"]).reset_index(drop=True)
    ids = pd.Index(rows["flight_id"])
    connections = aircraft_connections(rows)
    inbound = np.full(len(rows), -1)
    inbound[ids.get_indexer(connections["to_flight"])] = ids.get_indexer(connections["from_flight"])
    family_of = {each: name for name, types in parameters.fleet_families.items() for each in types}
    flights = rows[_KEPT.split()].assign(
        departs=(rows["departure_utc"] - rows["departure_utc"].iloc[0]) / MINUTE,
        arrives=(rows["arrival_utc"] - rows["departure_utc"].iloc[0]) / MINUTE,
        carrier=rows["carrier"].fillna(""),
        family=rows["aircraft_type"].fillna("").map(lambda each: family_of.get(each, each)),
        tail=rows["tail"],
        cancelled=rows["cancelled"].fillna(False).astype(bool),
        inbound=inbound,
    )
    given, sample = (_legs(tables, name, ids) for name in ("pairings", "sample_pairings"))
    return Instance(flights, given, sample, tuple(_notes(flights)))


def screen(instance: Instance, parameters: Parameters) -> None:
    airports = {*instance.flights["origin"], *instance.flights["destination"]}
    for base in parameters.bases:
        if base not in airports:
            raise StudyError(
                f"'bases' names '{base}', which no flight serves. {suggestion(base, airports)}"
            )
    if parameters.optimise is False and instance.given is None:
        raise StudyError("'optimise' is false, but there is no input 'pairings' to evaluate.")
    if parameters.penalties == CALIBRATED and instance.sample is None:
        raise StudyError("'penalties' is 'calibrated', which needs the input 'sample_pairings'.")
    if parameters.score_on_sample and instance.sample is None:
        raise StudyError("'score_on_sample' needs the input 'sample_pairings'.")
    recorded = instance.flights[["departure_delay", "arrival_delay"]].notna().all(axis=1)
    if (
        parameters.root_delays != "sampled"
        and not (recorded & ~instance.flights["cancelled"]).any()
    ):
        raise StudyError(
            f"'root_delays' is '{parameters.root_delays}', but no flight has a departure_delay and "
            "an arrival_delay. Add those columns, or use 'sampled'."
        )


def _legs(tables: InputTables, name: str, ids: pd.Index) -> pd.DataFrame | None:
    if name not in tables:
        return None
    rows = tables[name].compute()
    if rows.empty:
        raise InputError("there are no pairings. Add some, or leave this input out.", name)
    legs = pd.DataFrame(
        {
            "pairing": rows["pairing"],
            "flight": ids.get_indexer(rows["flight_id"]),
            "deadhead": rows["deadhead"].fillna(False).astype(bool),
        }
    )
    if len(unknown := rows[legs["flight"] < 0]):
        raise InputError(
            f"row {unknown.index[0]}: flight_id {unknown['flight_id'].iloc[0]} is not in flights. "
            "Add the flight, or remove its pairing.",
            name,
        )
    flown = legs[~legs["deadhead"]]
    if len(twice := flown[flown.duplicated("flight")]):
        raise InputError(
            f"row {twice.index[0]}: flight_id {ids[twice['flight'].iloc[0]]} is flown by a second "
            "crew. Mark all but one as a deadhead.",
            name,
        )
    legs["start"] = legs.groupby("pairing")["flight"].transform("min")
    ordered = legs.sort_values(["start", "pairing", "flight"]).drop(columns="start")
    return ordered.reset_index(drop=True)


def _notes(flights: pd.DataFrame) -> Iterator[Note]:
    if blank := int(flights["tail"].isna().sum()):
        yield Note(
            f"{blank:,} of {len(flights):,} flights have no tail. Every connection to or from them "
            "counts as a change of aircraft, and their aircraft pass on no delay."
        )
    if (untyped := int((flights["family"] == "").sum())) == len(flights):
        yield Note(
            "No flight has an aircraft_type, so any crew may fly any aircraft. To keep crews to a "
            "fleet family, give that column, or an input 'aircraft'."
        )
    elif untyped:
        yield Note(
            f"{untyped:,} flights have no aircraft_type, and form a fleet family of their own."
        )
