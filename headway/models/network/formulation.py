"""The MILP is the paper's (9) to (15), with limits on airports, frequencies and demand unserved."""

from collections import defaultdict
from typing import Any

import numpy as np
import pyomo.environ as pyo

from headway.models.common.arrays import Integers
from headway.models.network.problem import Problem


def build_model(problem: Problem) -> pyo.ConcreteModel:
    """Return the MILP, whose indices are positions in the `legs`, `fleet` and `airports` tables."""
    model = pyo.ConcreteModel("network")
    # Equation (12): a pairing has no variable on a leg beyond its range.
    allowed = [tuple(cell) for cell in np.argwhere(problem.may_fly).tolist()]
    model.flights = pyo.Var(allowed, domain=pyo.NonNegativeIntegers)
    model.passengers = pyo.Var(
        range(len(problem.value)),
        domain=pyo.NonNegativeIntegers,
        bounds=lambda _, leg: (problem.fewest[leg], problem.most[leg]),  # equation (15)
    )
    define_flow_balance(model, problem)
    define_fleet_hours(model, problem)
    define_seat_capacity(model, problem)
    define_airport_capacity(model, problem)
    define_leg_frequency(model, problem)
    define_demand_served(model, problem)
    value = pyo.quicksum(problem.value[leg] * each for leg, each in model.passengers.items())
    cost = pyo.quicksum(problem.cost[cell] * each for cell, each in model.flights.items())
    model.net_value = pyo.Objective(expr=value - cost, sense=pyo.maximize)
    return model


def define_flow_balance(model: pyo.ConcreteModel, problem: Problem) -> None:
    landing, leaving = defaultdict(list), defaultdict(list)
    for (leg, pairing), flights in model.flights.items():
        landing[int(problem.destination[leg]), pairing].append(flights)
        leaving[int(problem.origin[leg]), pairing].append(flights)

    def balanced(model: pyo.ConcreteModel, airport: int, pairing: int) -> Any:
        place = airport, pairing
        return pyo.quicksum(landing[place]) == pyo.quicksum(leaving[place])

    model.flow_balance = pyo.Constraint(list(leaving), rule=balanced)


def define_fleet_hours(model: pyo.ConcreteModel, problem: Problem) -> None:
    def within_hours(model: pyo.ConcreteModel, pairing: int) -> Any:
        hours = pyo.quicksum(
            problem.block_hours[leg, pairing] * model.flights[leg, pairing]
            for leg in _positions(problem.may_fly[:, pairing])
        )
        return hours <= problem.fleet_hours[pairing]

    model.fleet_hours = pyo.Constraint(_positions(problem.may_fly.any(axis=0)), rule=within_hours)


def define_seat_capacity(model: pyo.ConcreteModel, problem: Problem) -> None:
    def seated(model: pyo.ConcreteModel, leg: int) -> Any:
        places = pyo.quicksum(
            problem.places[pairing] * model.flights[leg, pairing]
            for pairing in _positions(problem.may_fly[leg])
        )
        return model.passengers[leg] <= places

    model.seat_capacity = pyo.Constraint(list(model.passengers), rule=seated)


def define_airport_capacity(model: pyo.ConcreteModel, problem: Problem) -> None:
    def within_movements(model: pyo.ConcreteModel, airport: int) -> Any:
        legs = _positions((problem.origin == airport) | (problem.destination == airport))
        movements = pyo.quicksum(
            model.flights[leg, pairing]
            for leg in legs
            for pairing in _positions(problem.may_fly[leg])
        )
        limits = problem.least_movements[airport], problem.movements[airport]
        return (limits[0], movements, limits[1]) if legs else pyo.Constraint.Skip

    limited = _positions(np.isfinite(problem.movements) | (problem.least_movements > 0))
    model.airport_capacity = pyo.Constraint(limited, rule=within_movements)


def define_leg_frequency(model: pyo.ConcreteModel, problem: Problem) -> None:
    def within_limits(model: pyo.ConcreteModel, leg: int) -> Any:
        flights = pyo.quicksum(
            model.flights[leg, pairing] for pairing in _positions(problem.may_fly[leg])
        )
        return problem.least_flights[leg], flights, problem.most_flights[leg]

    limited = _positions(np.isfinite(problem.most_flights) | (problem.least_flights > 0))
    model.leg_frequency = pyo.Constraint(limited, rule=within_limits)


def define_demand_served(model: pyo.ConcreteModel, problem: Problem) -> None:
    if problem.least_optional > 0:
        carried = pyo.quicksum(model.passengers[leg] for leg in _positions(problem.optional))
        model.demand_served = pyo.Constraint(expr=carried >= problem.least_optional)


def write_flights(model: pyo.ConcreteModel, problem: Problem, flights: Integers) -> None:
    for cell, variable in model.flights.items():
        variable.set_value(int(flights[cell]))
    for leg, passengers in enumerate(problem.passengers(flights)):
        model.passengers[leg].set_value(int(passengers))


def read_flights(model: pyo.ConcreteModel, problem: Problem) -> Integers:
    flights = np.zeros(problem.cost.shape, dtype=np.int64)
    flights[problem.may_fly] = [variable.value for variable in model.flights.values()]
    return flights


def _positions(chosen: Any) -> list[int]:
    return list(np.flatnonzero(chosen).tolist())
