"""What the simulation shows is said in words: which week to run, and what that gains and costs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from headway.models.common.scenarios import in_words
from headway.models.contract import Chart, Findings, PlanTables
from headway.models.shuttle.features.instance import Point
from headway.models.shuttle.report import figures_simulation as figures
from headway.models.shuttle.report.figures_simulation import WAIT
from headway.models.shuttle.simulation.plans import WeeklyPlan
from headway.models.shuttle.simulation.recommendation import ENERGY, judge_group, measure_of
from headway.models.shuttle.simulation.sweep import TODAY
from headway.models.shuttle.week import vehicles_by_type

MEASURE_WORDS = {
    "energy_kwh_per_week": "energy",
    "fuel_gallons_per_week": "fuel",
    "cost_per_week": "cost",
    "mean_journey_minutes": "journey time",
}


def describe_simulation(points: Sequence[Point], tables: PlanTables) -> Findings:
    """Describe the first group of comparable plans. The table has any others."""
    if "simulation" not in tables:
        return Findings()
    table = tables["simulation"].query("group == 1").dropna(subset=WAIT)
    members = tables["weekly_plans"].groupby("plan_id")["point_id"].agg(list)
    by_id = {point.point_id: point for point in points}
    weekly = {
        plan_id: WeeklyPlan([by_id[each] for each in members[plan_id]])
        for plan_id in table["plan_id"]
        if plan_id != TODAY
    }
    if not weekly:
        return Findings(["No weekly plan could be simulated: see the simulation table."])
    if "recommended" not in table:  # The first release published no verdicts.
        table = table.assign(
            mean_journey_minutes=table[WAIT] + table["mean_ride_minutes"],
            left_behind_share=table["left_behind_per_week"] / table["passengers_per_week"],
        )
        table = judge_group(table, weekly)
    table = table.set_index("plan_id")
    today = table[table.index == TODAY].assign(label="today")
    plans = table.drop(today.index).assign(
        label=[_label(each) for each in weekly.values()],
        demand_sd=[each.points[0].parameters.demand_sd for each in weekly.values()],
    )
    chosen = [weekly[plan_id] for plan_id in plans.index[plans["recommended"]]]
    return Findings(
        sentences=list(_sentences(today, plans, weekly)),
        charts=_charts(today, plans, weekly, tables),
        recommended=[point.point_id for plan in chosen for point in plan.points_in_force],
        cautions=[
            caution
            for plan in chosen
            for caution in (*_vehicles_to_find(plan), *_stops_that_lose(plan, tables))
        ],
    )


def _sentences(
    today: pd.DataFrame, plans: pd.DataFrame, weekly: Mapping[str, WeeklyPlan]
) -> Iterator[str]:
    measure, now = measure_of(weekly), today.iloc[0] if len(today) else None
    words = MEASURE_WORDS[measure]

    def named(plan: "pd.Series[Any]", name: str) -> str:
        link = weekly[str(plan.name)].busiest_point.link(name)
        return f"{link} ({plan['label']})" if plan["label"] else link

    def saving(plan: "pd.Series[Any]") -> str:
        assert now is not None
        return f"{1 - plan[measure] / now[measure]:.1%} of today's {words}"

    def both(plan: "pd.Series[Any]", column: str, form: str) -> str:
        return f"{plan[column]:{form}}" + ("" if now is None else f" (today {now[column]:{form}})")

    for _, plan in plans[plans["recommended"]].iterrows():
        gain = f"has the least {words} of those that serve riders well"
        yield (
            f"In simulation, {named(plan, 'the recommended week')} "
            f"{gain if now is None else 'saves ' + saving(plan)}. The mean journey is "
            f"{both(plan, 'mean_journey_minutes', '.1f')} minutes, of which "
            f"{both(plan, WAIT, '.1f')} are waiting. Of {plan['passengers_per_week']:,.0f} riders "
            f"a week, {both(plan, 'left_behind_per_week', ',.0f')} are left behind a full bus. It "
            f"needs {both(plan, 'vehicles', '.0f')} vehicles, and is in the table recommended_week."
        )
    if not plans["recommended"].any():
        yield (
            "In simulation, every plan falls short, so none is recommended. Set max_left_behind to "
            "have capacity added."
            if now is None
            else f"Keep today's operation: in simulation, no plan has less {words} without "
            "worse service or more vehicles."
        )
    least = plans.sort_values(measure).iloc[0]
    if least["objections"] and (now is None or least[measure] < now[measure]):
        yield (
            f"{named(least, f'The week with the least {words}')} "
            + ("" if now is None else f"would save {saving(least)}, but ")
            + f"is not recommended: {least['objections']}."
        )
    if now is None:
        yield (
            f"Simulated mean waits run from {plans[WAIT].min():.1f} to {plans[WAIT].max():.1f} "
            "minutes. Give a baseline_plan for these hours to compare them with today."
        )


def _vehicles_to_find(plan: WeeklyPlan) -> Iterator[str]:
    """Name each type of which the week needs more than run today, unless they are known owned."""
    instance = plan.points[0].instance
    if instance.baseline is None:
        return
    now = vehicles_by_type(instance.baseline, plan.is_open, instance.bus_types)
    for name, needed in vehicles_by_type(plan.week, plan.is_open, instance.bus_types).items():
        if instance.bus_types[name].vehicles is None and needed > now.get(name, 0):
            yield (
                f"The recommended week needs {needed} {name} buses, and today's operation has "
                f"{now.get(name, 0)}. Give `vehicles` in bus_types to plan within those owned."
            )


def _stops_that_lose(plan: WeeklyPlan, tables: PlanTables) -> Iterator[str]:
    """The limit on extra waiting is on the mean of all riders, in which a quiet stop is lost."""
    rows = tables.get("stop_hours")
    if rows is None or TODAY not in set(rows["plan_id"]):
        return
    rows = rows.assign(minutes=rows[WAIT] * rows["passengers_per_week"])
    totals = rows.groupby(["stop", "plan_id"])[["minutes", "passengers_per_week"]].sum()
    waits = (totals["minutes"] / totals["passengers_per_week"]).unstack()
    extra = (waits[plan.plan_id] - waits[TODAY]).sort_values(ascending=False)
    limit = plan.points[0].parameters.max_extra_wait_minutes
    if len(stops := extra.index[extra > limit]):
        named = (
            f"{stop} ({waits[TODAY][stop]:.1f} to {waits[plan.plan_id][stop]:.1f})"
            for stop in stops
        )
        yield (
            f"In the recommended week the mean wait rises by over {limit:g} minutes at "
            f"{', '.join(named)}. A lower max_headway_minutes protects the quieter stops."
        )


def _charts(
    today: pd.DataFrame, plans: pd.DataFrame, weekly: Mapping[str, WeeklyPlan], tables: PlanTables
) -> list[Chart]:
    first = weekly[plans.index[0]].points[0]
    energy = ENERGY[first.parameters.energy_by]
    shown = {
        "Today": today,
        "Recommended": plans[plans["recommended"]],
        "Least energy": plans.nsmallest(1, energy),
        "Shortest wait": plans.nsmallest(1, WAIT),
    }
    weeks = {"Today": first.instance.baseline} if first.instance.baseline and len(today) else {}
    leader = "Recommended" if plans["recommended"].any() else "Least energy"
    weeks[leader] = weekly[shown[leader].index[0]].week
    if shown["Least energy"].index.equals(shown["Recommended"].index):
        del shown["Least energy"]  # Its line would hide the other.
    if shown["Shortest wait"].index.equals(shown[leader].index):
        del shown["Shortest wait"]
    charts = [figures.frontier(plans, today, energy), figures.histograms(tables["waits"], shown)]
    if "stop_hours" in tables:
        charts.append(figures.waits_by_hour(tables["stop_hours"], shown))
    charts += [figures.calls_by_hour(first.instance, weeks), figures.buses_by_hour(weeks)]
    if len(plans) > 1 and "max_headway_minutes" in plans:
        rows = [_label(weekly[plan], "max_headway_minutes") for plan in plans.index]
        charts += [figures.heat_map(plans.assign(row=rows), column) for column in (energy, WAIT)]
    return charts


def _label(plan: WeeklyPlan, *without: str) -> str:
    return in_words(plan.points[0], [key for key in plan.swept if key not in without])
