"""The exact MILP improves the best timetable a little at a time, by fix-and-optimise."""

from dataclasses import replace

import numpy as np

from headway.models.common.arrays import Flags
from headway.models.context import Context
from headway.models.timetable.network import Network, Timetable
from headway.models.timetable.search.incumbent import Incumbent
from headway.models.timetable.search.milp import count_variables, improve
from headway.models.timetable.search_space import SearchSpace, at_these_times

LARGEST_MODEL = 1_500  # variables: beyond this, a MILP gains less than annealing would
FREED_VARIABLES = 400
ATTEMPTS = 6
SECONDS_EACH = 3
HIGHS_OPTIONS = {"mip_max_nodes": 50, "mip_allow_restart": False, "output_flag": False}


def polish(
    incumbent: Incumbent, space: SearchSpace, random: np.random.Generator, context: Context
) -> None:
    """Free every flight's fleet, and then a few airport pairs' flights at a time."""
    problem, network = incumbent.problem, incumbent.problem.network
    fleets_only = at_these_times(network, space, incumbent.best.timetable)
    held = count_variables(problem, fleets_only)
    if held > LARGEST_MODEL:
        return

    def attempt(choices: SearchSpace) -> None:
        seconds = min(SECONDS_EACH, context.remaining_seconds / 2)
        if seconds > 0:
            now = incumbent.best.timetable
            found = improve(
                problem, choices, now, context, seconds=seconds, highs_options=HIGHS_OPTIONS
            )
            incumbent.consider(found.timetable)

    attempt(fleets_only)
    pair = np.sort([network.origin, network.destination], axis=0).T @ [len(network.airports), 1]
    for _ in range(ATTEMPTS):
        now, freed = incumbent.best.timetable, np.zeros(len(pair), dtype=bool)
        for each in random.permutation(np.unique(pair)):
            wider = freed | (pair == each)
            variables = count_variables(problem, _freeing(network, space, now, wider))
            if freed.any() and variables > held + FREED_VARIABLES:
                break
            freed = wider
        attempt(_freeing(network, space, now, freed))
        if freed.all():
            return


def _freeing(network: Network, space: SearchSpace, now: Timetable, segments: Flags) -> SearchSpace:
    allowed = space.allowed & segments[:, None, None]
    allowed[now.segment, now.period, now.fleet] = True
    return replace(
        space,
        allowed=allowed,
        required=space.required | network.operated(now) & ~segments[:, None],
    )
