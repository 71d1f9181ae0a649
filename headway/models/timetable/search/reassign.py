"""Fleet and frequency moves: a small MILP over aircraft alone, with each flight valued singly."""

from dataclasses import replace

import numpy as np

from headway.models.arrays import Floats
from headway.models.context import Context
from headway.models.timetable.freedom import Freedom, at_these_times, fleet_flights
from headway.models.timetable.milp import best_by_values
from headway.models.timetable.network import Network, Timetable
from headway.models.timetable.search.annealer import Annealer

GAP = 1e-3
HIGHS_OPTIONS = {"mip_max_nodes": 20, "mip_allow_restart": False, "output_flag": False}
NEW_TIMES = 3  # offered to a segment that may gain a flight: its best, and others at random


def reassign(
    annealer: Annealer,
    network: Network,
    freedom: Freedom,
    random: np.random.Generator,
    context: Context,
    seconds: float,
) -> tuple[Timetable, Floats]:
    """A timetable with new fleets, and perhaps flights added or dropped; and its seats' prices."""
    now = annealer.timetable
    if (freedom.fewest < freedom.most).any():
        values, prices = annealer.value(freedom.slots)
        choices = _with_frequency_moves(network, freedom, now, values, random)
    else:
        choices = at_these_times(network, freedom, now)
        values, prices = annealer.value(choices.slots)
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
    if found is None:
        return now, annealer.prices
    # Valuing tries only a few prices, so a flight that has not changed keeps its own.
    prices[now.segment, now.period, now.fleet] = annealer.prices
    return found, prices[found.segment, found.period, found.fleet]


def _with_frequency_moves(
    network: Network, freedom: Freedom, now: Timetable, values: Floats, random: np.random.Generator
) -> Freedom:
    """A segment may lose its worst flight or gain one: values hold for one change, not several."""
    operated, best = network.operated(now), values.max(axis=2)
    flown = fleet_flights(network, now).sum(axis=1)
    required, offered = operated.copy(), operated.copy()
    required[np.arange(len(flown)), np.where(operated, best, np.inf).argmin(axis=1)] = False
    for segment in np.flatnonzero(flown < freedom.most):
        (free,) = np.nonzero(freedom.slots[segment] & ~operated[segment])
        if len(free):
            offered[segment, free[best[segment, free].argmax()]] = True
            offered[segment, random.choice(free, NEW_TIMES - 1)] = True
    return replace(
        freedom.only(offered), required=required, most=np.minimum(freedom.most, flown + 1)
    )
