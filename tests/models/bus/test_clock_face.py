"""One timetable for several days, its drivers' blocks, and the replay of recorded delays."""

import io
import math
import zipfile
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import pairwise, product

import gtfs_guru
import numpy as np
import pandas as pd
import pytest

from headway.engine.execution.executor import InlineExecutor
from headway.engine.outcomes import table_faults
from headway.models.bus import MODEL
from headway.models.bus.accessibility.line import candidate_line
from headway.models.bus.formulation.goal import Goal
from headway.models.bus.formulation.model import build_model
from headway.models.bus.report.timetable_cautions import timetable_cautions
from headway.models.context import Context
from headway.models.solver import optimise
from headway.schemas.errors import StudyError
from headway.schemas.strict import parse
from headway.schemas.study import SolverSettings
from tests.models.bus.days import DAY, flights_of, instance_of, point_of, solved
from tests.models.bus.test_assessment import TODAY

RULES = {"paid_time": "block", "max_block_hours": 6, "max_hours_without_break": 3}
CLOCK = {"clock_face": True, "max_wait_minutes": 100, "max_buses_per_departure": 2, "mu": 1}


def two_days(*rows_by_day, **tables):
    days = [flights_of(*rows, day=DAY + pd.Timedelta(days=n)) for n, rows in enumerate(rows_by_day)]
    flights = pd.concat(days, ignore_index=True)
    flights["flight_id"] += "-" + flights.index.astype(str)
    return instance_of(flights.assign(arrival_delay=0.0), clock_face=True, **tables)


@cache
def round_the_clock():
    random = np.random.default_rng(0)
    rows = [[(at % 2 == 0, int(random.integers(1440)), 300, 90) for at in range(24)] for _ in "12"]
    instance = two_days(*rows, **TODAY)
    values = {**CLOCK, **RULES, "max_headway_changes": 2, "boarding": "first", "current_route": "A"}
    return point_of(instance, gap=0.01, min_paid_hours=5, **values)


@pytest.mark.parametrize("boarding", ["even", "first"])
@pytest.mark.parametrize("seed", range(2))
def test_the_choice_of_headways_matches_brute_force_across_midnight(seed, boarding):
    """Only trips are priced, so that the blocks play no part."""
    random, changes = np.random.default_rng(seed), (3, 5)[seed % 2]
    days = [
        [
            (True, int(random.integers(70, 180)), int(random.integers(200, 800)), 90)
            for _ in range(4)
        ]
        for _ in "12"
    ]
    flights = [
        (1440 * day + at - 40, 0.04 * seats) for day in (0, 1) for _, at, seats, _ in days[day]
    ]
    needed = {
        t // 60 % 24 for t in range(-1440, 2880, 10) for at, _ in flights if 65 <= at - t <= 100
    }
    least = math.inf
    for headways in product((10, 20, 30, 60), repeat=len(needed)):
        by_hour = dict(zip(sorted(needed), headways, strict=True))
        pattern = [by_hour.get(hour % 24) for hour in range(25)]
        runs = [t for t in range(-1440, 2880, 10) if t // 60 % 24 in by_hour]
        runs = [t for t in runs if t % by_hour[t // 60 % 24] == 0]
        options = [[t for t in runs if 65 <= at - t <= 100] for at, _ in flights]
        if all(options) and sum(a != b for a, b in pairwise(pattern)) <= changes:
            loads = Counter()
            for (_, riders), own in zip(flights, options, strict=True):
                for trip in (taken := own[-1:] if boarding == "first" else own):
                    loads[trip] += riders / len(taken)
            peaks = [max(loads[t + d] for d in (-1440, 0, 1440)) for t in runs if 0 <= t < 1440]
            if max(peaks) <= 80:
                least = min(least, sum(math.ceil(peak / 40 - 1e-9) or 1 for peak in peaks))
    free = {"cost_per_bus": 0, "cost_per_hour": 0, "cost_per_trip": 1, "bus_seats": 40}
    values = {**CLOCK, **free, "mu": 1e-6, "boarding": boarding, "max_headway_changes": changes}
    outcome = solved(two_days(*days), **values)
    assert (outcome.status, outcome.metrics["cost"]) == ("optimal", least), outcome.message


def cheapest_blocks(runs, least_paid):
    """Give each trip of 40 minutes to a new block or to any other, under RULES."""

    def span(block):
        out = block[0][0] - (30 if block[0][1] else 10)
        back, rested = block[-1][0] + 40 + (10 if block[-1][1] else 30), out
        for (start, way), (then, next_way) in pairwise(block):
            free = start + 40 + 40 * (way == next_way)
            if then - free < 5 * (way != next_way) or free - rested > 180:
                return None
            rested = then if then - free >= 30 else rested
        return (out, back) if back - rested <= 180 and back - out <= 360 else None

    def cheapest(blocks, left):
        if left:
            choices = [
                [*blocks[:at], (*b, left[0]), *blocks[at + 1 :]] for at, b in enumerate(blocks)
            ]
            return min(cheapest(each, left[1:]) for each in [*choices, [*blocks, left[:1]]])
        if None in (spans := [span(block) for block in blocks]):
            return math.inf
        buses = max(sum(out <= now < back for out, back in spans) for now, _ in spans)
        paid = sum(max(back - out, least_paid) for out, back in spans)
        return 100 * buses + 2.52 * len(runs) + paid * 28.85 / 60

    return cheapest([], runs)


@pytest.mark.parametrize("seed", range(6))
def test_blocks_match_brute_force_and_the_bound_is_true(seed):
    """The windows have one trip each, so the timetable is given."""
    random = np.random.default_rng(seed)
    starts = sorted(10 * random.choice(np.arange(30, 75), 7, replace=False))
    runs = tuple((int(start), bool(random.random() < 0.5)) for start in starts)
    rows = [(way, start + 110 if way else start - 70, 200, 90) for start, way in runs]
    window = {"min_wait_minutes": 70, "max_wait_minutes": 70, "min_paid_hours": seed % 2 * 4}
    outcome = solved(instance_of(flights_of(*rows)), mu=1, **window, **RULES)
    expected = cheapest_blocks(runs, seed % 2 * 240)
    assert outcome.objective == pytest.approx(expected), outcome.message
    assert outcome.bound <= expected + 1e-6


def test_a_plan_round_the_clock_keeps_the_rules_and_its_relaxation_lies_below_it():
    point = round_the_clock()
    assert point.status in ("optimal", "feasible")
    assert point.metrics["longest_block_hours"] <= 6
    assert point.metrics["headway_changes"] <= 2
    assert "break" in set(point.tables["blocks"]["activity"])
    line = candidate_line(point.instance, point.parameters)
    model = build_model(line, np.ones(len(line.starts), dtype=bool), [], Goal(1, 0))
    bound = optimise(model, Context(SolverSettings(gap=0.01))).bound
    assert 0.8 * point.metrics["cost"] < bound <= point.metrics["cost"]


@pytest.mark.parametrize(
    ("values", "fault"),
    [
        ({"max_block_hours": 3}, "over max_block_hours"),
        ({"max_hours_without_break": 1.5}, "over max_hours_without_break"),
        ({"break_minutes": 200}, "over max_hours_without_break"),
        ({"paid_time": "driving"}, "costs add up to"),
        ({"min_paid_hours": 7}, "costs add up to"),
        ({"max_headway_minutes": 10}, "over max_headway_minutes"),
        ({"depot_minutes": 15}, "misstates the pull_out"),
        ({"arrival_min_wait_minutes": 99}, "has no trip"),
        ({"boarding": "even"}, "loads gives passengers"),
    ],
)
def test_the_checker_holds_each_rule(values, fault):
    point = round_the_clock()
    audit = MODEL.check(point.instance, point.parameters.model_copy(update=values), point.tables)
    assert fault in "; ".join(audit.violations)


def test_the_checker_sees_a_broken_clock_face_and_a_bus_in_two_places():
    point = round_the_clock()
    trips, blocks = point.tables["trips"], point.tables["blocks"]
    extra = trips.head(1).assign(trip_id="extra", start_minute=7.0)
    tables = {**point.tables, "trips": pd.concat([trips, extra]), "blocks": blocks.assign(bus=1)}
    parameters = point.parameters.model_copy(update={"max_headway_changes": 1})
    faults = "; ".join(MODEL.check(point.instance, parameters, tables).violations)
    for fault in ("not evenly spaced", "over max_headway_changes", "in two blocks at once"):
        assert fault in faults


def test_the_feed_runs_on_every_day_and_keeps_each_block_whole(tmp_path):
    point = round_the_clock()
    (tmp_path / "gtfs.zip").write_bytes(feed := MODEL.files(point)["gtfs.zip"])
    verdict = gtfs_guru.validate(str(tmp_path / "gtfs.zip"), date="2025-11-03")
    assert [error.code for error in verdict.errors()] == []
    archive = zipfile.ZipFile(io.BytesIO(feed))
    trips, dates = (
        pd.read_csv(archive.open(f"{name}.txt")) for name in ("trips", "calendar_dates")
    )
    assert dates["date"].tolist() == [20251103, 20251104]
    planned = point.tables["blocks"].query("activity == 'trip'")
    assert trips["block_id"].tolist() == planned["block"].tolist()


def test_today_is_judged_by_the_same_rules_and_the_report_gets_its_changes():
    point = round_the_clock()
    tables = MODEL.follow_up([point], InlineExecutor(SolverSettings()))
    assert not list(table_faults(MODEL, tables, are_a_plan=False))
    today = tables["comparison"].iloc[0]
    # Its two trips are too far apart for one driver. Each is paid the least, five hours.
    assert (today["buses"], today["paid_hours"]) == (1, 10)
    changes = {change.label: change for change in MODEL.brief(point, tables).changes}
    stranded = changes["Stranded after recorded landings"]
    assert (stranded.today, stranded.planned) == (144, 0)
    assert MODEL.findings([point], tables).recommended == [point.point_id]
    assert len(MODEL.figures(point)) == 2


def test_the_cautions_name_second_buses_closed_hours_and_cuts():
    def timetable(minutes, buses=1):
        leaves = pd.Timestamp("2025-11-03") + pd.to_timedelta(list(minutes), "min")
        return pd.DataFrame({"direction": "to_airport", "departure": leaves, "buses": buses})

    point = round_the_clock()
    point = replace(
        point,
        parameters=point.parameters.model_copy(update={"max_headway_minutes": 30}),
        tables={"trips": timetable(range(120, 1440, 30), [2] + [1] * 43)},
    )
    today = timetable([*range(420, 480, 10), *range(480, 540, 20), *range(540, 600, 30)])
    second, closed, cut = timetable_cautions(point, today)
    assert "the 44 departures are 45 bus trips" in second
    assert "No bus leaves to the airport in 00:00-02:00" in closed
    assert "are cut in 07:00-09:00. The deepest cut is from 6 to 2, at 07:00" in cut


def test_a_replay_worked_by_hand():
    """Buses leave at 09:10 and 11:10. Twenty come for each flight, 70 minutes after it lands."""
    rows = [(False, at, 500, 90) for at in (480, 480, 600, 600)]
    flights = flights_of(*rows).assign(arrival_delay=[-10, 110, -20, 30], cancelled=False)
    values = {"min_wait_minutes": 70, "max_wait_minutes": 70, "bus_seats": 45}
    flights.loc[4] = flights.loc[3]
    flights.loc[4, ["flight_id", "seats", "arrival_delay", "cancelled"]] = ["F5", 100, 0, True]
    point = point_of(instance_of(flights), **values)
    tables = MODEL.follow_up([point], InlineExecutor(SolverSettings()))
    (row,) = tables["replay"].itertuples()
    assert (row.passengers, row.stranded, row.left_behind) == (80, 20, 0)
    assert (row.mean_wait_minutes, row.p95_wait_minutes) == (pytest.approx(40 / 3), 20)
    assert "20 arriving passengers a day find no seat" in " ".join(
        MODEL.brief(point, tables).cautions
    )


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"max_headway_minutes": 30}, "needs clock_face"),
        ({"clock_face": True, "period_minutes": 7}, "should divide 60"),
        ({"min_paid_hours": 4}, "needs paid_time"),
        ({"arrival_min_wait_minutes": 90}, "arrival_max_wait_minutes should not be below"),
        ({"clock_face": True, "period_minutes": 5, "max_wait_minutes": 150}, "too wide"),
    ],
)
def test_rules_that_do_not_fit_together_are_refused(values, message):
    with pytest.raises(StudyError, match=message):
        parse(MODEL.Parameters, {"airport": "HKG", **values}, "parameters")


def test_a_block_too_short_for_one_trip_is_refused():
    with pytest.raises(StudyError, match=r"the longest trip takes 1\.33 hours"):
        solved(instance_of(flights_of((True, 600, 200, 90))), max_block_hours=1)
