"""A search space says what a MILP may choose. Each method solves the one formulation in its own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from headway.models.common.arrays import Flags, Integers
from headway.models.timetable.network import Network, Timetable
from headway.models.timetable.rules.rules import Rules


@dataclass(frozen=True)
class Window:
    """A window is room for one flight. Where a segment has any, each flight needs its own."""

    segment: int
    periods: tuple[int, ...]
    fleet: int | None = None


@dataclass(frozen=True)
class SearchSpace:
    allowed: Flags  # by segment, period and fleet
    required: Flags  # by segment and period
    fewest: Integers  # flights, by segment
    most: Integers
    windows: tuple[Window, ...] = ()
    symmetric: bool = False
    fleet_flights: Integers | None = None  # by segment and fleet, where fleets are kept
    rules: Rules | None = None

    @property
    def slots(self) -> Flags:
        return np.asarray(self.allowed.any(axis=2))

    def only(self, slots: Flags) -> SearchSpace:
        return replace(self, allowed=self.allowed & slots[:, :, None])

    def under(self, rules: Rules | None) -> SearchSpace:
        if rules is None:
            return self
        allowed, required = self.allowed & rules.allowed, self.required | rules.pinned_slots
        return replace(self, allowed=allowed, required=required, rules=rules)


def whole_day(network: Network, frequency_delta: int = 0) -> SearchSpace:
    return SearchSpace(
        allowed=network.may_depart[:, :, None] & (network.available > 0),
        required=np.zeros_like(network.may_depart),
        fewest=np.maximum(0, network.frequency - frequency_delta),
        most=network.frequency + frequency_delta,
    )


def fleet_flights(network: Network, timetable: Timetable) -> Integers:
    """Count the timetable's flights, by segment and fleet."""
    counts = np.zeros((len(network.origin), len(network.fleets)), np.int64)
    np.add.at(counts, (timetable.segment, timetable.fleet), 1)
    return counts


def at_these_times(network: Network, space: SearchSpace, timetable: Timetable) -> SearchSpace:
    """Return the search space in which only the fleets are left to choose."""
    operated = network.operated(timetable)
    return replace(space.only(operated), required=operated)


def within(network: Network, windows: Sequence[Window], frequency: Integers) -> SearchSpace:
    day = whole_day(network)
    inside = np.zeros_like(day.allowed)
    for window in windows:
        fleets = slice(None) if window.fleet is None else window.fleet
        inside[window.segment, list(window.periods), fleets] = True
    return SearchSpace(day.allowed & inside, day.required, frequency, frequency, tuple(windows))


def coarse_slots(network: Network, minutes: int) -> Flags:
    """Return each segment's first slot of every so many minutes of local time."""
    local = network.local_minutes
    block = np.where(network.may_depart, local // minutes, -1)
    return np.asarray(
        network.may_depart
        & ((block != np.roll(block, 1, axis=1)) | (local < network.period_minutes))
    )
