"""Real feeds, from end to end. Only Manhattan's roads and trips are real too."""

import shutil
from dataclasses import replace

import gtfs_guru
import pandas as pd
import pytest

import headway
from benchmarks.loading import tables_of
from benchmarks.synthetic_city import around
from headway.engine.features import compute_features
from headway.engine.inline import instance_from_frames, solve_instance
from headway.engine.study.job import open_job
from headway.models.contract import SolvedPoint
from headway.models.transit import MODEL
from headway.schemas.ground import FEED
from headway.schemas.study import SolverSettings
from headway.store.reopen import reopen
from headway.store.versions import Store
from tests.data.loading import load
from tests.models.transit.town import as_point, parameters_of, solved, town
from tests.shared_data import ROOT, shared


def errors(path):
    return {error.code for error in gtfs_guru.validate(str(path)).errors()}


def planned(tables, **values):
    parameters = MODEL.Parameters(**values)
    instance = instance_from_frames(MODEL, tables, parameters, validate=False)
    outcome = solve_instance(MODEL, instance, parameters, SolverSettings(gap=1e-3))
    assert (outcome.status, outcome.message) == ("feasible", "")
    return as_point(instance, parameters, outcome)


def published(point, folder, original):
    """The plan's feed, which must have no new kind of error, as it is read back."""
    (path := folder / "gtfs.zip").write_bytes(MODEL.files(point)["gtfs.zip"])
    assert errors(path) <= errors(original)
    date = point.instance.feed["date"].iloc[0].date()
    return load(FEED, path, source="gtfs", max_set_aside=0, date=date)


@pytest.mark.parametrize(
    ("path", "hours"),
    [
        ("gtfs/poa_gtfs.zip", {"start": "07:00", "end": "08:00"}),
        ("gtfs/caltrain-2017-07-24.zip", {"start": "22:30", "end": "24:30", "period_minutes": 30}),
        ("gtfs/spo_gtfs.zip", {"start": "07:00", "end": "07:30"}),
    ],
)
def test_another_citys_feed_is_planned_and_written_out_again(path, hours, tmp_path):
    feed = load(FEED, shared(path), source="gtfs")
    values = {"zones": 25, "margin_minutes": 30, "train_capacity": 80, "peak_load": 0.9, **hours}
    values |= {"service_level": "neither", "observed_shares": {"transit": 0.1}}
    point = planned({"feed": feed, **around(feed, side=12, trips=1500)}, **values)
    # Caltrain's few trains at that hour are the last of the day, which must stay.
    assert (point.metrics["cost_saving"] > 0) == ("caltrain" not in path)
    rows, written = point.tables["frequencies"], published(point, tmp_path, shared(path))
    change = (rows["departures"] - rows["departures_today"]).groupby(rows["route_id"]).sum()
    before, after = (calls.groupby("route_id")["trip_id"].nunique() for calls in (feed, written))
    assert (after - before)[change.index].tolist() == change.tolist()


def test_a_released_version_is_drawn_with_a_warning_and_solved_again_from_its_inputs(tmp_path):
    shutil.unpack_archive(ROOT / "tests" / "stores" / "format-1-models.tar.xz", tmp_path)
    job = reopen(Store(tmp_path).version("transit-example"))
    point, stored = job.points[0], headway.load(tmp_path, "transit-example")
    instance = compute_features(job, job.restore_inputs()).instances[point.point_id]
    tables = {
        name: rows[rows["point_id"] == point.point_id] for name, rows in stored.tables.items()
    }
    results = stored.results.set_index("point_id").loc[point.point_id]
    old = SolvedPoint("p", {}, point.parameters, instance, "feasible", 1, results.to_dict(), tables)
    assert "earlier model" in MODEL.brief(old, {}).cautions[0]
    assert "lowers the city's cost" in MODEL.findings([old], {}).sentences[0]
    assert len(MODEL.figures(old)) == 6
    outcome = solve_instance(MODEL, instance, point.parameters)
    assert outcome.metrics["cost_saving"] > 0
    assert list(MODEL.files(as_point(instance, point.parameters, outcome))) == ["gtfs.zip"]


def test_manhattan_saves_on_the_full_road_graph():
    shared("nyc")
    tables = tables_of(open_job(ROOT / "benchmarks" / "transit-manhattan.yaml"))
    short = {"start": "08:00", "end": "08:30", "margin_minutes": 0, "zones": 10}
    point = planned(tables, peak_load=1, service_level="neither", **short)
    assert len(point.instance.graph.nodes) == 4091
    lines = point.tables["lines"].set_index("line")
    assert lines["left_alone"]["7 to Flushing - Main St"] == "mostly outside the data"
    assert point.metrics["cost_saving"] > 0
    assert point.metrics["converged"] == 1


def test_the_report_says_what_was_saved_and_what_a_comparison_loses():
    points = [
        as_point(town(), parameters_of(**values), solved(**values), method=method)
        for method in ("full", "ignore_choice")
        for values in [{"max_vehicles": 9, "method": method}]
    ]
    findings = MODEL.findings(points, {})
    assert (
        f"lowers the city's cost by {points[0].metrics['cost_saving']:.2%}" in findings.sentences[0]
    )
    assert findings.recommended == ["p"]
    luckier = replace(points[1], point_id="q", metrics={**points[1].metrics, "cost_saving": 0.9})
    assert MODEL.findings([points[0], luckier], {}).recommended == ["q"]
    assert "only while that is worth more than" in findings.sentences[1]
    changes = {change.label: change for change in MODEL.brief(points[0], {}).changes}
    assert (changes["Vehicles"].today, changes["Departures"].today) == (4, 8)
    assert changes["Agency cost"].planned == points[0].metrics["operating_cost"]
    assert "ignores passengers' choice of mode" in findings.sentences[-1]
    charts = {chart.title: chart.figure for chart in MODEL.figures(points[0])}
    assert len(charts) == 6
    by_party = pd.Series(charts["Savings by party"].data[0].y)
    assert by_party.sum() == pytest.approx(points[0].tables["costs"]["saving"].sum(), abs=2)
