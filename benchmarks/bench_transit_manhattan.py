"""`transit-manhattan.yaml` plans the subway from 6:30 to 9:30 for four scenarios of Table 4.2, on
all 4,091 road nodes, with 60 zones. Demand is scaled so that the fullest tenth of today's trains
are full on average. The numbered and the lettered routes may each use no more trains than today's
timetable needs, and no track may have over 28 an hour unless it has today. A scenario's time is its
own solve on one core; the whole study adds reading, features, one calibration, the checks, four GTFS
feeds and the report. The thesis's figures are from
its Tables B.3 to B.5, for all five boroughs' demand, and each took it 8 to 15 hours.

The data differ. The feed lacks the A, F, J and Z. The trips are a taxi sample of unknown rate, long
and nearly all inside Manhattan, so the thesis's `borough` is not run, and lines that lie mostly beyond
them are left alone. Lanes are assumed, and the sources are of 2016 and 2018. The thesis also counts
riders' gains by time alone, and saves mostly on the operator. So this is no replication.
"""

import re

import headway
from benchmarks.measure import FOLDER, empty_bench
from benchmarks.rows import Headline, Row

STUDY = FOLDER / "transit-manhattan.yaml"
SECONDS, GIGABYTES = 600, 6
THESIS = {  # per cent saved
    "default": {"miles": 0.59, "frequency": 1.83, "neither": 2.52},
    "distance": {"miles": 0.88, "frequency": 1.71, "neither": 2.52},
}


def benchmark():
    with empty_bench() as bench:
        measured = bench.run(STUDY)
        published = headway.load(bench.store, STUDY.stem)
        results, tables = published.results, dict(published.tables)
        balances = published.manifest["model"]["balances"]
    sample = float(re.search(r"([\d,.]+) kept", balances[0])[1].replace(",", ""))
    # No scenario can take longer, or more memory, than all of them together.
    within = measured.seconds <= SECONDS and measured.peak_gigabytes <= GIGABYTES
    for point in results.itertuples():
        yield Row(
            instance=f"`{point.demand_distribution}`, `{point.service_level}`",
            result=f"{describe_point(point, tables)}; by time alone {by_time_alone(point, tables):.2%}",
            cost=f"{point.build_seconds + point.solve_seconds:.0f} s",
            paper=f"{THESIS[point.demand_distribution][point.service_level]}%",
        )
    demand = tables["calibration"]["total_demand"].iloc[0]
    lines = of_point(next(results.itertuples()), tables["lines"])
    savings, millions = results["cost_saving"], results["annual_saving"] / 1e6
    yield Headline(
        "transit",
        instance="Manhattan's subway",
        size=f"{sample:,.0f} taxi trips scaled to {demand:,.0f}, {len(results)} points",
        result=f"{savings.min():.2%} to {savings.max():.2%} less modelled cost, in riders' time",
        gap="no bound",
        time=f"{(results['build_seconds'] + results['solve_seconds']).max():.0f} s a point at most",
        memory=measured.memory,
        paper="0.4 to 2.5% less, mostly the operator's, in 8 to 15 hours a point",
        data="the demand of all five boroughs, where ours is a sample of taxi trips",
    )
    yield Row(
        instance=f"The whole study: {sample:,.0f} taxi trips scaled to {demand:,.0f}; "
        f"{lines['left_alone'].notna().sum()} of {len(lines)} lines left alone",
        result=f"saves {savings.min():.2%} to {savings.max():.2%}, or {millions.min():,.0f} to "
        f"{millions.max():,.0f} million dollars in 365 days",
        cost=str(measured),
        paper="0.4 to 2.5%, or 329 to 1,756 million",
        target="each scenario within 10 minutes and 6 GB",
        met=within and bool((results["status"] == "feasible").all()),
    )


def describe(metrics, tables):
    """The tables are those of one plan."""
    costs, lines, trips = (tables[name] for name in ("costs", "lines", "timetable"))
    riders = costs["saving"][costs["party"] == "passengers"].sum()
    agency = costs["saving"][costs["item"] == "transit_operator"].sum()
    return (
        f"saves {metrics['cost_saving']:.2%}{'' if metrics['converged'] else ', not converged'}: riders "
        f"{riders:+,.0f}, agency {agency:+,.0f}, roads {costs['saving'].sum() - riders - agency:+,.0f} "
        f"dollars a day; {metrics['departures']:,.0f} departures for {lines['departures_today'].sum():,}; "
        f"{metrics['vehicles']:.0f} vehicles for {trips['block_id'][trips['schedule'] == 'today'].nunique()}"
    )


def describe_point(point, tables):
    if point.status != "feasible":
        return f"{point.status}: {point.message}"
    return describe(point._asdict(), {name: of_point(point, each) for name, each in tables.items()})


def by_time_alone(point, tables):
    """The saving as the thesis counts it, with each new rider credited with a whole walk."""
    costs = of_point(point, tables["costs"])
    return costs["saving"][costs["item"] != "mode_preferences"].sum() / costs["today"].sum()


def of_point(point, table):
    return table[table["point_id"] == point.point_id]
