import re
from functools import cache

import numpy as np
import pandas as pd
import pytest

from headway.models.timetable.search.baselines import baseline_space
from headway.models.timetable.search.milp import BYTES_PER_VARIABLE
from headway.models.timetable.search.phases import HEURISTICS
from tests.models.timetable.airlines import (
    AIRPORTS,
    DAY,
    example_tables,
    flights_table,
    markets_table,
    most_profit,
    outside_options,
    prepared,
    random_airline,
    shuttle_airline,
    solved,
)

ONE_AIRCRAFT = (("AAA", "BBB", 9), ("AAA", "BBB", 15), ("BBB", "AAA", 12), ("BBB", "AAA", 18))
AT_THE_PEAKS = (("AAA", "BBB", 9), ("AAA", "BBB", 18), ("BBB", "AAA", 9), ("BBB", "AAA", 18))


def coarse(seed, last_hour, **parameters):
    tables = random_airline(seed)
    hours = {"period_minutes": 180, "last_departure_hour": last_hour}
    return tables, *prepared(tables, carrier="XX", date=DAY, **hours, **parameters)


@cache
def small_example():
    return prepared(example_tables(), carrier="XX", busiest_airports=2)


def departures(outcome):
    flights = outcome.tables["flights"]
    return flights.sort_values(["origin", "destination", "departure"], ignore_index=True)


@pytest.mark.parametrize("seed", range(4))
def test_direct_and_the_default_equal_brute_force(seed):
    tables, instance, parameters = coarse(seed, last_hour=13)
    best = most_profit(tables, outside_options(instance), hours=(6, 9, 12))
    direct = solved(instance, parameters, method="direct")
    assert (direct.status, direct.objective) == ("optimal", pytest.approx(best))
    assert solved(instance, parameters, restarts=1).objective == pytest.approx(best)


@pytest.mark.parametrize("seed", [0, 5])
def test_free_frequencies_equal_brute_force(seed):
    tables, instance, parameters = coarse(seed, last_hour=7, frequency_delta=1)
    best = most_profit(tables, outside_options(instance), hours=(6,), frequency_delta=1)
    assert solved(instance, parameters, method="direct").objective == pytest.approx(best)
    assert solved(instance, parameters, restarts=1).objective == pytest.approx(best)


@pytest.mark.parametrize("seed", range(2))
def test_the_default_comes_within_half_a_percent_of_a_proven_optimum(seed):
    tables = random_airline(seed, round_trips=(2, 1))
    tables["fleet"]["aircraft"] = [1, 1 + seed]
    instance, parameters = prepared(tables, carrier="XX", date=DAY, period_minutes=120)
    direct, default = (
        solved(instance, parameters, 1e-4, method="direct"),
        solved(instance, parameters),
    )
    assert (direct.status, default.status, default.bound) == ("optimal", "feasible", None)
    assert 0.995 * direct.objective <= default.objective <= direct.bound + 0.01


@pytest.mark.parametrize(("legs", "aircraft"), [(ONE_AIRCRAFT, 1), (AT_THE_PEAKS, 2)])
def test_the_two_airport_example_needs_one_aircraft_or_two(legs, aircraft):
    outcome = solved(*prepared(shuttle_airline(legs), method="baseline-0"))
    assert (
        outcome.metrics["aircraft_used"] == outcome.tables["flights"]["tail"].nunique() == aircraft
    )
    assert outcome.metrics["profit_gain"] == 0


@pytest.mark.parametrize("shadow", [0, 0.03])
def test_with_ample_seats_shares_are_those_of_the_attraction_model(shadow):
    """Equation (3.3), with rivals who leave today's flights at 9:00 and 15:00 a quarter."""
    instance, parameters = prepared(
        shuttle_airline(ONE_AIRCRAFT), shadow_fraction=shadow, period_minutes=180
    )
    outcome = solved(instance, parameters, method="direct")
    flights = departures(outcome).query("origin == 'AAA'")
    hours = flights["departure"].dt.hour + flights["departure"].dt.minute / 60
    pull = np.exp(np.interp(hours, *zip(*parameters.utility_by_hour, strict=True)))
    today = np.exp([0.1225, 0.25]).sum()
    outside = today / 0.25 - (1 - shadow) * today
    shares = pull / (outside + (1 - shadow) * pull.sum())
    assert flights["passengers"].to_numpy() / 400 == pytest.approx(shares)
    assert shares.sum() > 0.25


def test_a_full_flight_spills_its_passengers_to_the_other():
    """The evening flight would draw 55.7 of 100. Capped at 52, a part of the rest fly earlier."""
    outcome = solved(*prepared(shuttle_airline(AT_THE_PEAKS, seats=52), method="baseline-0"))
    morning, evening = np.exp([0.1225, 0.35])
    recaptured = (400 - 52) * morning / (morning + 3 * (morning + evening))
    assert departures(outcome)["passengers"][:2].tolist() == pytest.approx([recaptured, 52])


def test_each_baseline_stays_as_near_to_today_as_it_may_and_does_no_worse_than_the_last():
    names = ("0", "1", "2-a", "2-b", "3-b")
    outcomes = [solved(*small_example(), method=f"baseline-{name}") for name in names]
    today = departures(outcomes[0])["departure"]
    shifts = [(departures(each)["departure"] - today).abs().max() for each in outcomes[:4]]
    assert shifts == [pd.Timedelta(minutes=minutes) for minutes in (0, 0, 15, 30)]
    assert (np.diff([each.objective for each in outcomes]) > -0.01).all()
    assert {each.bound for each in outcomes} == {None}


def test_a_warm_start_climbs_the_narrower_baselines_to_the_same_optimum():
    narrower, cold = (solved(*small_example(), method=f"baseline-2-{each}") for each in "ab")
    warm = solved(*small_example(), method="baseline-2-b", warm_start=True)
    assert re.findall(r"Solving (\S+) for a warm start", warm.log) == ["baseline-1", "baseline-2-a"]
    assert warm.objective == pytest.approx(cold.objective)
    progress = warm.tables["progress"]
    assert (progress.diff().dropna() > 0).all(axis=None)
    assert progress["profit"].iloc[-1] == warm.objective
    assert np.isclose(progress["profit"], narrower.objective).any()


def test_baseline_3_offers_the_five_flights_of_the_thesis_between_hubs():
    legs = (("AAA", "BBB", 14), ("AAA", "BBB", 18), ("BBB", "AAA", 8), ("BBB", "AAA", 9))
    instance, parameters = prepared(shuttle_airline(legs), method="baseline-3-a")
    space = baseline_space(instance.network, instance.today, [0, 1], parameters)
    expected = [hour + shift for hour in (10, 14, 16, 18, 21) for shift in (-0.25, 0, 0.25)]
    assert (np.flatnonzero(space.slots[0]) / 4).tolist() == expected


@pytest.mark.parametrize("method", HEURISTICS)
def test_each_heuristic_gains_and_claims_no_bound(method):
    problem = prepared(shuttle_airline(), period_minutes=30, last_departure_hour=15)
    outcome = solved(*problem, method=method)
    assert (outcome.status, outcome.bound) == ("feasible", None)
    assert outcome.metrics["profit_gain"] > 0
    assert "Phase II" in outcome.log


def test_symmetry_binds_only_where_both_directions_are_as_frequent():
    """AAA-BBB has two flights and BBB-AAA one, since an aircraft comes home by way of CCC."""
    legs = [
        ("AAA", "BBB", 6),
        ("BBB", "AAA", 9),
        ("AAA", "BBB", 12),
        ("BBB", "CCC", 15),
        ("CCC", "AAA", 21),
    ]
    outcome = solved(*prepared(shuttle_airline(legs), period_minutes=180), method="heuristic-7")
    assert outcome.metrics["flights_per_day"] == 5


def test_a_method_too_large_for_memory_says_so():
    outcome = solved(*small_example(), method="direct", max_memory_gb=0.001)
    assert outcome.status == "no_solution"
    assert "max_memory_gb is 0.001" in outcome.message


def test_a_heuristic_says_when_only_its_first_phase_fitted():
    problem = prepared(
        shuttle_airline([("AAA", "BBB", 9), ("BBB", "AAA", 12)]),
        period_minutes=5,
        first_departure_hour=9,
        last_departure_hour=13,
    )
    outcome = solved(*problem, method="heuristic-1", max_memory_gb=30 * BYTES_PER_VARIABLE / 1e9)
    assert outcome.status == "feasible"
    assert "this is Phase I's timetable. Not tried" in outcome.message


def test_each_breakdown_adds_up_to_the_comparison():
    problem = prepared(
        example_tables(), carrier="XX", fare_spread=1, taste_contrast=2, hubs=["DEN"]
    )
    tables = solved(*problem, method="baseline-0").tables
    totals = tables["comparison"].set_index("timetable")
    for name in ("connectivity", "airport_revenue", "sales"):
        revenue = tables[name].groupby("timetable")["revenue"].sum()
        assert revenue.to_dict() == pytest.approx(totals["revenue"].to_dict())
    routes = tables["connectivity"].query("timetable == 'plan'").set_index("route")
    leaving = tables["flights"].query("origin == 'DEN'")
    assert routes.loc["hub-spoke", ["itineraries", "seats"]].tolist() == [
        len(leaving),
        leaving["seats"].sum(),
    ]
    assert routes["passengers"]["spoke-hub-spoke"] == pytest.approx(
        totals["connecting_passengers"]["plan"]
    )


def test_the_default_is_repeatable_and_may_keep_the_fleets():
    problem = prepared(shuttle_airline(), period_minutes=120)
    first, second = (solved(*problem, refleet=False, restarts=1) for _ in range(2))
    pd.testing.assert_frame_equal(first.tables["flights"], second.tables["flights"])
    assert first.metrics["profit_gain"] > 0


def test_fleets_taken_in_pairs_do_as_well_as_all_together(monkeypatch):
    tables = random_airline(1)
    tables["fleet"].loc[2] = ["largest", 150, 1]
    problem = prepared(tables, carrier="XX", date=DAY, period_minutes=180, restarts=1)
    monkeypatch.setattr("headway.models.timetable.search.annealing.polish.LARGEST_MODEL", 0)
    together = solved(*problem).objective
    for limit in ("FEW_FLEETS", "FEW_CHOICES"):
        monkeypatch.setattr(f"headway.models.timetable.search.annealing.reassign.{limit}", 0)
    assert solved(*problem).objective == pytest.approx(together, rel=0.005)


def test_a_clean_slate_is_still_measured_against_today():
    instance, parameters = prepared(
        shuttle_airline(), clean_slate=True, restarts=1, period_minutes=60
    )
    assert solved(instance, parameters).metrics["profit_gain"] > 0


def test_business_passengers_buy_the_high_fare_more_than_leisure_ones():
    options = {
        "fare_spread": 1.5,
        "business_share": 0.25,
        "taste_contrast": 2,
        "method": "baseline-0",
    }
    trips = solved(*prepared(shuttle_airline(), **options)).tables["itineraries"]
    sold = trips.groupby(["passenger_type", "fare_class"])["passengers"].sum()
    assert sorted(trips["fare"].unique()) == pytest.approx([110, 290])
    assert sold["business", "high"] / sold["business", "low"] == pytest.approx(
        np.exp(-0.00117 * 90)
    )
    assert sold["leisure", "high"] / sold["leisure", "low"] == pytest.approx(np.exp(-0.00117 * 360))


def test_a_merger_earns_from_new_connections_then_from_retiming_then_from_costs():
    west = flights_table([("AAA", "BBB", 6), ("BBB", "AAA", 12)], 300)
    east = flights_table([("BBB", "CCC", 9), ("CCC", "BBB", 21)], 300, carrier="ZZ")
    sales = [("AAA", "BBB", "XX", 50, 200), ("BBB", "CCC", "ZZ", 50, 200)]
    sales += [(*ends, "XX", 30, 400) for ends in (("AAA", "CCC"), ("CCC", "AAA"))]
    tables = {
        "flights": pd.concat([west, east]),
        "markets": markets_table(sales),
        "airports": AIRPORTS,
    }
    merged = prepared(tables, carrier="XX", merge_with="ZZ", period_minutes=180, method="direct")
    as_today = solved(*merged, method="baseline-0")
    fixed, new = solved(*merged, merged_timetable="fixed"), solved(*merged)
    cheaper = solved(*merged, cost_reduction=0.05)
    assert as_today.tables["comparison"]["connecting_passengers"].gt(0).tolist() == [0, 0, 1]
    assert fixed.tables["comparison"]["timetable"].tolist() == ["today", "apart", "plan"]
    assert 0 <= fixed.metrics["merger_gain"] < new.metrics["merger_gain"]
    assert (fixed.bound, new.status) == (None, "optimal")
    assert max(as_today.objective, fixed.objective) < new.objective
    assert cheaper.objective - new.objective == pytest.approx(0.05 * new.metrics["operating_cost"])


@pytest.mark.parametrize(
    ("frequencies", "aircraft", "reason"),
    [
        ([1, 2, 1, 1], 9, "BBB has 2 arrivals a day and 3 departures.*its own row"),
        ([6, 6, 6, 6], 1, "The fleet's 2 aircraft cannot fly these flights.*Add aircraft"),
        ([7, 7, 1, 1], 9, "AAA-BBB needs 7 flights a day, but has only 6 .*Lower period_minutes"),
        ([1, 1, 1, 1], 0, "The fleet has no aircraft"),
    ],
)
def test_an_impossible_network_is_explained(frequencies, aircraft, reason):
    tables = random_airline(0)
    tables["segments"]["flights_per_day"], tables["fleet"]["aircraft"] = frequencies, aircraft
    outcome = solved(*prepared(tables, carrier="XX", date=DAY, period_minutes=180))
    assert outcome.status == "infeasible"
    assert re.search(reason, outcome.message)


def test_a_fleet_smaller_than_todays_needs_another_timetable():
    fleet = pd.DataFrame({"aircraft_type": ["1000 seats"], "seats": [1000], "aircraft": [1]})
    problem = prepared(
        {**shuttle_airline(AT_THE_PEAKS), "fleet": fleet}, restarts=1, period_minutes=180
    )
    for method in ("baseline-0", "baseline-1"):
        refused = solved(*problem, method=method)
        assert refused.status == "no_solution"
        assert "needs 2 aircraft of 1000 seats" in refused.message
    assert solved(*problem).metrics["aircraft_used"] == 1


def test_an_airline_that_only_loses_may_fly_nothing():
    problem = prepared(
        shuttle_airline(seats=5000), frequency_delta=1, restarts=1, period_minutes=180
    )
    assert solved(*problem).metrics["flights_per_day"] == 0
