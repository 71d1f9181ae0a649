"""The read stage: files to typed Parquet partitions."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from headway.schemas.errors import InputError, suggestion
from headway.schemas.tables import DTYPES, Table
from headway.tasks.cache import cache_folder, write_atomically
from headway.tasks.datasets import Dataset, Fetched
from headway.tasks.digests import digest_value


def read_inputs(
    fetched: Mapping[str, Fetched], contracts: Mapping[str, Table]
) -> dict[str, Dataset]:
    return {name: _read(each, contracts[name]) for name, each in fetched.items()}


def read_frames(
    frames: Mapping[str, pd.DataFrame], contracts: Mapping[str, Table]
) -> dict[str, pd.DataFrame]:
    """What `read_inputs` does for files, for tables that are already in memory."""
    return {name: _conform(frame, contracts[name], name) for name, frame in frames.items()}


def _read(fetched: Fetched, contract: Table) -> Dataset:
    file = fetched.files[0]
    if file.path.suffix == ".parquet":
        raw = pd.read_parquet(file.path)
    else:
        raw = pd.read_csv(file.path, dtype=str, keep_default_na=False, na_values=[""])
        raw.index += 2
    frame = _conform(raw, contract, file.origin)
    partition = cache_folder("tables") / f"{digest_value(file.sha256, contract.dtypes)}.parquet"
    write_atomically(partition, frame.to_parquet())
    return Dataset(contract, fetched, (partition,), len(frame))


def _conform(raw: pd.DataFrame, contract: Table, origin: str) -> pd.DataFrame:
    columns = {}
    for column in contract.columns:
        dtype: Any = DTYPES[column.kind]
        if column.name in raw:
            try:
                columns[column.name] = raw[column.name].astype(dtype)
            except (ValueError, TypeError) as error:
                raise InputError(f"{origin}, column '{column.name}': {error}") from None
        elif column.required:
            hint = suggestion(column.name, map(str, raw.columns))
            raise InputError(f"{origin}: there is no column '{column.name}'. {hint}")
        else:
            columns[column.name] = pd.Series(index=raw.index, dtype=dtype)
    return pd.DataFrame(columns)
