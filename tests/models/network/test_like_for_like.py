from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from headway.models.network import MODEL
from headway.models.network.features.balancing import balanced_today
from headway.models.network.features.legs import flights_by_pairing
from headway.models.network.parameters import Parameters
from headway.models.network.problem import pose
from headway.schemas.errors import HeadwayError
from tests.models.network.airlines import features, flight, inventory, point, small_airline, solved
from tests.shared_data import ROOT, shared

FLOWN = {"demand_from": "flights", "period_days": 10}
LEAST_CO2 = {"passenger_rule": "all", "passenger_value": 0, **FLOWN}


def tables_in(folder):
    text = dict.fromkeys(("type", "aircraft_type", "engine", "tract"), str)
    return {file.stem: pd.read_csv(file, dtype=text) for file in folder.glob("*.csv")}


@cache
def flown_example():
    return features(tables_in(ROOT / "headway" / "examples" / "network"), **FLOWN)


@cache
def unlimited():
    return solved(flown_example(), **LEAST_CO2).tables


def test_passengers_are_todays_seats_at_the_load_factor_and_need_no_markets():
    instance = features(small_airline(markets=None), load_factor_today=0.8, **FLOWN)
    assert instance.legs["demand"].tolist() == [1600, 1600, 1200, 1200]
    with pytest.raises(HeadwayError, match="give 'markets', or set demand_from: flights"):
        features(small_airline(markets=None))


def test_traffic_counts_where_a_leg_is_flown_and_seats_stand_in_elsewhere():
    traffic = pd.DataFrame(
        [("ORD", "DEN", "XX", 99), ("ORD", "DEN", "YY", 500), ("DEN", "DFW", "XX", 40)],
        columns=["origin", "destination", "carrier", "passengers_per_day"],
    )
    instance = features(small_airline(traffic=traffic), demand_from="traffic", period_days=10)
    assert instance.legs["demand"].tolist() == [1700, 990, 1275, 1275]
    assert any("On 3 of today's 4 legs" in note.text for note in instance.notes)


def test_todays_network_is_a_feasible_plan_despite_an_unknown_aircraft_and_a_one_way_flight():
    more = pd.DataFrame([flight(7, "ORD", "DFW", "N9"), flight(8, "DFW", "DEN", "N1")])
    flights = pd.concat([small_airline()["flights"], more])
    settings = {"utilisation": "mean", "keep_type_airports": True, **LEAST_CO2}
    instance = features(small_airline(flights=flights), **settings)
    legs, fleet = instance.legs, instance.fleet
    today = flights_by_pairing(legs, fleet, instance.frequencies_today)
    assert today.sum() == 60
    assert legs["demand"].sum() == 0.85 * 10 * (3 * 200 + 3 * 150)
    plan = balanced_today(legs, today, fleet["seats"].to_numpy(), instance.block_hours)
    assert pose(instance, Parameters(**settings)).allows(plan)
    assert solved(instance, **settings).metrics["all_demand_served"] == 1


def test_an_airline_with_no_choice_saves_nothing():
    settings = {"max_leg_change": 0, "utilisation": "mean", **LEAST_CO2}
    metrics = solved(features(**settings), **settings).metrics
    assert metrics["co2_saved"] == pytest.approx(0, abs=1e-12)
    miles = features(**settings).legs["miles"].to_numpy()
    dollars = 0.019 * (1.6 * miles + 722) * (np.array([200, 200, 150, 150]) + 104)
    assert metrics["operating_cost"] == pytest.approx(10 * dollars.sum())


@pytest.mark.parametrize(
    "limit",
    [
        {"max_leg_change": 0.1},
        {"max_airport_change": 0.05},
        {"min_leg_flights_per_day": 3},
        {"min_airport_flights_per_day": 6},
    ],
)
def test_each_limit_binds_both_methods_and_the_checker(limit):
    audit = MODEL.check(flown_example(), Parameters(**LEAST_CO2, **limit), unlimited())
    assert next(iter(limit)) in " ".join(audit.violations)
    ours, direct = (
        solved(flown_example(), 0.01, method=method, **LEAST_CO2, **limit)
        for method in ("anneal", "direct")
    )
    assert (ours.status, direct.status) == ("optimal", "optimal")
    assert ours.objective <= direct.bound + 1e-6
    assert direct.objective <= ours.bound + 1e-6
    assert ours.metrics["usual_gap"] == pytest.approx(ours.gap)


def test_an_airport_that_must_be_served_and_cannot_be_is_named():
    outcome = solved(features(demand_threshold=107), min_airport_flights_per_day=1)
    assert outcome.status == "infeasible"
    assert "DFW must keep 92 departures" in outcome.message


@pytest.mark.parametrize("table", ["legs", "airports"])
def test_a_plan_that_hides_a_cut_is_rejected(table):
    instance = features(demand_threshold=107)
    tables = solved(instance).tables
    hidden = tables | {table: tables[table].assign(change="same")}
    (fault,) = MODEL.check(instance, Parameters(), hidden).violations
    assert f"the table of {table} does not show" in fault


def test_range_is_what_the_type_has_flown_unless_it_is_given():
    assert features(**FLOWN).fleet["range_miles"].tolist() == [886, 802]
    given = pd.DataFrame({"aircraft_type": ["twin"], "engine": "B", "range_miles": 1500})
    fleet = features(small_airline(fleet=given), range_from="flown").fleet
    assert fleet["range_miles"].tolist() == [886, 1500]


def test_a_757_listed_with_a_737s_engine_gets_its_default_unless_fleet_vouches_for_it():
    tables = tables_in(shared("../cases/network-757-with-737-engine"))
    assert features(tables).fleet[["engine", "aircraft"]].values.tolist() == [["54036", 2]]
    tables["fleet"] = pd.DataFrame({"aircraft_type": ["757200"], "engine": "13077"})
    assert set(inventory(features(tables))["engine"]) == {"13077", "54036"}


@pytest.mark.parametrize("method", ["anneal", "direct"])
def test_a_type_keeps_to_its_airports_if_asked_and_is_cautioned_if_not(method):
    """Each type flies one route today, and the cleaner has the hours and the range for both."""
    fleet = features(**FLOWN).fleet.assign(aircraft=9, range_miles=2000)
    instance = features(small_airline(fleet=fleet), **FLOWN)
    routes, plans = {}, []
    for keep in (False, True):
        settings = {"keep_type_airports": keep, "method": method, **LEAST_CO2}
        plan = replace(point(instance, **settings), point_id=str(keep))
        plans.append(plan)
        flown = plan.tables["frequencies"].query("origin == 'ORD'")
        routes[keep] = {*zip(flown["aircraft_type"], flown["destination"], strict=True)}
        cautions = " ".join(MODEL.brief(plan, {}).cautions)
        assert ("does not serve today" in cautions) != keep
        audit = MODEL.check(instance, Parameters(keep_type_airports=True, **LEAST_CO2), plan.tables)
        assert ("does not serve both today" in " ".join(audit.violations)) != keep
    today = instance.frequencies_today.query("origin == 'ORD'")
    assert routes[True] == {*zip(today["aircraft_type"], today["destination"], strict=True)}
    assert routes[False] != routes[True]
    assert plans[0].metrics["co2_tonnes"] < plans[1].metrics["co2_tonnes"]
    assert MODEL.findings(plans, {}).recommended == ["True"]


def test_todays_network_is_the_plan_if_annealing_never_keeps_the_limits(monkeypatch):
    search = "headway.models.network.search.solve"
    monkeypatch.setattr(f"{search}.anneal", lambda problem, landscape, start, *_: 0 * start)
    monkeypatch.setattr(f"{search}.MOST_BRANCHING_VARIABLES", 0)
    outcome = solved(features(**FLOWN), **LEAST_CO2)
    assert outcome.tables["legs"]["flights"].tolist() == [10] * 4
