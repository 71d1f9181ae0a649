"""What an airline flies and owns is read from a day of `flights`, or `segments` and `fleet`."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from headway.models.common.arrays import Flags
from headway.models.common.aviation.airframes import with_airframes
from headway.models.common.aviation.days import choose_day
from headway.models.contract import InputTables, Note
from headway.models.timetable.features.balancing import flights_to_drop, surplus_arrivals
from headway.models.timetable.features.fleets import assign_fleets
from headway.models.timetable.parameters import FeatureParameters
from headway.schemas.errors import InputError, StudyError, suggestion

ENDS = ["origin", "destination"]
DROPPED = ["flight_id", *ENDS, "aircraft_type"]
NONE_DROPPED = pd.DataFrame(columns=DROPPED)


@dataclass(frozen=True)
class Supply:
    carrier: str
    date: dt.date
    segments: pd.DataFrame  # as the input
    fleet: pd.DataFrame  # as the input; `aircraft` is blank where today's needs decide it
    scheduled: pd.DataFrame | None  # all the day's flights, with their fleet as `scheduled_type`
    today: pd.DataFrame | None  # those that are kept, with their fleet as `aircraft_type`
    dropped: pd.DataFrame
    notes: tuple[Note, ...] = ()


def read_supplies(tables: InputTables, parameters: FeatureParameters) -> list[Supply]:
    """Return a supply for `carrier`, and then one for any `merge_with`."""
    if ("flights" in tables) == ("segments" in tables):
        raise StudyError("inputs: give either 'flights', or 'segments' and 'fleet'.")
    fleet = tables["fleet"].compute() if "fleet" in tables else None
    if "segments" in tables:
        return [_from_segments(tables, fleet, parameters)]

    flights, carriers, date, chosen = _choose_flights(tables, parameters)
    flights = with_airframes(flights, tables)
    if fleet is not None and len(carriers) > 1:
        for name in fleet["aircraft_type"]:
            if name.partition(" ")[0] not in carriers:
                raise InputError(
                    f"in a merger each fleet's name starts with its carrier. Write '{name}' as "
                    f"'{carriers[0]} {name}' or '{carriers[1]} {name}'.",
                    "fleet",
                )
    supplies: list[Supply] = []
    for carrier in carriers:
        own = flights[flights["carrier"] == carrier]
        prefix = f"{carrier} " if len(carriers) > 1 else ""
        own, fleets, notes = assign_fleets(own, fleet, parameters, prefix)
        first = [] if supplies else chosen
        own = own.assign(scheduled_type=own["aircraft_type"])
        supply = Supply(
            carrier, date, _segments(own), fleets, own, own, NONE_DROPPED, (*first, *notes)
        )
        if parameters.unbalanced != "refleet":
            drop = flights_to_drop(own)
            supply = keeping(supply, own[~drop], drop, parameters)
        supplies.append(supply)
    return supplies


def by_traffic(segments: pd.DataFrame) -> list[str]:
    """Return the airports, the busiest first."""
    ends = segments.melt("flights_per_day", ENDS, value_name="airport")
    movements = ends.groupby("airport")["flights_per_day"].sum()
    return list(movements.sort_values(ascending=False, kind="stable").index)


def _from_segments(
    tables: InputTables, fleet: pd.DataFrame | None, parameters: FeatureParameters
) -> Supply:
    if fleet is None or fleet.empty:
        raise StudyError("inputs: 'segments' needs a 'fleet' to fly them.")
    if parameters.date is None:
        raise StudyError("parameters: set 'date', which dates the flights and fixes time zones.")
    if parameters.merge_with:
        raise StudyError("parameters: 'merge_with' needs both airlines in an input 'flights'.")
    segments = _among_busiest(tables["segments"].compute(), parameters)
    carrier = _one_carrier(parameters.carrier, _carriers(tables, "markets"), "markets")
    return Supply(carrier, parameters.date, segments, fleet, None, None, NONE_DROPPED)


def _choose_flights(
    tables: InputTables, parameters: FeatureParameters
) -> tuple[pd.DataFrame, list[str], dt.date, list[Note]]:
    lazy, known = tables["flights"], _carriers(tables, "flights")
    if not known:
        known = [_one_carrier(parameters.carrier, _carriers(tables, "markets"), "markets")]
        lazy = lazy.assign(carrier=known[0])
    carriers = [_one_carrier(parameters.carrier, known, "flights")]
    if parameters.merge_with:
        others = [each for each in known if each not in carriers]
        carriers.append(_one_carrier(parameters.merge_with, others, "flights", "merge_with"))
    flights = lazy[lazy["carrier"].isin(carriers)].compute()

    days = flights["departure"].dt.floor("D")
    day, notes = choose_day(days.value_counts(), parameters.date, " with ".join(carriers))
    for carrier in carriers:  # in a merger, each must fly that day
        choose_day(days[flights["carrier"] == carrier].value_counts(), day, carrier)
    flights = flights[days == day].sort_values(["departure_utc", "flight_id"])
    minutes = (flights["arrival_utc"] - flights["departure_utc"]).dt.total_seconds() / 60
    minute = 60 * flights["departure_utc"].dt.hour + flights["departure_utc"].dt.minute
    flights = flights.assign(
        block_minutes=minutes, flights_per_day=1, minute=minute, rounded_minute=minute
    )
    return _among_busiest(flights, parameters), carriers, day.date(), notes


def _carriers(tables: InputTables, table: str) -> list[str]:
    return sorted(tables[table]["carrier"].dropna().unique().compute())


def _one_carrier(asked: str | None, known: Sequence[str], table: str, key: str = "carrier") -> str:
    if asked is None and len(known) == 1:
        return known[0]
    if asked is None:
        raise StudyError(f"parameters: set '{key}' to one in {table}. {suggestion('', known)}")
    if asked not in known:
        raise StudyError(
            f"parameters: '{key}' is '{asked}', which {table} does not offer. "
            f"{suggestion(asked, known)}"
        )
    return asked


def _among_busiest(rows: pd.DataFrame, parameters: FeatureParameters) -> pd.DataFrame:
    kept = by_traffic(rows)[: parameters.busiest_airports]
    rows = rows[rows["origin"].isin(kept) & rows["destination"].isin(kept)]
    if rows.empty:
        raise StudyError("There is no flight to plan. Look at the inputs and 'busiest_airports'.")
    return rows


def keeping(
    supply: Supply, today: pd.DataFrame, drop: Flags, parameters: FeatureParameters
) -> Supply:
    """Return the supply with only these flights, which balance. `drop` marks the others."""
    flights, carrier, date, notes = supply.scheduled, supply.carrier, supply.date, [*supply.notes]
    assert flights is not None
    if drop.all() or (drop.any() and parameters.unbalanced == "refuse"):
        places = surplus_arrivals(flights).rename("surplus").reset_index().head(5)
        examples = "; ".join(
            f"{fleet} at {airport}: {surplus:+d}" for fleet, airport, surplus in places.to_numpy()
        )
        remedy = "Give return flights too" if drop.all() else "Mend them, or set unbalanced: drop"
        raise InputError(
            f"{carrier}'s flights on {date} cannot repeat daily, since arrivals less departures "
            f"are not zero ({examples}). {remedy}.",
            "flights",
        )
    if drop.any():
        notes.append(
            Note(
                f"{drop.sum()} of {carrier}'s {len(flights):,} flights on {date} are left out, the "
                "fewest that let each fleet end the day where it began. See dropped_flights."
            )
        )
    if refleeted := (today["aircraft_type"] != today["scheduled_type"]).sum():
        text = (
            f"{refleeted} of {carrier}'s flights are given to another fleet, so that today's "
            "timetable can repeat daily on few aircraft. See changes."
        )
        notes.append(Note(text))
    dropped = flights.loc[drop, DROPPED]
    return replace(supply, segments=_segments(today), today=today, dropped=dropped, notes=(*notes,))


def _segments(flights: pd.DataFrame) -> pd.DataFrame:
    blocks = flights.groupby(ENDS)["block_minutes"]
    segments = blocks.agg(flights_per_day="size", block_minutes="median").reset_index()
    return segments.assign(block_minutes=np.ceil(segments["block_minutes"]))
