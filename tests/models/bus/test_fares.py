import math
from functools import cache

import pandas as pd
import pytest

from headway.models.bus import MODEL
from tests.models.bus.days import (
    every_timetable,
    flights_of,
    instance_of,
    point_of,
    random_rows,
    solved,
)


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


def test_the_papers_night_service_adds_an_hourly_bus_to_the_airport():
    night = {"free_hours": "22:30-06:30", "mu": 1}
    fares_only, hourly = solved(day(), **night), solved(day(), **night, free_headway_minutes=60)
    assert hourly.status == "optimal", hourly.message
    trips = hourly.tables["trips"]
    due = pd.date_range("2025-11-02 22:30", "2025-11-03 05:30", freq="h")
    added = trips[trips["departure"].isin(due)]
    assert added["direction"].tolist() == ["to_airport"] * 8
    assert hourly.metrics["trips"] == fares_only.metrics["trips"] + 8  # none suits the 04:00 flight
    assert hourly.metrics["cost"] > fares_only.metrics["cost"]


@pytest.mark.parametrize("seed", range(3))
def test_promised_trips_match_brute_force(seed):
    """Some meet flights and some do not. One falls due between two candidates, at 08:25."""
    rows, promised = random_rows(seed, 4), [(at, True) for at in (460, 510, 550)]
    plans = list(every_timetable(rows, (65, 80), 20, 3, "all_flights", promised))
    outcome = solved(
        instance_of(flights_of(*rows)),
        bus_seats=20,
        max_buses_per_departure=3,
        free_hours="7:40-9:30",
        free_headway_minutes=45,
        free_groups=[],
        mu=200,
    )
    assert outcome.status == "optimal", outcome.message
    best = max(access for _, access, _ in plans)
    expected = min(cost + 200 * (best - access) for cost, access, _ in plans)
    assert outcome.objective == pytest.approx(expected)


def test_a_promised_trip_that_overflows_is_named():
    """Each flight has three trips. They share the 08:10, and need only the other two."""
    instance = instance_of(flights_of((True, 595, 750, 90), (True, 615, 750, 90)))
    values = {"bus_seats": 15, "max_wait_minutes": 85, "free_hours": "8:10-8:20"}
    assert solved(instance, **values).status == "optimal"
    assert solved(instance, **values, free_headway_minutes=60).message == (
        "With free_headway_minutes, the departure to the airport at 08:10 on 2025-11-03 would "
        "carry at least 20 passengers in 15 seats, 5 too many. "
        "Raise max_buses_per_departure to 2, or raise bus_seats."
    )


def test_airfares_are_averaged_by_the_hour_of_the_flight():
    instance = instance_of(
        flights_of((True, 600, 200, 80), (True, 650, 200, 120), (False, 70, 200, None))
    )
    (chart,) = MODEL.findings([point_of(instance)], {}).charts
    take_offs, landings = (pd.Series(trace.y, trace.x).dropna() for trace in chart.figure.data)
    assert take_offs.to_dict() == {10.5: 100}
    assert landings.index.tolist() == [1.5]
    assert "1 of 3 fares are estimated" in chart.caption
