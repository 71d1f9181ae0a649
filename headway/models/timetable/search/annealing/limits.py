"""The airline's rules are held as arrays, which kernels keep up to date while flights move."""

from typing import NamedTuple

import numpy as np

from headway.models.common.arrays import Flags, Floats, Integers
from headway.models.common.kernels import inner_kernel
from headway.models.timetable.network import Timetable, ground_changes
from headway.models.timetable.rules.rules import ADDED, Rules
from headway.models.timetable.search.annealing.arrays import Aircraft, Market


class Limits(NamedTuple):
    reach: Flags  # by flight and period
    change_cost: Floats  # by flight and period
    counted_in: Integers  # the counts that each slot is in, between consecutive `counted_from`
    counted_from: Integers
    room: Integers  # by count
    overfull: Integers  # Its one entry is the number of counts that have less than no room.
    block: Integers  # periods, by segment
    ground_changes: Integers  # by airport and period
    most_on_ground: Floats  # by airport


def limit_arrays(rules: Rules, timetable: Timetable) -> Limits:
    """Return the arrays for a timetable that keeps the rules. Its match to today's stays fixed."""
    network, today, matched = rules.network, rules.today, rules.match(timetable)
    reach = np.ones((len(timetable), network.periods), dtype=bool)
    change_cost = np.full(reach.shape, rules.cost_per_change, dtype=float)
    (flights,) = np.nonzero(matched != ADDED)
    reach[flights] = rules.reach[matched[flights]]
    flights = flights[today.fleet[matched[flights]] == timetable.fleet[flights]]
    change_cost[flights, today.period[matched[flights]]] = 0
    by_slot, used = rules.counts.matrix.tocsc(), network.operated(timetable).ravel()
    return Limits(
        reach=reach,
        change_cost=change_cost,
        counted_in=by_slot.indices.astype(np.int64),
        counted_from=by_slot.indptr.astype(np.int64),
        room=rules.counts.most - by_slot @ used.astype(np.int64),
        overfull=np.zeros(1, np.int64),
        block=network.block_periods,
        ground_changes=ground_changes(network, timetable),
        most_on_ground=rules.most_on_ground.copy(),
    )


@inner_kernel
def count_flight(
    market: Market, aircraft: Aircraft, limits: Limits, segment: int, period: int, flights: np.int64
) -> None:
    """Add a flight to its slot's counts and its airports' aircraft, or with -1 take it away."""
    periods = limits.reach.shape[1]
    slot = segment * periods + period
    for place in range(limits.counted_from[slot], limits.counted_from[slot + 1]):
        count = limits.counted_in[place]
        limits.overfull[0] -= limits.room[count] < 0
        limits.room[count] -= flights
        limits.overfull[0] += limits.room[count] < 0
    landed, ready = period + limits.block[segment], period + aircraft.busy[segment]
    destination = market.destination[segment]
    limits.ground_changes[market.origin[segment], period + 1] -= flights
    limits.ground_changes[destination, landed % periods] += flights
    limits.ground_changes[destination, 0] += flights * (ready // periods - landed // periods)


@inner_kernel
def has_ground_room(aircraft: Aircraft, limits: Limits, airport: int) -> bool:
    if limits.most_on_ground[airport] == np.inf:
        return True
    present = 0
    for fleet in range(len(aircraft.spare)):
        present += aircraft.waiting[fleet, airport]
    for period in range(limits.reach.shape[1]):
        present += limits.ground_changes[airport, period]
        if present > limits.most_on_ground[airport]:
            return False
    return True
