"""`timetable-united.yaml` is United's 25 May 2006 under the rules of `timetable-alaska.yaml`, with bands
of preferred times twice as wide. Its demand is that of 2022, sixteen years later, so much of the gain
comes from fitting a demand that the day was not planned for. The search does not reach its time limit,
and nothing here is timed.
"""

import headway
from benchmarks.measure import FOLDER, empty_bench
from benchmarks.rows import Row
from benchmarks.timetable_plans import describe, gains

STUDY = "timetable-united"


def benchmark():
    with empty_bench() as bench:
        bench.run(FOLDER / f"{STUDY}.yaml")
        published = headway.load(bench.store, STUDY)
    (ours,), tables = published.results.to_dict("records"), published.tables
    today = tables["comparison"].set_index("timetable").loc["today"]
    flights = today["flights_per_day"] + len(tables["dropped_flights"])
    yield Row(
        instance=f"United, {flights:,} flights",
        result=describe(ours),
        baseline=f"today: ${today['profit']:,.0f} a day, on {today['aircraft_used']} aircraft",
        paper="left as future work",
    )
    yield Row(instance="Where its gain comes from", result=gains(tables["gain_sources"], "source"))
    yield Row(instance="Priced again", result=gains(tables["repricing"], "assumption"))
