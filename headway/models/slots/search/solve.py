"""A point's plan starts from the efficient schedule, whose displacement is then shared out."""

import pyomo.environ as pyo

from headway.models.context import Context
from headway.models.contract import Plan
from headway.models.slots.features.instance import Instance
from headway.models.slots.parameters import Parameters
from headway.models.slots.plans import make_plan
from headway.models.slots.search.bisection import search_class
from headway.models.slots.search.cuts import describe_effort
from headway.models.slots.search.efficiency import Efficient
from headway.models.slots.search.equity import Answer, fairest, least_fair
from headway.models.slots.search.lexicographic import Search


def solve(instance: Instance, parameters: Parameters, context: Context) -> Plan:
    efficient = context.prepared_as(Efficient)
    context.log.write(efficient.log)
    # Points in one process share the prepared value, and must not learn from each other.
    judge = efficient.judge and efficient.judge.copy()

    def plan(answer: Answer) -> Plan:
        queues = judge.queues(answer.schedule.demand) if judge else None
        return make_plan(instance, parameters, answer, queues)

    def offer(answer: Answer) -> None:
        context.offer(plan(answer))

    schedule = efficient.schedule
    frontier = [schedule] if parameters.equity == "best" else []
    if parameters.equity == "none" or efficient.reach == 0:
        return plan(Answer(schedule, efficient.bound, efficient.proven, frontier))
    offer(Answer(schedule, frontier=frontier))
    start = search_class(parameters)
    search = start(instance, parameters, efficient.reach, judge, context, efficient.settled)
    share = fairest if parameters.equity == "best" else least_fair
    answer = share(search, efficient, parameters, offer)
    context.say(f"The second stage is done. {describe_effort(judge)}".strip())
    return plan(answer)


def formulate(instance: Instance, parameters: Parameters, context: Context) -> pyo.ConcreteModel:
    """Return the first stage's model at the least largest shift, with the cuts that it took."""
    efficient = context.prepared_as(Efficient)
    reach, judge = efficient.reach, efficient.judge
    return Search(instance, parameters, reach, judge, context, efficient.settled).model
