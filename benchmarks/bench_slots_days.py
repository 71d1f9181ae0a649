"""`slots-days.yaml` is the paper's Table 4 for Newark in May 2006: one pair of queue targets, on five
days picked by `day_quantile`, with equity on the fixed aggregate. A ratio is the largest disutility
over the smallest, and is infinite where some airline moves nothing. With so few shifts, one
would be more than a small airline's share. The paper's figures are for nine days at JFK and two pairs
of targets, with 25 to 374 shifts.
"""

import math

from benchmarks.bench_slots_ewr import listed, timed_results
from benchmarks.measure import FOLDER, empty_bench
from benchmarks.rows import Row

STUDY = "slots-days"


def benchmark():
    with empty_bench() as bench:
        measured = bench.run(FOLDER / f"{STUDY}.yaml")
        results = timed_results(bench, STUDY)[1]
    for quantile, points in results.groupby("day_quantile"):
        points = points.set_index("equity").loc[["worst", "none", "best"]]
        yield Row(
            instance=f"`day_quantile` {quantile}",
            result=describe(points),
            cost=f"{points['seconds'].max():.0f} s at most",
        )
    moved = results.query("equity == 'best' and total_displacement > 0")
    yield Row(
        instance="The whole study",
        result=f"equity is free on {(moved['price_of_equity'] == 0).sum()} of the {len(moved)} days "
        f"on which flights move, and costs at most {moved['price_of_equity'].max():.1%}",
        cost=str(measured),
        paper="free in 12 cases of 18, and at most 6.2%; ratios of 1.01 to 1.19 for `best`",
    )


def describe(points):
    best = points.loc["best"]
    if math.isnan(best["objective"]):
        return best["status"]
    if not best["total_displacement"]:
        return f"{best['movements']:.0f} movements; the request meets the targets"
    return (
        f"{best['movements']:.0f} movements; {points.loc['none', 'total_displacement']:.0f} shifts "
        f"of at most {best['max_displacement']:.0f}; prices of equity {best['price_of_equity']:.1%} "
        f"and efficiency {best['price_of_efficiency']:.1%}; ratios for `worst`, `none` and `best` "
        + listed(points["disutility_ratio"].fillna(math.inf), ".2f")
    )
