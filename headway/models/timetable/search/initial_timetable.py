"""A search starts from any timetable that the aircraft can fly, or is told why there is none."""

import numpy as np

from headway.models.common.times_of_day import DAY_MINUTES
from headway.models.context import Context
from headway.models.contract import Infeasible, NoSolution
from headway.models.timetable.network import Network, Timetable
from headway.models.timetable.search.milp import best_by_values
from headway.models.timetable.search_space import SearchSpace, coarse_slots

STARTING_GRIDS_MINUTES = (120, 60)


def first_timetable(
    network: Network, space: SearchSpace, near: Timetable | None, context: Context
) -> Timetable:
    """Return any feasible timetable. Coarse grids of departure times are tried first, for speed."""
    values = np.zeros(space.allowed.shape)
    kept = np.zeros_like(network.may_depart) if near is None else network.operated(near)
    grids = [kept, *(kept | coarse_slots(network, each) for each in STARTING_GRIDS_MINUTES)]
    narrower = [space.only(slots | space.required) for slots in grids]
    for tried in (*(each for each in narrower if (each.slots != space.slots).any()), space):
        seconds = context.remaining_seconds / (1 if tried is space else 3)
        found, solution = best_by_values(
            network, tried, values, near, context, seconds=seconds, gap=1
        )
        if found is not None:
            return found
    if solution.status == "infeasible":
        raise Infeasible(_why_infeasible(network, space, near))
    raise NoSolution("Time ran out before a flyable timetable was found. Raise solver.time_limit.")


def _why_infeasible(network: Network, space: SearchSpace, near: Timetable | None) -> str:
    if not network.available.any():
        return "The fleet has no aircraft. Give their numbers in the input 'fleet'."
    flyable = (network.may_fly & (network.available > 0)).any(axis=1)
    for segment in np.flatnonzero(~flyable & (space.fewest > 0)).tolist():
        return (
            f"No fleet may fly {network.segment_name(segment)}. Look at fleet_reach, range_miles "
            "in 'fleet', and 'fleet_routes'."
        )
    room = space.slots.sum(axis=1)
    for segment in np.flatnonzero(room < space.fewest).tolist():
        return (
            f"{network.segment_name(segment)} needs {space.fewest[segment]} flights a day, but "
            f"has only {room[segment]} departure times. Lower period_minutes, or widen "
            "first_departure_hour to last_departure_hour."
        )
    for airport, code in enumerate(network.airports):
        into, out = network.destination == airport, network.origin == airport
        for more, fewer in ((into, out), (out, into)):
            if space.fewest[more].sum() > space.most[fewer].sum():
                return (
                    f"{code} has {network.frequency[into].sum()} arrivals a day and "
                    f"{network.frequency[out].sum()} departures, so the day cannot repeat. "
                    "Give each direction its own row in 'segments', and make them add up."
                )
    rules = space.rules
    if rules is not None and near is not None and (breach := next(rules.breaches(near), None)):
        return (
            f"Today's timetable breaks a rule ({breach}), and no change that is allowed keeps them "
            "all. Ease that rule, raise max_move_minutes, or add aircraft."
        )
    has_limits = rules is not None and (
        len(rules.counts.most) or rules.limits_moves or np.isfinite(rules.most_on_ground).any()
    )
    days = space.fewest @ network.busy_periods * network.period_minutes / DAY_MINUTES
    return (
        f"The fleet's {network.available.sum()} aircraft cannot fly these flights at the times "
        f"allowed. Flying and turns alone fill {days:.1f} aircraft for 24 hours a day. Add "
        "aircraft, lower min_turn_minutes, or set frequency_delta to let flights go."
        f"{' The limits on moves, spacing or airports may be the cause.' if has_limits else ''}"
    )
