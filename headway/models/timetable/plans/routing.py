"""A timetable's flights are joined into rotations, closed loops that use the fewest aircraft."""

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from headway.models.common.arrays import Integers
from headway.models.timetable.network import Network, Timetable, aircraft_flows


@dataclass(frozen=True)
class Rotation:
    flights: Integers  # places in the timetable, in flying order
    departures: Integers  # periods since the start of the first flight's day
    days: int  # until the loop closes, and so the aircraft on it


def find_rotations(network: Network, timetable: Timetable) -> Iterator[Rotation]:
    following = _first_in_first_out(network, timetable)
    busy = network.busy_periods[timetable.segment]
    to_next = busy + (timetable.period[following] - timetable.period - busy) % network.periods
    placed = np.zeros(len(timetable), dtype=bool)
    local = network.local_minutes[timetable.segment, timetable.period]
    for first in np.lexsort((timetable.segment, local, timetable.fleet)):
        if placed[first]:
            continue
        loop = [first]
        while following[loop[-1]] != first:
            loop.append(following[loop[-1]])
        placed[loop] = True
        since_first = np.r_[0, to_next[loop].cumsum()]
        days = int(since_first[-1]) // network.periods
        yield Rotation(np.array(loop), timetable.period[first] + since_first[:-1], days)


def _first_in_first_out(network: Network, timetable: Timetable) -> Integers:
    """Return each flight's successor. A queue starts when it is empty, so none waits a day."""
    empty_after = aircraft_flows(network, timetable).cumsum(2).argmin(2)
    busy = network.busy_periods
    events = defaultdict(list)
    for flight, (segment, period, fleet) in enumerate(timetable.flights()):
        ends = (
            (network.destination[segment], period + busy[segment]),
            (network.origin[segment], period),
        )
        for leaves, (airport, time) in enumerate(ends):
            since_empty = (time - empty_after[fleet, airport] - 1) % network.periods
            events[fleet, airport].append((since_empty, leaves, flight))
    following = np.empty(len(timetable), np.int64)
    for timeline in events.values():
        waiting: deque[int] = deque()
        for _, leaves, flight in sorted(timeline):
            if leaves:
                following[waiting.popleft()] = flight
            else:
                waiting.append(flight)
    return following
