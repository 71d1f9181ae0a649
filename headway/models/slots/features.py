"""From a table of flights to one airport's day: its movements, connections and capacity."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from headway.models.contract import InputTables, Note
from headway.models.days import choose_day
from headway.models.slots.capacity import Capacity, build_capacity
from headway.models.slots.congestion import Overloaded, Queues, evaluate_request
from headway.models.slots.connections import link_flights
from headway.models.slots.parameters import FeatureParameters, Limits
from headway.models.slots.periods import (
    ARRIVALS,
    DEPARTURES,
    ELSEWHERE,
    PERIOD_MINUTES,
    count_movements,
)
from headway.models.slots.revenues import with_seats_and_fares
from headway.models.slots.throughput import estimate_envelope
from headway.models.slots.valuations import value_flights
from headway.schemas.errors import InputError, StudyError, suggestion

if TYPE_CHECKING:
    import dask.dataframe as dd

EVERY_OTHER = "*"
NO_CARRIER = "(no carrier)"


@dataclass(frozen=True, eq=False)
class Instance:
    """One day at one airport."""

    airport: str
    date: datetime.date
    # Those that may move, in the table's columns and `movement`, `period`, `airline` and `weight`.
    flights: pd.DataFrame
    connections: pd.DataFrame
    capacity: Capacity | None
    requested_queues: Queues | None
    notes: tuple[Note, ...]

    @cached_property
    def airlines(self) -> pd.Series[int]:
        """Each airline's number of movements."""
        return self.flights[self.flights["movement"] != ELSEWHERE].groupby("airline").size()


def compute_features(tables: InputTables, parameters: FeatureParameters) -> Instance:
    airport = parameters.airport
    here = _flights_at(tables["flights"], airport)
    movements, date, chosen = _movements(here, airport, parameters.date)
    first = movements.iloc[0]
    end = "arrival" if first["movement"] == ARRIVALS else "departure"
    elsewhere, connections = link_flights(
        tables["flights"],
        movements,
        tables["connections"].compute() if "connections" in tables else None,
        airport,
        pd.Timestamp(date) + (first[f"{end}_utc"] - first[end]),
        parameters.min_turn_minutes,
    )
    elsewhere = elsewhere.sort_values("flight_id").assign(movement=ELSEWHERE, period=0)
    flights = pd.concat([movements, elsewhere])
    flights["airline"] = _airlines(flights["carrier"], parameters)
    by_revenue = parameters.valuation == "seats_times_fare"
    priced, guessed = with_seats_and_fares(flights, tables) if by_revenue else (flights, [])
    flights["weight"] = value_flights(priced, parameters)
    flights = flights.reset_index(drop=True)

    capacity, estimate = _capacity(tables, here, parameters)
    try:
        demand = count_movements(movements["period"], movements["movement"])
        queues = evaluate_request(demand, capacity) if capacity else None
    except Overloaded as error:
        raise InputError(
            f"the {len(movements):,} movements at {airport} on {date} are far beyond the capacity: "
            f"{error}. Are its rates for 15 minutes?",
            table="capacity" if "capacity" in tables else "flights",
        ) from None
    notes = (*chosen, *_describe(flights, connections, date, parameters), *guessed, *estimate)
    return Instance(airport, date, flights, connections, capacity, queues, notes)


def screen(instance: Instance, parameters: Limits) -> None:
    if parameters.has_queue_targets and instance.capacity is None:
        raise StudyError(
            f"a queue target needs the capacity of {instance.airport}. Give the input `capacity`, "
            "or flights with departure_delay, arrival_delay, taxi_out and taxi_in to estimate it "
            "from, or use a cap such as max_movements."
        )


def _flights_at(flights: dd.DataFrame, airport: str) -> pd.DataFrame:
    """On all days. One airport's share of the table fits in memory where the whole may not."""
    here: pd.DataFrame = flights[
        (flights["origin"] == airport) | (flights["destination"] == airport)
    ].compute()
    if here.empty:
        known = [code for end in ("origin", "destination") for code in flights[end].unique()]
        raise StudyError(
            f"'airport' is '{airport}', which no flight uses. {suggestion(airport, known)}"
        )
    return here


def _movements(
    here: pd.DataFrame, airport: str, date: datetime.date | None
) -> tuple[pd.DataFrame, datetime.date, list[Note]]:
    here = here.assign(local=here["arrival"].where(here["origin"] != airport, here["departure"]))
    days = here["local"].dt.floor("D")
    day, notes = choose_day(days.value_counts(), date, airport)
    rows = here[days == day].sort_values(["local", "flight_id"])
    rows["movement"] = np.where(rows["origin"] == airport, DEPARTURES, ARRIVALS)
    rows["period"] = (rows.pop("local") - day) // pd.Timedelta(minutes=PERIOD_MINUTES)
    return rows, day.date(), notes


def _airlines(carriers: pd.Series[str], parameters: FeatureParameters) -> list[str]:
    groups = {each: name for name, group in parameters.airline_groups.items() for each in group}
    return [groups.get(each, groups.get(EVERY_OTHER, each)) for each in carriers.fillna(NO_CARRIER)]


def _capacity(
    tables: InputTables, here: pd.DataFrame, parameters: FeatureParameters
) -> tuple[Capacity | None, list[Note]]:
    idle_share = parameters.changeover_minutes / PERIOD_MINUTES
    transitions = tables["transitions"].compute() if "transitions" in tables else None
    if "capacity" in tables:
        return build_capacity(tables["capacity"].compute(), transitions, idle_share), []
    if transitions is not None:
        raise InputError(
            "weather and wind mean nothing without `capacity`. Give it.", "transitions"
        )
    found = estimate_envelope(here, parameters.airport, parameters.capacity_quantile)
    if found is None:
        return None, [Note("No queues are shown: there is no capacity, and no actual times.")]
    return build_capacity(found[0], None, idle_share), [found[1]]


def _describe(
    flights: pd.DataFrame,
    connections: pd.DataFrame,
    date: datetime.date,
    parameters: FeatureParameters,
) -> Iterator[Note]:
    movements = flights[flights["movement"] != ELSEWHERE]
    yield Note(
        f"{parameters.airport} has {len(movements):,} movements on {date}. "
        f"{len(connections):,} connections tie them to each other and to "
        f"{len(flights) - len(movements):,} legs elsewhere."
    )
    if blank := movements["tail"].isna().sum():
        yield Note(f"{blank:,} movements on {date} have no tail, and so no aircraft connections.")
    listed = {carrier for group in parameters.airline_groups.values() for carrier in group}
    if absent := sorted(listed - {EVERY_OTHER, *movements["carrier"]}):
        yield Note(f"airline_groups lists {', '.join(absent)}, with no movement on {date}.")
    if parameters.valuation == "two_gamma":
        yield Note("Valuations are synthetic, from two gamma distributions.")
