"""Schedules that repeat, pairings carried in or kept, money, and the bases' shares."""

import pandas as pd
import pytest

from headway.models.crew import MODEL
from headway.models.crew.search import family
from headway.schemas.errors import InputError, StudyError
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

# The first flight of the week comes in from B, where the last one ends.
WEEK = flights_of(("BA", 8, 10), ("AB", 163, 165), tail=["1", "2"])


def test_a_pairing_wraps_round_the_week_and_reads_in_order():
    assert solved(WEEK).metrics["uncovered_flights"] == 2
    outcome = solved(WEEK, repeat_days=7, briefing_minutes=60, debriefing_minutes=15)
    legs = outcome.tables["pairings"]
    times = legs[["report", "departure", "arrival", "release"]].map("{:%d %H:%M}".format)
    assert legs[["flight_id", "origin", "duty"]].join(times).to_numpy().tolist() == [
        ["f1", "A", 1, "09 18:00", "09 19:00", "09 21:00", "09 21:15"],
        ["f0", "B", 2, "10 07:00", "10 08:00", "10 10:00", "10 10:15"],
    ]
    for given in (legs, legs.drop(columns="flight_id")):
        again = solved({"flights": WEEK, "pairings": given}, repeat_days=7)
        assert (again.status, again.objective) == ("feasible", 8)


def test_delay_passes_round_the_end_of_the_week():
    late = WEEK.assign(departure_delay=[0, 200], arrival_delay=[0, 200])
    outcome = solved(late, repeat_days=7, root_delays="replayed")
    assert outcome.metrics["crew_delay_minutes"] == 200 - (11 - 8) * 60


def test_a_week_by_local_clocks_may_be_longer_in_utc():
    flights = flights_of(
        ("AB", 0.5, 4), ("BA", 167.5, 176), ("AB", 30, 34), ("BA", 108, 117)
    ).assign(origin=["JFK", "SEA"] * 2, destination=["SEA", "JFK"] * 2)
    flights[["departure", "arrival"]] += pd.Timedelta(days=35)
    outcome = solved(flights, bases="SEA", repeat_days=7, costs=COSTS)
    assert (outcome.status, outcome.metrics["uncovered_flights"]) == ("optimal", 0)


def test_more_than_one_period_is_refused():
    with pytest.raises(StudyError, match="Give one period only"):
        prepared(WEEK, repeat_days=6)
    with pytest.raises(ValueError, match="should fit in 'repeat_days'"):
        prepared(WEEK, repeat_days=1)


def test_a_pairing_is_carried_in_from_the_plan_before():
    flights = flights_of(("AB", 20, 22), ("BA", 32, 34), ("AB", 36, 37), ("BA", 38, 39))
    before = solved(flights, away_ratio=1).tables["pairings"]
    outcome = solved({"flights": flights[1:], "carried_pairings": before})
    assert (outcome.status, outcome.objective) == ("optimal", 4)
    assert outcome.tables["carried_in"][["pairing", "flight_id"]].to_numpy().tolist() == [
        ["1", "f1"]
    ]
    assert outcome.tables["pairings"]["pairing"].tolist() == ["2", "2"]
    assert outcome.tables["uncovered"].empty
    with pytest.raises(InputError, match=r"f9 is not in flights. Its pairing is under way"):
        prepared({"flights": flights[1:], "carried_pairings": pairings_of("f0 f1 f9")})


def test_costs_in_money_worked_by_hand():
    flights = flights_of(("AB", 8, 10), ("AB", 9, 11), ("BA", 56, 58))
    hotels = pd.DataFrame({"airport": ["B"], "cost": [150]})
    outcome = solved({"flights": flights, "hotels": hotels}, costs=COSTS)
    expected = {
        "pay_cost": 200 * (50 + 49) / 4,
        "hotel_cost": 150 * 4,
        "per_diem_cost": 9 * (50 + 49),
        "deadhead_cost": 20 + 50 * 2,
    }
    assert {name: outcome.metrics[name] for name in expected} == pytest.approx(expected)
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(sum(expected.values())))
    with pytest.raises(StudyError, match=r"needs costs.pay_per_hour"):
        prepared({"flights": flights, "hotels": hotels})


def test_a_dear_hotel_moves_the_layover():
    flights = flights_of(("AB", 8, 10), ("BC", 11, 13), ("BC", 31, 32), ("CA", 33, 35))
    for dear, other in ("BC", "CB"):
        tables = {"flights": flights, "hotels": pd.DataFrame({"airport": [dear], "cost": [900]})}
        legs = solved(tables, costs={"pay_per_hour": 100}).tables["pairings"]
        assert other in set(legs[legs["duty"] == 2].groupby("pairing")["origin"].first())


SHARES = [{"A": {"most": 0.3}}, {"A": {"least": 0.7}}, {"B": {"least": 0.45, "most": 0.55}}]


@pytest.mark.parametrize("seed", range(6))
def test_shares_and_kept_pairings_equal_full_enumeration(seed):
    flights, bases = random_flights(seed, routes=("AB", "AC", "BC")), ["A", "B"]
    values = {"bases": bases, "max_legs_per_duty": 3, "base_shares": SHARES[seed % 3]}
    tables, previous = {"flights": flights}, []
    if seed >= 3:
        old = solved(flights, bases=bases, max_legs_per_duty=4, penalties="NLC-B757").tables[
            "pairings"
        ]
        marked = old["deadhead"].map({True: "*", False: ""}) + old["flight_id"]
        previous = marked.groupby(old["pairing"]).agg(" ".join).tolist()
        tables["previous_pairings"] = old
        values["broken_pairing_hours"] = 3 * (seed - 3) ** 2 + 0.5
    cost, _ = cheapest_partition(flights, prepared(flights, **values)[1], previous)
    outcome = solved(tables, **values)
    assert outcome.status == "optimal", outcome.message
    assert outcome.objective == pytest.approx(cost)


def test_shares_that_cannot_be_kept_are_named():
    flights = flights_of(("AC", 8, 10), ("CA", 11, 13), ("BD", 8, 9), ("DB", 11, 12))
    values = {"bases": ["A", "B"], "base_shares": {"A": {"most": 0.5}}}
    outcome = solved(flights, **values)
    assert outcome.status == "infeasible"
    assert "at most 0.5 for A" in outcome.message
    given = solved({"flights": flights, "pairings": pairings_of("f0 f1", "f2 f3")}, **values)
    assert "at most 0.5 for A by 1.0 hours" in given.message
    with pytest.raises(ValueError, match="should include 1"):
        prepared(flights, bases=["A"], base_shares={"A": {"most": 0.5}})


def test_replanning_keeps_pairings_at_a_price_and_says_what_changed():
    flights = flights_of(("AB", 8, 9), ("BA", 10, 11), ("AB", 12, 13), ("BA", 14, 15))
    tables = {"flights": flights, "previous_pairings": pairings_of("f0 f1", "f2 f3", "f7 f8")}
    kept, merged = (solved(tables, broken_pairing_hours=hours) for hours in (3, 1))
    assert (kept.status, kept.objective, merged.objective) == ("optimal", 8 + 3, 4 + 3)
    assert kept.tables["pairings"]["pairing"].tolist() == ["p0", "p0", "p1", "p1"]
    assert kept.tables["changes"][["pairing", "change"]].to_numpy().tolist() == [["p2", "broken"]]
    assert merged.tables["changes"]["change"].tolist() == ["broken"] * 3 + ["new"]
    briefing = MODEL.brief(as_point(tables, merged, broken_pairing_hours=1), {})
    assert [(c.today, c.planned) for c in briefing.changes if c.label == "Pay"] == [(8, 4)]
    assert "It breaks 3 of 3 previous pairings. 1 had lost a leg" in " ".join(briefing.cautions)


def test_a_root_lp_that_time_cut_short_is_taken_up_again_after_the_dive(monkeypatch):
    flights, generate = random_flights(1), family.generate
    unhurried = solved(flights, gap=0.05)

    def out_of_time_once(master, pricer, context, tolerance):
        monkeypatch.setattr(family, "generate", generate)
        monkeypatch.setattr(family, "ROOT_SHARE", 0.4)
        return generate(master, pricer, context, tolerance)

    monkeypatch.setattr(family, "ROOT_SHARE", 0)
    monkeypatch.setattr(family, "generate", out_of_time_once)
    monkeypatch.setattr(family.Search, "_close_gap", lambda *_: None)
    assert solved(flights, gap=0.001).bound == pytest.approx(unhurried.bound, rel=0.005)
