"""Set partitioning: choose pairings so that each flight has one crew at the controls."""

from collections import defaultdict
from collections.abc import Sequence

import pyomo.environ as pyo


def build_model(flown: Sequence[Sequence[int]], costs: Sequence[float]) -> pyo.ConcreteModel:
    """`flown` holds the flights that each candidate pairing would fly."""
    pairings_of = defaultdict(list)
    for pairing, flights in enumerate(flown):
        for flight in flights:
            pairings_of[flight].append(pairing)
    model = pyo.ConcreteModel("crew")
    model.use_pairing = pyo.Var(range(len(costs)), domain=pyo.Binary)
    model.extra_deadheads = pyo.Var(sorted(pairings_of), domain=pyo.NonNegativeReals)
    define_flight_coverage(model, pairings_of)
    model.crew_cost = pyo.Objective(
        expr=pyo.quicksum(cost * model.use_pairing[pairing] for pairing, cost in enumerate(costs))
    )
    return model


def define_flight_coverage(model: pyo.ConcreteModel, pairings_of: dict[int, list[int]]) -> None:
    def flown_once(model: pyo.ConcreteModel, flight: int) -> pyo.Expression:
        crews = pyo.quicksum(model.use_pairing[pairing] for pairing in pairings_of[flight])
        return crews - model.extra_deadheads[flight] == 1

    model.flight_coverage = pyo.Constraint(sorted(pairings_of), rule=flown_once)
