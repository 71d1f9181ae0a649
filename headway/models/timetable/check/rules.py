"""Check a plan against the airline's rules, minute by minute from its published flights."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from headway.models.common.arrays import Integers
from headway.models.timetable.check.today import flights_today
from headway.models.timetable.features.instance import Instance
from headway.models.timetable.parameters import Parameters

ENDS = ["origin", "destination"]


def rule_faults(
    instance: Instance, parameters: Parameters, flights: pd.DataFrame, rotations: pd.DataFrame
) -> Iterator[str]:
    network = instance.network
    today = flights[:0] if instance.today is None else flights_today(network, instance.today)
    permitted = {
        (network.segment_name(segment), network.fleets[fleet])
        for segment, fleet in np.argwhere(network.may_fly).tolist()
    }
    flown = zip(
        flights["origin"] + "-" + flights["destination"], flights["aircraft_type"], strict=True
    )
    for route, fleet in sorted(set(flown) - permitted):
        yield f"{fleet} may not fly {route}"
    if parameters.min_spacing_minutes:
        closest_today = _closest(today)
        for route, minutes in _closest(flights).items():
            if minutes < min(parameters.min_spacing_minutes, closest_today.get(route, 1440)):
                yield f"two flights on {route} leave {minutes} minutes apart"
    for airport in network.airports:
        yield from _movement_faults(instance, parameters, airport, flights, today)
        most = parameters.max_on_ground.get(airport)
        if most is None and parameters.keep_peaks:
            most = _most_on_ground_today(parameters, airport, today)
        if most is not None and (found := _most_on_ground(airport, flights, rotations)) > most:
            yield f"{airport} has {found} aircraft on the ground at once, over {most}"


def _closest(flights: pd.DataFrame) -> dict[str, int]:
    """Return the least minutes between two departures on each route, round the clock."""
    gaps = {}
    for (origin, destination), leaves in flights.groupby(ENDS)["leaves"]:
        times = sorted(leaves)
        gaps[f"{origin}-{destination}"] = int(np.diff([*times, times[0] + 1440]).min())
    return gaps


def _movement_faults(
    instance: Instance,
    parameters: Parameters,
    airport: str,
    plan: pd.DataFrame,
    today: pd.DataFrame,
) -> Iterator[str]:
    limits: list[Any] = list(instance.airport_limits.query("airport == @airport").itertuples())
    if not limits and not parameters.keep_peaks:
        return
    offset = int(instance.network.utc_offset_minutes[instance.network.airports.index(airport)])
    planned = _by_minute(airport, offset, plan)
    for limit in limits:
        start = math.ceil(limit.start)
        span = (math.ceil(limit.end) - start) % 1440
        for kind, counts in planned.items():
            within = np.roll(counts, -start)[: span or 1440]
            found = _fullest(within, limit.window_minutes, wraps=False)
            if pd.notna(most := getattr(limit, kind)) and found > most:
                yield f"{airport} has {found} {kind} in a window, over its airport_limits"
    if limits:
        return
    before = _by_minute(airport, offset, today)
    for kind in ("departures", "arrivals"):
        for minutes in (30, 60):
            found, most = (_fullest(day[kind], minutes, wraps=True) for day in (planned, before))
            if found > most:
                yield f"{airport} has {found} {kind} in {minutes} minutes, over today's {most}"


def _by_minute(airport: str, offset: int, flights: pd.DataFrame) -> dict[str, Integers]:
    leaves = flights["leaves"][flights["origin"] == airport]
    lands = (flights["leaves"] + flights["block"])[flights["destination"] == airport]
    out, back = (
        np.bincount((t.to_numpy(int) + offset) % 1440, minlength=1440) for t in (leaves, lands)
    )
    return {"departures": out, "arrivals": back, "movements": out + back}


def _fullest(counts: Integers, minutes: int, *, wraps: bool) -> int:
    window = np.ones(min(minutes, len(counts)), np.int64)
    return int(np.convolve(np.tile(counts, 2) if wraps else counts, window, "valid").max())


def _most_on_ground(airport: str, flights: pd.DataFrame, rotations: pd.DataFrame) -> int:
    """Return the plan's peak. An aircraft counts from its arrival to its departure, inclusive."""
    stays = rotations.join(flights[["destination", "leaves", "block"]], on="flight_id")
    stays = stays[stays["destination"] == airport]
    present = np.zeros(1440, np.int64)
    for lands, minutes in zip(
        stays["leaves"] + stays["block"], stays["ground_minutes"], strict=True
    ):
        np.add.at(present, np.arange(lands, lands + minutes + 1, dtype=int) % 1440, 1)
    return int(present.max())


def _most_on_ground_today(parameters: Parameters, airport: str, today: pd.DataFrame) -> int:
    """Return today's peak, with the fewest aircraft of each fleet that can fly its departures."""
    present = np.zeros(1440, np.int64)
    for _, flights in today.groupby("aircraft_type"):
        moves = _by_minute(airport, 0, flights)
        ready = np.roll(moves["arrivals"], parameters.min_turn_minutes)
        waiting = (ready - moves["departures"]).cumsum()
        turning = sum(np.roll(moves["arrivals"], m) for m in range(parameters.min_turn_minutes))
        present += waiting - waiting.min() + moves["departures"] + turning
    return int(present.max())
