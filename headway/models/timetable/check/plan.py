"""Recompute a plan from its published tables. Passengers and rules have files of their own."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from headway.models.contract import Audit, PlanTables
from headway.models.timetable.check.aircraft import aircraft_by_fleet, rotation_faults, tail_faults
from headway.models.timetable.check.changes import change_faults
from headway.models.timetable.check.passengers import passenger_faults
from headway.models.timetable.check.rules import rule_faults
from headway.models.timetable.check.today import best_bookings, flights_today
from headway.models.timetable.features.instance import Instance
from headway.models.timetable.parameters import Parameters

MINUTE = pd.Timedelta(minutes=1)
# Bookings that earn the same may fill slightly different seat-miles.
LOAD_FACTOR_TOLERANCE = 1e-3


def check(instance: Instance, parameters: Parameters, tables: PlanTables) -> Audit:
    published, rotations, trips = tables["flights"], tables["rotations"], tables["itineraries"]
    if published.empty and rotations.empty and trips.empty:
        must_fly = (instance.network.frequency > parameters.frequency_delta).any()
        return Audit(0.0, ["it has no flights"] if must_fly or parameters.pinned_flights else [])
    flights = _first_day(instance, published)
    faults = [*_unknown(instance, flights, rotations, trips)]
    if faults:
        return Audit(np.nan, faults)
    aircraft = aircraft_by_fleet(flights, rotations)
    network = instance.network
    for fleet, available in zip(network.fleets, network.available, strict=True):
        if aircraft[fleet] > available:
            faults.append(f"{fleet} needs {aircraft[fleet]} aircraft, but has {available}")
    faults += _schedule_faults(instance, parameters, flights)
    faults += _clock_faults(instance, published)
    faults += rotation_faults(parameters, flights, rotations)
    faults += tail_faults(parameters, published, flights, aircraft)
    faults += passenger_faults(instance, parameters, flights, trips)
    faults += rule_faults(instance, parameters, flights, rotations)
    faults += change_faults(instance, parameters, flights, tables.get("changes"))

    connects = trips["second_flight"].notna()
    revenue = trips["fare"] * trips["passengers"]
    costs = [(1 - parameters.cost_reduction) * _cost(instance, f) for f in flights.itertuples()]
    if not np.allclose(costs, flights["operating_cost"]):
        faults.append("a flight does not state its operating cost")
    cost = sum(costs)
    metrics = {
        "profit": revenue.sum() - cost,
        "revenue": revenue.sum(),
        "nonstop_revenue": revenue[~connects].sum(),
        "connecting_revenue": revenue[connects].sum(),
        "operating_cost": cost,
        "nonstop_passengers": trips["passengers"][~connects].sum(),
        "connecting_passengers": trips["passengers"][connects].sum(),
        "flights_per_day": len(flights),
        "aircraft_used": aircraft.total(),
        "load_factor": _load_factor(instance, flights, flights["passengers"]),
    }
    compared = tables["comparison"].set_index("timetable")
    stated = [name for name in metrics if name in compared]  # An earlier release had fewer.
    if not np.allclose(compared.loc[["plan"], stated], [metrics[name] for name in stated]):
        faults.append("the comparison misstates the plan")
    faults += _today_faults(instance, parameters, compared)
    objective = metrics["profit"]
    if "changes" in tables:
        metrics["flights_changed"] = (
            ~tables["changes"]["change"].isin(["none", "cancelled"])
        ).sum()
        metrics["load_factor_today"] = compared["load_factor"].get("today", np.nan)
        objective -= parameters.cost_per_change * metrics["flights_changed"]
    for name, gain in (("today", "profit_gain"), ("apart", "merger_gain")):
        if other := compared["profit"].get(name):
            metrics[gain] = (objective - other) / abs(other)
    return Audit(objective, faults, metrics)


def _today_faults(
    instance: Instance, parameters: Parameters, compared: pd.DataFrame
) -> Iterator[str]:
    if instance.today is None:
        if "today" in compared.index:
            yield "the comparison has a timetable today, and there is none"
        return
    flights = flights_today(instance.network, instance.today)
    revenue, loads = best_bookings(instance, parameters, flights)
    cost = sum(_cost(instance, flight) for flight in flights.itertuples())
    stated = compared.reindex(["today"])[["profit", "revenue", "operating_cost"]]
    if not np.allclose(
        stated, [revenue - cost, revenue, cost], rtol=0, atol=1e-6 * (revenue + cost)
    ):
        yield f"the comparison misstates today's timetable, which earns {revenue - cost:,.2f}"
    elif "load_factor" in compared:
        full = _load_factor(instance, flights, loads)
        if not abs(compared["load_factor"]["today"] - full) <= LOAD_FACTOR_TOLERANCE:
            yield f"the comparison misstates today's load factor, which is {full:.2%}"


def _load_factor(instance: Instance, flights: pd.DataFrame, loads: ArrayLike) -> float:
    codes = pd.Index(instance.network.airports)
    origin, destination = (
        codes.get_indexer(pd.Index(flights[e])) for e in ("origin", "destination")
    )
    miles = instance.network.miles[origin, destination]
    return float(np.dot(loads, miles) / np.dot(flights["seats"], miles))


def _first_day(instance: Instance, published: pd.DataFrame) -> pd.DataFrame:
    """Index the day by `flight_id`. `leaves` is a minute of the UTC day, `local` a local one."""
    network = instance.network
    offsets = published["origin"].map(
        dict(zip(network.airports, network.utc_offset_minutes, strict=True))
    )
    leaves = (published["departure_utc"] - pd.Timestamp(network.date)) // MINUTE
    flights = published.assign(
        leaves=leaves % 1440,
        local=leaves + offsets.fillna(0),
        block=(published["arrival_utc"] - published["departure_utc"]) // MINUTE,
    )
    return flights[flights["local"] < 1440].set_index("flight_id")


def _unknown(
    instance: Instance, flights: pd.DataFrame, rotations: pd.DataFrame, trips: pd.DataFrame
) -> Iterator[str]:
    network = instance.network
    for airport in {*flights["origin"], *flights["destination"]} - set(network.airports):
        yield f"airport {airport} is not in the network"
    fleets = set(zip(network.fleets, network.seats, strict=True))
    for fleet, seats in set(zip(flights["aircraft_type"], flights["seats"], strict=True)) - fleets:
        yield f"there is no fleet {fleet} with {seats} seats"
    if not flights.index.is_unique or sorted(rotations["flight_id"]) != sorted(flights.index):
        yield "the rotations do not hold each flight once"
    for flight in {*trips["first_flight"], *trips["second_flight"].dropna()} - set(flights.index):
        yield f"passengers take flight {flight}, which is not flown"


def _schedule_faults(
    instance: Instance, parameters: Parameters, flights: pd.DataFrame
) -> Iterator[str]:
    """Check each route's flights. Merged airlines' segments between two airports are one route."""
    network, step = instance.network, parameters.period_minutes
    ends = zip(network.origin, network.destination, strict=True)
    names = [f"{network.airports[origin]}-{network.airports[to]}" for origin, to in ends]
    flown = flights["origin"] + "-" + flights["destination"]
    today = [] if instance.today is None else instance.today.flights()
    delta = 0 if parameters.method.startswith("baseline") else parameters.frequency_delta
    stays = {(names[segment], period * step) for segment, period, _ in today}
    times, services = flights[["leaves", "local", "block"]].to_numpy(), flown.to_numpy(str)
    for name in dict.fromkeys([*names, *flown]):
        segments = [at for at, each in enumerate(names) if each == name]
        own, local, block = times[services == name].T
        usual, slack = network.frequency[segments].sum(), delta * len(segments)
        if abs(len(own) - usual) > slack:
            yield f"{name} has {len(own)} flights, not {usual}"
        if not set(block) <= set(network.block_minutes[segments]):
            yield f"a flight on {name} does not take its block time"
        if (own % step).any() or max(Counter(own).values(), default=0) > len(segments):
            yield f"the flights on {name} do not each have a period of their own"
        for leaves, hour in zip(own, local / 60, strict=True):
            in_hours = parameters.first_departure_hour <= hour < parameters.last_departure_hour
            if not in_hours and (name, leaves) not in stays:
                yield f"a flight on {name} leaves outside the hours allowed"
    stays_put = parameters.method in ("baseline-0", "baseline-1")
    if stays_put and set(zip(flown, flights["leaves"], strict=True)) != stays:
        yield f"flights have moved, which {parameters.method} does not allow"
    if not parameters.refleet or parameters.method == "baseline-0":
        before = Counter((names[segment], network.fleets[fleet]) for segment, _, fleet in today)
        if Counter(zip(flown, flights["aircraft_type"], strict=True)) != before:
            yield "a segment's fleets have changed"


def _clock_faults(instance: Instance, published: pd.DataFrame) -> Iterator[str]:
    zones = dict(zip(instance.network.airports, instance.network.zones, strict=True))
    for end, time in (("origin", "departure"), ("destination", "arrival")):
        for zone, own in published.groupby(published[end].map(zones)):
            local = own[f"{time}_utc"].dt.tz_localize("UTC").dt.tz_convert(str(zone))
            if (local.dt.tz_localize(None) != own[time]).any():
                yield f"a local {time} in {zone} is not its time in UTC"


def _cost(instance: Instance, flight: Any) -> float:
    network = instance.network
    miles = float(
        network.miles[
            network.airports.index(flight.origin), network.airports.index(flight.destination)
        ]
    )
    per_flight, per_seat, rate = (722, 104, 0.019) if miles <= 3106 else (2200, 211, 0.0115)
    return rate * (1.6 * miles + per_flight) * (int(flight.seats) + per_seat)
