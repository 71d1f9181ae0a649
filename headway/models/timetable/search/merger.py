"""Each airline is first planned alone, since that is what a merger must beat."""

from headway.models.context import Context
from headway.models.contract import Workers
from headway.models.timetable.costs import operating_costs
from headway.models.timetable.features.instance import Instance
from headway.models.timetable.network import Timetable
from headway.models.timetable.parameters import MethodParameters
from headway.models.timetable.passengers import Problem
from headway.models.timetable.rules.rules import find_rules
from headway.models.timetable.search.incumbent import Incumbent
from headway.models.timetable.search.methods import run_method


def plan_apart(
    instance: Instance, parameters: MethodParameters, workers: Workers
) -> Timetable | None:
    """Return the two timetables together on the merged network, or None if there is no merger."""
    if not instance.apart:
        return None
    timetables = workers.map(_plan_alone, parameters, instance.apart, "airlines alone")
    flights: list[tuple[int, int, int]] = []
    segments = fleets = 0
    for airline, timetable in zip(instance.apart, timetables, strict=True):
        for segment, period, fleet in timetable.flights():
            flights.append((segments + segment, period, fleets + fleet))
        segments += len(airline.network.origin)
        fleets += len(airline.network.fleets)
    return Timetable.of(flights)


def _plan_alone(parameters: MethodParameters, airline: Instance, context: Context) -> Timetable:
    problem = Problem(airline.network, airline.demand, operating_costs(airline.network))
    incumbent = Incumbent(
        problem, find_rules(airline, parameters), lambda priced: context.offer(priced.timetable)
    )
    run_method(airline, parameters, incumbent, context)
    return incumbent.best.timetable
