"""Time in slots. Passengers set out in the horizon and its margins; trains run beyond both."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Clock:
    """Slot 0 opens the first margin. Arrays of departures have `lead` earlier slots before it."""

    start_minute: int  # of slot 0
    slot_minutes: int
    margin: int  # slots on each side of the horizon
    slots: int  # the horizon and both margins
    lead: int = 0
    trail: int = 0

    @property
    def minutes(self) -> Integers:
        """When each slot opens."""
        return self.start_minute + self.slot_minutes * np.arange(self.slots)

    @property
    def end_minute(self) -> int:
        return self.start_minute + self.slot_minutes * self.slots

    @property
    def departure_minutes(self) -> Integers:
        """When each column of an array of departures opens."""
        return self.start_minute + self.slot_minutes * np.arange(
            -self.lead, self.slots + self.trail
        )

    @property
    def modelled(self) -> slice:
        """The columns of the horizon and its margins."""
        return slice(self.lead, self.lead + self.slots)

    @property
    def planned(self) -> slice:
        """The columns of the horizon."""
        return slice(self.lead + self.margin, self.lead + self.slots - self.margin)

    def column(self, minute: ArrayLike) -> Integers:
        slots = (np.asarray(minute, dtype=float) - self.start_minute) / self.slot_minutes
        return np.asarray(np.floor(slots + 1e-9) + self.lead, dtype=np.int64)


def read_clock(text: str) -> int:
    """Minutes after midnight. As in GTFS, the hours go on past 24."""
    found = re.fullmatch(r"\s*(\d\d?)(?::([0-5]\d))?(?::00)?\s*", text)
    if not found or int(found[1]) >= 48:
        raise ValueError("it should be a time of day, as in '06:30'")
    return 60 * int(found[1]) + int(found[2] or 0)


def write_clock(minute: float) -> str:
    hours, minutes = divmod(round(abs(minute)), 60)
    return f"{'-' if minute < 0 else ''}{hours:02}:{minutes:02}"
