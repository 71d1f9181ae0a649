"""The plans' tables of one name are stacked one under another, a part at a time."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from headway.engine.gathering.spool import Spool, frame_bytes
from headway.models.contract import SolvedPoint
from headway.schemas.tables import Table

PART_BYTES = 16_000_000


class StackedTable:
    """All plans' rows of one table, after a column `point_id`. A plan is never split in two."""

    def __init__(self) -> None:
        self._parts: list[Callable[[], pd.DataFrame]] = []
        self._samples: list[pd.DataFrame] = []
        self._places: dict[str, tuple[int, int, int]] = {}  # Each is a part, a start and a stop.

    @classmethod
    def of(cls, frame: pd.DataFrame) -> "StackedTable":
        """Return a table that is stacked already, as a version stores it."""
        table = cls()
        table.add(frame, lambda: frame)
        return table

    def add(self, part: pd.DataFrame, kept: Callable[[], pd.DataFrame]) -> None:
        """Add further plans. Only `kept` is held, which gives the part back."""
        for point_id, rows in part.groupby("point_id").indices.items():
            self._places[str(point_id)] = (len(self._parts), int(rows[0]), int(rows[-1]) + 1)
        self._parts.append(kept)
        self._samples.append(_telling_rows(part))

    @cached_property
    def sample(self) -> pd.DataFrame:
        """A few rows, which have the whole table's columns and types."""
        filled = [each for each in self._samples if len(each)] or self._samples[:1]
        return filled[0] if len(filled) == 1 else _unmixed(pd.concat(filled, ignore_index=True))

    def count_rows(self, point_id: str) -> int:
        _, start, stop = self._places.get(point_id, (0, 0, 0))
        return stop - start

    def rows_of(self, point_ids: Iterable[str]) -> pd.DataFrame:
        """Return these plans' rows, in this order."""
        runs: list[tuple[int, list[range]]] = []
        for number, start, stop in filter(None, map(self._places.get, point_ids)):
            if not runs or runs[-1][0] != number:
                runs.append((number, []))
            runs[-1][1].append(range(start, stop))
        pieces = [
            self._conformed(self._parts[number]().take(np.concatenate(spans)))
            for number, spans in runs
        ]
        return pd.concat(pieces or [self.sample.iloc[:0]], ignore_index=True)

    def write(self, path: Path) -> None:
        if len(self._parts) == 1:
            self._parts[0]().to_parquet(path, index=False)
            return
        schema = pa.Schema.from_pandas(self.sample, preserve_index=False)
        with pq.ParquetWriter(path, schema) as writer:
            for part in self._parts:
                rows = self._conformed(part())
                writer.write_table(pa.Table.from_pandas(rows, schema, preserve_index=False))

    def _conformed(self, rows: pd.DataFrame) -> pd.DataFrame:
        types = self.sample.dtypes
        if rows.dtypes.equals(types):
            return rows
        return rows.reindex(columns=types.index).astype(types.to_dict())


def stack_plans(
    points: Iterable[SolvedPoint], contracts: Mapping[str, Table], spool: Spool
) -> dict[str, StackedTable]:
    """Stack every table that a plan has, reading each plan once."""
    stacked: dict[str, StackedTable] = {}
    waiting: dict[str, dict[str, pd.DataFrame]] = {}
    size = 0

    def flush() -> None:
        for name, frames in waiting.items():
            part = _stack(frames, contracts.get(name))
            stacked.setdefault(name, StackedTable()).add(part, spool.keep(part, frame_bytes(part)))
        waiting.clear()

    for point in points:
        for name, frame in point.tables.items():
            waiting.setdefault(name, {})[point.point_id] = frame
            size += frame_bytes(frame)
        if size > PART_BYTES:
            flush()
            size = 0
    flush()
    return stacked


def one_type(values: Sequence[object]) -> list[object]:
    """Parquet holds one type a column, so a mixture such as `3` and `auto` becomes text."""
    known = [None if isinstance(each, float) and np.isnan(each) else each for each in values]
    kinds = {float if type(each) is int else type(each) for each in known if each is not None}
    return known if len(kinds) < 2 else [None if each is None else str(each) for each in known]


def _stack(frames: Mapping[str, pd.DataFrame], contract: Table | None) -> pd.DataFrame:
    # Empty frames have no telling dtypes, and would turn the others' columns into objects.
    filled = {point_id: frame for point_id, frame in frames.items() if len(frame)} or frames
    stacked = pd.concat(filled.values(), ignore_index=True)
    if contract is None:
        stacked = _unmixed(stacked)
    elif stacked.empty:
        stacked = stacked.astype({column: contract.dtypes[column] for column in stacked.columns})
    owners = pd.Index(list(filled), dtype="str").repeat([len(frame) for frame in filled.values()])
    stacked.insert(0, "point_id", owners)
    return stacked


def _unmixed(frame: pd.DataFrame) -> pd.DataFrame:
    for column in frame.columns[frame.dtypes == "object"]:
        frame[column] = pd.Series(one_type(frame[column].tolist()))
    return frame


def _telling_rows(part: pd.DataFrame) -> pd.DataFrame:
    """Return rows that show what each column holds: a value, and a time of day if it has any."""
    if part.empty:
        return part
    rows: set[Any] = set()
    for _, column in part.items():
        rows.add(column.notna().to_numpy().argmax())
        if column.dtype.kind == "M":
            rows.add((column > column.dt.normalize()).to_numpy(bool, na_value=False).argmax())
    return part.take(sorted(rows)).reset_index(drop=True)
