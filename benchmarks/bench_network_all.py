"""`network-all.yaml`: every carrier's flights of May 2006 and demand of 2022 as one network, in the
paper's form and at its weights. Its two points run side by side, as two studies with one worker each. The
first has the paper's number of variables; the second has every market in the data. The baseline
is `method: direct` for as long as ours took, under the pipeline's hard deadline.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import headway
from benchmarks.baselines.network_direct import describe, solve_directly
from benchmarks.bench_network_paper import against_today
from benchmarks.loading import compile_kernels
from benchmarks.measure import FOLDER, empty_bench
from benchmarks.rows import Row

STUDY = "network-all"
THRESHOLDS = (50, 0)


def benchmark():
    compile_kernels("network")
    with ThreadPoolExecutor() as pool:
        yield from pool.map(measure_point, THRESHOLDS)


def measure_point(threshold):
    with empty_bench() as shared:
        bench = replace(shared, store=shared.store / f"threshold-{threshold}")
        options = ("--workers", "1", "--set", f"demand_threshold={threshold}")
        cost = bench.run(FOLDER / f"{STUDY}.yaml", *options)
        published = headway.load(bench.store, STUDY)
        (ours,) = published.results.to_dict("records")
        seconds = ours["build_seconds"] + ours["solve_seconds"]
        (baseline,) = solve_directly(bench.store, STUDY, [(ours["point_id"], seconds)])
    legs, fleet = published.tables["legs"].query("candidate"), published.tables["fleet"]
    variables = len(legs) + sum((legs["miles"] <= each).sum() for each in fleet["range_miles"])
    within = ours["gap"] <= 0.01 and cost.seconds <= 600 and cost.peak_gigabytes <= 4
    return Row(
        instance=f"Threshold {threshold}: {len(legs):,} legs, {len(fleet)} pairings, {variables:,} variables",
        result=against_today(ours, published.tables["comparison"]),
        cost=f"{seconds:.0f} s; the study: {cost}",
        baseline=describe(*baseline, ours),
        paper="10 hours for one airline" if threshold else "called unsolvable",
        target="200,000 variables within 1% of the two terms, in 10 minutes and 4 GB"
        if threshold
        else "",
        met=bool(within and variables >= 200_000) if threshold else None,
    )
