"""Each of the airline's rules binds the default search, the MILPs and the checker alike."""

from functools import cache
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

from headway.models.timetable import MODEL
from headway.models.timetable.rules.counts import find_counts
from headway.schemas.errors import HeadwayError
from tests.models.timetable.airlines import (
    DAY,
    example_tables,
    prepared,
    random_airline,
    shuttle_airline,
    solved,
)

LEGS = [("AAA", "BBB", hour) for hour in (7, 11, 15)] + [("BBB", "AAA", h) for h in (10, 14, 18)]
FLEET = pd.DataFrame(
    {"aircraft_type": ["1000 seats", "small"], "seats": [1000, 60], "aircraft": [3, 3]}
)
COARSE = {"period_minutes": 60, "restarts": 1}
LIMIT = {"airport": ["BBB"], "window_minutes": 180}
RULES = {
    "moves more than max_move_minutes": ({"max_move_minutes": 60}, {}),
    "is pinned": ({"pinned_flights": ["XX0"]}, {}),
    "minutes apart": ({"min_spacing_minutes": 120}, {}),
    "on the ground at once, over 1": ({"max_on_ground": {"AAA": 1, "BBB": 1}}, {}),
    "on the ground at once": ({"keep_peaks": True}, {}),
    "departures in a window": (
        {},
        {
            "airport_limits": pd.DataFrame(
                LIMIT | {"start": "16:30", "end": "06:00", "departures": 0}
            )
        },
    ),
    "movements in a window": (
        {},
        {
            "airport_limits": pd.DataFrame(
                LIMIT | {"start": "00:00", "end": "24:00", "movements": 2}
            )
        },
    ),
    "small may not fly": ({}, {"fleet": FLEET.assign(range_miles=[None, 300])}),
}


def airline(parameters=(), **tables):
    return prepared(shuttle_airline(LEGS) | {"fleet": FLEET} | tables, **COARSE, **dict(parameters))


@cache
def unruly():
    return solved(*airline(), method="direct")


@pytest.mark.parametrize("fault", RULES)
def test_a_rule_binds_the_checker_and_every_method(fault):
    parameters, tables = RULES[fault]
    problem = airline(parameters, **tables)
    assert fault in " ".join(MODEL.check(*problem, unruly().tables).violations)
    direct, default = solved(*problem, method="direct"), solved(*problem)
    assert direct.status == "optimal"
    assert direct.objective < unruly().objective - 0.01
    assert default.objective == pytest.approx(direct.objective, rel=0.01)
    assert solved(*problem, method="heuristic-1").objective <= direct.objective + 0.01


@pytest.mark.parametrize("cost", [0, 300])
def test_moves_and_their_cost_equal_brute_force(cost):
    """Each of the 81 timetables within an hour of today's is priced as a day of its own."""
    hours, ends = np.array([8, 10, 15, 21]), [("AAA", "BBB")] * 2 + [("BBB", "AAA")] * 2
    tables = shuttle_airline([(*pair, hour) for pair, hour in zip(ends, hours, strict=True)])
    tables["fleet"] = FLEET[:1].assign(aircraft=9)
    instance, parameters = prepared(tables, max_move_minutes=60, cost_per_change=cost, **COARSE)
    clock, utility = zip(*parameters.utility_by_hour, strict=True)

    def revenue(times):
        offered, today = (
            np.exp(np.interp(t, clock, utility)).reshape(2, 2).sum(1) for t in (times, hours)
        )
        return (200 * 400 * offered / (offered + 3 * today)).sum()

    gain, changed = max(
        (
            revenue(hours + shifts) - revenue(hours) - cost * np.count_nonzero(shifts),
            np.count_nonzero(shifts),
        )
        for shifts in product((-1, 0, 1), repeat=4)
        if shifts[:2] != (1, -1)
    )
    today = solved(instance, parameters, method="baseline-0").objective
    for method in ("direct", "anneal"):
        outcome = solved(instance, parameters, method=method)
        assert outcome.objective - today == pytest.approx(gain, abs=0.02)
        assert outcome.metrics["flights_changed"] == changed


def test_annealing_alone_keeps_every_rule_on_the_example(monkeypatch):
    monkeypatch.setattr("headway.models.timetable.search.annealing.polish.LARGEST_MODEL", 0)
    rules = {"max_move_minutes": 45, "keep_peaks": True, "min_spacing_minutes": 90}
    problem = prepared(
        example_tables(),
        carrier="XX",
        restarts=1,
        cost_per_change=20,
        pinned_flights="XX10",
        **rules,
    )
    outcome = solved(*problem)
    changes = outcome.tables["changes"].set_index("flight_id_today")
    assert outcome.metrics["profit_gain"] > 0
    assert changes["moved_minutes"].abs().max() == 45
    assert changes.loc["XX10", "change"] == "none"


@pytest.mark.parametrize(
    ("reach", "routes", "allowed"),
    [
        ("any", None, 16),
        ("range", None, 16),
        ("airports", None, 8),
        ("routes", None, 8),
        ("airports", ("large", "BOI", "DEN"), 2),
    ],
)
def test_a_fleet_reaches_what_it_flies_today_or_the_routes_given(reach, routes, allowed):
    tables = example_tables()
    if routes:
        columns = ["aircraft_type", "origin", "destination"]
        tables["fleet_routes"] = pd.DataFrame([routes], columns=columns)
    network = prepared(tables, carrier="XX", fleet_reach=reach)[0].network
    assert network.may_fly[:, network.fleets.index("large")].sum() == allowed


@pytest.mark.parametrize(
    ("start", "end", "minutes", "most"),
    [("21:00", "09:00", 240, 1), ("12:00", "12:00", 600, 2), ("22:00", "03:00", 60, 0)],
)
def test_the_search_reads_limits_across_midnight_as_a_count_by_hand_does(start, end, minutes, most):
    row = {"start": start, "end": end, "window_minutes": minutes, "departures": most}
    instance, parameters = airline(airport_limits=pd.DataFrame(LIMIT | row))
    network, first = instance.network, int(start[:2])
    counts = find_counts(instance, parameters, np.ones_like(network.may_depart))
    (segment,) = np.flatnonzero(network.origin == network.airports.index("BBB"))
    span = (int(end[:2]) - first) % 24 or 24
    for hours in combinations(range(24), 3):
        since = [(hour - first) % 24 for hour in hours]
        fullest = max(
            sum(opens <= each < min(opens + minutes / 60, span) for each in since)
            for opens in range(span)
        )
        used = np.zeros(network.may_depart.shape, int)
        used[segment, hours] = 1
        assert (counts.matrix @ used.ravel() <= counts.most).all() == (fullest <= most), hours


def test_a_curfew_that_no_allowed_move_escapes_is_named():
    curfew = pd.DataFrame(LIMIT | {"start": "06:00", "end": "13:00", "arrivals": 0})
    problem = airline({"max_move_minutes": 60}, airport_limits=curfew)
    outcome, baseline = solved(*problem), solved(*problem, method="baseline-1")
    assert (outcome.status, baseline.status) == ("infeasible", "no_solution")
    assert "at most 0 arrivals at BBB" in outcome.message


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"pinned_flights": ["XX9"]}, "'XX9' is not one of today's flights"),
        ({"max_on_ground": {"ZZZ": 1}}, "no flight serves 'ZZZ'"),
        ({"max_move_minutes": 30, "frequency_delta": 1}, "needs frequency_delta: 0"),
    ],
)
def test_a_rule_that_cannot_apply_is_refused(parameters, message):
    with pytest.raises(HeadwayError, match=message):
        airline(parameters)


def test_a_rule_measured_from_today_needs_a_timetable_today():
    with pytest.raises(HeadwayError, match="max_move_minutes is measured from today's"):
        prepared(random_airline(0), carrier="XX", date=DAY, max_move_minutes=0)


@pytest.mark.parametrize(
    ("table", "column", "value", "fault"),
    [
        ("changes", "change", "none", "is misstated"),
        ("changes", "moved_minutes", 1.0, "is misstated"),
        ("changes", "aircraft_type_today", "small", "is misstated"),
        ("changes", "flight_id_today", "XX0", "do not hold each flight once"),
        ("flights", "flight_number", "99", "has lost its number"),
        ("comparison", "load_factor", 0.5, "misstates today's load factor"),
    ],
)
def test_the_checker_rejects_an_untrue_account(table, column, value, fault):
    tables = unruly().tables | {table: unruly().tables[table].assign(**{column: value})}
    assert fault in " ".join(MODEL.check(*airline(), tables).violations)
