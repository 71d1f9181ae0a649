"""Queue targets, which are met but never proven least."""

from functools import cache
from itertools import product

import numpy as np
import pytest

from headway.engine.execution.executor import InlineExecutor
from headway.models.contract import SolvedPoint
from headway.models.slots import MODEL
from headway.models.slots.queues.congestion import evaluate
from headway.schemas.study import SolverSettings
from tests.models.slots.days import EIGHT, burdens, departures, envelope, prepared, resolved

BANK = 6


@cache
def bank():
    flights = departures([(carrier, EIGHT) for carrier in "AAAA"] + [("<B>", EIGHT)] * 2)
    return prepared(flights, capacity=envelope((1, 2)))[0]


def peak(earlier, later):
    demand = np.zeros((3, 2), np.int64)
    demand[:, 1] = earlier, BANK - earlier - later, later
    return evaluate(demand, bank().capacity, np.full((3, 2), 25)).peaks[1]


@pytest.mark.parametrize("fraction", [0.9, 0.7])
def test_cuts_find_the_least_displacement_but_claim_no_bound(fraction):
    moves = [pair for pair in product(range(BANK), repeat=2) if sum(pair) <= BANK]
    least = min(sum(pair) for pair in moves if peak(*pair) <= fraction * peak(0, 0))
    outcome = resolved(bank(), queue_fraction=fraction, equity="none")
    assert (outcome.status, outcome.bound, outcome.objective) == ("feasible", None, least)
    assert outcome.metrics["peak_departure_queue"] <= fraction * peak(0, 0)


def test_bisection_meets_the_target_with_no_less_displacement():
    cuts, bisection = (
        resolved(bank(), queue_fraction=0.8, equity="none", method=method)
        for method in ("cuts", "bisection")
    )
    assert (bisection.status, bisection.bound) == ("feasible", None)
    assert cuts.objective <= bisection.objective


def test_bisection_finds_a_fairer_schedule_than_its_aggregate_allows():
    flights = departures([("A", EIGHT)] * 3 + [("B", EIGHT - 1)] * 4)
    instance, _ = prepared(flights, capacity=envelope((1, 2)))
    values = {"queue_fraction": 0.8, "method": "bisection", "frontier_points": 2}
    fixed, free = (resolved(instance, fixed_aggregate=each, **values) for each in (True, False))
    assert (free.status, free.bound) == ("feasible", None)
    assert "With the sum of the 1 largest disutilities at" in free.log
    assert (burdens(fixed), burdens(free)) == ({"A": 0, "B": 2}, {"A": 1, "B": 1})


def test_equity_under_targets_is_shared_and_drawn():
    points = []
    for equity, fraction in (("best", 0.7), ("worst", 0.7), ("best", 1)):
        swept = {"queue_fraction": fraction, "equity": equity}
        found = resolved(bank(), **swept)
        parameters = MODEL.Parameters(airport="HUB1", **swept)
        fields = (found.status, found.objective, found.metrics, found.tables)
        points.append(SolvedPoint(f"{equity}{fraction}", swept, parameters, bank(), *fields))
    fair, unfair, _ = points
    assert (burdens(fair), burdens(unfair)) == ({"A": 2, "<B>": 0}, {"A": 0, "<B>": 2})
    charts = {chart.title: chart.figure for chart in MODEL.figures(fair)}
    assert list(charts) == ["Demand", "Queues", "Each airline's burden"]
    assert "&lt;B&gt;" in charts["Each airline's burden"].data[0].y
    findings = MODEL.findings(points, {})
    tight, loose = findings.sentences
    assert findings.recommended == ["best0.7", "best1"]
    assert "moves 2 flights" in tight
    assert "[the recommended plan](#point=best0.7)" in tight
    assert "is A's, at 0.5 weighted periods a movement, where another plan's is 1." in tight
    assert loose == "With peak queues against the request 100%, no flight has to move."


def test_a_request_that_meets_its_targets_is_optimal():
    outcome = resolved(bank(), max_departure_queue=10)
    assert (outcome.status, outcome.objective) == ("optimal", 0)


def test_rejection_can_meet_a_queue_target():
    outcome = resolved(bank(), queue_fraction=0.5, intervention="reject")
    assert (outcome.status, burdens(outcome)) == ("feasible", {"A": 2, "<B>": 1})


def test_a_target_out_of_reach_says_where_it_binds_and_what_can_be_reached():
    outcome = resolved(bank(), max_departure_queue=1, max_shift_periods=1)
    assert outcome.status == "no_solution"
    assert "The departure target of 1.00 binds from 07:45 to 08:" in outcome.message
    reachable = float(outcome.message.split("arrivals and ")[1].split()[0])
    assert reachable < 0.7 * peak(0, 0)
    assert resolved(bank(), max_departure_queue=reachable, max_shift_periods=1).status == "feasible"


def test_a_schedule_that_turns_up_after_the_search_is_kept(monkeypatch):
    monkeypatch.setattr("headway.models.slots.search.efficiency.SEARCH_SHARE", 0)
    outcome = resolved(bank(), queue_fraction=0.8, equity="none")
    assert outcome.status == "feasible"
    assert outcome.metrics["peak_departure_queue"] <= 0.8 * peak(0, 0)


def test_a_target_is_proven_out_of_reach_only_when_nothing_may_move():
    assert resolved(bank(), max_departure_queue=1, max_shift_periods=0).status == "infeasible"


@pytest.mark.parametrize("method", ["cuts", "bisection"])
def test_the_days_delay_can_be_the_target(method):
    outcome = resolved(bank(), delay_fraction=0.8, equity="none", method=method)
    queues = outcome.tables["queues"]
    assert outcome.metrics["delay_minutes"] == pytest.approx(15 * queues["departure_queue"].sum())
    assert outcome.metrics["delay_minutes"] <= 0.8 * 15 * queues["departure_queue_before"].sum()
    assert 0 < outcome.objective <= 4


def test_a_delay_out_of_reach_says_what_can_be_reached():
    outcome = resolved(bank(), max_delay_minutes=10, max_shift_periods=1)
    assert outcome.status == "no_solution"
    assert "The delay target is 10 minutes, and " in outcome.message


def test_each_plan_is_judged_under_less_and_more_capacity():
    found = resolved(bank(), queue_fraction=0.7)
    parameters = MODEL.Parameters(airport="HUB1", queue_fraction=0.7, capacity_margin=0.25)
    fields = (found.status, found.objective, found.metrics, found.tables)
    point = SolvedPoint("p", {}, parameters, bank(), *fields)
    tables = MODEL.follow_up([point], InlineExecutor(SolverSettings()))
    less, more = tables["sensitivity"].itertuples()
    slower = prepared(found.tables["flights"], capacity=envelope((0.75, 1.5)))[0].requested_queues
    assert (less.capacity_scale, more.capacity_scale) == (0.75, 1.25)
    assert less.delay_minutes == pytest.approx(slower.delay_minutes, rel=1e-4)
    assert (
        more.delay_minutes
        < found.metrics["delay_minutes"]
        < less.delay_minutes
        < less.delay_minutes_before
    )
    briefing = MODEL.brief(point, tables)
    assert (
        f"With 25% less capacity, the plan's peak queues are 0.0 arrivals and {slower.peaks[1]:.1f}"
        in briefing.cautions[0]
    )
    [delay] = (each for each in briefing.changes if each.label == "Runway delay")
    assert (delay.today, delay.planned) == pytest.approx(
        (bank().requested_queues.delay_minutes, found.metrics["delay_minutes"])
    )
