"""What one plan changes for the agency that must run it, and the reasons to doubt it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from headway.models.contract import Briefing, Change, PlanTables
from headway.models.transit.features.instance import Point
from headway.models.transit.service.rules import NO_RIDERS, NOT_COVERED
from headway.models.transit.tables import PLAN, TODAY

DEEP_CUT = 1 / 3  # A line that loses this share of its departures is named.
SCALED = 2  # Demand that is this many times its sample is said to be scaled up.
NAMED_LINES = 3


def brief(point: Point, _: PlanTables) -> Briefing:
    if point.objective is None:
        return Briefing()
    if "timetable" not in point.tables:
        return Briefing(
            cautions=[
                "This plan was made by an earlier model, whose waits, vehicles and savings were "
                "wrong. Run `headway rerun` before acting on it."
            ]
        )
    return Briefing(list(_changes(point)), [*demand_cautions(point), *_service_cautions(point)])


def _changes(point: Point) -> Iterator[Change]:
    tables = point.tables
    today, plan = (tables["timetable"].query(f"schedule == '{name}'") for name in (TODAY, PLAN))
    costs = tables["costs"].set_index("item").loc["transit_operator"].to_dict()
    shares = tables["mode_shares"].query("passenger_type == 'all' and mode == 'transit'")
    riders, lines = shares.set_index("schedule")["trips"], tables["lines"]
    yield Change("Vehicles", today["block_id"].nunique(), plan["block_id"].nunique())
    yield Change("Agency cost", costs[TODAY], costs[PLAN], "dollars a day")
    yield Change("Trips by transit", riders[TODAY], riders[PLAN], "modelled", "higher")
    yield Change("Departures", lines["departures_today"].sum(), lines["departures"].sum(), "", None)
    yield Change("Empty runs", today["empty_miles"].sum(), plan["empty_miles"].sum(), "miles")
    kept = today["trip_id"].isin(plan["trip_id"])
    yield Change("Today's trips that keep their times", len(today), kept.sum(), "", None)
    changed = lines[lines["departures"] != lines["departures_today"]]
    now, planned = changed["headway_today"].max(), changed["headway"].max()
    if pd.notna(now + planned):
        yield Change("Longest headway of a line that gains or loses", now, planned, "minutes")
    if len(point.instance.operations.passages):
        trains = (_busiest_track(point, each) for each in (today, plan))
        yield Change("Busiest pair of stops", next(trains), next(trains), "trains an hour", None)


def _busiest_track(point: Point, trips: pd.DataFrame) -> int:
    template = pd.Index(point.instance.lines.trips["trip_id"]).get_indexer(
        pd.Index(trips["copy_of"])
    )
    rows = (
        trips[["departure_seconds"]].assign(trip=template).merge(point.instance.operations.passages)
    )
    entries = np.sort(
        (10**7 * rows["segment"] + rows["departure_seconds"] + rows["seconds"]).to_numpy(int)
    )
    return int((entries.searchsorted(entries + 3600) - np.arange(len(entries))).max(initial=0))


def demand_cautions(point: Point) -> Iterator[str]:
    instance, total = point.instance, point.tables["calibration"]["total_demand"].iloc[0]
    sample = instance.markets.trips["default"].sum()
    counts = point.tables.get("boardings", pd.DataFrame(columns=["counted", TODAY])).dropna()
    if instance.markets.is_estimated:
        unfitted = " No boardings were given to fit it to, so check it before cutting any line."
        yield (
            "Demand is estimated from population and jobs, not observed." + unfitted * counts.empty
        )
    elif total > SCALED * sample:
        yield (
            f"The {total:,.0f} trips are {sample:,.0f} observed ones scaled up, so each stands for "
            f"{total / sample:,.0f}."
        )
    if counts["counted"].any():
        error = (counts[TODAY] - counts["counted"]).abs().sum() / counts["counted"].sum()
        yield f"Route by route, modelled boardings are off by {error:.0%} of those counted."
    if not instance.has_roads:
        yield "No roads were given, so congestion is left out."
    elif instance.observed is None:
        yield "No road times were given, so the delay that rides cause other traffic is left out."


def _service_cautions(point: Point) -> Iterator[str]:
    lines, instance = point.tables["lines"], point.instance
    if unknown := int(lines["left_alone"].isin([NO_RIDERS, NOT_COVERED]).sum()):
        yield (
            f"The demand says too little about {unknown} of the {len(lines)} lines, which are "
            "left alone."
        )
    kept = lines["departures"] / lines["departures_today"]
    if len(cut := lines.loc[kept[kept <= 1 - DEEP_CUT + 1e-9].sort_values().index]):
        named = [
            f"{row.line} ({row.departures_today} to {row.departures})"
            for row in cut.head(NAMED_LINES).itertuples()
        ]
        more = f"; and {len(cut) - NAMED_LINES} more" * (len(cut) > NAMED_LINES)
        yield f"These lines lose a third or more of their departures: {'; '.join(named)}{more}."
    trips = point.tables["timetable"]
    moved = trips["line"][trips["trip_id"] != trips["copy_of"]]
    if instance.lines.table["line"][instance.operations.on_rails].isin(moved).any():
        unlimited = " No max_trains_per_hour is set." * (not point.parameters.max_trains_per_hour)
        yield "Trains are retimed without a check of their spacing at junctions." + unlimited
    if len(moved):
        yield "Blocks allow for no depots or crews' breaks."
    if len(moved) and instance.vehicle_types is None:
        yield (
            "Any of an agency's buses, or trains, may be moved to any of its routes. If some "
            "cannot, list each kind's routes in vehicle_types."
        )
