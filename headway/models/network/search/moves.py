"""The annealing's inner loop. Every move sends aircraft round a cycle, so balance always holds.

The kernels allocate nothing, so they do without numba's reference counts (`_nrt`), which would
take most of their time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from headway.models.common.arrays import Floats, Integers
from headway.models.common.kernels import inlined_kernel, inner_kernel
from headway.models.network.problem import NOISE

LONGEST_CYCLE = 4
MILD_SEVERITY = 0.25  # The penalty for using a limit's reserve never rises above this.


class Landscape(NamedTuple):
    """This is a `Problem` for numba. Its limits are hours, `frequency_rows`, then demand served."""

    origin: Integers
    destination: Integers
    leg_between: Integers
    leaving: Integers  # the legs, by origin
    first_leaving: Integers
    shortlist: Integers  # each leg's most promising pairings
    may_fly: NDArray[np.bool_]
    cost: Floats
    block_hours: Floats
    places: Floats
    value: Floats
    fewest: Floats
    most: Floats
    optional: NDArray[np.bool_]
    seat_price: Floats
    worth: Floats  # of one flight, by leg
    seat_penalty: Floats
    limit_price: Floats
    limit_penalty: Floats
    cushion: Floats
    reserve: Floats
    has_frequency_limits: bool  # besides the airports' most movements


class State(NamedTuple):
    flights: Integers
    places: Floats  # by leg
    slack: Floats  # by limit
    cycle: Integers  # room for a move's legs
    changes: Integers  # and for its rows of leg, pairing and flights


@inner_kernel
def run_moves(
    landscape: Landscape,
    state: State,
    temperatures: Floats,
    severities: Floats,
    moves: int,
    seed: int,
) -> None:
    """Try `moves` moves at each temperature, with penalties scaled by the severity beside it."""
    np.random.seed(seed)
    cycle, changes = state.cycle, state.changes
    for stage in range(len(temperatures)):
        for _ in range(moves):
            length = _draw_cycle(landscape, cycle)
            count = (
                _draw_changes(landscape, state.flights, cycle[:length], changes) if length else 0
            )
            if not count:
                continue
            rise = 0.0
            for at in range(count):
                leg, pairing, flights = changes[at, 0], changes[at, 1], changes[at, 2]
                rise += _change(landscape, state, leg, pairing, flights, severities[stage])
            if rise > temperatures[stage] * landscape.worth[cycle[0]] * np.random.exponential():
                for at in range(count):
                    leg, pairing, flights = changes[at, 0], changes[at, 1], changes[at, 2]
                    _change(landscape, state, leg, pairing, -flights, 0.0)


@inlined_kernel
def _below(count: int) -> int:
    return int(np.random.random() * count)


@inlined_kernel
def _draw_cycle(landscape: Landscape, cycle: Integers) -> int:
    """Fill `cycle` with a random closed walk and return its length, or 0 if no leg closes it."""
    cycle[0] = _below(len(landscape.origin))
    length = 2 + _below(LONGEST_CYCLE - 1)
    for at in range(1, length - 1):
        here = landscape.destination[cycle[at - 1]]
        first = landscape.first_leaving[here]
        cycle[at] = landscape.leaving[first + _below(landscape.first_leaving[here + 1] - first)]
        if cycle[at] == cycle[at - 1] ^ 1:
            return 0
    cycle[length - 1] = landscape.leg_between[
        landscape.destination[cycle[length - 2]], landscape.origin[cycle[0]]
    ]
    return length if cycle[length - 1] >= 0 else 0


@inlined_kernel
def _draw_changes(
    landscape: Landscape, flights: Integers, cycle: Integers, changes: Integers
) -> int:
    """Send one pairing round the cycle, and perhaps another back. Gives 0 if it cannot be done.

    To send an aircraft along a leg is to add a flight there, or to take one off its return.
    """
    choices = landscape.shortlist.shape[1]
    pairing = landscape.shortlist[cycle[_below(len(cycle))], _below(1 + _below(choices))]
    other = landscape.shortlist[cycle[0], _below(1 + _below(choices))]
    count = 0
    for leg in cycle:
        backwards = flights[leg ^ 1, pairing] > 0 and (
            np.random.random() < 0.5 or (other != pairing and flights[leg, other] == 0)
        )
        changed, step = (leg ^ 1, -1) if backwards else (leg, 1)
        changes[count, 0], changes[count, 1], changes[count, 2] = changed, pairing, step
        count += 1
        if other != pairing:
            if flights[changed, other] < step:
                changed, step = changed ^ 1, -step
            changes[count, 0], changes[count, 1], changes[count, 2] = changed, other, -step
            count += 1
        if not (landscape.may_fly[leg, pairing] and landscape.may_fly[leg, other]):
            return 0
    return count


@inlined_kernel
def _change(
    landscape: Landscape, state: State, leg: int, pairing: int, flights: int, severity: float
) -> float:
    """Add flights, and give the rise in cost, with prices and penalties."""
    before = min(np.floor(state.places[leg] + NOISE), landscape.most[leg])
    state.flights[leg, pairing] += flights
    state.places[leg] += flights * landscape.places[pairing]
    after = min(np.floor(state.places[leg] + NOISE), landscape.most[leg])
    left_behind = max(landscape.fewest[leg] - after, 0.0) - max(landscape.fewest[leg] - before, 0.0)
    airports, legs = len(landscape.leg_between), len(landscape.origin)
    of_airport = len(landscape.places) + landscape.origin[leg]
    of_leg = len(landscape.places) + 2 * airports + leg
    rise: float = (
        flights * landscape.cost[leg, pairing]
        - (after - before) * landscape.value[leg]
        + left_behind * (landscape.seat_price[leg] + severity * landscape.seat_penalty[leg])
        + _use(landscape, state, pairing, flights * landscape.block_hours[leg, pairing], severity)
        + _use(landscape, state, of_airport, 2.0 * flights, severity)
        + _use(
            landscape,
            state,
            len(state.slack) - 1,
            (before - after) * landscape.optional[leg],
            severity,
        )
    )
    if landscape.has_frequency_limits:
        rise += (
            _use(landscape, state, of_airport + airports, -2.0 * flights, severity)
            + _use(landscape, state, of_leg, 1.0 * flights, severity)
            + _use(landscape, state, of_leg + legs, -1.0 * flights, severity)
        )
    return rise


@inlined_kernel
def _use(landscape: Landscape, state: State, limit: int, amount: float, severity: float) -> float:
    """Use some of a limit, and give the charge for it.

    The price rises from nothing to the relaxation's as the cushion is used up. Then a mild penalty
    guards the reserve, which is there for moves that mend a breach, and the full penalty the limit.
    """
    before, cushion, reserve = (
        state.slack[limit],
        landscape.cushion[limit],
        landscape.reserve[limit],
    )
    after = state.slack[limit] = before - amount
    if min(before, after) >= reserve + cushion:
        return 0.0
    into = min(max(reserve + cushion - after, 0.0), cushion)
    out_of = min(max(reserve + cushion - before, 0.0), cushion)
    reserved = max(reserve - after, 0.0) - max(reserve - before, 0.0)
    breached = max(-after, 0.0) - max(-before, 0.0)
    price = landscape.limit_price[limit] * ((into**2 - out_of**2) / (2 * cushion) + reserved)
    penalty = landscape.limit_penalty[limit] * (
        min(severity, MILD_SEVERITY) * reserved + severity * breached
    )
    return float(price + penalty)
