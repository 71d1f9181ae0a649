"""Solve, simulate, add capacity where riders fared worst, and repeat until the service holds."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from headway.models.context import Context
from headway.models.contract import Infeasible, NoSolution, Plan
from headway.models.shuttle.features.instance import Instance
from headway.models.shuttle.plans import make_plan
from headway.models.shuttle.routes import Route, operate
from headway.models.shuttle.search.problem import Answer, Problem
from headway.models.shuttle.simulation.service_level import Shortfall, simulate_service

# A route is asked for this much more than it can give. A smaller step would mostly find another
# order of the same stops with the same buses.
STEP = 1.02
SHARE_OF_TIME = 0.15  # One round may use this much of the time left, since more may follow.


def meet_service_level(
    instance: Instance,
    problem: Problem,
    search: Callable[[Problem, Context], Answer],
    context: Context,
) -> Plan:
    """The first answer ignores the service level, so its bound holds for plans that meet it."""
    conditions, parameters = problem.conditions, problem.parameters
    first = answer = search(problem, context.share(SHARE_OF_TIME))
    rounds = 0
    while True:
        plan = make_plan(conditions, parameters, answer.routes, first.bound)
        service = simulate_service(instance, parameters, plan.tables)
        shortfall = service.shortfall(with_margin=True)
        if shortfall is None:
            added = (
                f"Capacity was added in {rounds} round{'s' * (rounds > 1)} of simulation. The gap "
                "is against the best plan that need keep no service level."
            )
            metrics = {**plan.metrics, **service.metrics}
            return replace(plan, metrics=metrics, message=added if rounds else "")
        context.say(f"With {plan.metrics['buses']:g} buses, {shortfall.description}.")
        failure = (
            f"With {plan.metrics['buses']:g} buses, {shortfall.description}, and no plan that "
            "holds was found"
        )
        if not context.remaining_seconds:
            raise NoSolution(f"{failure} in time. Raise solver.time_limit.")
        problem = _with_more_capacity(problem, answer.routes, shortfall)
        try:
            answer = search(problem, context.share(SHARE_OF_TIME))
        except Infeasible:
            raise NoSolution(
                f"{failure} within the vehicles owned. Add vehicles, or ease the service level."
            ) from None
        rounds += 1


def _with_more_capacity(problem: Problem, routes: Sequence[Route], shortfall: Shortfall) -> Problem:
    """Rule out the worst route as it stands. The next solve may add a bus, or plan it afresh."""
    operations = [operate(problem.conditions, route) for route in routes]
    route, operation = max(
        zip(routes, operations, strict=True),
        key=lambda each: sum(shortfall.excess.get(pair, 0.0) for pair in each[1].ride_minutes),
    )
    headway, pairs = operation.cycle_minutes / route.buses, operation.ride_minutes
    if not shortfall.is_of_seats or not operation.peak_rate:
        shorter = dict.fromkeys(pairs, headway / STEP)
        return replace(problem, shorter_headways={**problem.shorter_headways, **shorter})
    factor = STEP * route.bus_type.seats / (operation.peak_rate * headway / 60)
    rates = problem.conditions.riders_per_hour
    raised = {**rates, **{pair: factor * rates[pair] for pair in pairs}}
    return replace(problem, conditions=replace(problem.conditions, riders_per_hour=raised))
