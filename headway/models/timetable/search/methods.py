"""The chosen method is run, and gives each timetable that it finds to the incumbent."""

from dataclasses import dataclass, replace

from headway.models.context import Context
from headway.models.contract import Infeasible, NoSolution
from headway.models.timetable.features.instance import Instance, hubs_of
from headway.models.timetable.network import Network, Timetable, aircraft_needed
from headway.models.timetable.parameters import MethodParameters
from headway.models.timetable.rules.rules import Rules
from headway.models.timetable.search.annealing.rounds import search
from headway.models.timetable.search.baselines import WARM_STARTS, baseline_space
from headway.models.timetable.search.incumbent import Incumbent
from headway.models.timetable.search.initial_timetable import first_timetable
from headway.models.timetable.search.milp import improve, insist_on_fitting
from headway.models.timetable.search.phases import HEURISTICS, solve_in_two_phases
from headway.models.timetable.search_space import SearchSpace, fleet_flights, whole_day


@dataclass(frozen=True)
class Ending:
    bound: float | None = None  # on the whole problem
    message: str = ""


def search_space_of(instance: Instance, parameters: MethodParameters, rules: Rules) -> SearchSpace:
    return _space_of_method(instance, parameters).under(rules)


def _space_of_method(instance: Instance, parameters: MethodParameters) -> SearchSpace:
    network, today = instance.network, instance.today
    if today is not None and parameters.is_baseline:
        return baseline_space(network, today, hubs_of(instance, parameters), parameters)
    space = whole_day(network, parameters.frequency_delta)
    if today is not None and not parameters.refleet:
        kept = fleet_flights(network, today)
        allowed = network.may_depart[:, :, None] & (kept > 0)[:, None, :]
        return replace(space, allowed=allowed, fleet_flights=kept)
    return space


def run_method(
    instance: Instance,
    parameters: MethodParameters,
    incumbent: Incumbent,
    context: Context,
    near: Timetable | None = None,
) -> Ending:
    """Run the point's method. It starts from `near` if that is given, and otherwise from today."""
    problem, method = incumbent.problem, parameters.method
    space = search_space_of(instance, parameters, incumbent.rules)
    if parameters.is_baseline or (near is None and not parameters.clean_slate):
        near = instance.today
    if method in HEURISTICS:
        return Ending(message=solve_in_two_phases(incumbent, space, near, parameters, context))
    if method not in ("anneal", "baseline-0"):
        insist_on_fitting(problem, space, parameters.max_memory_gb)

    start = _starting_timetable(instance.network, space, near, parameters, context)
    incumbent.consider(start)
    if method == "baseline-0":
        return Ending()
    if method == "anneal":
        search(incumbent, space, parameters, context)
        return Ending()
    if parameters.warm_start and start is instance.today:
        start = _climb_baselines(instance, parameters, incumbent, start, context)
    found = improve(problem, space, start, context, on_timetable=incumbent.on_timetable)
    incumbent.consider(found.timetable)
    return Ending(found.bound if method == "direct" else None)


def _climb_baselines(
    instance: Instance,
    parameters: MethodParameters,
    incumbent: Incumbent,
    start: Timetable,
    context: Context,
) -> Timetable:
    """Solve each baseline from the last one's timetable, in an even share of the time left."""
    chain = WARM_STARTS.get(parameters.method, ())
    for done, method in enumerate(chain):
        context.say(f"Solving {method} for a warm start.")
        start = improve(
            incumbent.problem,
            search_space_of(
                instance, parameters.model_copy(update={"method": method}), incumbent.rules
            ),
            start,
            context,
            seconds=context.remaining_seconds / (len(chain) + 1 - done),
            on_timetable=incumbent.on_timetable,
        ).timetable
        incumbent.consider(start)
    return start


def _starting_timetable(
    network: Network,
    space: SearchSpace,
    near: Timetable | None,
    parameters: MethodParameters,
    context: Context,
) -> Timetable:
    breach = None if near is None or space.rules is None else next(space.rules.breaches(near), None)
    if (
        near is not None
        and not breach
        and (aircraft_needed(network, near) <= network.available).all()
    ):
        return near
    if near is None or not parameters.is_baseline:
        return first_timetable(network, space, near, context)
    try:
        return first_timetable(network, space, near, context)
    except Infeasible:  # under a baseline's rules, which proves nothing of the whole problem
        if breach:
            raise NoSolution(
                f"Today's timetable breaks a rule ({breach}), and a baseline cannot change it "
                "enough. Ease the rule, or use method: anneal."
            ) from None
        needed = aircraft_needed(network, near)
        fleet = int((needed - network.available).argmax())
        raise NoSolution(
            f"Today's timetable needs {needed[fleet]} aircraft of {network.fleets[fleet]}, but "
            f"there are {network.available[fleet]}, and a baseline cannot change it enough. "
            "Add aircraft, or use method: anneal."
        ) from None
