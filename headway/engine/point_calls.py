"""A solver process makes these calls for one point. They import little, to start quickly."""

from headway.engine.outcomes import Outcome, judge
from headway.models.context import Context
from headway.models.contract import Plan
from headway.models.defaults.frames import own_copy
from headway.models.interface import Model
from headway.schemas.strict import Strict


def solve_point(
    model: Model, instance: object, prepared: object, parameters: Strict, context: Context
) -> Plan:
    context.prepared = prepared
    return model.solve(own_copy(model, instance), parameters, context)


def check_point(
    model: Model,
    instance: object,
    prepared: object,
    parameters: Strict,
    plan: Plan,
    context: Context,
) -> Outcome:
    return judge(model, instance, parameters, plan, context.solver.gap)
