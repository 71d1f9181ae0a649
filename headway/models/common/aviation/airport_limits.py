"""The shared table `airport_limits` is read into the windows that a search must keep.

Times are minutes after midnight on the airport's own clock. A row repeats every day. Each checker
has a reading of its own, and does not use this one.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from headway.models.common.arrays import Flags
from headway.models.common.times_of_day import DAY_MINUTES

COUNTED = {
    "arrivals": ("arrivals",),
    "departures": ("departures",),
    "movements": ("arrivals", "departures"),
}


@dataclass(frozen=True)
class Window:
    """At most `limit` flights may move at or after `start`, and before `end`."""

    noun: str
    """It counts `arrivals`, `departures` or `movements`."""
    start: float
    end: float
    limit: int
    minutes: int
    """The row's `window_minutes`. A window is cut short where the row's hours end."""

    @property
    def kinds(self) -> tuple[str, ...]:
        return COUNTED[self.noun]


def limit_windows(
    table: pd.DataFrame, airport: str, times: Mapping[str, ArrayLike]
) -> Iterator[Window]:
    """Yield windows that imply all of an airport's limits, for flights at these times only.

    `times` holds every minute at which `arrivals` and `departures` could be planned. A rolling
    window holds most when it starts at one of them, so no other start is needed.
    """
    for noun, start, end, limit, minutes in _spans(table, airport):
        known = np.unique(np.concatenate([np.ravel(times[kind]) for kind in COUNTED[noun]]))
        known = known[(known >= start) & (known < end)]
        if not limit:
            if len(known):
                yield Window(noun, start, end, 0, minutes)
            continue
        # A window that reaches no further than the one before it adds nothing.
        reaches = np.searchsorted(known, known + minutes)
        for first in known[np.diff(reaches, prepend=0) > 0].tolist():
            yield Window(noun, first, min(first + minutes, end), limit, minutes)


def under_curfew(table: pd.DataFrame, airport: str, kind: str, times: ArrayLike) -> Flags:
    """Say for each time, on any day, if the airport is closed to `arrivals` or `departures`."""
    minutes = np.asarray(times) % DAY_MINUTES
    closed = np.zeros(minutes.shape, bool)
    for noun, start, end, limit, _ in _spans(table, airport):
        if not limit and kind in COUNTED[noun]:
            closed |= (minutes >= start) & (minutes < end)
    return closed


def _spans(table: pd.DataFrame, airport: str) -> Iterator[tuple[str, float, float, int, int]]:
    """Yield each limit for the day itself, and for the day before, which may run past midnight."""
    rows: list[Any] = list(table[table["airport"] == airport].itertuples())
    for row in rows:
        start = row.start % DAY_MINUTES
        length = (row.end - row.start) % DAY_MINUTES or DAY_MINUTES
        for noun in COUNTED:
            if pd.notna(limit := getattr(row, noun)):
                for begins in (start - DAY_MINUTES, start):
                    yield noun, begins, begins + length, int(limit), int(row.window_minutes)
