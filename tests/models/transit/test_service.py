"""Waits, spacing, vehicles and the agency's limits, on timetables whose right answers are known."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from headway.models.transit import MODEL
from headway.models.transit.check.rules import service_faults
from headway.models.transit.check.timetable import read_timetables
from headway.models.transit.search.alternatives import find_alternatives
from headway.models.transit.service.blocking import fewest_vehicles, find_blocks
from headway.models.transit.service.rules import find_rules
from headway.models.transit.service.supply import find_supply
from headway.models.transit.service.timetables import Day, Trips
from tests.models.transit.town import (
    as_point,
    counts,
    departures,
    feed_of,
    instance_of,
    parameters_of,
    solved,
    tables_of,
)

HOURS = {"start": "08:00", "end": "10:00", "preferred_times": None, "train_capacity": 5000}
HOURS["coefficients"] = {"outside": 0.8}


def city(feed, trips=(900, 0, 900, 0), **values):
    tables = tables_of(trips, feed=feed)
    del tables["road_times"]
    return instance_of(tables, **HOURS | values)


def both_ways(headway):
    return feed_of(minutes=np.arange(360, 721, headway))


def in_horizon(outcome):
    return [[at for at in line if 480 <= at < 600] for line in departures(outcome)]


def test_an_hourly_bus_has_a_mean_wait_of_half_an_hour_and_one_bus_of_places():
    day = Day(city(both_ways(60)))
    supply = find_supply(day, day.today, np.array([80.0]), np.array([-1e-4, -1e-4]))
    hour = slice(day.instance.clock.lead, day.instance.clock.lead + 4)
    assert supply.wait_minutes[0, 0, hour] == pytest.approx([52.5, 37.5, 22.5, 7.5], abs=0.01)
    assert supply.served[0, hour].tolist() == [1, 1, 1, 1]
    assert supply.places[0, hour].sum() == pytest.approx(80)


def test_a_half_hourly_bus_can_become_hourly_or_come_every_quarter_of_an_hour():
    instance = city(both_ways(30), margin_minutes=60)
    dear = solved(instance, **HOURS, costs={"train_per_mile": 1e4})
    assert in_horizon(dear) == [[500, 550]] * 2  # These lie evenly between 7:30 and 10:00.
    cheap = solved(instance, **HOURS, max_vehicles=9, max_cost_rise=0.5, even_headways=True)
    assert counts(cheap) == (8, 8)  # The budget is half as much again, margins included.
    assert in_horizon(cheap) == [list(range(480, 600, 15))] * 2


def test_a_departure_is_as_attractive_wherever_in_a_period_it_falls():
    utility, drawn = np.array([-0.064, -0.016]), []
    for first in (360, 365):
        day = Day(city(feed_of(minutes=np.arange(first, 721, 30))))
        waits = find_supply(day, day.today, np.array([80.0]), utility).wait_minutes
        drawn.append(np.exp(utility[:, None] * waits[:, 0, day.instance.clock.planned]).sum(axis=1))
    assert drawn[0] == pytest.approx(drawn[1])


def test_even_headways_leave_no_long_gap_before_the_horizon():
    instance, parameters = city(both_ways(30)), parameters_of(**HOURS, even_headways=True)
    rules = find_rules(instance, parameters)
    today = rules.day.today[0]
    assert not rules.allows(0, today[2:])
    assert rules.allows(0, Trips(today.template[:2], 60 * np.array([500, 550]), np.zeros(2, int)))
    rows = solved(instance, **HOURS, frozen_routes=["1", "2"]).tables["timetable"]
    rows = rows[(rows["schedule"] == "today") | (rows["departure_seconds"] >= 540 * 60)]
    days, _ = read_timetables(instance, pd.DataFrame({"vehicle_type": ["train"]}), rows)
    faults = service_faults(instance, parameters, days["plan"], days["today"])
    assert "'1 to C' has an uneven gap at the edge of the horizon" in faults


def test_a_line_that_runs_every_ten_minutes_or_less_often_stays_on_whole_minutes():
    # The gap of 12 minutes at the end tempts a search to spread it, nine seconds to a trip.
    instance = city(feed_of(minutes=[*range(362, 540, 10), *range(544, 721, 12)]))
    rules = find_rules(instance, parameters_of(**HOURS, even_headways=True))
    found = find_alternatives(rules, 0, rules.day.today[0])
    rare = [each.second for each in found if np.diff(each.second).min() >= 600]
    assert len(rare) > 1
    assert not (np.concatenate(rare) % 60).any()


def test_two_a_period_is_a_bus_every_seven_and_a_half_minutes():
    outcome = solved(city(both_ways(10)), **HOURS, max_frequency=2, max_vehicles=9)
    assert in_horizon(outcome) == [np.arange(480, 600, 7.5).tolist()] * 2


def test_seven_buses_run_a_35_minute_cycle_every_five_minutes():
    out, back = (
        feed_of({name: stops}, np.arange(first, 720, 5))
        for name, stops, first in (("1", "AC", 360), ("1b", "CA", 362.5))
    )
    feed = pd.concat([out, back])
    feed.loc[feed["stop_sequence"] == 1, ["arrival_seconds", "departure_seconds"]] += 630
    outcome = solved(city(feed), **HOURS, max_vehicles=7)
    assert (outcome.status, outcome.message, outcome.metrics["vehicles"]) == ("feasible", "", 7)


@pytest.mark.parametrize(("mph", "vehicles", "empty_runs"), [(30, 1, 7), (1, 8, 0)])
def test_a_bus_runs_back_empty_if_it_can_do_so_in_time(mph, vehicles, empty_runs):
    instance = city(feed_of({"1": "ABC"}, np.arange(480, 600, 15)), empty_run_mph=mph)
    day = Day(instance)
    blocks = find_blocks(day, day.running(day.today))
    assert blocks.vehicle.max() == vehicles
    assert blocks.empty_miles.sum() == pytest.approx(empty_runs * 2.85, rel=0.01)


def test_a_train_runs_empty_only_between_its_own_routes_ends_and_never_as_a_bus():
    feed = pd.concat([feed_of({"1": "AB"}, [480]), feed_of({"2": "CD"}, [540])])
    for types, vehicles in (((3, 3), 1), ((1, 1), 2), ((1, 3), 2)):
        typed = feed.assign(route_type=np.repeat(types, 2))
        day = Day(city(typed, trips=(1, 1, 1, 1), max_walk_minutes=99))
        assert find_blocks(day, day.running(day.today)).vehicle.max() == vehicles


def test_the_fewest_vehicles_are_those_of_another_matching_and_each_cut_bounds_every_timetable():
    day = Day(city(feed_of({"1": "ABC", "2": "CDA", "3": "BD", "4": "DC"}, [480])))
    random, turn, cuts = np.random.default_rng(0), day.instance.operations.turn_seconds[0], []
    for _ in range(25):
        trips = Trips(
            random.integers(0, 4, 30), random.integers(28800, 34000, 30), np.zeros(30, int)
        )
        moves = day.movements(trips)
        ready = moves.ends[:, None] + turn[moves.destination][:, moves.origin]
        graph = nx.Graph((one, 30 + other) for one, other in np.argwhere(ready <= moves.leaves))
        fewest = 30 - len(nx.max_weight_matching(graph))
        found, cut = fewest_vehicles(day, trips)[0]
        assert found == fewest == cut.weights(day, trips).sum()
        assert find_blocks(day, trips).vehicle.max() == fewest
        assert all(each.weights(day, trips).sum() <= fewest for each in cuts)
        cuts.append(cut)


def test_lines_that_share_track_are_limited_together():
    feed = feed_of({"1": "ABC", "2": "BCD"}, np.arange(360, 721, 15)).assign(route_type=1)
    values = HOURS | {"max_vehicles": 99, "costs": {"train_per_mile": 0, "train_per_hour": 1}}
    instance, busiest = city(feed, trips=(900, 900, 0, 900)), {}
    for limit in (None, 12):
        parameters = parameters_of(**values, max_trains_per_hour=limit)
        outcome = solved(instance, **values, max_trains_per_hour=limit)
        change = MODEL.brief(as_point(instance, parameters, outcome), {}).changes[-1]
        busiest[limit] = (change.today, change.planned, outcome)
    assert busiest[None][:2] == (8, 24)
    assert busiest[12][:2] == (8, 12)
    (fault,) = MODEL.check(instance, parameters, busiest[None][2].tables).violations
    assert fault == "24 trains share a track in one hour, and its limit is 12"


def test_a_least_service_and_frozen_routes_hold_against_any_saving():
    values = {"costs": {"train_per_mile": 1e4}, "min_frequency": 0, "frozen_routes": "2"}
    outcome = solved(city(both_ways(10)), **HOURS, **values, max_headway_minutes=26, max_vehicles=9)
    assert in_horizon(outcome) == [[496, 522, 548, 574], list(range(480, 600, 10))]


def test_a_budget_below_todays_cost_is_met():
    outcome = solved(city(both_ways(10)), **HOURS, max_cost_rise=-0.2)
    costs = outcome.tables["costs"].set_index("item").loc["transit_operator"]
    assert 0.7 * costs["today"] < costs["plan"] <= 0.8 * costs["today"]


def test_a_line_that_the_demand_does_not_cover_is_left_alone():
    far = feed_of({"3": "ABCDABC"}, np.arange(360, 721, 10))
    far.loc[far["stop_sequence"] > 2, "latitude"] += far["stop_sequence"] / 10
    instance = city(pd.concat([both_ways(10), far]), trips=(900, 900, 0, 0))
    values = HOURS | {"costs": {"train_per_mile": 1e4}}
    outcome = solved(instance, **values)
    assert counts(outcome) == (8, 12, 12)
    reasons = outcome.tables["lines"]["left_alone"].tolist()[1:]
    assert reasons == ["no riders in the data", "mostly outside the data"]
    assert counts(solved(instance, **values, min_coverage=0)) == (8, 12, 8)


def test_the_advice_turns_with_the_value_of_time_and_the_report_says_so():
    instance, points = city(both_ways(10)), []
    for value in (1, 60):
        values = HOURS | {"rider_value_of_time": value, "max_vehicles": 9}
        outcome = solved(instance, **values)
        points.append(
            as_point(instance, parameters_of(**values), outcome, rider_value_of_time=value)
        )
    assert points[0].metrics["departures"] < 24 < points[1].metrics["departures"]
    assert "changes direction on 2 lines" in " ".join(MODEL.findings(points, {}).sentences)
