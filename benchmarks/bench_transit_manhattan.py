"""`transit-manhattan.yaml` plans the subway from 6:30 to 9:30 for the nine scenarios of Table 4.2, on
all 4,091 road nodes, with 60 zones. Demand is scaled so that the fullest tenth of today's trains
are full on average. A scenario's time is its own solve on one core; the whole study adds reading,
features, one calibration, the checks, nine GTFS feeds and the report. The thesis's figures are from
its Tables B.3 to B.5, for all five boroughs' demand, and each took it 8 to 15 hours.

The data differ. The feed lacks the A, F, J and Z. The trips are a taxi sample of unknown rate, long
and nearly all inside Manhattan, so `borough` is close to `default`, and nobody rides the outer parts
of a line. Lanes are assumed, and the sources are of 2016 and 2018. So compare sizes only.
"""

import headway
from benchmarks.measure import FOLDER, empty_bench
from benchmarks.rows import Headline, Row

STUDY = FOLDER / "transit-manhattan.yaml"
SECONDS, GIGABYTES = 600, 6
THESIS = {  # per cent saved
    "default": {"miles": 0.59, "frequency": 1.83, "neither": 2.52},
    "borough": {"miles": 0.35, "frequency": 0.91, "neither": 1.85},
    "distance": {"miles": 0.88, "frequency": 1.71, "neither": 2.52},
}


def benchmark():
    with empty_bench() as bench:
        measured = bench.run(STUDY)
        published = headway.load(bench.store, STUDY.stem)
        results, tables = published.results, dict(published.tables)
    # No scenario can take longer, or more memory, than all nine together.
    within = measured.seconds <= SECONDS and measured.peak_gigabytes <= GIGABYTES
    for point in results.itertuples():
        yield Row(
            instance=f"`{point.demand_distribution}`, `{point.service_level}`",
            result=describe(point, tables),
            cost=f"{point.build_seconds + point.solve_seconds:.0f} s",
            paper=f"{THESIS[point.demand_distribution][point.service_level]}%",
        )
    demand = tables["calibration"]["total_demand"].iloc[0]
    savings, millions = results["cost_saving"], results["annual_saving"] / 1e6
    yield Headline(
        "transit",
        instance="Manhattan's subway",
        size=f"{demand:,.0f} trips, {len(results)} points",
        result=f"{savings.min():.1%} to {savings.max():.1%} less modelled cost",
        gap="no bound",
        time=f"{(results['build_seconds'] + results['solve_seconds']).max():.0f} s a point at most",
        memory=measured.memory,
        paper="0.4 to 2.5% less, in 8 to 15 hours a point",
        data="the demand of all five boroughs, where ours is a sample of taxi trips",
    )
    yield Row(
        instance=f"The whole study, {demand:,.0f} trips",
        result=f"saves {savings.min():.2%} to {savings.max():.2%}, or {millions.min():,.0f} to "
        f"{millions.max():,.0f} million dollars in 365 days",
        cost=str(measured),
        paper="0.4 to 2.5%, or 329 to 1,756 million",
        target="each scenario within 10 minutes and 6 GB",
        met=within and bool((results["status"] == "feasible").all()),
    )


def describe(point, tables):
    if point.status != "feasible":
        return f"{point.status}: {point.message}"
    costs, rows = (
        tables[name][tables[name]["point_id"] == point.point_id]
        for name in ("costs", "frequencies")
    )
    saved = costs.groupby("party")["saving"].sum() / 1000
    return (
        f"saves {point.cost_saving:.2%}{'' if point.converged else ', not converged'}: passengers "
        f"{saved['passengers']:+,.0f}, operators {saved['operators']:+,.0f}, other vehicles "
        f"{saved['other_vehicles']:+,.0f} thousand dollars; {point.departures:,.0f} departures for "
        f"{rows['departures_today'].sum():,}"
    )
