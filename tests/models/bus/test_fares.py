import math
from functools import cache

import pytest

from headway.models.bus import MODEL
from tests.models.bus.days import flights_of, instance_of, point_of, solved


@cache
def day():
    """A flight before dawn, and a bank of three at noon."""
    return instance_of(flights_of((True, 240, 200, 80), *[(True, 760, 200, 100)] * 3))


def full_service(**values):
    outcome = solved(day(), mu=1e7, **values)
    assert outcome.status == "optimal", outcome.message
    return outcome


def fares(**values):
    """Each group's fare on the first trip and on the last."""
    by_group = full_service(**values).tables["fares"].groupby("income_group")["fare"]
    return {group: (paid.iloc[0], paid.iloc[-1]) for group, paid in by_group}


def test_each_policy_reaches_only_its_groups_and_hours():
    assert fares(subsidy={"low": 1}) == {"low": (2, 2), "high": (3, 3)}
    assert fares(free_hours="22:30-06:30", free_groups="low") == {"low": (0, 3), "high": (3, 3)}
    assert fares(off_peak_discount=0.5, subsidy={"low": 2}) == {"low": (0, 1), "high": (1.5, 3)}


@pytest.mark.parametrize("logsum", ["all_flights", "per_flight"])
def test_a_subsidy_adds_the_cost_coefficient_for_each_dollar(logsum):
    before, after = (
        full_service(subsidy={"low": off}, logsum=logsum).tables["accessibility"] for off in (0, 1)
    )
    assert (after["accessibility"] - before["accessibility"]).tolist() == pytest.approx([0.0286, 0])


@pytest.mark.parametrize(("floor", "busy_hours_are_cheaper"), [(70, True), (120, False)])
def test_fares_follow_demand_down_to_the_revenue_floor(floor, busy_hours_are_cheaper):
    flat, responsive = full_service(), full_service(revenue_floor=floor)
    assert flat.metrics["revenue"] == pytest.approx(96)
    assert responsive.metrics["revenue"] == pytest.approx(floor)
    quiet, busy = fares(revenue_floor=floor)["low"]
    assert 3 - busy == pytest.approx(3 * (3 - quiet))
    gained = responsive.metrics["accessibility"] > flat.metrics["accessibility"]
    assert (busy < quiet) == gained == busy_hours_are_cheaper


@pytest.mark.parametrize("logsum", ["all_flights", "per_flight"])
def test_the_elasticity_predicts_a_small_discount_on_one_trip(logsum):
    before, after = (
        full_service(off_peak_hours="2:00-2:05", off_peak_discount=off, logsum=logsum).tables[
            "fares"
        ]
        for off in (0, 1e-4)
    )
    assert before.groupby("income_group")["probability"].sum().tolist() == pytest.approx([1, 1])
    change = math.log(after["probability"][0] / before["probability"][0]) / math.log(1 - 1e-4)
    assert before["elasticity"][0] == pytest.approx(change, rel=1e-3)


def test_the_report_says_what_a_subsidy_gives_and_costs():
    instance = instance_of(flights_of((True, 600, 200, 90)))
    points = [point_of(instance, subsidy=each) for each in ({}, {"low": 1})]
    (sentence,) = MODEL.findings(points, {}).sentences
    assert "+0.029 for 'low'" in sentence
    assert "revenue by -6 dollars" in sentence  # 8 riders, of whom 70% have low incomes
