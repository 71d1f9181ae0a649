import numpy as np
import pandas as pd
import pytest

from benchmarks.baselines import shuttle_simpy
from headway import InputError, StudyError
from headway.engine.execution.executor import InlineExecutor
from headway.engine.inline import solve_instance
from headway.models.context import Context
from headway.models.contract import SolvedPoint
from headway.models.shuttle import MODEL
from headway.models.shuttle.parameters import SimulationParameters
from headway.models.shuttle.report.figures_simulation import frontier
from headway.models.shuttle.simulation.arrays import airport_arrays, operation_arrays
from headway.models.shuttle.simulation.events import simulate
from headway.models.shuttle.simulation.replications import Trial, replicate
from headway.models.shuttle.week import Service, hours_of_week
from headway.schemas.study import SolverSettings
from tests.models.shuttle.airports import prepared, tables_of, two_terminals

ALWAYS = hours_of_week(None, range(24))
DAYTIME = hours_of_week(None, range(8, 20))


def week(**buses):
    """From keywords such as RABR_large=3."""
    services = {Service(tuple(key.split("_")[0]), key.split("_")[1]): n for key, n in buses.items()}
    return {service: np.broadcast_to(n, 168).astype(np.int64) for service, n in services.items()}


def measure(tables, plan, is_open=ALWAYS, **settings):
    trial = Trial(plan, is_open, SimulationParameters(**settings))
    return replicate(prepared(tables)[0], trial, Context()).measures


def noisy(tables, riders=30.0):
    travel = pd.concat(
        tables["travel_times"].assign(seconds=tables["travel_times"]["seconds"] * factor)
        for factor in (0.6, 0.93, 1.11, 1.6)
    )
    demand = tables["demand"].assign(passengers_per_hour=riders)
    return tables | {"travel_times": travel.reset_index(drop=True), "demand": demand}


def test_with_even_headways_the_wait_is_half_the_headway():
    legs = two_terminals()["travel_times"][["origin", "destination"]].assign(
        miles=2, fuel_gallons=0.5
    )
    found = measure(two_terminals() | {"legs": legs}, week(RABR_large=3)).mean()
    assert found["mean_wait_minutes"] == pytest.approx(3.5, abs=0.02)
    assert found["p95_wait_minutes"] == pytest.approx(0.95 * 7, abs=0.02)
    assert found["longest_wait_minutes"] == pytest.approx(7, abs=0.01)
    assert found["mean_ride_minutes"] == pytest.approx(9.5, abs=0.02)
    assert found["mean_queue"] == pytest.approx(120 * 3.5 / 60, rel=0.01)
    assert found["mean_occupancy"] == pytest.approx(7, rel=0.01)
    assert found["energy_kwh_per_week"] == pytest.approx(3 * 168 * 45, rel=0.001)
    assert found["miles_per_week"] == pytest.approx(168 * 60 / 7 * 6, rel=0.001)
    assert found["fuel_gallons_per_week"] == pytest.approx(found["miles_per_week"] / 4)


def test_with_uneven_headways_the_wait_follows_their_second_moment():
    tables = tables_of({("R", "A"): 20}, {("R", "A"): 4, ("A", "R"): 4}, {"R": 0, "A": 0})
    tables["travel_times"].loc[2] = ("R", "A", 16 * 60)
    headways = np.array([8, 20])
    expected = (headways**2).mean() / (2 * headways.mean())
    found = measure(tables, week(RAR_large=1), replications=10)["mean_wait_minutes"]
    assert found.mean() == pytest.approx(expected, abs=4 * found.sem())


def test_agrees_with_a_simpy_model_when_buses_bunch_and_fill():
    tables = noisy(two_terminals(), riders=32.0)
    instance = prepared(tables)[0]
    runs = [
        shuttle_simpy.simulate(instance, {(tuple("RABR"), 12): 3}, 7, seed) for seed in range(6)
    ]
    theirs = pd.DataFrame([np.mean(run, axis=0) for run in runs], columns=["wait", "ride"])
    ours = measure(tables, week(RABR_small=3), replications=20, simulation_weeks=1)
    assert ours["left_behind_per_week"].mean() > 1000
    for name in theirs:
        column = ours[f"mean_{name}_minutes"]
        error = np.hypot(column.sem(), theirs[name].sem())
        assert column.mean() == pytest.approx(theirs[name].mean(), abs=3 * error)


CHANGING = week(
    RABR_small=3 * DAYTIME, RAR_small=2 * ~DAYTIME, RBR_large=1 * ~DAYTIME, RARBR_large=1 * DAYTIME
)


@pytest.mark.parametrize("is_open", [ALWAYS, hours_of_week("Tue", range(6, 11))])
@pytest.mark.parametrize("spares", [0, 2])
def test_every_rider_is_carried_once_in_order_through_changes_of_plan(is_open, spares):
    instance = prepared(noisy(two_terminals(), riders=55.0))[0]
    operation = operation_arrays(instance, CHANGING, is_open, spares)
    riders, _ = simulate(airport_arrays(instance), operation, 2, 1, np.random.SeedSequence(1))
    real = np.isfinite(riders.came)
    assert (riders.came[real] <= riders.left[real]).all()
    assert (riders.left[real] < riders.reached[real]).all()
    assert (riders.left[real] - riders.came[real]).max() < 4 * 3600
    assert np.isnan(riders.left[~real]).all()
    assert not (np.diff(riders.left) < 0).any()  # queues are parted by NaN


def test_the_dispatcher_runs_the_buses_that_the_plan_asks_for():
    found = measure(noisy(two_terminals()), CHANGING).mean()
    assert found["mean_buses"] == pytest.approx(3.5, rel=0.02)
    assert found["energy_kwh_per_week"] == pytest.approx(168 * (2.5 * 30 + 45), rel=0.02)


@pytest.mark.parametrize("direct_buses", [0, 4], ids=["from the depot", "from other routes"])
def test_buses_join_a_route_at_each_of_its_calls_at_the_hub(direct_buses):
    # Each terminal is a round trip of 20 minutes, so twelve buses give it one every 5.
    pairs = [pair for stop in "ABC" for pair in (("R", stop), (stop, "R"))]
    riders = {("R", stop): 20 for stop in "ABC"}
    tables = tables_of(riders, dict.fromkeys(pairs, 10), dict.fromkeys("RABC", 0))
    direct = {f"R{stop}R_large": direct_buses * ~DAYTIME for stop in "ABC"}
    plan = week(RARBRCR_large=12 * DAYTIME, **direct)
    found = measure(tables, plan, ALWAYS if direct_buses else DAYTIME).mean()
    assert found["mean_wait_minutes"] == pytest.approx(2.5, abs=0.1)
    assert found["longest_wait_minutes"] <= 10


def test_on_demand_buses_shorten_the_waits_of_those_left_behind_at_a_cost():
    tables, plan = noisy(two_terminals(), riders=45.0), week(RABR_small=3)
    alone, helped = (measure(tables, plan, on_demand_buses=n).mean() for n in (0, 2))
    assert alone["on_demand_trips_per_week"] == 0 < helped["on_demand_trips_per_week"]
    assert helped["p95_wait_minutes"] < alone["p95_wait_minutes"]
    assert helped["energy_kwh_per_week"] > alone["energy_kwh_per_week"]
    assert helped["mean_buses"] <= 5


def test_plans_meet_the_same_riders_and_a_seed_repeats():
    tables = noisy(two_terminals())
    first, other, again = (measure(tables, week(RABR_large=n)) for n in (2, 4, 2))
    assert first.equals(again)
    assert first["passengers_per_week"].equals(other["passengers_per_week"])
    assert not first.equals(measure(tables, week(RABR_large=2), seed=1))


def with_baseline(*rows):
    plan = pd.DataFrame(rows, columns=["route", "bus_type", "buses"])
    return two_terminals() | {"baseline_plan": plan}


def test_a_sweep_becomes_weekly_plans_compared_with_today():
    instance, _ = prepared(with_baseline(("R-A-B-R", "large", 3)))
    points = []
    for headway, ride in ((7, 20), (11, 20), (25, 20), (5, 1)):
        for hours in ("6-20", "20-6"):
            swept = {"hours": hours, "max_headway_minutes": headway, "max_ride_minutes": ride}
            parameters = MODEL.Parameters(hub="R", bus_types="large", simulation_weeks=1, **swept)
            o = solve_instance(MODEL, instance, parameters)
            points.append(
                SolvedPoint(
                    str(len(points)),
                    swept,
                    parameters,
                    instance,
                    o.status,
                    o.objective,
                    o.metrics,
                    o.tables,
                )
            )
    tables = MODEL.follow_up(points, InlineExecutor(SolverSettings()))
    table = tables["simulation"]
    assert table["energy_saving"][:4].tolist() == pytest.approx([0, 0, 1 / 3, 2 / 3], abs=0.002)
    assert table["extra_wait_minutes"][:4].tolist() == pytest.approx([0, 0, 1.75, 7], abs=0.1)
    assert table["message"][4] == "Every day 6-20 has no plan: it is infeasible."
    assert len(tables["weekly_plans"]) == 8
    assert tables["waits"].groupby("plan_id")["share"].sum().tolist() == pytest.approx([1] * 4)
    findings = MODEL.findings(points, tables)
    assert "saves 33.3% of today's energy" in findings.sentences[0]
    assert len(findings.charts) == 7
    calls = next(chart for chart in findings.charts if chart.title == "Service at each terminal")
    assert [set(line.y) for line in calls.figure.data] == [
        {8.6},
        {8.6},
        {5.7},
        {5.7},
    ]  # 60 / 7, 10.5
    by_stop = (
        tables["stop_hours"].query("plan_id == 'today'").groupby("stop")["passengers_per_week"]
    )
    assert by_stop.sum().sum() == pytest.approx(table["passengers_per_week"][0])
    for stop, riders in by_stop.sum().items():
        rate = sum(each.values.mean() for pair, each in instance.demand.items() if pair[0] == stop)
        assert riders == pytest.approx(168 * rate, rel=0.05)


def test_each_demand_sd_has_its_own_front():
    """The second level's plans are all beaten by the first's, yet keep their line."""
    plans = pd.DataFrame(
        [(0, 4, 90), (0, 5, 50), (0, 6, 70), (2, 5, 95), (2, 7, 80)],
        columns=["demand_sd", "mean_wait_minutes", "energy_kwh_per_week"],
    ).assign(label="")
    figure = frontier(plans, plans.head(0), "energy_kwh_per_week").figure
    fronts = {line.name: line.y for line in figure.select_traces({"mode": "lines"})}
    assert fronts == {"demand_sd 0": (90, 50), "demand_sd 2": (95, 80)}


def test_a_baseline_with_no_bus_in_the_planned_hours_is_not_simulated():
    tables = with_baseline(("R-A-B-R", "large", 3))
    tables["baseline_plan"]["weekday"] = "Mon"
    instance, parameters = prepared(tables, weekday="Sun", simulation_weeks=1)
    o = solve_instance(MODEL, instance, parameters)
    point = SolvedPoint("0", {}, parameters, instance, o.status, o.objective, o.metrics, o.tables)
    found = MODEL.follow_up([point], InlineExecutor(SolverSettings()))
    assert found["simulation"]["message"].tolist() == [
        "baseline_plan has no bus in these hours.",
        "",
    ]
    assert "Give a baseline_plan for these hours" in MODEL.findings([point], found).sentences[-1]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("R-A-R", "large", 1)], "no bus ever serves terminal B"),
        ([("R-A-Z-R", "large", 1)], "route R-A-Z-R: 'Z' is no stop"),
        ([("A-B", "large", 1)], "starts and ends at the hub"),
        ([("R-A-B-R", "larg", 1)], "Did you mean 'large'"),
        ([("R-A-B-R", "large", 1)] * 2, "an earlier row"),
    ],
)
def test_a_wrong_baseline_is_explained(rows, message):
    with pytest.raises(InputError, match=message):
        prepared(with_baseline(*rows))


def test_energy_by_leg_needs_legs():
    with pytest.raises(StudyError, match="needs the input 'legs'"):
        prepared(two_terminals(), energy_by="leg")
