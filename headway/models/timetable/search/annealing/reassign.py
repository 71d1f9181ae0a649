"""A small MILP over aircraft alone changes fleets and frequencies, valuing each flight singly."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from headway.models.common.arrays import Floats
from headway.models.context import Context
from headway.models.timetable.network import Network, Timetable
from headway.models.timetable.search.annealing.annealer import Annealer
from headway.models.timetable.search.milp import best_by_values
from headway.models.timetable.search_space import SearchSpace, at_these_times, fleet_flights

GAP = 1e-3
HIGHS_OPTIONS = {"mip_max_nodes": 20, "mip_allow_restart": False, "output_flag": False}
NEW_TIMES = 3  # offered to a segment that may gain a flight: its best, and others at random
# Beyond both of these, HiGHS spends a stage's time on the first node and finds nothing.
FEW_FLEETS, FEW_CHOICES = 4, 3_000


def reassign(
    annealer: Annealer,
    network: Network,
    space: SearchSpace,
    random: np.random.Generator,
    context: Context,
    seconds: float,
) -> tuple[Timetable, Floats]:
    """Return a timetable with new fleets and perhaps new frequencies, and its seats' prices."""
    now = annealer.timetable
    if (space.fewest < space.most).any():
        values, prices = annealer.value(space.slots)
        choices = _with_frequency_moves(network, space, now, values, random)
        found = _best(network, choices, values, now, context, seconds)
    else:
        choices = at_these_times(network, space, now)
        values, prices = annealer.value(choices.slots)
        if len(network.fleets) > FEW_FLEETS and choices.allowed.sum() > FEW_CHOICES:
            found = _exchange_in_pairs(network, choices, values, now, random, context, seconds)
        else:
            found = _best(network, choices, values, now, context, seconds)
    # Valuing tries only a few prices, so a flight that has not changed keeps its own.
    prices[now.segment, now.period, now.fleet] = annealer.prices
    return found, prices[found.segment, found.period, found.fleet]


def _exchange_in_pairs(
    network: Network,
    choices: SearchSpace,
    values: Floats,
    now: Timetable,
    random: np.random.Generator,
    context: Context,
    seconds: float,
) -> Timetable:
    """Each two fleets in turn share out their flights again. That is nearly a network flow."""
    if (rules := choices.rules) is not None:
        values = values.copy()
        values[rules.today.segment, rules.today.period, rules.today.fleet] += rules.cost_per_change
    fleets, deadline = np.arange(len(network.fleets)), context.elapsed_seconds + seconds
    for pair in random.permutation(list(combinations(fleets, 2))).tolist():
        if (left := deadline - context.elapsed_seconds) <= 0:
            break
        if shared := [flight for flight in now.flights() if flight[2] in pair]:
            held = [flight for flight in now.flights() if flight[2] not in pair]
            slots = network.operated(Timetable.of(shared))
            allowed, flown = choices.only(slots).allowed & np.isin(fleets, pair), slots.sum(axis=1)
            theirs = SearchSpace(allowed, slots, flown, flown)
            found = _best(network, theirs, values, Timetable.of(shared), context, left)
            exchanged = Timetable.of(held + found.flights())
            # The two fleets were planned without the rules that they share with the others.
            if choices.rules is None or choices.rules.allow(exchanged):
                now = exchanged
    return now


def _best(
    network: Network,
    choices: SearchSpace,
    values: Floats,
    now: Timetable,
    context: Context,
    seconds: float,
) -> Timetable:
    found, _ = best_by_values(
        network,
        choices,
        values,
        now,
        context,
        seconds=seconds,
        gap=GAP,
        highs_options=HIGHS_OPTIONS,
    )
    return now if found is None else found


def _with_frequency_moves(
    network: Network,
    space: SearchSpace,
    now: Timetable,
    values: Floats,
    random: np.random.Generator,
) -> SearchSpace:
    """Let each segment lose its worst flight or gain one, since values hold for just one change."""
    operated, best = network.operated(now), values.max(axis=2)
    flown = fleet_flights(network, now).sum(axis=1)
    required, offered = operated.copy(), operated.copy()
    required[np.arange(len(flown)), np.where(operated, best, np.inf).argmin(axis=1)] = False
    for segment in np.flatnonzero(flown < space.most):
        (free,) = np.nonzero(space.slots[segment] & ~operated[segment])
        if len(free):
            offered[segment, free[best[segment, free].argmax()]] = True
            offered[segment, random.choice(free, NEW_TIMES - 1)] = True
    return replace(
        space.only(offered),
        required=required | space.required,
        most=np.minimum(space.most, flown + 1),
    )
