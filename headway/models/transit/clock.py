"""Time in slots. Passengers set out in the horizon and its margins; trains run beyond both."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from headway.models.arrays import Integers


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
