"""A planner is told how one plan differs from today's timetable, and what to beware of."""

from headway.models.contract import Better, Briefing, Change, PlanTables
from headway.models.timetable.features.instance import Point
from headway.models.timetable.report.cautions import find_cautions

COMPARED: tuple[tuple[str, str, str, Better | None], ...] = (
    ("load_factor", "Load factor", "fraction", None),
    ("connecting_passengers", "Connecting passengers", "a day", "higher"),
    ("flights_per_day", "Flights", "a day", None),
    ("aircraft_used", "Aircraft", "", "lower"),
)


def brief(point: Point, study_tables: PlanTables) -> Briefing:
    if "changes" not in point.tables:
        return Briefing()
    rows = point.tables["comparison"].set_index("timetable")
    assert point.objective is not None
    profit = "Profit, after the cost of changes" if point.parameters.cost_per_change else "Profit"
    changes = [Change(profit, rows["profit"]["today"], point.objective, "dollars a day", "higher")]
    changes += [
        Change(label, rows[name]["today"], rows[name]["plan"], unit, better)
        for name, label, unit, better in COMPARED
    ]
    changes.append(Change("Flights changed", 0, point.metrics["flights_changed"], "a day", None))
    cautions = find_cautions(point, study_tables)
    flights = point.tables["changes"].dropna(subset="flight_id_today")
    today = flights[["flight_number", "origin", "destination"]].assign(
        flight_id=flights["flight_id"].fillna(flights["flight_id_today"]),
        departure=flights["departure_today"],
        aircraft_type=flights["aircraft_type_today"],
    )
    return Briefing(
        changes, cautions, {"flights": today} if point.parameters.horizon_days == 1 else {}
    )
