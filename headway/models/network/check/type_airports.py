"""A plan's flights are held against the airports that each type serves today."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pandas as pd

from headway.models.network.features.instance import Instance


def new_airport_faults(instance: Instance, frequencies: pd.DataFrame) -> Iterator[str]:
    fleet: list[Any] = list(instance.fleet.itertuples())
    today: list[Any] = list(instance.frequencies_today.itertuples())
    planned: list[Any] = list(frequencies.itertuples())
    pairings = {(each.aircraft_type, each.engine) for each in fleet}
    airports: dict[str, set[str]] = defaultdict(set)
    has_known_aircraft: dict[frozenset[str], bool] = defaultdict(bool)
    for row in today:
        route = frozenset((row.origin, row.destination))
        has_known_aircraft[route] |= pd.notna(row.engine) and (
            (row.aircraft_type, row.engine) in pairings
        )
        if pd.notna(row.aircraft_type):
            airports[row.aircraft_type] |= route
    legs = instance.legs[["origin", "destination", "miles"]].to_numpy()
    miles = {frozenset(ends): length for *ends, length in legs}
    for row in planned:
        route = frozenset((row.origin, row.destination))
        if route not in miles or not has_known_aircraft.get(route, True):
            continue
        able = {
            each.aircraft_type
            for each in fleet
            if each.range_miles >= miles[route] and route <= airports.get(each.aircraft_type, route)
        }
        if able and not route <= airports.get(row.aircraft_type, route):
            yield (
                f"{row.aircraft_type} flies from {row.origin} to {row.destination}, but does not "
                "serve both today"
            )
