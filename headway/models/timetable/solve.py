"""Run the chosen method, and turn the best timetable that it finds into a plan."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo

from headway.models.context import Context
from headway.models.contract import Infeasible, Plan
from headway.models.timetable.baselines import baseline_freedom
from headway.models.timetable.calibration import before_merger
from headway.models.timetable.features import Instance, hubs_of
from headway.models.timetable.formulation import build_model
from headway.models.timetable.freedom import Freedom, fleet_flights, whole_day
from headway.models.timetable.incumbent import Incumbent
from headway.models.timetable.milp import first_timetable, improve, insist_on_fitting
from headway.models.timetable.network import Timetable, aircraft_needed, operating_costs
from headway.models.timetable.parameters import Parameters
from headway.models.timetable.passengers import Priced, Problem
from headway.models.timetable.phases import HEURISTICS, solve_in_two_phases
from headway.models.timetable.plan import make_plan
from headway.models.timetable.search.rounds import search

PLANNING_SHARE = 0.9  # of the time, leaving some to price two airlines' timetables together


def solve(instance: Instance, parameters: Parameters, context: Context) -> Plan:
    today = None if instance.today is None else _unmerged(instance).price(instance.today)

    def offer(priced: Priced) -> None:
        context.say(f"Profit {priced.profit:,.0f} with {len(priced.timetable):,} flights")
        context.offer(make_plan(instance, parameters, priced, today))

    incumbent = Incumbent(_problem(instance, parameters), offer)
    bound, message = None, ""
    if instance.apart and parameters.merged_timetable == "fixed":
        timetable = incumbent.consider(_planned_apart(instance, parameters, context)).timetable
        message = (
            f"Unmerged, these timetables earn ${_unmerged(instance).price(timetable).profit:,.0f}."
        )
    else:
        bound = _run_method(instance, parameters, incumbent, context)
    plan = make_plan(instance, parameters, incumbent.best, today)
    return replace(plan, bound=bound, message=message)


def formulate(instance: Instance, parameters: Parameters, context: Context) -> pyo.ConcreteModel:
    problem, freedom = _problem(instance, parameters), _freedom(instance, parameters)
    insist_on_fitting(problem, freedom, parameters.max_memory_gb)
    return build_model(problem, freedom)


def _unmerged(instance: Instance) -> Problem:
    """As things are: before any merger or fall in costs."""
    network = instance.network
    return Problem(network, before_merger(network, instance.demand), operating_costs(network))


def _problem(instance: Instance, parameters: Parameters) -> Problem:
    costs = operating_costs(instance.network, parameters.cost_reduction)
    return Problem(instance.network, instance.demand, costs)


def _freedom(instance: Instance, parameters: Parameters) -> Freedom:
    network, today = instance.network, instance.today
    if today is not None and parameters.method.startswith("baseline"):
        return baseline_freedom(network, today, hubs_of(instance, parameters), parameters)
    freedom = whole_day(network, parameters.frequency_delta)
    if today is not None and not parameters.refleet:
        kept = fleet_flights(network, today)
        allowed = network.may_depart[:, :, None] & (kept > 0)[:, None, :]
        return replace(freedom, allowed=allowed, fleet_flights=kept)
    return freedom


def _run_method(
    instance: Instance, parameters: Parameters, incumbent: Incumbent, context: Context
) -> float | None:
    """Leaves its timetables with the incumbent, and returns a bound on the whole problem."""
    problem, method = incumbent.problem, parameters.method
    freedom = _freedom(instance, parameters)
    from_nothing = parameters.clean_slate and not method.startswith("baseline")
    today = None if from_nothing else instance.today
    if method in HEURISTICS:
        rules = HEURISTICS[method]
        solve_in_two_phases(incumbent, freedom, today, rules, parameters.max_memory_gb, context)
        return None
    if method not in ("anneal", "baseline-0"):
        insist_on_fitting(problem, freedom, parameters.max_memory_gb)

    start = _starting_timetable(instance, freedom, today, method, context)
    incumbent.consider(start)
    if method == "baseline-0":
        return None
    if method == "anneal":
        search(incumbent, freedom, parameters, context)
        return None
    found = improve(problem, freedom, start, context, on_timetable=incumbent.hear)
    incumbent.consider(found.timetable)
    return found.bound if method == "direct" else None


def _starting_timetable(
    instance: Instance, freedom: Freedom, today: Timetable | None, method: str, context: Context
) -> Timetable:
    network = instance.network
    if today is not None:
        needed = aircraft_needed(network, today)
        if (needed <= network.available).all():
            return today
        if method == "baseline-0":
            fleet = int((needed - network.available).argmax())
            raise Infeasible(
                f"Today's timetable needs {needed[fleet]} aircraft of {network.fleets[fleet]}, "
                f"but there are {network.available[fleet]}."
            )
    return first_timetable(network, freedom, today, context)


def _planned_apart(instance: Instance, parameters: Parameters, context: Context) -> Timetable:
    """Each airline's own best timetable, side by side. They share the time by their flights."""
    flights: list[tuple[int, int, int]] = []
    segments = fleets = 0
    alone = parameters.model_copy(update={"cost_reduction": 0.0})
    sizes = np.array([airline.network.frequency.sum() for airline in instance.apart])
    for number, airline in enumerate(instance.apart):
        context.say(f"Planning {airline.carrier} alone")
        seconds = PLANNING_SHARE * context.remaining_seconds * sizes[number] / sizes[number:].sum()
        own = Context(context.solver.model_copy(update={"time_limit": seconds}), context.log)
        incumbent = Incumbent(_problem(airline, alone))
        _run_method(airline, alone, incumbent, own)
        for segment, period, fleet in incumbent.best.timetable.flights():
            flights.append((segments + segment, period, fleets + fleet))
        segments += len(airline.network.origin)
        fleets += len(airline.network.fleets)
    return Timetable.of(flights)
