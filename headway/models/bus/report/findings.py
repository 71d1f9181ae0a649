"""What a study shows as a whole: the frontier, weights, fare policies and today's service."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from headway.models.bus.features.instance import Point
from headway.models.bus.parameters import Parameters
from headway.models.bus.report import figures_study as figures
from headway.models.bus.report.figures_study import group_scores, stance
from headway.models.bus.report.findings_today import describe_corridor, describe_network
from headway.models.common.pareto import knee, pareto_front
from headway.models.common.scenarios import by_scenario, changes_from
from headway.models.contract import Findings, PlanTables

FARE_POLICIES = (
    "subsidy",
    "free_hours",
    "free_groups",
    "free_headway_minutes",
    "off_peak_hours",
    "off_peak_discount",
    "revenue_floor",
)
COMPARED = ["point_id", "route", "timetable", "accessibility"]
MOST_POLICIES = 4  # No more than this are described in words.
# Points that differ only in these offer more or less service under the same rules.
LEVELS_OF_SERVICE = ("perspective", "mu", "max_headway_minutes", "max_headway_changes", "budget")


def describe_study(points: Sequence[Point], tables: PlanTables) -> Findings:
    parts = list(_parts(points, tables))
    return Findings(
        [sentence for part in parts for sentence in part.sentences],
        [chart for part in parts for chart in part.charts],
        [point_id for part in parts for point_id in part.recommended],
        knee=next((part.knee for part in parts if part.knee), None),
        planned_for=_shared_days(points),
    )


def _shared_days(points: Sequence[Point]) -> str:
    """A timetable that serves several days is written with the dates of the first."""
    days, *others = {point.instance.days if point.instance.repeats else 1 for point in points}
    return f"all {days} days of flights" if days > 1 and not others else ""


def _parts(points: Sequence[Point], tables: PlanTables) -> Iterator[Findings]:
    planned = [point for point in points if point.objective is not None]
    comparison = tables.get("comparison", pd.DataFrame(columns=COMPARED))
    by_route = by_scenario(planned, ("airport", "date", "clock_face", "current_route")).values()
    for alike in by_route:
        yield _recommend(_largest_family(alike, *LEVELS_OF_SERVICE)[1], comparison)
    for name, describe in (("assessment", describe_network), ("corridor", describe_corridor)):
        if name in tables:
            owners = tables[name]["point_id"]
            first = next(point for point in points if point.point_id == owners.iloc[0])
            yield describe(first.instance, tables[name][owners == first.point_id])
    setting, frontier = _largest_family(planned, "perspective", "mu")
    if len(frontier) > 1:
        own = comparison[comparison["point_id"] == frontier[0].point_id]
        chart = figures.frontier(frontier, own[own["timetable"] == "today"], setting)
        yield replace(_knee(frontier), charts=[chart])
    setting, weighted = _largest_family(planned, "group_weights")
    if len(weighted) > 1 and len(weighted[0].instance.groups) > 1:
        yield Findings(charts=[figures.group_gaps(weighted, setting)])
    policies = _largest_family(planned, *FARE_POLICIES)[1]
    yield Findings(list(_fare_policies(policies)), [figures.airfares_by_hour(points[0].instance)])


def _largest_family(points: Sequence[Point], *free: str) -> tuple[str, list[Point]]:
    """Return the most points that differ only in these parameters, and what they hold fixed."""
    fixed = [name for name in Parameters.model_fields if name not in free]
    families = by_scenario(points, fixed).items()
    setting, family = max(families, key=lambda each: len(each[1]), default=("", []))
    return setting and f" For {setting}.", family


def _knee(points: Sequence[Point]) -> Findings:
    cost = np.array([point.metrics["cost"] for point in points])
    access = np.array([point.metrics["accessibility"] for point in points])
    front, bend = pareto_front(cost, -access), knee(cost, -access)
    if bend is None:
        return Findings()
    gained = (access[bend] - access[front[0]]) / np.ptp(access[front])
    spent = (cost[bend] - cost[front[0]]) / np.ptp(cost[front])
    sentence = (
        f"""{points[bend].link("The frontier's knee")} ({stance(points[bend])}) costs """
        f"{cost[bend]:,.0f} dollars a day, with {points[bend].metrics['buses']:.0f} buses. "
        f"From the cheapest plan to the most accessible, it has {gained:.0%} of the gain for "
        f"{spent:.0%} of the extra cost."
    )
    return Findings([sentence], knee=points[bend].point_id)


def _fare_policies(points: Sequence[Point]) -> Iterator[str]:
    """Set each policy against the point that takes the most in fares."""
    by_revenue = sorted(points, key=lambda point: point.metrics["revenue"], reverse=True)
    for point in by_revenue[1 : 1 + MOST_POLICIES]:
        reference = by_revenue[0]
        gains = group_scores(point) - group_scores(reference)
        by_group = " and ".join(f"{gain:+.3f} for '{group}'" for group, gain in gains.items())
        revenue, cost = (
            point.metrics[name] - reference.metrics[name] for name in ("revenue", "cost")
        )
        yield (
            f"With {changes_from(reference, point)}, FAAM changes by {by_group}, and revenue by "
            f"{revenue:+,.0f} dollars." + (f" Cost changes by {cost:+,.0f}." if round(cost) else "")
        )


def _recommend(points: Sequence[Point], comparison: pd.DataFrame) -> Findings:
    """Choose the most accessible plan at no more than today's cost, or failing that the cheapest.

    Without today's timetable, choose the frontier's knee.
    """
    cost, access = ([each.metrics[name] for each in points] for name in ("cost", "accessibility"))
    cheapest = points[int(np.argmin(cost))]
    rows = comparison[(comparison["point_id"] == cheapest.point_id)]
    if rows.empty:
        bend = knee(cost, -np.array(access))
        return Findings(recommended=[(cheapest if bend is None else points[bend]).point_id])
    now = rows[rows["timetable"] == "today"].iloc[0]
    affordable = [point for point in points if point.metrics["cost"] <= now["cost"]]
    chosen = max(affordable, key=lambda point: point.metrics["accessibility"], default=cheapest)
    plan, name = chosen.metrics, "best plan at no more cost" if affordable else "cheapest plan"
    sentence = (
        f"Today {now['route']} meets {now['flights_served']:.0%} of flights with {now['trips']} "
        f"trips, for {now['cost']:,.0f} dollars a day. The {chosen.link(name)} meets them all with "
        f"{plan['trips']:.0f} trips, for {plan['cost']:,.0f} dollars, and takes accessibility "
        f"(FAAM) from {now['accessibility']:.2f} to {plan['accessibility']:.2f}."
    )
    if "mean_wait_minutes" in plan and pd.notna(wait := now.get("mean_wait_minutes")):
        sentence += f" The mean wait is {plan['mean_wait_minutes']:.1f} minutes (today {wait:.1f})."
    if chosen.instance.repeats and chosen.instance.days > 1:
        sentence += f" It is one timetable for all {chosen.instance.days} days of flights."
    return Findings([sentence], recommended=[chosen.point_id])
