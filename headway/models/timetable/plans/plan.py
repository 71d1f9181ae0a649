"""A priced timetable becomes the tables and metrics that are published."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from headway.models.common.arrays import Integers
from headway.models.common.times_of_day import DAY_MINUTES
from headway.models.contract import Plan, PlanTables
from headway.models.timetable.features.instance import Instance, hubs_of
from headway.models.timetable.network import Network, Timetable
from headway.models.timetable.parameters import Parameters
from headway.models.timetable.passengers import Priced, flights_of
from headway.models.timetable.plans.breakdowns import break_down
from headway.models.timetable.plans.changes import list_changes, name_flights
from headway.models.timetable.plans.routing import Rotation, find_rotations
from headway.models.timetable.rules.rules import Rules

LEAST_PASSENGERS = 1e-9  # An itinerary with fewer is the solver's noise, and is not published.
GAINS = {"today": "profit_gain", "apart": "merger_gain"}


def make_plan(
    instance: Instance,
    parameters: Parameters,
    rules: Rules,
    priced: Priced,
    yardsticks: Mapping[str, Priced],
    progress: Sequence[tuple[float, float]],
) -> Plan:
    """Return the plan, set beside `yardsticks`: other timetables, by their names in `GAINS`."""
    network, hubs = instance.network, hubs_of(instance, parameters)
    rotations = list(find_rotations(network, priced.timetable))
    matched = rules.match(priced.timetable)
    named = name_flights(instance, priced.timetable, matched)
    days = [
        _flights(instance, priced, named, rotations, day) for day in range(parameters.horizon_days)
    ]
    names = days[0]["flight_id"].to_numpy()
    parts = {
        name: break_down(instance, each, hubs)
        for name, each in {**yardsticks, "plan": priced}.items()
    }
    metrics = {str(k): float(v) for k, v in parts["plan"]["comparison"].iloc[0].dropna().items()}
    for name, other in yardsticks.items():
        if other.profit:
            metrics[GAINS[name]] = (priced.objective - other.profit) / abs(other.profit)
    tables: dict[str, pd.DataFrame] = {}
    if "today" in yardsticks:  # A planner reads the changes first, so they lead the report.
        tables["changes"] = list_changes(instance, priced.timetable, matched, days[0])
        metrics["flights_changed"] = rules.flights_changed(priced.timetable)
        metrics["load_factor_today"] = yardsticks["today"].load_factor
    tables |= {
        "flights": pd.concat(days).sort_values(["departure_utc", "flight_id"], ignore_index=True),
        "rotations": _rotations(network, priced.timetable, rotations, names.tolist()),
        "itineraries": _itineraries(instance, priced, names.tolist()),
        **{table: _side_by_side(parts, table) for table in parts["plan"]},
        "dropped_flights": instance.dropped,
        "progress": pd.DataFrame(progress, columns=["solve_seconds", "profit"]),
    }
    return Plan(tables, priced.objective, metrics)


def first_day(tables: PlanTables) -> pd.DataFrame:
    flights = tables["flights"]
    return flights[flights["flight_id"].isin(tables["rotations"]["flight_id"])]


def _side_by_side(parts: Mapping[str, PlanTables], table: str) -> pd.DataFrame:
    stacked = pd.concat({name: each[table] for name, each in parts.items()}, names=["timetable"])
    return stacked.reset_index("timetable").reset_index(drop=True)


def _flights(
    instance: Instance, priced: Priced, named: pd.DataFrame, rotations: Sequence[Rotation], day: int
) -> pd.DataFrame:
    """Return the flights that leave on one local day, in the timetable's order."""
    network, timetable = instance.network, priced.timetable
    origin, destination = network.origin[timetable.segment], network.destination[timetable.segment]
    local = network.local_minutes[timetable.segment, timetable.period]
    leaves = day * DAY_MINUTES + local - network.utc_offset_minutes[origin]
    midnight = pd.Timestamp(network.date)
    departure = pd.Series(midnight + pd.to_timedelta(leaves, "min"), dtype="datetime64[us]")
    arrival = departure + pd.to_timedelta(network.block_minutes[timetable.segment], "min")
    codes = np.array(network.airports)
    return pd.DataFrame(
        {
            "flight_id": f"{midnight + pd.Timedelta(days=day):%Y-%m-%d}-" + named["name"],
            "origin": codes[origin],
            "destination": codes[destination],
            "departure": _local(network, departure, origin),
            "arrival": _local(network, arrival, destination),
            "carrier": instance.carrier,
            "flight_number": named["flight_number"],
            "tail": _tails(instance, rotations, leaves // network.period_minutes),
            "aircraft_type": np.array(network.fleets)[timetable.fleet],
            "seats": network.seats[timetable.fleet],
            "departure_utc": departure,
            "arrival_utc": arrival,
            "passengers": priced.loads,
            "operating_cost": priced.costs,
            "seat_value": priced.seat_values,
        }
    )


def _local(
    network: Network, utc: "pd.Series[pd.Timestamp]", airports: Integers
) -> "pd.Series[pd.Timestamp]":
    zones = np.array(network.zones)[airports]
    local = utc.copy()
    for zone in set(zones.tolist()):
        there = utc[zones == zone].dt.tz_localize("UTC").dt.tz_convert(zone)
        local[zones == zone] = there.dt.tz_localize(None)
    return local


def _tails(instance: Instance, rotations: Sequence[Rotation], leaves: Integers) -> list[str]:
    """Return each flight's invented tail. The aircraft on a loop follow one another a day apart."""
    numbers, first = np.zeros_like(leaves), 1
    for rotation in rotations:
        days_behind = (leaves[rotation.flights] - rotation.departures) // instance.network.periods
        numbers[rotation.flights] = first + days_behind % rotation.days
        first += rotation.days
    return [f"{instance.carrier}-{number:03d}" for number in numbers]


def _rotations(
    network: Network, timetable: Timetable, rotations: Sequence[Rotation], names: Sequence[str]
) -> pd.DataFrame:
    rows = []
    for number, rotation in enumerate(rotations, 1):
        closes = rotation.departures[0] + rotation.days * network.periods
        between = np.diff(rotation.departures, append=closes) * network.period_minutes
        ground = between - network.block_minutes[timetable.segment[rotation.flights]]
        fleet = network.fleets[timetable.fleet[rotation.flights[0]]]
        for leg, flight in enumerate(rotation.flights):
            rows.append((number, leg + 1, names[flight], fleet, ground[leg]))
    columns = ["rotation", "leg", "flight_id", "aircraft_type", "ground_minutes"]
    return pd.DataFrame(rows, columns=columns)


def _itineraries(instance: Instance, priced: Priced, names: Sequence[str]) -> pd.DataFrame:
    demand, codes = instance.demand, np.array(instance.network.airports)
    itinerary, kind, fare_class = np.nonzero(priced.passengers > LEAST_PASSENGERS)
    market = priced.itineraries.market[itinerary]
    first, second = flights_of(instance.network, priced.timetable, priced.itineraries)
    named = np.array([*names, None])  # NONSTOP picks the last
    passenger_type, band = np.divmod(kind, demand.bands)
    bands = (
        {"preferred_hour": np.array(demand.preferred_hours)[band]} if demand.preferred_hours else {}
    )
    return pd.DataFrame(
        {
            "origin": codes[demand.origin[market]],
            "destination": codes[demand.destination[market]],
            "first_flight": pd.Series(named[first[itinerary]], dtype="str"),
            "second_flight": pd.Series(named[second[itinerary]], dtype="str"),
            "passenger_type": np.array(demand.passenger_types)[passenger_type],
            "fare_class": np.array(demand.fare_classes)[fare_class],
            **bands,
            "fare": demand.fares[market, fare_class],
            "passengers": priced.passengers[itinerary, kind, fare_class],
        }
    )
