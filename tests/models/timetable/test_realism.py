"""Preferred times, load factors, the real day, and what is published about a plan's gain."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from headway.engine.execution.executor import InlineExecutor
from headway.engine.outcomes import table_faults
from headway.models.contract import SolvedPoint
from headway.models.timetable import MODEL
from headway.schemas.aviation import FLIGHTS
from headway.schemas.errors import HeadwayError
from headway.schemas.study import SolverSettings
from tests.data.loading import load, written
from tests.models.timetable.airlines import example_tables, prepared, shuttle_airline, solved
from tests.shared_data import shared

PREFERRED = {"utility_per_minute_off": -0.01}
TWICE_DAILY = [(*ends, hour) for ends in (("AAA", "BBB"), ("BBB", "AAA")) for hour in (7, 19)]


def point(tables, **parameters):
    instance, values = prepared(tables, **parameters)
    found = solved(instance, values)
    return SolvedPoint(
        "id", {}, values, instance, found.status, found.objective, found.metrics, found.tables
    )


def follow_up(*points):
    tables = MODEL.follow_up(points, InlineExecutor(SolverSettings()))
    assert list(table_faults(MODEL, tables, are_a_plan=False)) == []
    return tables


@cache
def bunching(**parameters):
    files = shared("../cases/timetable-bunching").glob("*.csv")
    tables = {file.stem: pd.read_csv(file, dtype={"aircraft_type": str}) for file in files}
    return point(tables, carrier="AS", period_minutes=30, restarts=1, **parameters)


@cache
def numbered_example():
    tables = example_tables()
    # The first two legs are one through flight.
    tables["flights"]["flight_number"] = [str(max(65, 64 + at)) for at in range(28)]
    return point(tables, carrier="XX", restarts=1, horizon_days=3, cost_per_change=10)


def test_with_preferred_times_a_route_keeps_its_morning():
    bunched, spread = (
        each.tables["flights"].groupby("origin")["departure"].min().dt.hour
        for each in (bunching(), bunching(**PREFERRED))
    )
    assert (bunched >= 16).all()
    assert (spread <= 8).all()
    assert bunching(**PREFERRED).metrics["profit_gain"] < 0.1 < bunching().metrics["profit_gain"]


def test_the_released_defaults_are_cautioned_when_a_plan_bunches():
    bunched, tables = bunching(), follow_up(bunching())
    said = " ".join(MODEL.brief(bunched, tables).cautions)
    for words in (
        "by more than 60 minutes",
        "within 30 minutes of another",
        "with preferred times",
    ):
        assert words in said
    assert tables["repricing"].set_index("assumption")["profit_gain"]["preferred times"] < 0


def test_preferred_times_are_calibrated_to_the_share_and_follow_the_profile():
    even = point(shuttle_airline(TWICE_DAILY), method="baseline-0", **PREFERRED)
    assert even.tables["flights"]["passengers"].tolist() == pytest.approx([50] * 4)
    assert set(even.tables["itineraries"]["preferred_hour"]) == {6, 18}
    profile = [[11, 3], [12, 1]]
    early = point(
        shuttle_airline(TWICE_DAILY),
        method="baseline-0",
        demand_by_hour=profile,
        taste_contrast=2,
        **PREFERRED,
    )
    morning, evening = early.tables["flights"].query("origin == 'AAA'")["passengers"]
    assert morning + evening == pytest.approx(100)
    assert morning > 2 * evening


def test_no_time_of_day_is_better_than_another_under_an_even_profile():
    instance, _ = prepared(shuttle_airline(), demand_by_hour=[[0, 1]], **PREFERRED)
    attractiveness = np.exp(instance.demand.departure_utility).sum(axis=2)
    assert np.ptp(attractiveness) < 1e-9


def test_demand_is_scaled_to_the_load_factor():
    full = point(shuttle_airline(seats=200), method="baseline-0", target_load_factor=0.84)
    assert full.instance.demand_scale == pytest.approx(1.68, abs=0.002)
    assert full.metrics["load_factor_today"] == pytest.approx(0.84, abs=0.001)
    half = point(shuttle_airline(seats=200), method="baseline-0")
    assert half.metrics["load_factor"] == half.metrics["load_factor_today"] == pytest.approx(0.5)
    assert "come out 50% full" in " ".join(MODEL.brief(half, {}).cautions)
    with pytest.raises(HeadwayError, match="84% is out of reach"):
        prepared(shuttle_airline(seats=100_000), target_load_factor=0.84)


def test_refleeting_keeps_the_flights_that_dropping_loses():
    tables = shuttle_airline([*TWICE_DAILY, ("AAA", "CCC", 12)])
    tables["flights"]["seats"] = [100, 100, 100, 150, 100]
    dropped, settled = (
        point(tables, method="baseline-0", unbalanced=way).tables for way in ("drop", "refleet")
    )
    assert (len(dropped["flights"]), len(settled["flights"])) == (2, 4)
    changes = settled["changes"]
    assert (changes["aircraft_type_scheduled"] != changes["aircraft_type_today"]).sum() == 1


def test_rounding_keeps_an_aircrafts_connection():
    """It turns in just the 40 minutes allowed. At 9:15 and 11:45, the nearest, it could not."""
    tables = shuttle_airline([("AAA", "BBB", 9 + 8 / 60), ("BBB", "AAA", 11 + 48 / 60)])
    tables["flights"]["tail"] = "N1"
    needed = [
        prepared(tables, min_turn_minutes=40, unbalanced=way)[0].network.available.sum()
        for way in ("drop", "refleet")
    ]
    assert needed == [2, 1]


def test_each_flight_keeps_its_number_and_route():
    tables = numbered_example().tables
    given = example_tables()["flights"].assign(number=[max(65, 64 + at) for at in range(28)])
    flown = tables["flights"].merge(tables["changes"][["flight_id", "flight_id_today"]])
    flown = flown.set_index("flight_id_today").loc[given["flight_id"]]
    assert flown["flight_number"].astype(int).tolist() == given["number"].tolist()
    assert flown["destination"].tolist() == given["destination"].tolist()
    assert flown["flight_id"].str[11:].tolist()[:3] == ["XX65-DEN", "XX65-LAX", "XX66"]


def test_the_plan_reads_back_from_ssim(tmp_path):
    content = MODEL.files(numbered_example())["timetable.ssim"]
    assert {len(line) for line in content.splitlines()} == {200}
    read = load(FLIGHTS, str(written(tmp_path, content, "plan.ssim")), source="ssim")
    columns = ["departure_utc", "origin", "destination", "carrier", "flight_number", "seats"]
    columns += ["departure", "arrival", "arrival_utc"]
    planned = numbered_example().tables["flights"]
    assert sorted(read[columns].values.tolist()) == sorted(planned[columns].values.tolist())


def test_the_sources_add_up_to_the_gain_and_fleets_alone_are_only_fleets():
    tables = shuttle_airline()
    tables["fleet"] = pd.DataFrame({"aircraft_type": ["small"], "seats": 120, "aircraft": 1})
    refleeted = point(tables, method="baseline-1")
    gains = follow_up(refleeted)["gain_sources"]["profit_gain"].tolist()
    assert gains == pytest.approx([refleeted.metrics["profit_gain"], 0, 0, 0], abs=1e-9)
    example = numbered_example()
    study_tables = follow_up(example)
    sources = study_tables["gain_sources"].set_index("source")
    assert sources["profit_gain"].sum() == pytest.approx(example.metrics["profit_gain"])
    assert sources["gain"]["cost of changes"] == pytest.approx(
        -10 * example.metrics["flights_changed"]
    )
    findings = MODEL.findings([example], study_tables)
    assert findings.recommended == ["id"]
    assert "Its gain is made of fleets" in findings.sentences[1]


def test_repricing_at_more_demand_is_todays_and_the_plans_profit_at_that_demand():
    tables = shuttle_airline()
    plan = point(tables, method="baseline-2-b")
    row = follow_up(plan)["repricing"].set_index("assumption").loc["10% more demand"]
    compared = plan.tables["comparison"].set_index("timetable").loc[["today", "plan"]]
    expected = 1.1 * compared["revenue"] - compared["operating_cost"]
    assert [row["profit_today"], row["profit"]] == pytest.approx(expected.tolist())


def through_airline():
    """Flight 1 stops at BBB for an hour. Its first leg would earn more in the evening."""
    legs = [("AAA", "BBB", 9), ("BBB", "CCC", 12), ("CCC", "BBB", 18), ("BBB", "AAA", 18)]
    tables = shuttle_airline(legs)
    tables["flights"]["flight_number"] = list("1123")
    tables["fleet"] = pd.DataFrame({"aircraft_type": ["1000 seats"], "seats": 1000, "aircraft": 4})
    return tables


@pytest.mark.parametrize("method", ["direct", "anneal"])
def test_a_through_flight_that_breaks_is_named_unless_it_is_pinned(method):
    rules = {"method": method, "period_minutes": 60, "restarts": 1, "cost_per_change": 1}
    free, pinned = (
        point(through_airline(), pin_through_flights=pin, **rules) for pin in (False, True)
    )
    said, unsaid = (" ".join(MODEL.brief(each, {}).cautions) for each in (free, pinned))
    assert "now change fleet there: 1." in said
    assert "through flights" not in unsaid
    assert pinned.tables["changes"].query("flight_number == '1'")["change"].tolist() == ["none"] * 2
    audit = MODEL.check(pinned.instance, pinned.parameters, free.tables)
    assert "is pinned, but has changed" in " ".join(audit.violations)


def test_markets_that_do_not_fit_the_flights_are_a_caution():
    tables = through_airline()  # Nobody flies to or from CCC.
    roomy = point(tables, method="baseline-0")
    tables["markets"]["passengers_per_day"] *= 20
    crowded = point(tables, method="baseline-0")
    said, unsaid = (" ".join(MODEL.brief(each, {}).cautions) for each in (crowded, roomy))
    assert "Of its 4 flights, 2 are sold out and 2 fill under 10%" in said
    assert "sold out" not in unsaid


def test_the_briefing_gives_the_same_gain_as_the_results():
    example = numbered_example()
    profit = MODEL.brief(example, {}).changes[0]
    assert profit.planned / profit.today - 1 == pytest.approx(example.metrics["profit_gain"])
