"""A network has an airline's airports, segments and fleets, and a timetable places flights on it.

The day is a circle of periods in UTC, the same at every airport. A slot is a segment and a period
of departure, numbered `segment * periods + period`.
"""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

import numpy as np

from headway.models.common.arrays import Flags, Floats, Integers
from headway.models.common.time_space import opening_stock
from headway.models.common.times_of_day import DAY_MINUTES


@dataclass(frozen=True)
class Timetable:
    """Each array has one entry for each daily flight."""

    segment: Integers
    period: Integers
    fleet: Integers

    def __len__(self) -> int:
        return len(self.segment)

    def flights(self) -> list[tuple[int, int, int]]:
        columns = (self.segment.tolist(), self.period.tolist(), self.fleet.tolist())
        return list(zip(*columns, strict=True))

    @staticmethod
    def of(flights: list[tuple[int, int, int]]) -> Timetable:
        return Timetable(*np.array(flights, dtype=np.int64).reshape(-1, 3).T.copy())


@dataclass(frozen=True)
class Network:
    date: dt.date
    period_minutes: int
    min_turn_minutes: int

    airports: tuple[str, ...]  # the busiest first
    zones: tuple[str, ...]
    utc_offset_minutes: Integers
    miles: Floats  # between any two airports

    origin: Integers  # by segment
    destination: Integers
    operator: Integers  # 1 where the segment came with a merger, else 0
    block_minutes: Integers
    frequency: Integers
    may_depart: Flags  # by segment and period

    fleets: tuple[str, ...]
    seats: Integers
    available: Integers
    may_fly: Flags  # by segment and fleet

    @property
    def periods(self) -> int:
        return DAY_MINUTES // self.period_minutes

    @property
    def busy_periods(self) -> Integers:
        """These are each segment's periods from a departure until the aircraft can leave again."""
        return -(-(self.block_minutes + self.min_turn_minutes) // self.period_minutes)

    @property
    def block_periods(self) -> Integers:
        """These are each segment's periods from a departure until the aircraft has arrived."""
        return -(-self.block_minutes // self.period_minutes)

    @property
    def segment_miles(self) -> Floats:
        return self.miles[self.origin, self.destination]

    @property
    def local_minutes(self) -> Integers:
        """This is the time of day at the origin, by segment and period."""
        utc = np.arange(self.periods) * self.period_minutes
        return (utc + self.utc_offset_minutes[self.origin, None]) % DAY_MINUTES

    def segment_name(self, segment: int) -> str:
        return f"{self.airports[self.origin[segment]]}-{self.airports[self.destination[segment]]}"

    def slots(self, timetable: Timetable) -> Integers:
        return timetable.segment * self.periods + timetable.period

    def operated(self, timetable: Timetable) -> Flags:
        """Say whether a flight leaves, by segment and period."""
        flags = np.zeros_like(self.may_depart)
        flags[timetable.segment, timetable.period] = True
        return flags


def aircraft_flows(network: Network, timetable: Timetable) -> Integers:
    """Return the aircraft that become ready less those that leave, by fleet, airport and period."""
    flows = np.zeros((len(network.fleets), len(network.airports), network.periods), np.int64)
    ready = (timetable.period + network.busy_periods[timetable.segment]) % network.periods
    np.add.at(flows, (timetable.fleet, network.destination[timetable.segment], ready), 1)
    np.add.at(flows, (timetable.fleet, network.origin[timetable.segment], timetable.period), -1)
    return flows


def aircraft_needed(network: Network, timetable: Timetable) -> Integers:
    """Return each fleet's aircraft that must be waiting as the day begins, or are busy then."""
    needed: Integers = opening_stock(aircraft_flows(network, timetable)).sum(axis=1)
    ready = timetable.period + network.busy_periods[timetable.segment]
    np.add.at(needed, timetable.fleet, ready // network.periods)
    return needed


def ground_changes(network: Network, timetable: Timetable) -> Integers:
    """Return the change in aircraft on the ground, by airport and period, from the period before.

    An aircraft still counts in the period in which it leaves. The first period also has the
    aircraft that are turning as the day begins, but not those that are ready and waiting.
    """
    periods, segment, period = network.periods, timetable.segment, timetable.period
    changes = np.zeros((len(network.airports), periods + 1), np.int64)
    landed, ready = period + network.block_periods[segment], period + network.busy_periods[segment]
    np.add.at(changes, (network.origin[segment], period + 1), -1)
    np.add.at(changes, (network.destination[segment], landed % periods), 1)
    np.add.at(changes[:, 0], network.destination[segment], ready // periods - landed // periods)
    return changes


def most_on_ground(network: Network, timetable: Timetable) -> Integers:
    """Return the most aircraft that each airport has on the ground at once."""
    waiting = opening_stock(aircraft_flows(network, timetable)).sum(axis=0)
    return np.asarray(waiting + ground_changes(network, timetable).cumsum(axis=1).max(axis=1))
