import re

import pandas as pd
import pytest

from headway.engine.execution.executor import InlineExecutor
from headway.engine.inline import solve_instance
from headway.engine.outcomes import table_faults
from headway.models.contract import SolvedPoint
from headway.models.shuttle import MODEL
from headway.models.shuttle.simulation.service_level import simulate_service
from headway.models.shuttle.simulation.splitting import tables_as_run
from headway.schemas.study import SolverSettings
from tests.models.shuttle.airports import prepared, solved, tables_of

QUICK = {"simulation_weeks": 1, "replications": 2}


def one_terminal(today=6, **columns):
    """The cycle is 30 minutes, so ten small buses have 240 seats an hour for 230 riders."""
    both_ways = (("R", "A"), ("A", "R"))
    tables = tables_of(
        dict.fromkeys(both_ways, 230), dict.fromkeys(both_ways, 13), {"R": 2, "A": 2}
    )
    types = tables["bus_types"].assign(energy_per_hour=[45, 15], **columns)
    baseline = pd.DataFrame({"route": ["R-A-R"], "bus_type": "large", "buses": today})
    return tables | {"bus_types": types, "baseline_plan": baseline}


def study(tables, *cases):
    instance, points = prepared(tables)[0], []
    for swept in cases:
        parameters = MODEL.Parameters(hub="R", **QUICK, **swept)
        found = solve_instance(MODEL, instance, parameters)
        results = (found.status, found.objective, found.metrics, found.tables)
        points.append(SolvedPoint(f"p{len(points)}", swept, parameters, instance, *results))
    followed = MODEL.follow_up(points, InlineExecutor(SolverSettings()))
    assert not list(table_faults(MODEL, followed, are_a_plan=False))
    return points, followed


def test_a_saving_that_strands_riders_is_not_recommended_and_the_report_says_why():
    points, tables = study(one_terminal(), {"max_headway_minutes": 3})
    findings, briefing = MODEL.findings(points, tables), MODEL.brief(points[0], tables)
    assert (findings.recommended, "recommended_week" in tables) == ([], False)
    assert findings.sentences[0].startswith("Keep today's operation")
    assert "behind a full bus (today 0)" in findings.sentences[1]
    assert "it needs 10 vehicles (today 6)" in findings.sentences[1]
    assert any("are left behind a full bus" in caution for caution in briefing.cautions)
    assert briefing.today["routes"]["buses"].tolist() == [6]


def test_the_recommended_week_is_published_and_can_be_given_as_the_baseline():
    cases = [
        {"bus_types": kind, "hours": hours, "max_headway_minutes": 7.5}
        for kind in ("small", "large")
        for hours in ("6-20", "20-6")
    ]
    points, tables = study(one_terminal(), *cases)
    assert MODEL.findings(points, tables).recommended == ["p2", "p3"]
    week = tables["recommended_week"]
    assert (len(week), set(week["buses"]), set(week["planned_by"])) == (168, {4}, {"p2", "p3"})
    _, again = study(one_terminal() | {"baseline_plan": week}, *cases[2:])
    assert again["simulation"]["energy_saving"].tolist() == [0, 0]
    changes = {change.label: change for change in MODEL.brief(points[2], tables).changes}
    fleet = changes["Vehicles needed over the week"]
    assert (fleet.today, fleet.planned) == (6, 4)


def test_a_quiet_stop_that_pays_for_the_saving_is_named():
    pairs = [pair for stop in "AB" for pair in (("R", stop), (stop, "R"))]
    riders = {pair: 200 if "A" in pair else 5 for pair in pairs}
    tables = tables_of(riders, dict.fromkeys(pairs, 13), dict.fromkeys("RAB", 2))
    today = pd.DataFrame({"route": ["R-A-R", "R-B-R"], "bus_type": "large", "buses": [3, 3]})
    case = {"bus_types": "large", "max_headway_minutes": 30, "max_ride_minutes": 15}
    points, followed = study(tables | {"baseline_plan": today}, case)
    (caution,) = MODEL.findings(points, followed).cautions
    assert re.search(r"rises by over 2 minutes at B \((4\.9|5\.\d) to 1[45]\.\d\)\.", caution)


def test_a_released_simulation_table_is_judged_in_the_same_way():
    points, tables = study(one_terminal(), {"bus_types": "large", "max_headway_minutes": 7.5})
    added = ["recommended", "objections", "vehicles", "mean_journey_minutes", "left_behind_share"]
    released = {
        "simulation": tables["simulation"].drop(columns=added),
        "weekly_plans": tables["weekly_plans"][["plan_id", "point_id"]],
        "waits": tables["waits"],
    }
    assert MODEL.findings(points, released).sentences == MODEL.findings(points, tables).sentences
    assert MODEL.brief(points[0], released).changes


@pytest.mark.parametrize("level", [{"max_left_behind": 0.01}, {"max_p95_wait_minutes": 3}])
def test_capacity_is_added_until_the_service_level_holds_and_no_further(level):
    tables, values = one_terminal(), {"bus_types": "small", "hours": "8-12"}
    first, held = solved(tables, **values), solved(tables, **values, **level)
    assert (held.status, held.bound) == ("feasible", first.objective)
    assert "Capacity was added" in held.message
    problem = prepared(tables, **values, **level)
    assert "in simulation" in MODEL.check(*problem, first.tables).violations[0]
    # With one route and one type, every smaller fleet can be tried.
    for buses in range(first.metrics["buses"], held.metrics["buses"]):
        fewer = solved(tables, **values, max_headway_minutes=30 / buses).tables
        assert simulate_service(*problem, fewer).shortfall(with_margin=True)
    week = study(tables, {"bus_types": "small", **level})[1]["simulation"].iloc[1]
    assert week["left_behind_share"] <= level.get("max_left_behind", 1)
    assert week["p95_wait_minutes"] <= level.get("max_p95_wait_minutes", 60)


def test_a_service_level_beyond_the_fleet_says_so():
    outcome = solved(one_terminal(vehicles=[0, 11]), max_left_behind=0.001, hours="8-12")
    assert outcome.status == "no_solution"
    assert "With 11 buses" in outcome.message
    assert "within the vehicles owned" in outcome.message


@pytest.mark.parametrize(
    ("limit", "routes", "headways"), [(20, 5, [20]), (15, 5, [15, 15]), (15, 1, [15])]
)
def test_a_route_is_split_only_where_the_parts_pass_the_check(limit, routes, headways):
    legs = dict.fromkeys(["RA", "AR", "RB", "BR"], 13)
    airport = {tuple(leg): 20 for leg in legs}, {tuple(leg): 13 for leg in legs}
    tables = tables_of(*airport, dict.fromkeys("RAB", 2))
    values = {"revisit_hub": True, "max_headway_minutes": limit}
    whole = solved(tables, **values, max_routes=1).tables
    instance, parameters = prepared(tables, **values, max_routes=routes)
    run = tables_as_run(SolvedPoint("", {}, parameters, instance, "optimal", 0, {}, whole))
    assert run["routes"]["headway_minutes"].tolist() == headways
