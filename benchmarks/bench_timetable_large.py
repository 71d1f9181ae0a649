"""`timetable-united.yaml` and `timetable-merger.yaml` run side by side, on one worker each, with one
restart and limits of 130 s and 32 s a point. Both pair an older schedule with the demand of 2022. The
merger is imagined, and its gains are over both airlines' timetables of today, unmerged.
"""

from concurrent.futures import ThreadPoolExecutor

import headway
from benchmarks.bench_timetable_alaska import describe
from benchmarks.measure import FOLDER, empty_bench
from benchmarks.rows import Row

STUDIES = ("timetable-united", "timetable-merger")
THESIS = {("fixed", 0): "+0.8%", ("new", 0): "+8.2%", ("new", 0.05): "+11.6%"}


def benchmark():
    with empty_bench() as one, empty_bench() as other, ThreadPoolExecutor() as pool:
        benches = dict(zip(STUDIES, (one, other), strict=True))
        costs = list(
            pool.map(lambda s: benches[s].run(FOLDER / f"{s}.yaml", "--workers", "1"), STUDIES)
        )
        united, merger = (headway.load(bench.store, name) for name, bench in benches.items())
    (result,) = united.results.to_dict("records")
    flights = result["daily_flights"] + len(united.tables["dropped_flights"])
    yield Row(
        instance=f"United, 25 May 2006, {flights:,.0f} flights before balancing",
        result=describe(result),
        cost=str(costs[0]),
        baseline=today(united),
        paper="left as future work",
    )
    for result in merger.results.fillna({"message": ""}).to_dict("records"):
        timetables, reduction = result["merged_timetable"], result["cost_reduction"]
        gain = THESIS.get((timetables, reduction))
        yield Row(
            instance=f"Alaska and JetBlue, {timetables} timetables, costs less {reduction:.0%}",
            result=f"{describe(result)}. {result['message']}",
            cost=f"{result['build_seconds'] + result['solve_seconds']:.0f} s, of a study's {costs[1]}",
            baseline=today(merger),
            paper=f"{gain} over each airline's own best, with Virgin America" if gain else "",
        )


def today(published):
    row = published.tables["comparison"].query("timetable == 'today'").iloc[0]
    return f"today: ${row['profit']:,.0f}, {row['aircraft_used']:.0f} aircraft"
