from functools import cache

import pandas as pd
import pytest

from headway.models.timetable import MODEL
from tests.models.timetable.airlines import example_tables, prepared, solved

HOUR = pd.Timedelta(hours=1)


@cache
def planned():
    problem = prepared(example_tables(), carrier="XX", method="baseline-0", horizon_days=2)
    return *problem, solved(*problem).tables


def faults(tables=None, **changes):
    instance, parameters, sound = planned()
    audit = MODEL.check(
        instance, parameters.model_copy(update=changes), {**sound, **(tables or {})}
    )
    return "; ".join(audit.violations)


def test_it_accepts_a_sound_plan():
    assert faults() == ""


@pytest.mark.parametrize(
    ("table", "column", "change", "fault"),
    [
        ("flights", "origin", lambda _: "XYZ", "XYZ is not in the network"),
        ("flights", "destination", lambda _: "BOI", "has 1 flights, not 0"),
        ("flights", "seats", lambda seats: seats + 1, "there is no fleet"),
        ("flights", "arrival_utc", lambda time: time + HOUR, "does not take its block time"),
        ("flights", "departure_utc", lambda time: time + HOUR / 60, "a period of their own"),
        ("flights", "departure_utc", lambda time: time - 3 * HOUR, "outside the hours allowed"),
        ("flights", "departure_utc", lambda time: time + HOUR, "are not all the same"),
        ("flights", "departure", lambda time: time + HOUR, "is not its time in UTC"),
        ("flights", "departure_utc", lambda time: time + HOUR / 4, "flights have moved"),
        ("flights", "operating_cost", lambda cost: cost + 1, "its operating cost"),
        ("flights", "tail", lambda _: "another", "tails for"),
        ("flights", "passengers", lambda load: load + 1, "does not state its load"),
        ("flights", "seat_value", lambda value: value + 500, "not shown to be the most"),
        ("rotations", "flight_id", lambda _: "none", "do not hold each flight once"),
        ("rotations", "leg", lambda _: 2.5, "leaves from where it has not arrived"),
        ("rotations", "ground_minutes", lambda minutes: minutes + 15, "do not match its flights"),
        ("rotations", "ground_minutes", lambda minutes: minutes + 1440, "aircraft, but has"),
        ("rotations", "aircraft_type", lambda _: "large", "mixes fleets"),
        ("itineraries", "first_flight", lambda _: "none", "which is not flown"),
        ("itineraries", "destination", lambda _: "XYZ", "not on offer"),
        ("itineraries", "fare", lambda fare: fare + 1, "the wrong fare"),
        ("itineraries", "passengers", lambda _: 500, "more passengers than seats"),
        ("itineraries", "passengers", lambda _: 500, "than would choose to"),
        ("itineraries", "passengers", lambda count: count / 2, "not shown to be the most"),
    ],
)
def test_it_rejects_a_plan_with_one_cell_changed(table, column, change, fault):
    broken = planned()[2][table].astype({column: object})
    broken.loc[0, column] = change(broken.loc[0, column])
    assert fault in faults({table: broken.infer_objects()})


def test_it_rejects_one_tail_for_every_flight():
    assert "cannot fly its flights in turn" in faults(
        {"flights": planned()[2]["flights"].assign(tail="A")}
    )


@pytest.mark.parametrize(
    ("stricter", "fault"),
    [
        ({"min_turn_minutes": 120}, "turns in"),
        ({"max_connection_minutes": 50}, "not on offer"),
        ({"min_connection_minutes": 170}, "not on offer"),
        ({"max_circuity": 1}, "not on offer"),
    ],
)
def test_it_rejects_a_plan_under_stricter_rules(stricter, fault):
    assert fault in faults(**stricter)


def test_it_rejects_new_fleets_where_they_were_to_be_kept():
    flights = planned()[2]["flights"].assign(aircraft_type="large", seats=180)
    assert "fleets have changed" in faults({"flights": flights}, refleet=False)


@pytest.mark.parametrize("change", [-10, 10])
def test_it_prices_todays_timetable_again(change):
    comparison = planned()[2]["comparison"].copy()
    comparison.loc[comparison["timetable"] == "today", ["profit", "revenue"]] += change
    assert "misstates today's timetable" in faults({"comparison": comparison})


def test_it_rejects_a_comparison_without_today():
    comparison = planned()[2]["comparison"].query("timetable == 'plan'")
    assert "misstates today's timetable" in faults({"comparison": comparison})


def test_it_rejects_a_comparison_that_flatters_the_plan():
    comparison = planned()[2]["comparison"]
    assert "misstates" in faults(
        {"comparison": comparison.assign(profit=comparison["profit"] + 99)}
    )
