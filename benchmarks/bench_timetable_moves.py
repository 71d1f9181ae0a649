"""`timetable-alaska.yaml` is planned again for each limit on how far a flight may move, under its other
rules. At 0 only the fleets change. The time limit is raised so that no search reaches it, and so
nothing here is timed.
"""

import headway
from benchmarks.measure import FOLDER, empty_bench
from benchmarks.rows import Row
from benchmarks.timetable_plans import describe

SETTINGS = ("sweep.max_move_minutes=[0, 15, 30, 60, 120]", "solver.time_limit=900")


def benchmark():
    with empty_bench() as bench:
        bench.run(FOLDER / "timetable-alaska.yaml", *(f"--set={each}" for each in SETTINGS))
        published = headway.load(bench.store, "timetable-alaska")
    repriced = published.tables["repricing"].groupby("point_id")["profit_gain"]
    for point in published.results.sort_values("max_move_minutes").to_dict("records"):
        gains = repriced.get_group(point["point_id"])
        yield Row(
            instance=f"`max_move_minutes: {point['max_move_minutes']}`",
            result=f"{describe(point)}; priced again, {gains.min():+.1%} to {gains.max():+.1%}",
        )
