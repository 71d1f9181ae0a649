"""Check that aircraft can fly a plan's rotations, and its tails their flights."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from headway.models.timetable.parameters import Parameters

DAY = pd.Timedelta(days=1)
MINUTE = pd.Timedelta(minutes=1)


def rotation_faults(
    parameters: Parameters, flights: pd.DataFrame, rotations: pd.DataFrame
) -> Iterator[str]:
    legs = rotations.merge(flights.reset_index(), on="flight_id", suffixes=("", "_flown"))
    for number, loop in legs.sort_values("leg").groupby("rotation"):
        ready = (loop["leaves"] + loop["block"] + loop["ground_minutes"]) % 1440
        if (np.roll(loop["origin"], -1) != loop["destination"]).any():
            yield f"rotation {number} leaves from where it has not arrived"
        if (np.roll(loop["leaves"], -1) != ready).any():
            yield f"rotation {number} has ground times that do not match its flights"
        if loop["ground_minutes"].min() < parameters.min_turn_minutes:
            yield f"rotation {number} turns in {loop['ground_minutes'].min()} minutes"
        if len({*loop["aircraft_type"], *loop["aircraft_type_flown"]}) > 1:
            yield f"rotation {number} mixes fleets"


def aircraft_by_fleet(flights: pd.DataFrame, rotations: pd.DataFrame) -> Counter[Any]:
    minutes = rotations["ground_minutes"] + rotations["flight_id"].map(flights["block"])
    return Counter((minutes.groupby(rotations["aircraft_type"]).sum() // 1440).to_dict())


def tail_faults(
    parameters: Parameters, published: pd.DataFrame, first_day: pd.DataFrame, aircraft: Counter[Any]
) -> Iterator[str]:
    """Check that each day has the same flights, on tails that can fly them, as `crew` needs."""

    def services(flights: pd.DataFrame, later: pd.Timedelta) -> list[tuple[Any, ...]]:
        times = flights[["departure_utc", "arrival_utc"]] + later
        columns = flights[["origin", "destination", "aircraft_type"]].join(times)
        return list(columns.itertuples(index=False, name=None))

    days = range(parameters.horizon_days)
    repeated = Counter(each for day in days for each in services(first_day, day * DAY))
    if Counter(services(published, 0 * DAY)) != repeated:
        yield "the days of flights are not all the same"
    legs = published.sort_values(["tail", "departure_utc"])
    after = legs.groupby("tail").shift(-1)
    hurried = after["departure_utc"] - legs["arrival_utc"] < parameters.min_turn_minutes * MINUTE
    broken = (after["origin"] != legs["destination"]) | (
        after["aircraft_type"] != legs["aircraft_type"]
    )
    for tail in legs["tail"][after["origin"].notna() & (hurried | broken)].unique():
        yield f"tail {tail} cannot fly its flights in turn"
    for fleet, tails in legs.groupby("aircraft_type")["tail"].nunique().items():
        if tails > aircraft[fleet]:
            yield f"{fleet} has {tails} tails for {aircraft[fleet]} aircraft"
