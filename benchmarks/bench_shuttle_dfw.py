"""`shuttle-dfw.yaml` is the paper's grid on the real Dallas Fort Worth data. With an empty cache, its
time includes creating the embedded Prefect server's database, which a user pays for once. The
baseline is the paper's arc formulation on HiGHS, for Monday 8-19 with `demand_sd` 1, a ride of 20, a
headway of 10 and large buses. The 12-terminal airport is synthetic, and is solved in one process.
"""

import time

import pandas as pd

import headway
from benchmarks.baselines.shuttle_arc_model import build_arc_model
from benchmarks.measure import DATA, FOLDER, empty_bench
from benchmarks.rows import Headline, Row
from benchmarks.shuttle_airports import dfw_tables, prepared, random_airport, tables_of
from headway.engine.inline import solve_instance
from headway.models.context import Context
from headway.models.shuttle import MODEL
from headway.models.shuttle.features.conditions import conditions_for
from headway.models.solver import optimise
from headway.schemas.study import SolverSettings

BASELINE_SECONDS = 120


def benchmark():
    with empty_bench() as bench:
        first = bench.run(FOLDER / "shuttle-dfw.yaml")
        published = headway.load(bench.store, "shuttle-dfw")
    results = published.results
    optimal = (results["status"] == "optimal").sum()
    expected = pd.read_csv(DATA / "dfw" / "expected_monday.csv").query("not revisit_hub")
    monday = expected.merge(results)
    error = (monday["objective"] - monday["energy_per_hour"]).abs().max()
    baseline_seconds, baseline = arc_baseline()
    yield Row(
        instance=f"DFW, {len(results):,} points",
        result=f"{optimal:,} optimal; Monday's {len(monday)} within {error:.3f} of exhaustive search",
        cost=f"{first}; solving takes {published.manifest['stage_seconds']['solve']:.0f} s of it",
        baseline=f"{baseline}; {baseline_seconds / first.seconds:.1f} times the whole sweep",
        paper="an hour a point on Gurobi, without proof",
        target="all optimal, quicker than the baseline",
        met=optimal == len(results) and error <= 0.01 and first.seconds < baseline_seconds,
    )
    yield Headline(
        "shuttle",
        instance="Dallas Fort Worth",
        size=f"{len(results):,} points",
        result=f"{optimal:,} proven optimal",
        gap=f"{results['gap'].max():.2%}",
        time=f"{first.seconds:.0f} s for all",
        memory=first.memory,
        baseline=f"the paper's formulation, unfinished on one point after {baseline_seconds / first.seconds:.1f} times as long",
        paper="an hour a point on Gurobi, without proof",
        data="the same airport and grid",
    )
    yield Row(
        instance="The same run",
        cost=str(first),
        target="under 60 s and 2 GB",
        met=first.seconds < 60 and first.peak_gigabytes < 2,
    )
    yield from twelve_terminals()


def arc_baseline():
    instance, parameters = prepared(
        dfw_tables(), weekday="Mon", hours="8-19", demand_sd=1, bus_types="large", revisit_hub=True
    )
    exact = solve_instance(MODEL, instance, parameters).objective
    conditions = conditions_for(instance, parameters)
    model = build_arc_model(conditions, [instance.bus_types["large"]], parameters)
    context = Context(SolverSettings(time_limit=BASELINE_SECONDS))
    found = optimise(model, context)
    plan = f"a plan of {found.objective:.0f}" if found.found else "no plan"
    bound = f"a bound of {found.bound or 0:.0f}"
    seconds = context.elapsed_seconds
    return seconds, f"{seconds:.0f} s for {plan} and {bound}, where the optimum is {exact:.0f}"


def twelve_terminals():
    tables = tables_of(*random_airport(0, 12))
    for ride, revisit in ((20, False), (20, True), (90, True)):
        problem = prepared(tables, max_ride_minutes=ride, revisit_hub=revisit)
        began = time.monotonic()
        outcome = solve_instance(MODEL, *problem)
        seconds = time.monotonic() - began
        yield Row(
            instance=f"12 terminals, ride {ride}" + (", `revisit_hub`" if revisit else ""),
            result=outcome.status,
            cost=f"{seconds:.1f} s",
            target="seconds",
            met=outcome.status == "optimal" and seconds < 20,
        )
