"""Add up a plan's flights, row by row, and hold them against every rule."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import isclose, isnan
from statistics import median, pstdev
from typing import Any

from headway.models.contract import Audit, PlanTables
from headway.models.network.check.changes import change_faults, frequency_faults
from headway.models.network.check.type_airports import new_airport_faults
from headway.models.network.features.instance import Instance
from headway.models.network.parameters import Parameters

SLACK = 1e-6
SUMMED = ("flights", "seats", "co2_tonnes", "co2e_tonnes")


@dataclass
class _Sums:
    by_leg: dict[tuple[str, ...], float] = field(default_factory=lambda: defaultdict(float))
    hours: dict[tuple[str, str], float] = field(default_factory=lambda: defaultdict(float))
    surplus: Counter[tuple[str, str, str]] = field(default_factory=Counter)
    movements: Counter[str] = field(default_factory=Counter)
    operating_cost: float = 0.0


def check(instance: Instance, parameters: Parameters, tables: PlanTables) -> Audit:
    legs: dict[Any, Any] = {(r.origin, r.destination): r for r in instance.legs.itertuples()}
    fleet: dict[Any, Any] = {(r.aircraft_type, r.engine): r for r in instance.fleet.itertuples()}
    listed: list[Any] = list(tables["legs"].itertuples())
    rows = [row for row in listed if (row.origin, row.destination) in legs]
    if sorted((row.origin, row.destination) for row in rows) != sorted(legs):
        return Audit(0.0, ["the table of legs does not list each leg once"])

    sums, flown = _Sums(), tables["frequencies"].itertuples()
    violations = [
        fault for row in flown for fault in _add_flights(row, legs, fleet, instance, sums)
    ]
    violations += _limit_faults(sums, fleet, parameters)
    planned = {ends: sums.by_leg[*ends, "flights"] for ends in legs}
    violations += frequency_faults(instance, parameters, planned)
    violations += change_faults(instance, planned, tables)
    if parameters.keep_type_airports:
        violations += new_airport_faults(instance, tables["frequencies"])
    scores = instance.airports["accessibility"].fillna(1).to_dict()
    if parameters.passenger_rule == "all":
        scores = dict.fromkeys(scores, 1)
    value = served = 0.0
    for row in rows:
        leg = legs[row.origin, row.destination]
        faults = _leg_faults(row, leg.demand, scores[leg.origin], sums, parameters)
        violations += [f"{leg.origin} to {leg.destination} {fault}" for fault in faults]
        power = 1 if parameters.passenger_term == "per_mile" else -1
        value += parameters.passenger_value * row.passengers * leg.miles**power
        served += min(row.passengers, leg.demand)

    demand = sum(leg.demand for leg in legs.values())
    if served < parameters.min_demand_served * demand - SLACK:
        violations.append(f"it serves {served / demand:.2%} of demand, under min_demand_served")
    metrics = {name: sum(sums.by_leg[*ends, name] for ends in legs) for name in SUMMED}
    metrics |= {
        "demand_served": served / max(demand, 1),
        "all_demand_served": served / max(instance.airports["demand"].sum(), 1),
        "airports_cut": sum(not sums.movements[code] for code in instance.airports.index),
        "operating_cost": sums.operating_cost,
        "passengers": sum(row.passengers for row in rows),
    }
    seat_miles = sum(sums.by_leg[*ends, "seats"] * leg.miles for ends, leg in legs.items())
    if seat_miles:
        for gas in ("co2", "co2e"):
            metrics[f"{gas}_kg_per_seat_mile"] = 1000 * metrics[f"{gas}_tonnes"] / seat_miles
    metrics["accessibility_sd"] = _spread(instance, legs, rows)
    today, stated = tables["comparison"].to_dict("records")
    if not all(
        isclose(today.get(name, total), total) or isnan(total)
        for name, total in instance.totals_today.items()
    ):
        violations.append("the comparison misstates today's network")
    if not all(
        isclose(stated.get(name, total), total, abs_tol=SLACK) for name, total in metrics.items()
    ):
        violations.append("the comparison misstates the plan")
    if parameters.is_like_for_like:
        metrics |= _savings(instance.totals_today, metrics)
    cost = parameters.carbon_price * metrics["co2e_tonnes"]
    cost += parameters.count_operating_cost * sums.operating_cost
    return Audit(value - cost, violations, metrics)


def _savings(today: Mapping[str, float], plan: Mapping[str, float]) -> dict[str, float]:
    if not today["co2_tonnes"]:
        return {}
    savings = {"co2_saved": 1 - plan["co2_tonnes"] / today["co2_tonnes"]}
    if (tonnes := today["co2_tonnes"] - plan["co2_tonnes"]) >= 1:
        dollars = plan["operating_cost"] - today["operating_cost"]
        savings["cost_per_tonne_avoided"] = dollars / tonnes
    return savings


def _spread(instance: Instance, legs: dict[Any, Any], rows: list[Any]) -> float:
    """Return the standard deviation of passengers for each resident, over their median."""
    leaving = instance.airports["demand"].to_dict()
    for row in rows:
        leaving[row.origin] += row.passengers - legs[row.origin, row.destination].demand
    residents = instance.airports["population_served"].to_dict()
    ratios = [count / residents[airport] for airport, count in leaving.items() if count > 0]
    return pstdev(ratios) / median(ratios) if ratios else 0.0


def _add_flights(
    row: Any, legs: dict[Any, Any], fleet: dict[Any, Any], instance: Instance, sums: _Sums
) -> Iterator[str]:
    ends, pairing = (row.origin, row.destination), (row.aircraft_type, row.engine)
    name = f"{row.aircraft_type} ({row.engine}) from {row.origin} to {row.destination}"
    if ends not in legs or pairing not in fleet:
        yield f"{name} is not {'a leg' if ends not in legs else 'in the fleet'}"
        return
    leg, aircraft = legs[ends], fleet[pairing]
    if row.flights < 0 or row.flights != int(row.flights):
        yield f"{name} has {row.flights} flights"
    if leg.miles > aircraft.range_miles:
        yield f"{name} is beyond its range"
    amounts = {"flights": row.flights, "seats": row.flights * aircraft.seats}
    for column in ("block_hours", "co2_tonnes", "co2e_tonnes"):
        amounts[column] = row.flights * getattr(instance, column)[leg.Index, aircraft.Index]
        if not isclose(getattr(row, column), amounts[column], abs_tol=SLACK):
            yield f"{name} states {column} {getattr(row, column):g}, not {amounts[column]:g}"
    for column in SUMMED:
        sums.by_leg[*ends, column] += amounts[column]
    per_flight, per_seat, rate = (722, 104, 0.019) if leg.miles <= 3106 else (2200, 211, 0.0115)
    dollars = rate * (1.6 * leg.miles + per_flight) * (aircraft.seats + per_seat)
    sums.operating_cost += row.flights * dollars
    sums.hours[pairing] += amounts["block_hours"]
    for airport, sign in zip(ends, (-1, 1), strict=True):
        sums.surplus[airport, *pairing] += sign * row.flights
        sums.movements[airport] += row.flights


def _limit_faults(sums: _Sums, fleet: dict[Any, Any], parameters: Parameters) -> Iterator[str]:
    for (airport, kind, engine), surplus in sums.surplus.items():
        if surplus:
            yield f"{kind} ({engine}) lands at {airport} {surplus:+} times more than it leaves"
    for (kind, engine), hours in sums.hours.items():
        aircraft = fleet[kind, engine]
        available = aircraft.aircraft * aircraft.hours_per_day * parameters.period_days
        if hours > available + SLACK:
            yield f"{kind} ({engine}) flies {hours:,.1f} hours, but has {available:,.1f}"
    for airport, limit in parameters.max_movements_per_day.items():
        if sums.movements[airport] > limit * parameters.period_days + SLACK:
            yield f"{airport} has {sums.movements[airport]:,} movements, over its limit"


def _leg_faults(
    row: Any, demand: int, score: float, sums: _Sums, parameters: Parameters
) -> Iterator[str]:
    summed = {column: sums.by_leg[row.origin, row.destination, column] for column in SUMMED}
    for column, total in summed.items():
        if not isclose(getattr(row, column), total, abs_tol=SLACK):
            yield f"states {column} {getattr(row, column):g}, but its flights have {total:g}"
    if row.passengers != int(row.passengers):
        yield f"has {row.passengers} passengers"
    if row.passengers > parameters.load_factor * summed["seats"] + SLACK:
        yield f"carries {row.passengers:,} in {summed['seats']:,.0f} seats, over load_factor"
    low, high = sorted((demand, demand / score))
    if not low - SLACK <= row.passengers <= high + SLACK:
        rule = "passenger_rule" if parameters.passenger_rule == "all" else "its origin's score"
        yield f"carries {row.passengers:,}, but {rule} allows {low:,.1f} to {high:,.1f}"
