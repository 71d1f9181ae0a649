"""Part 117, and limits of a study's own."""

from functools import cache

import pandas as pd
import pytest

from headway.models.crew import MODEL
from headway.models.crew.check.limits import Rulebook
from headway.models.crew.regimes import ELAPSED, FLYING, limits_at_base, read_regime
from tests.models.crew.airlines import (
    COSTS,
    as_point,
    cheapest_partition,
    flights_of,
    pairings_of,
    prepared,
    random_flights,
    solved,
)
from tests.shared_data import shared

LAW = {"rules": "faa-117", "max_duty_hours": 16, "max_duty_flying_hours": 12}
NIGHT_DUTY = flights_of(("AB", 1, 3.75), ("BA", 10, 12.75))


def test_the_search_and_the_checker_both_have_the_published_tables():
    table_a, table_b = (pd.read_csv(shared(f"regulations/part117_table_{x}.csv")) for x in "ab")
    minutes = [60 * hour + minute for hour in range(24) for minute in (0, 59)]
    flights = flights_of(*(("AB", each / 60, each / 60 + 1) for each in minutes))
    instance, rules = prepared(flights, max_legs_per_duty=8, **LAW)
    limits = limits_at_base(instance, rules, read_regime(instance, rules), "A") / 60
    book = Rulebook(instance, rules)
    for report, row in zip(minutes, limits, strict=True):
        clock = 100 * (report // 60) + report % 60
        a, b = (t[(t.report_from <= clock) & (t.report_to >= clock)] for t in (table_a, table_b))
        assert row[FLYING] == min(book.flying_hours(report).values()) == a.iloc[0, 2]
        periods = [b.iloc[0, 1 + min(max(legs, 1), 7)] for legs in range(9)]
        assert row[ELAPSED:].tolist() == periods
        assert [book.longest_duty_hours(report, legs) for legs in range(9)] == periods


@pytest.mark.parametrize("seed", range(6))
def test_it_equals_full_enumeration_round_the_clock_on_days_that_repeat(seed):
    flights = random_flights(seed, aircraft=4, legs_a_day=2 + seed % 2, routes=("AB", "AC", "BC"))
    later = pd.to_timedelta(flights["tail"].map({"N0": 0, "N1": -5, "N2": 4, "N3": 9}), "h")
    flights = flights.assign(departure=flights.departure + later, arrival=flights.arrival + later)
    values = {
        **LAW,
        "bases": ["A", "B"],
        "repeat_days": 3,
        "max_pairing_hours": 44,
        "max_legs_per_duty": 3,
        "briefing_minutes": 45,
        "debriefing_minutes": 15,
        "min_aircraft_change_minutes": 60,
        "max_consecutive_nights": 1 if seed % 3 else None,
        "costs": COSTS if seed % 2 else None,
        "penalties": ["none", "RC", "NLC-B737"][seed % 3],
    }
    cost, covered = cheapest_partition(flights, prepared(flights, **values)[1])
    outcome = solved(flights, **values)
    assert outcome.status == "optimal", outcome.message
    assert outcome.objective == pytest.approx(cost)
    assert outcome.metrics["uncovered_flights"] == len(flights) - covered


def test_a_duty_that_reports_at_one_in_the_morning_lasts_at_most_nine_hours():
    outcome = solved(NIGHT_DUTY, rules="faa-117")
    assert outcome.tables["uncovered"]["reason"].tolist() == ["duty_limits"] * 2
    given = solved({"flights": NIGHT_DUTY, "pairings": pairings_of("f0 f1")}, rules="faa-117")
    assert "reaches 11.75, over Part 117's Table B of 9" in given.message


@cache
def night_point(rules):
    return as_point(NIGHT_DUTY, solved(NIGHT_DUTY, rules=rules), rules=rules)


def test_a_plan_made_under_no_regime_says_so():
    caution = MODEL.brief(night_point("none"), {}).cautions[0]
    assert "no regulations" in caution
    assert "1 of its 1 duties exceed the tables of US Part 117, by up to 2.8 hours" in caution
    assert "no regulations" not in " ".join(MODEL.brief(night_point("faa-117"), {}).cautions)


def test_the_legal_plan_is_recommended_and_flying_less_is_no_saving():
    illegal, legal = night_point("none"), night_point("faa-117")
    findings = MODEL.findings([illegal, legal], {})
    assert findings.recommended == [legal.point_id] != [illegal.point_id]
    assert "leaves 2 more of the flights without a crew" in findings.sentences[-1]
    assert "%" not in findings.sentences[-1]


def test_the_cost_of_legality_is_given_where_both_plans_fly_everything():
    flights = flights_of(("AB", 1, 4), ("BA", 9.75, 12.75), ("AB", 7, 9), ("BA", 15, 17))
    points = [
        as_point(flights, solved(flights, rules=rules), rules=rules)
        for rules in ("none", "faa-117")
    ]
    before, after = (point.metrics["planned_cost_hours"] for point in points)
    assert [point.metrics["uncovered_flights"] for point in points] == [0, 0]
    said = MODEL.findings(points, {}).sentences[-1]
    assert f"Legality costs {after / before - 1:.2%} more pay" in said
    assert after > before


def test_given_pairings_that_fly_more_are_not_beaten_on_cost():
    tables = {"flights": NIGHT_DUTY, "previous_pairings": pairings_of("f0 f1")}
    legal = as_point(tables, solved(tables, rules="faa-117"), rules="faa-117")
    briefing = MODEL.brief(legal, {})
    judged = [change.label for change in briefing.changes if change.better]
    assert judged == ["Uncovered flights"]
    assert "their costs do not compare" in " ".join(briefing.cautions)


@pytest.mark.parametrize(("base", "covered"), [("SEA", False), ("JFK", True)])
def test_limits_go_by_the_bases_clock(base, covered):
    """The second duty reports in Chicago at 05:30, which is 03:30 or 06:30 at home."""
    flights = flights_of(("AB", 8, 16), ("BC", 29.5, 31), ("CA", 35, 39)).assign(
        origin=[base, "ORD", "DEN"], destination=["ORD", "DEN", base]
    )
    outcome = solved(flights, bases=base, **LAW)
    assert outcome.metrics["uncovered_flights"] == (0 if covered else 3)


@pytest.mark.parametrize(("third_leaves", "uncovered"), [(53.9, 4), (54, 0)])
def test_three_night_duties_in_a_row_are_the_most(third_leaves, uncovered):
    flights = flights_of(("AB", 1, 3), ("BC", 25, 27), ("CD", third_leaves, 56), ("DA", 73, 75))
    assert solved(flights, **LAW).metrics["uncovered_flights"] == uncovered


def test_a_deadhead_is_no_segment():
    """From 07:00, two segments may take 14 hours, and three only 13."""
    flights = flights_of(("AB", 7, 9), ("BC", 12, 14), ("CA", 19, 20.5))
    for legs, status in (("f0 f1 f2", "infeasible"), ("f0 *f1 f2", "feasible")):
        assert solved({"flights": flights, "pairings": pairings_of(legs)}, **LAW).status == status


@pytest.mark.parametrize(
    ("row", "deadheads", "uncovered"),
    [
        (("22:00", "01:00", 1, 11.5, None), 0, 2),
        (("22:00", "00:59", 1, 11.5, None), 0, 0),
        (("00:00", "24:00", 2, 11.5, None), 2, 0),
        (("01:00", "01:00", None, None, 5), 2, 0),
    ],
)
def test_duty_limits_give_any_other_regime(row, deadheads, uncovered):
    columns = ["report_from", "report_to", "legs", "max_duty_hours", "max_flying_hours"]
    outcome = solved({"flights": NIGHT_DUTY, "duty_limits": pd.DataFrame([row], columns=columns)})
    assert outcome.status == "optimal", outcome.message
    assert (outcome.metrics["deadheads"], outcome.metrics["uncovered_flights"]) == (
        deadheads,
        uncovered,
    )


def test_the_simulation_holds_crews_to_the_regimes_limit():
    flights = flights_of(("AB", 1, 3), ("BA", 8, 10), departure_delay=[0, 5], arrival_delay=[0, 5])
    for rules, violations in (("none", 0), ("faa-117", 1)):
        outcome = solved(flights, rules=rules, root_delays="replayed")
        assert outcome.metrics["rule_violations"] == violations
