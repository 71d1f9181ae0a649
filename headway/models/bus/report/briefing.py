"""What someone who must run one plan needs to know: how it differs from today, and its risks."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from headway.models.bus.comparison import todays_line
from headway.models.bus.features.instance import Point
from headway.models.bus.plans import trip_ids
from headway.models.bus.replay import STRANDED_MINUTES
from headway.models.bus.report.timetable_cautions import timetable_cautions
from headway.models.bus.tables import FROM_AIRPORT, TO_AIRPORT
from headway.models.contract import Better, Briefing, Change, PlanTables

LONG_BLOCK_HOURS = 13  # Few rules let one driver work longer.
MANY_CHANGES = 8  # A timetable with more changes of headway than this is hard to remember.

CHANGES: tuple[tuple[str, str, str, str, Better | None], ...] = (
    ("comparison", "cost", "Cost", "dollars a day", "lower"),
    ("comparison", "buses", "Buses", "", "lower"),
    ("comparison", "trips", "Departures", "a day", None),
    ("comparison", "paid_hours", "Drivers' paid time", "hours a day", "lower"),
    ("comparison", "flights_served", "Flights with a bus", "fraction", "higher"),
    ("comparison", "mean_wait_minutes", "Mean wait, as scheduled", "minutes", "lower"),
    ("comparison", "peak_load", "Fullest bus, as scheduled", "passengers", "lower"),
    ("comparison", "accessibility", "Accessibility", "utility", "higher"),
    ("comparison", "headway_changes", "Changes of headway", "a day", "lower"),
    ("replay", "mean_wait_minutes", "Mean wait after recorded landings", "minutes", "lower"),
    ("replay", "left_behind", "Left behind after recorded landings", "a day", "lower"),
    ("replay", "stranded", "Stranded after recorded landings", "a day", "lower"),
)


def brief_plan(point: Point, tables: PlanTables) -> Briefing:
    rows = {name: _rows(tables, name, point) for name in ("comparison", "replay")}
    changes = []
    for table, column, label, unit, better in CHANGES:
        now, plan = (rows[table].get(each, {}).get(column, math.nan) for each in ("today", "plan"))
        if not math.isnan(now + plan):
            changes.append(Change(label, now, plan, unit, better))
    today = _todays_trips(point)
    cautions = [
        *timetable_cautions(point, today.get("trips")),
        *_cautions(point, rows["replay"].get("plan", {})),
    ]
    return Briefing(changes, cautions, today)


def _cautions(point: Point, replayed: dict[str, float]) -> Iterator[str]:
    parameters, metrics = point.parameters, point.metrics
    if "cost_gap" not in metrics:
        yield "The search did not prove which timetable is cheapest, so a cheaper one may exist."
    if (longest := metrics.get("longest_block_hours", 0)) > LONG_BLOCK_HOURS:
        yield (
            f"The longest block lasts {longest:.1f} hours, which is more than one driver can work. "
            "Set max_block_hours and max_hours_without_break."
        )
    if parameters.paid_time == "driving":
        yield "Drivers are paid only while they drive. To pay for layovers, set paid_time to block."
    if not parameters.clock_face and (changes := metrics.get("headway_changes", 0)) > MANY_CHANGES:
        yield (
            f"The timetable fits one day's flights, and its headway changes {changes:.0f} times. "
            "Set clock_face for one that serves every day."
        )
    if replayed.get("stranded", 0) >= 0.5:
        yield (
            f"With the recorded delays, {replayed['stranded']:,.0f} arriving passengers a day find "
            f"no seat within {STRANDED_MINUTES} minutes."
        )
    if replayed.get("left_behind", 0) > 0.01 * replayed.get("passengers", 0):
        yield (
            f"With the recorded delays, {replayed['left_behind']:,.0f} of "
            f"{replayed['passengers']:,.0f} arriving passengers a day are left behind a full bus."
        )


def _rows(tables: PlanTables, name: str, point: Point) -> dict[Any, Any]:
    """Return the point's rows of a table, under `today` and `plan`."""
    if name not in tables:
        return {}
    own = tables[name][tables[name]["point_id"] == point.point_id]
    return own.set_index("timetable").to_dict("index")


def _todays_trips(point: Point) -> PlanTables:
    if point.parameters.current_route is None:
        return {}
    line = todays_line(point.instance, point.parameters)
    columns = {
        "trip_id": trip_ids(line),
        "direction": np.where(line.to_airport, TO_AIRPORT, FROM_AIRPORT),
        "departure": point.instance.local(line.starts),
        "arrival": point.instance.local(line.ends),
        "start_minute": line.starts,
        "buses": 1,
        "passengers": line.loads(np.ones(len(line.starts), dtype=bool)),
        "base_fare": line.fares.base,
    }
    return {"trips": pd.DataFrame(columns).sort_values("start_minute", ignore_index=True)}
