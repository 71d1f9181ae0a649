"""`network-all.yaml`: every carrier's flights of May 2006 and demand of 2022 as one network, at the
paper's weights. The two points run side by side, and the memory is that of both with the whole
pipeline. The first has the paper's number of variables; the second has every market in the data.
The baseline is `method: direct` for as long as ours took, under the pipeline's hard deadline.
"""

import headway
from benchmarks.baselines.network_direct import describe, solve_directly
from benchmarks.bench_network_united import against_flown
from benchmarks.measure import FOLDER, empty_bench
from benchmarks.rows import Row
from tests.models.network.airlines import example, solved

STUDY = "network-all"


def benchmark():
    solved(example(), gap=0.05)  # compiles the kernels, as the first run after installing does
    with empty_bench() as bench:
        cost = bench.run(FOLDER / f"{STUDY}.yaml")
        published = headway.load(bench.store, STUDY)
        results, tables = published.results, published.tables
        results["seconds"] = results["build_seconds"] + results["solve_seconds"]
        direct = solve_directly(bench.store, STUDY, results[["point_id", "seconds"]].to_numpy())
    for ours, baseline in zip(results.to_dict("records"), direct, strict=True):
        legs, fleet = (
            tables[name][tables[name]["point_id"] == ours["point_id"]] for name in ("legs", "fleet")
        )
        variables = len(legs) + sum((legs["miles"] <= each).sum() for each in fleet["range_miles"])
        within = ours["gap"] <= 0.01 and ours["seconds"] <= 600 and cost.peak_gigabytes <= 4
        sized = ours["demand_threshold"] > 0
        yield Row(
            instance=f"Threshold {ours['demand_threshold']:g}: {len(legs):,} legs, {len(fleet)} pairings, {variables:,} variables",
            result=f"gap {ours['gap']:.2%}; {against_flown(ours, tables['comparison'])}",
            cost=f"{ours['seconds']:.0f} s; the study: {cost}",
            baseline=describe(*baseline, ours),
            paper="10 hours for one airline" if sized else "called unsolvable",
            target="200,000 variables within 1%, in 10 minutes and 4 GB" if sized else "",
            met=bool(within and variables >= 200_000) if sized else None,
        )
