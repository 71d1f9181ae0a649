"""The best timetable that the chosen method finds becomes a plan."""

from dataclasses import replace

import pyomo.environ as pyo

from headway.models.context import Context
from headway.models.contract import NoSolution, Plan
from headway.models.timetable.costs import operating_costs
from headway.models.timetable.features.calibration import before_merger
from headway.models.timetable.features.instance import Instance
from headway.models.timetable.formulation import build_model
from headway.models.timetable.network import Timetable
from headway.models.timetable.parameters import Parameters
from headway.models.timetable.passengers import Priced, Problem
from headway.models.timetable.plans.plan import make_plan
from headway.models.timetable.rules.rules import find_rules
from headway.models.timetable.search.incumbent import Incumbent
from headway.models.timetable.search.methods import Ending, run_method, search_space_of
from headway.models.timetable.search.milp import insist_on_fitting


def solve(instance: Instance, parameters: Parameters, context: Context) -> Plan:
    apart = context.prepared_as(Timetable) if context.prepared is not None else None
    network, rules = instance.network, find_rules(instance, parameters)
    unmerged = Problem(network, before_merger(network, instance.demand), operating_costs(network))
    others = {"today": instance.today, "apart": apart}
    yardsticks = {name: unmerged.price(each) for name, each in others.items() if each is not None}
    progress: list[tuple[float, float]] = []

    def offer(priced: Priced) -> None:
        progress.append((context.elapsed_seconds, priced.objective))
        context.say(f"Profit {priced.objective:,.0f} with {len(priced.timetable):,} flights")
        context.offer(make_plan(instance, parameters, rules, priced, yardsticks, progress))

    incumbent, ending = Incumbent(_problem(instance, parameters), rules, offer), Ending()
    if apart is not None and rules.allow(apart):
        incumbent.consider(apart)
    elif apart is not None and parameters.merged_timetable == "fixed":
        raise NoSolution(
            f"Together, the airlines' timetables break a rule ({next(rules.breaches(apart))})."
            " Set merged_timetable: new."
        )
    if apart is None or parameters.merged_timetable == "new":
        ending = run_method(instance, parameters, incumbent, context, apart)
    plan = make_plan(instance, parameters, rules, incumbent.best, yardsticks, progress)
    return replace(plan, bound=ending.bound, message=ending.message)


def formulate(instance: Instance, parameters: Parameters, context: Context) -> pyo.ConcreteModel:
    problem, space = (
        _problem(instance, parameters),
        search_space_of(instance, parameters, find_rules(instance, parameters)),
    )
    insist_on_fitting(problem, space, parameters.max_memory_gb)
    return build_model(problem, space)


def _problem(instance: Instance, parameters: Parameters) -> Problem:
    costs = operating_costs(instance.network, parameters.cost_reduction)
    return Problem(instance.network, instance.demand, costs)
