"""A run keeps its first plans in memory and the rest in a file, so disk bounds a sweep's size."""

import pickle
import tempfile
import threading
import weakref
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache, partial
from typing import IO, Any, TypeVar

import pandas as pd

from headway.cache.folders import cache_folder, unwritable
from headway.engine.outcomes import Outcome

Value = TypeVar("Value")

MEMORY_BYTES = 120_000_000
# These estimate a frame's memory, since measuring it costs more than a small solve does.
FRAME_BYTES = 8_000
CELL_BYTES = 16
REMEMBERED = 4  # A model that reads a plan's tables one by one then opens the plan only once.


class Spool:
    """Values that are set aside until the run ends. The file has no name, so none is left over."""

    def __init__(self) -> None:
        self._room = MEMORY_BYTES
        self._file = _File()
        self._read = lru_cache(REMEMBERED)(self._file.read)

    def keep(self, value: Value, size: int) -> Callable[[], Value]:
        """Return a function that gives the value back. `size` is its memory in bytes, roughly."""
        return (lambda: value) if self._takes(size) else self._written(value)

    def lighten(self, outcome: Outcome) -> Outcome:
        """Return the outcome, with its tables and log moved to disk if memory has no more room."""
        if self._takes(len(outcome.log) + sum(map(frame_bytes, outcome.tables.values()))):
            return outcome
        tables, log = self._written(outcome.tables), self._written(outcome.log)
        return replace(outcome, tables=_OnDisk(tuple(outcome.tables), tables, log), log="")

    def _takes(self, size: int) -> bool:
        if fits := size <= self._room:
            self._room -= size
        return fits

    def _written(self, value: Value) -> Callable[[], Value]:
        return partial(self._read, self._file.append(value))


def log_of(outcome: Outcome) -> str:
    """Return an outcome's log, wherever it is kept."""
    return outcome.tables.log() if isinstance(outcome.tables, _OnDisk) else outcome.log


def frame_bytes(frame: pd.DataFrame) -> int:
    return FRAME_BYTES + CELL_BYTES * frame.size


class _File:
    """Pickles, one after another. The file is in the cache, since /tmp is often held in memory."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._file: IO[bytes] | None = None

    def append(self, value: object) -> int:
        """Write a value, and return its position."""
        with self._lock:
            try:
                if self._file is None:
                    self._file = tempfile.TemporaryFile(dir=cache_folder())  # noqa: SIM115
                    weakref.finalize(self, self._file.close)
                position = self._file.seek(0, 2)
                pickle.dump(value, self._file, pickle.HIGHEST_PROTOCOL)
                self._file.flush()
            except OSError as error:
                raise unwritable(cache_folder(), error) from error
            return position

    def read(self, position: int) -> Any:
        assert self._file is not None
        with self._lock:
            self._file.seek(position)
            return pickle.load(self._file)


class _OnDisk(Mapping[str, pd.DataFrame]):
    """One plan's tables, which are read back when one of them is asked for."""

    __slots__ = ("_names", "_tables", "log")

    def __init__(
        self,
        names: tuple[str, ...],
        tables: Callable[[], Mapping[str, pd.DataFrame]],
        log: Callable[[], str],
    ) -> None:
        self._names, self._tables, self.log = names, tables, log

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self._tables()[name]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __reduce__(self) -> tuple[type[dict[str, pd.DataFrame]], tuple[object, ...]]:
        return dict, (dict(self._tables()),)  # A follow-up may send a plan to another process.
