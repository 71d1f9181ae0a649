"""`slots-ord.yaml` reads all of May 2006, estimates O'Hare's capacity from it, and finds the fairest
retiming of 25 May for two targets. A point's time includes its first stage.
"""

from benchmarks.bench_slots_ewr import describe, timed_results
from benchmarks.measure import FOLDER, empty_bench
from benchmarks.rows import Row


def benchmark():
    with empty_bench() as bench:
        measured = bench.run(FOLDER / "slots-ord.yaml")
        published, results = timed_results(bench, "slots-ord")
    for point in results.itertuples():
        planned = point.status in ("feasible", "optimal")
        yield Row(
            instance=f"`queue_fraction` {point.queue_fraction}",
            result=f"{point.status}: {describe(point)}; largest disutility {point.max_disutility:.3f}"
            if planned
            else point.status,
            cost=f"{point.seconds:.0f} s",
            target="finishes",
            met=planned,
        )
    movements = published.tables["airlines"].groupby("point_id")["movements"].sum().max()
    yield Row(instance=f"The whole study, {movements:,} movements", result="", cost=str(measured))
