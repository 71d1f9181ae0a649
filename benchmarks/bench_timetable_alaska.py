"""`timetable-alaska.yaml` is Alaska's 14 April 2015, with the demand of 2022 scaled to a load factor of
84%. Passengers prefer different hours. Flights move at most 30 minutes and pay $100 a change, through
flights are pinned, no airport passes today's peaks, and each fleet keeps to its range and airports. The
gain is net of the changes, and over today's timetable under the same choice model, whose coefficients
are not fitted to this airline. Some of the fleets' gain comes from fitting a demand that this day was
not planned for. The study runs on one worker. The thesis's baselines have the same rules, its chain of
warm starts and five times the study's time limit, and use whichever core is free.
"""

from concurrent.futures import ThreadPoolExecutor

import headway
from benchmarks.baselines.deadline import solve_within
from benchmarks.measure import FOLDER, empty_bench
from benchmarks.rows import Headline, Row
from benchmarks.timetable_plans import describe, describe_day, gains, prepared

STUDY = FOLDER / "timetable-alaska.yaml"
BASELINES = ("baseline-1", "baseline-2-a", "baseline-2-b", "baseline-3-a", "baseline-3-b")


def benchmark():
    with empty_bench() as bench, ThreadPoolExecutor(2) as pool:
        running = pool.submit(bench.run, STUDY, "--workers", "1")
        job, instance = prepared(STUDY)
        limit = 5 * job.study.solver.time_limit

        def solve(method):
            settings = {"method": method, "warm_start": True}
            parameters = job.points[0].parameters.model_copy(update=settings)
            return solve_within(job, instance, parameters, limit)

        baselines = dict(zip(BASELINES, pool.map(solve, BASELINES), strict=True))
        measured = running.result()
        published = headway.load(bench.store, "timetable-alaska")
    (ours,) = published.results.to_dict("records")
    tables = published.tables
    today = tables["comparison"].set_index("timetable")["profit"]["today"]
    repriced = tables["repricing"]["profit_gain"]
    best = max(each.metrics["profit_gain"] for each, _ in baselines.values() if each.metrics)
    yield Row(instance="The day as planned from", result=describe_day(instance))
    yield Row(
        instance="The plan",
        result=describe(ours),
        cost=f"{measured}; solving takes {ours['build_seconds'] + ours['solve_seconds']:.0f} s of it",
        baseline=f"today: ${today:,.0f} a day",
        target="within five minutes",
        met=measured.seconds < 300,
    )
    yield Row(instance="Where its gain comes from", result=gains(tables["gain_sources"], "source"))
    yield Row(
        instance="Priced again",
        result=gains(tables["repricing"], "assumption"),
        target="gains in every repricing",
        met=bool(len(repriced) == 6 and (repriced > 0).all()),
    )
    yield Row(
        instance=f"The baselines, with {limit:.0f} s each",
        baseline="; ".join(outcome_of(name, *baselines[name]) for name in BASELINES),
        target="beats them all",
        met=ours["profit_gain"] > best,
    )
    yield Headline(
        "timetable",
        instance="A day of Alaska Airlines",
        size=f"{ours['flights_per_day']:.0f} flights",
        result=f"{ours['profit_gain']:.1%} more modelled profit, with moves of up to 30 minutes",
        gap="no bound",
        time=f"{measured.seconds:.0f} s",
        memory=measured.memory,
        baseline=f"the thesis's best baseline gains {best:.1%} with five times as long",
        paper="57% more with no such rules, in up to 48 hours on CPLEX",
        data="January 2016, with other coefficients",
    )


def outcome_of(method, outcome, seconds):
    if outcome.metrics:
        return f"`{method}` {outcome.metrics['profit_gain']:+.1%} in {seconds:.0f} s"
    return f"`{method}` {'too large for 4 GB' if 'Not tried' in outcome.message else 'no plan'}"
