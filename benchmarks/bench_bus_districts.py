"""Today's service to Hong Kong's 18 districts, and new timetables for routes A21 and A25, in one study.
It mixes periods: flights of 3 November 2025, Monday bus timetables of August 2026, and the districts
of 2024. Minutes from each stop are estimated by distance along the route, and seats and airfares by
distance flown. Each route is assumed to carry 2% of air passengers in the paper's 50-seat buses at
its costs. Today's timetable is costed at one bus a trip, without regard to seats. The A21's
stops lie in two of the four districts that the paper gives it.
"""

import tempfile
from pathlib import Path

import yaml

import headway
from benchmarks import hong_kong
from benchmarks.measure import empty_bench
from benchmarks.rows import Row
from headway.engine.execution.executor import InlineExecutor
from headway.engine.inline import instance_from_frames
from headway.models.bus import MODEL
from headway.models.contract import SolvedPoint
from headway.schemas.study import SolverSettings

PAPER = {"A21": "8% more service", "A25": "30% more service"}
CHEAP, KNEE = 10, None


def benchmark():
    with empty_bench() as bench, tempfile.TemporaryDirectory() as folder:
        tables = hong_kong.todays_tables()
        bench.run(write_study(Path(folder), tables))
        published = headway.load(bench.store, "bus-districts")
        assessment, comparison = (published.tables[name] for name in ("assessment", "comparison"))
    first = assessment[assessment["point_id"] == assessment["point_id"].iloc[0]]
    districts, groups = (
        first[first["level"] == level].pivot(
            index="name", columns="scenario", values="accessibility"
        )
        for level in ("district", "income_group")
    )
    ranked = districts["base"].dropna().sort_values()
    routes = tables["current_routes"]
    yield Row(
        instance=f"{len(districts)} districts, {routes['route'].nunique()} routes and variants, "
        f"{routes['stop'].nunique():,} stops",
        result=f"{len(ranked)} served. Worst: {named(ranked[:3])}. Best: {named(ranked[::-1][:3])}",
        paper="worst North, Tuen Mun and Tai Po; best Central and Western, Wan Chai and Eastern",
    )
    gaps = groups.loc["high"] - groups.loc["low"]
    agreement = districts.corr("spearman")["base"].drop("base").min()
    yield Row(
        instance="High income less low, in FAAM",
        result=f"{gaps['base']:.2f}; {named(gaps.drop('base'))}. The districts' ranks correlate "
        f"with the base's by at least {agreement:.2f}",
        paper="no change of rank among four districts",
    )
    citybus = assessed(hong_kong.todays_tables(["CTB"])).dropna().sort_values()
    yield Row(
        instance="Citybus's routes alone, as in the paper",
        result=f"{len(citybus)} served. Worst: {named(citybus[:3])}. Best: {named(citybus[::-1][:3])}",
    )
    yield corridor_row(published.tables["corridor"])
    results = published.results.set_index("point_id")
    for point_id, rows in comparison.groupby("point_id", sort=False):
        today, plan = rows.itertuples()
        yield Row(
            instance=f"{plan.route}, "
            + ("`mu` 10" if results["mu"][point_id] == CHEAP else "the knee"),
            result=f"{results['status'][point_id]}: {described(plan)}; {plan.trips / today.trips - 1:+.0%} trips",
            baseline=f"today: {described(today)}",
            paper=PAPER[plan.route],
        )


def corridor_row(corridor):
    rows = corridor[corridor["route"] == "A21"]
    districts, whole = (
        rows[rows["level"] == level].pivot(index="name", columns="scenario", values="accessibility")
        for level in ("district", "all")
    )
    ranks = districts.rank()
    changed = [name.replace("_", " ") for name in ranks if not ranks[name].equals(ranks["base"])]
    return Row(
        instance="The A21 corridor alone",
        result=f"{named(districts['base'].sort_values(ascending=False))}. By population: "
        f"{named(whole.iloc[0])}. The order changes under {', '.join(changed) or 'none of them'}",
        paper="Kowloon City 43.7, Kwai Tsing 20.5, Sham Shui Po 20.1, Yau Tsim Mong 18.2. By "
        "population 25.8, and 23.2 to 33.5 in the scenarios, with no change of order",
    )


def assessed(tables):
    """FAAM by district, with nothing planned."""
    parameters = MODEL.Parameters(airport="HKG", date="2025-11-03")
    inputs = {"flights": hong_kong.read_flights(), "stops": hong_kong.line_of("A21", tables)}
    instance = instance_from_frames(MODEL, {**inputs, **tables}, parameters)
    point = SolvedPoint("", {}, parameters, instance, "no_solution", None, {}, {})
    table = MODEL.follow_up([point], InlineExecutor(SolverSettings()))["assessment"]
    return table.query("level == 'district' and scenario == 'base'").set_index("name")[
        "accessibility"
    ]


def write_study(folder, tables):
    lines = {route: hong_kong.line_of(route, tables) for route in PAPER}
    for name, table in {**tables, **lines}.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    fares = tables["current_routes"].groupby("route")["fare"].first()
    flights = {"source": "hkia-flights", "path": str(hong_kong.FOLDER / "flights")}
    study = {
        "name": "bus-districts",
        "model": "bus",
        "description": " ".join(__doc__.split()),
        "inputs": {"flights": flights, **{name: f"{name}.csv" for name in tables}},
        "parameters": {
            "airport": "HKG",
            "date": "2025-11-03",
            "bus_share": 0.02,
            "max_buses_per_departure": 2,
        },
        "cases": [
            {
                "current_route": name,
                "inputs.stops": f"{name}.csv",
                "bus_fare": round(float(fares[name]), 2),
            }
            for name in lines
        ],
        "sweep": {"mu": [CHEAP, KNEE]},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False))
    return folder / "study.yaml"


def named(scores):
    return ", ".join(f"{name.replace('_', ' ')} {score:.2f}" for name, score in scores.items())


def described(timetable):
    return (
        f"{timetable.trips} trips, {timetable.buses} buses, {timetable.cost:,.0f} dollars, FAAM "
        f"{timetable.accessibility:.2f}, {timetable.flights_served:.0%} of flights met"
    )
