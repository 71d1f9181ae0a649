"""`transit-porto-alegre.yaml` plans buses and trains from 13:00 to 15:00, from two GTFS feeds, an
OpenStreetMap extract and a grid of population and jobs, with an empty cache, on two workers. Demand
is estimated and fitted to no counts, and costs, shares and values of time are assumed, so the
savings are not advice for the city. Vehicles are counted by the checker's own blocking. Unevenness
is the standard deviation of a line's headways over their mean. The written feeds are validated with
`gtfs-guru` (the `test` extra), beside those that went in.
"""

from collections import Counter

import gtfs_guru

import headway
from benchmarks.bench_transit_manhattan import describe_point, of_point
from benchmarks.measure import DATA, FOLDER, empty_bench
from benchmarks.rows import Row

STUDY = FOLDER / "transit-porto-alegre.yaml"
SECONDS, GIGABYTES = 300, 4


def benchmark():
    given = {path.stem: errors(path) for path in (DATA / "porto_alegre").glob("*.zip")}
    with empty_bench() as bench:
        measured = bench.run(STUDY)
        published = headway.load(bench.store, STUDY.stem)
        results, tables = published.results, dict(published.tables)
        written = [(path.stem, errors(path)) for path in bench.store.rglob("gtfs-*.zip")]
    for point in results.itertuples():
        lines, trips = of_point(point, tables["lines"]), of_point(point, tables["timetable"])
        today = trips["block_id"][trips["schedule"] == "today"].nunique()
        change = lines["departures"] - lines["departures_today"]
        worse = (lines["unevenness"] > lines["unevenness_today"] + 1e-6).sum()
        yield Row(
            instance=f"An hour at ${point.rider_value_of_time:g}",
            result=f"{describe_point(point, tables)}; of {len(lines)} lines, {(change > 0).sum()} gain, "
            f"{(change < 0).sum()} lose and {worse} are less even; mean unevenness "
            f"{lines['unevenness'].mean():.3f} for {lines['unevenness_today'].mean():.3f}",
            cost=f"{point.build_seconds + point.solve_seconds:.0f} s",
            target="no more vehicles, and no line less even",
            met=bool(point.status == "feasible" and point.vehicles <= today and not worse),
        )
    new = sum((found - given[name.removeprefix("gtfs-")]).total() for name, found in written)
    yield Row(
        instance=f"The {len(written)} written feeds",
        result=f"{sum(found.total() for _, found in written)} errors, of which {new} are new",
        target="no new errors",
        met=len(written) == len(given) * len(results) and not new,
    )
    yield Row(
        instance=f"The whole study, {tables['calibration']['total_demand'].iloc[0]:,.0f} estimated trips",
        cost=str(measured),
        target="within five minutes and 4 GB",
        met=measured.seconds <= SECONDS and measured.peak_gigabytes <= GIGABYTES,
    )


def errors(path):
    return Counter(error.code for error in gtfs_guru.validate(str(path)).errors())
