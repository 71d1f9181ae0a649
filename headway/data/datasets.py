"""An input takes these forms on its way from a file to a validated table."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow.parquet as pq

from headway.cache.digests import digest_file, digest_value
from headway.schemas.errors import counted
from headway.schemas.inputs import Input
from headway.schemas.tables import Table


@dataclass(frozen=True)
class File:
    """A file on this machine. `origin` says where it came from, and holds no credentials."""

    origin: str
    path: Path
    sha256: str
    # This says why a cached copy had to do.
    stand_in: str | None = field(default=None, compare=False)
    # This is a doubt that it is the file meant.
    note: str | None = field(default=None, compare=False)

    @property
    def name(self) -> str:
        """What its origin calls it. A download's path is only its digest."""
        return re.split(r"[/\\]", self.origin.partition("?")[0])[-1]


@dataclass(frozen=True)
class Fetched:
    """An input's files, not yet opened."""

    spec: Input
    files: tuple[File, ...]
    lineage: Mapping[str, Any] | None = None  # This is the published version that it came from.


@dataclass(frozen=True)
class Piece:
    """The rows that came from one file: those of the table numbered above `offset`."""

    origin: str
    offset: int = 0
    # These are the file's names for our columns.
    headers: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Dataset:
    """An input as Parquet partitions in the cache, each with all of its contract's columns.

    A partition's index is the row number that a user would look for in the file. The rows of
    further files are numbered on from there, so that no number repeats: see `pieces`.
    """

    contract: Table
    fetched: Fetched
    partitions: tuple[Path, ...]
    rows: int
    # This counts the rows left out, by reason.
    set_aside: Mapping[str, int] = field(default_factory=dict)
    estimated: tuple[str, ...] = ()  # The source estimated these columns.
    validation: Mapping[str, Any] = field(default_factory=dict)  # JSON, with a list "checks"
    notes: tuple[str, ...] = ()  # These say what had to be assumed in reading it.
    warnings: tuple[str, ...] = ()  # It did not meet these expectations of the study's own.
    pieces: tuple[Piece, ...] = ()

    @property
    def origin(self) -> str:
        origins = [file.origin for file in self.fetched.files] or [self.contract.name]
        more = f" and {len(origins) - 3} more files" if len(origins) > 3 else ""
        return ", ".join(origins[:3]) + more

    @cached_property
    def digest(self) -> str:
        return digest_value([digest_file(partition) for partition in self.partitions])

    def summary(self) -> str:
        return summarise_rows(self.contract.name, self.rows, self.set_aside)

    def empty_frame(self) -> pd.DataFrame:
        frame: pd.DataFrame = pq.read_schema(self.partitions[0]).empty_table().to_pandas()
        return frame


# Each set of inputs that points read, by its `inputs_id`, then by table name.
InputSets = Mapping[str, Mapping[str, Dataset]]


def summarise_rows(name: str, rows: int, set_aside: Mapping[str, int]) -> str:
    left_out = (f"; {count:,} set aside ({why})" for why, count in set_aside.items())
    return f"{name}: {counted(rows, 'row')}{''.join(left_out)}"


def distinct_datasets(inputs: InputSets) -> list[Dataset]:
    """Return each table once, though several sets of inputs may share it."""
    named = ((name, each) for tables in inputs.values() for name, each in tables.items())
    return list({(name, each.digest): each for name, each in named}.values())


def expectation_warnings(inputs: InputSets) -> list[str]:
    datasets = (dataset for tables in inputs.values() for dataset in tables.values())
    return list(dict.fromkeys(text for dataset in datasets for text in dataset.warnings))


def reading_notes(inputs: InputSets) -> list[str]:
    datasets = (dataset for tables in inputs.values() for dataset in tables.values())
    return list(dict.fromkeys(note for dataset in datasets for note in dataset.notes))
