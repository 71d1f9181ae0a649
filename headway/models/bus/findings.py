"""What a study shows as a whole: the frontier, weights, fare policies and today's service."""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import cycle

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from headway.models import palette
from headway.models.bus.features import Instance
from headway.models.bus.findings_today import describe_today
from headway.models.bus.parameters import Parameters
from headway.models.contract import Chart, Findings, PlanTables, SolvedPoint
from headway.models.pareto import knee, pareto_front
from headway.models.scenarios import by_scenario, changes_from

Point = SolvedPoint[Parameters, Instance]

FARE_POLICIES = (
    "subsidy",
    "free_hours",
    "free_groups",
    "off_peak_hours",
    "off_peak_discount",
    "revenue_floor",
)
MOST_POLICIES = 4  # to describe in words


def describe_study(points: Sequence[Point], tables: PlanTables) -> Findings:
    planned = [point for point in points if point.objective is not None]
    parts = []
    if "assessment" in tables:
        first = next(p for p in points if p.point_id == tables["assessment"]["point_id"].iloc[0])
        parts.append(describe_today(first.instance, tables["assessment"], first.point_id))
    setting, frontier = _largest_family(planned, "perspective", "mu")
    if len(frontier) > 1:
        parts.append(_frontier(frontier, setting))
    if "comparison" in tables:
        parts.append(Findings(list(_against_today(tables["comparison"]))))
    setting, weighted = _largest_family(planned, "group_weights")
    if len(weighted) > 1 and len(weighted[0].instance.groups) > 1:
        parts.append(_weights(weighted, setting))
    parts.append(Findings(list(_fare_policies(_largest_family(planned, *FARE_POLICIES)[1]))))
    return Findings(
        [sentence for part in parts for sentence in part.sentences],
        [chart for part in parts for chart in part.charts],
    )


def _largest_family(points: Sequence[Point], *free: str) -> tuple[str, list[Point]]:
    """The most points that differ only in these parameters, and what they hold fixed."""
    fixed = [name for name in Parameters.model_fields if name not in free]
    families = by_scenario(points, fixed).items()
    setting, family = max(families, key=lambda each: len(each[1]), default=("", []))
    return setting and f" For {setting}.", family


def _mu(point: Point) -> str:
    mu = point.parameters.mu
    return f"{point.parameters.perspective}, " + ("default mu" if mu is None else f"mu {mu:g}")


def _frontier(points: Sequence[Point], setting: str) -> Findings:
    cost = np.array([point.metrics["cost"] for point in points])
    access = np.array([point.metrics["accessibility"] for point in points])
    front, bend = pareto_front(cost, -access), knee(cost, -access)
    figure = go.Figure()
    figure.add_scatter(
        x=cost[front].tolist(),
        y=access[front].tolist(),
        mode="lines",
        line_color=palette.GREY,
        hoverinfo="skip",
        showlegend=False,
    )
    for perspective, marker in (
        ("government", {"color": palette.BLUE, "size": 8}),
        ("operator", {"color": palette.ORANGE, "size": 13, "symbol": "diamond-open"}),
    ):
        own = [at for at, each in enumerate(points) if each.parameters.perspective == perspective]
        figure.add_scatter(
            x=cost[own].tolist(),
            y=access[own].tolist(),
            text=[_mu(points[at]) for at in own],
            mode="markers",
            name=perspective.capitalize(),
            marker=marker,
        )
    figure.update_layout(xaxis_title="Cost (dollars a day)", yaxis_title="Accessibility (FAAM)")
    sentences = []
    if bend is not None:
        figure.add_annotation(x=cost[bend], y=access[bend], text="Knee", ax=40, ay=40)
        gained = (access[bend] - access[front[0]]) / np.ptp(access[front])
        spent = (cost[bend] - cost[front[0]]) / np.ptp(cost[front])
        sentences.append(
            f"The frontier's knee ({_mu(points[bend])}) costs {cost[bend]:,.0f} dollars a day, "
            f"with {points[bend].metrics['buses']:.0f} buses. From the cheapest plan to the most "
            f"accessible, it has {gained:.0%} of the gain for {spent:.0%} of the extra cost."
        )
    caption = "Each point is one mu." + setting
    return Findings(sentences, [Chart("The frontier", figure, caption)])


def _weights(points: Sequence[Point], setting: str) -> Findings:
    by_group = [point.tables["accessibility"].groupby("income_group") for point in points]
    scores = pd.DataFrame([each["group_accessibility"].first() for each in by_group])
    worst = str(scores.mean().idxmin())
    weight = np.array([each["weight"].sum()[worst] for each in by_group])
    order = np.argsort(weight)
    gaps = 100 * (scores.max() - scores) / scores.max().abs()
    figure = go.Figure()
    for group, colour in zip(gaps, cycle(palette.SERIES)):
        figure.add_scatter(
            x=weight[order].tolist(),
            y=gaps[group].iloc[order].tolist(),
            name=escape(str(group)),
            mode="lines+markers",
            line_color=colour,
        )
    figure.update_xaxes(title=f"Weight of the income group {escape(worst)}")
    figure.update_yaxes(title="Below the group's best (%)")
    caption = (
        "Each group's accessibility against the best that any of these weights gives it. Weights "
        "also change how much is worth spending, so all groups can lose together."
    )
    return Findings(charts=[Chart("Group gaps against weights", figure, caption + setting)])


def _fare_policies(points: Sequence[Point]) -> Iterator[str]:
    """Each policy against the point that takes the most in fares."""

    def scores(point: Point) -> "pd.Series[float]":
        return point.tables["accessibility"].groupby("income_group")["group_accessibility"].first()

    by_revenue = sorted(points, key=lambda point: point.metrics["revenue"], reverse=True)
    for point in by_revenue[1 : 1 + MOST_POLICIES]:
        dearest = by_revenue[0]
        gains = (
            f"{gain:+.3f} for '{group}'"
            for group, gain in (scores(point) - scores(dearest)).items()
        )
        yield (
            f"With {changes_from(dearest, point)}, FAAM changes by {' and '.join(gains)}, and "
            f"revenue by {point.metrics['revenue'] - dearest.metrics['revenue']:+,.0f} dollars."
        )


def _against_today(comparison: pd.DataFrame) -> Iterator[str]:
    """For each route, the most accessible plan at no more than today's cost, or the cheapest."""
    for route, rows in comparison.groupby("route"):
        today, plans = (
            rows[rows["timetable"] == name].reset_index(drop=True) for name in ("today", "plan")
        )
        gains = (plans["accessibility"] - today["accessibility"]).fillna(0)
        affordable = gains[plans["cost"] <= today["cost"]]
        row = affordable.idxmax() if len(affordable) else plans["cost"].idxmin()
        now, plan = today.to_dict("index")[row], plans.to_dict("index")[row]
        yield (
            f"Today {route} meets {now['flights_served']:.0%} of flights with {now['trips']} "
            f"trips, for {now['cost']:,.0f} dollars and a FAAM of {now['accessibility']:.2f}. The "
            f"{'best plan at no more cost' if len(affordable) else 'cheapest plan'} meets them all "
            f"with {plan['trips']}, for {plan['cost']:,.0f} and {plan['accessibility']:.2f}."
        )
