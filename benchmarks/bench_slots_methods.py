"""`slots-methods.yaml` is the paper's Table 2 for Newark's 25 May 2006 at a `queue_fraction` of 0.9:
P3(0) in full and on the fixed aggregate, by each `method`. Counts and times include the first stage.
The paper's figures are for six cases at JFK, by bisection.
"""

import re

from benchmarks.bench_slots_ewr import log_of, timed_results
from benchmarks.measure import FOLDER, empty_bench
from benchmarks.rows import Row

STUDY = "slots-methods"
PAPER = {
    False: "28 or 29 programmes and 9 to 164 minutes, after the first stage",
    True: "4 programmes and 1.4 to 2.9 minutes; as fair in four cases of six",
}


def benchmark():
    with empty_bench() as bench:
        measured = bench.run(FOLDER / f"{STUDY}.yaml")
        published, results = timed_results(bench, STUDY)
        logs = [log_of(bench, STUDY, published, each) for each in results["point_id"]]
    for point, log in zip(results.itertuples(), logs, strict=True):
        efforts = re.findall(r"In all: (.+)\.", log)
        yield Row(
            instance=f"`{point.method}`, {'fixed aggregate' if point.fixed_aggregate else 'in full'}",
            result=f"{point.total_displacement:.0f} shifts; largest disutility "
            f"{point.max_disutility:.4f}; {efforts[-1]}"
            if point.status == "feasible"
            else point.status,
            cost=f"{point.seconds:.0f} s, of which {point.solve_seconds:.1f} s for equity",
            paper=PAPER[point.fixed_aggregate] if point.method == "bisection" else "",
        )
    yield Row(instance="The whole study", cost=str(measured))
