"""`network-united-flown.yaml` plans United's May 2006 again, for the same passengers on the same legs.
They are estimated as 83% of each leg's seats, and no plan may fill more. Each type has the hours and
the range that today's network needs of it, and keeps to the airports that it serves. A leg's flights
may change by 20% and an airport's by 10%, and each keeps at least one and two a day if it had them.
Gaps are the usual ones: the distance to the bound over the objective. Operating costs are Swan and
Adler's fit, which does not know one type's fuel from another's. The three cheapest plans' costs differ
by less than their gaps, so the dollars a tonne are only rough.
"""

import headway
from benchmarks.loading import compile_kernels
from benchmarks.measure import FOLDER, empty_bench
from benchmarks.rows import Headline, Row

STUDY = "network-united-flown"


def benchmark():
    compile_kernels("network")
    with empty_bench() as bench:
        cost = bench.run(FOLDER / f"{STUDY}.yaml")
        published = headway.load(bench.store, STUDY)
    results = published.results.eval("seconds = build_seconds + solve_seconds")
    today = published.tables["comparison"].query("network == 'today'").iloc[0]
    ours, held, fuller, anywhere, *priced = results.to_dict("records")
    legs, airports = (
        published.tables[name][published.tables[name]["point_id"] == ours["point_id"]]
        for name in ("legs", "airports")
    )
    size = f"{today['flights']:,.0f} flights, {len(airports)} airports"
    yield Row(
        instance=f"Least CO2: {size}, {len(legs)} legs",
        result=f"{describe(ours, today)}; {ours['all_demand_served']:.1%} of passengers, {ours['airports_cut']:.0f} airports and {(legs['change'] == 'cut').sum()} legs cut",
        cost=f"{ours['seconds']:.1f} s; the study: {cost}",
        baseline=f"today: {today['co2_tonnes']:,.0f} tonnes, ${today['operating_cost']:,.0f}",
        target="all passengers and airports, within 0.5%",
        met=bool(
            ours["all_demand_served"] == 1
            and ours["airports_cut"] == 0
            and ours["usual_gap"] <= 0.005
        ),
    )
    yield Headline(
        "network",
        instance="United's May 2006",
        size=size,
        result=f"{ours['co2_saved']:.1%} less CO2 for the same passengers",
        gap=f"{ours['usual_gap']:.2%} of the objective",
        time=f"{ours['seconds']:.1f} s",
        memory=cost.memory,
        baseline=f"today's flights emit {today['co2_tonnes']:,.0f} tonnes",
        paper="10 hours for one point",
        data="2019, with nonstop demand that a plan may shed",
    )
    variants = {
        "max_leg_change: 0.05": held,
        "load_factor: 0.85": fuller,
        "keep_type_airports: false": anywhere,
    }
    for setting, point in variants.items():
        yield Row(
            instance=f"Least CO2, with `{setting}`",
            result=describe(point, today),
            cost=f"{point['seconds']:.1f} s",
        )
    cheapest = priced[0]
    for point in priced:
        result = describe(point, today)
        if (tonnes := cheapest["co2_tonnes"] - point["co2_tonnes"]) > 0:
            dollars = point["operating_cost"] - cheapest["operating_cost"]
            result += f"; {tonnes:,.0f} tonnes under the cheapest plan, at ${dollars / tonnes:,.0f} a tonne"
        yield Row(
            instance=f"Least cost, with CO2 at ${point['carbon_price']:,.0f} a tonne",
            result=result,
            cost=f"{point['seconds']:.1f} s",
        )


def describe(point, today):
    if point["status"] not in ("optimal", "feasible"):
        return point["status"]
    change = {name: point[name] / today[name] - 1 for name in ("flights", "operating_cost")}
    return (
        f"{today['co2_tonnes'] - point['co2_tonnes']:,.0f} tonnes of CO2 saved, "
        f"{point['co2_saved']:.1%}; operating cost {change['operating_cost']:+.1%}, flights "
        f"{change['flights']:+.1%}; gap {point['usual_gap']:.2%}"
    )
