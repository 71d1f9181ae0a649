"""A week of operation: the buses on each route in each of its 168 hours."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from headway.models.shuttle.route_names import route_stops
from headway.schemas.errors import InputError, suggestion
from headway.schemas.tables import WEEKDAYS

HOURS = 7 * 24


@dataclass(frozen=True, order=True)
class Service:
    stops: tuple[str, ...]
    bus_type: str


Week = Mapping[Service, NDArray[np.int64]]


def hours_of_week(weekday: str | None, hours: Sequence[int]) -> NDArray[np.bool_]:
    """A mask over the week from Monday 0:00. No weekday means every day."""
    chosen = np.zeros((7, 24), dtype=bool)
    chosen[slice(None) if weekday is None else WEEKDAYS.index(weekday), list(hours)] = True
    return chosen.ravel()


def read_week(
    table: pd.DataFrame,
    stops: Sequence[str],
    legs: Container[tuple[str, str]],
    bus_types: Sequence[str],
) -> Week:
    """The `baseline_plan` table. `stops` starts with the hub."""
    week: dict[Service, NDArray[np.int64]] = {}
    given: dict[Service, NDArray[np.bool_]] = {}
    rows: list[Any] = list(table.itertuples())
    for row in rows:
        service = Service(tuple(route_stops(row.route)), row.bus_type)
        when = hours_of_week(
            None if pd.isna(row.weekday) else row.weekday,
            range(24) if pd.isna(row.hour) else [row.hour],
        )
        fault = _fault(service, stops, legs, bus_types)
        if (given.setdefault(service, np.zeros(HOURS, dtype=bool)) & when).any():
            fault = (
                "an earlier row gives its buses at that time too. Remove one, or fill in `hour`."
            )
        if fault:
            raise InputError(f"row {row.Index}, route {row.route}: {fault}", "baseline_plan")
        given[service] |= when
        week.setdefault(service, np.zeros(HOURS, dtype=np.int64))[when] = row.buses
    served = {stop for service, buses in week.items() if buses.any() for stop in service.stops}
    if unserved := [stop for stop in stops[1:] if stop not in served]:
        raise InputError(
            f"no bus ever serves terminal {unserved[0]}. Add a route that calls there.",
            "baseline_plan",
        )
    return week


def _fault(
    service: Service, stops: Sequence[str], legs: Container[tuple[str, str]], types: Sequence[str]
) -> str | None:
    if service.bus_type not in types:
        return f"'{service.bus_type}' is not in bus_types. {suggestion(service.bus_type, types)}"
    if len(service.stops) < 3 or {service.stops[0], service.stops[-1]} != {stops[0]}:
        return f"a route starts and ends at the hub, as in {stops[0]}-{stops[1]}-{stops[0]}."
    for origin, destination in pairwise(service.stops):
        if destination not in stops:
            return f"'{destination}' is no stop in demand. {suggestion(destination, stops)}"
        if (origin, destination) not in legs:
            return f"travel_times has nothing from {origin} to {destination}. Add a row there."
    return None
