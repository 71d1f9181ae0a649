"""These kernels retime flights within the aircraft and the rules, by simulated annealing."""

import math

import numpy as np

from headway.models.common.arrays import Floats, Integers
from headway.models.common.kernels import inner_kernel
from headway.models.timetable.search.annealing.arrays import NONE, Aircraft, Journal, Market, Sales
from headway.models.timetable.search.annealing.limits import Limits, count_flight, has_ground_room
from headway.models.timetable.search.annealing.revenue import book, find_options, set_listed


@inner_kernel
def _move_aircraft(
    market: Market, aircraft: Aircraft, limits: Limits, segment: int, fleet: int, old: int, new: int
) -> None:
    """Change one departure on the fleet's timelines, and count its spare aircraft again."""
    count_flight(market, aircraft, limits, segment, old, np.int64(-1))
    count_flight(market, aircraft, limits, segment, new, np.int64(1))
    periods, busy = aircraft.flows.shape[2], aircraft.busy[segment]
    aircraft.vacant[segment, old], aircraft.vacant[segment, new] = True, False
    aircraft.spare[fleet] += (old + busy) // periods - (new + busy) // periods
    for airport, lag, change in (
        (market.origin[segment], 0, -1),
        (market.destination[segment], busy, 1),
    ):
        aircraft.flows[fleet, airport, (old + lag) % periods] -= change
        aircraft.flows[fleet, airport, (new + lag) % periods] += change
        present = fewest = 0
        for period in range(periods):
            present += aircraft.flows[fleet, airport, period]
            fewest = min(fewest, present)
        aircraft.spare[fleet] += aircraft.waiting[fleet, airport] + fewest
        aircraft.waiting[fleet, airport] = -fewest


@inner_kernel
def _in_the_way(
    market: Market, sales: Sales, aircraft: Aircraft, flight: int, shift: int
) -> tuple[int, int]:
    """Return the flight that must make room for a shift, and by how much. It is the aircraft's next
    departure when the shift is later, and its last arrival when earlier."""
    segment, periods = sales.segment[flight], aircraft.flows.shape[2]
    airport = market.destination[segment] if shift > 0 else market.origin[segment]
    station = aircraft.fleet[flight] * aircraft.flows.shape[1] + airport
    nearest, slack = NONE, abs(shift)
    for place in range(aircraft.users_from[station], aircraft.users_from[station + 1]):
        other = aircraft.users[place]
        if (market.origin[sales.segment[other]] == airport) == (shift > 0):
            earlier, later = (flight, other) if shift > 0 else (other, flight)
            ready = sales.period[earlier] + aircraft.busy[sales.segment[earlier]]
            ground = (sales.period[later] - ready) % periods
            if ground < slack:
                nearest, slack = other, ground
    return nearest, shift - slack if shift > 0 else shift + slack


@inner_kernel
def _push(
    market: Market,
    sales: Sales,
    aircraft: Aircraft,
    limits: Limits,
    flight: int,
    shift: int,
    chain: Integers,
) -> int:
    """Shift a flight on the timelines, and those in its way, until the fleet suffices.

    Each row of `chain` gets a flight, its old period and its new. Returns how many there are.
    """
    fleet = aircraft.fleet[flight]
    for length in range(len(chain)):
        segment, old = sales.segment[flight], sales.period[flight]
        new = (old + shift) % aircraft.flows.shape[2]
        for earlier in range(length):
            if chain[earlier, 0] == flight:
                return length
        if not (aircraft.vacant[segment, new] and limits.reach[flight, new]):
            return length
        chain[length, 0], chain[length, 1], chain[length, 2] = flight, old, new
        _move_aircraft(market, aircraft, limits, segment, fleet, old, new)
        if aircraft.spare[fleet] >= 0:
            return length + 1
        flight, shift = _in_the_way(market, sales, aircraft, flight, shift)
        if flight == NONE:
            return length + 1
    return len(chain)


@inner_kernel
def _retime(
    market: Market, sales: Sales, flight: int, period: int, journal: Journal, entries: int
) -> tuple[float, int]:
    """Sell a flight at another time. Returns the change in net revenue, and the journal's size."""
    change = 0.0
    for listed in (False, True):
        if listed:
            sales.period[flight] = period
        set_listed(market, sales, flight, listed)
        options = find_options(market, sales, flight, np.bool_(True))
        for option in range(options):
            at = journal.market[entries] = sales.found[option, 0]
            for kind in range(sales.attractiveness.shape[1]):
                journal.sums[entries, kind, 0] = sales.attractiveness[at, kind]
                journal.sums[entries, kind, 1] = sales.revenue[at, kind]
            entries += 1
        change += book(market, sales, flight, options, 1.0 if listed else -1.0)
    return change, entries


@inner_kernel
def _restore_markets(sales: Sales, journal: Journal, entries: int) -> None:
    for entry in range(entries - 1, -1, -1):
        for kind in range(sales.attractiveness.shape[1]):
            sales.attractiveness[journal.market[entry], kind] = journal.sums[entry, kind, 0]
            sales.revenue[journal.market[entry], kind] = journal.sums[entry, kind, 1]


@inner_kernel
def try_moves(
    market: Market,
    sales: Sales,
    aircraft: Aircraft,
    limits: Limits,
    flights: Integers,
    shifts: Integers,
    tolerances: Floats,
    journal: Journal,
) -> None:
    """Shift each flight in turn, and keep the move unless it loses more than its tolerance."""
    chain = journal.chain
    for move in range(len(flights)):
        fleet = aircraft.fleet[flights[move]]
        length = _push(market, sales, aircraft, limits, flights[move], shifts[move], chain)
        flyable, gain, entries = aircraft.spare[fleet] >= 0 and not limits.overfull[0], -math.inf, 0
        for row in range(length):
            segment = sales.segment[chain[row, 0]]
            for airport in (market.origin[segment], market.destination[segment]):
                flyable = flyable and has_ground_room(aircraft, limits, airport)
        if flyable:
            gain = 0.0
            for row in range(length):
                flight, old, new = chain[row, 0], chain[row, 1], chain[row, 2]
                change, entries = _retime(market, sales, flight, new, journal, entries)
                gain += change + limits.change_cost[flight, old] - limits.change_cost[flight, new]
        if gain < -tolerances[move]:
            _restore_markets(sales, journal, entries)
            for row in range(length - 1, -1, -1):
                flight, old, new = chain[row, 0], chain[row, 1], chain[row, 2]
                _move_aircraft(market, aircraft, limits, sales.segment[flight], fleet, new, old)
                if flyable:
                    set_listed(market, sales, flight, np.bool_(False))
                    sales.period[flight] = old
                    set_listed(market, sales, flight, np.bool_(True))
