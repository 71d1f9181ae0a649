"""The findings give the cost of each set of limits, and what fairness adds to it."""

from collections.abc import Iterator, Sequence
from html import escape
from itertools import cycle

import pandas as pd
import plotly.graph_objects as go

from headway.models.common.drawing import palette
from headway.models.common.scenarios import by_scenario, in_words, poses_scenario
from headway.models.contract import Chart, Findings, PlanTables
from headway.models.slots.features.instance import Point
from headway.models.slots.parameters import Limits
from headway.models.slots.periods import PERIOD_MINUTES
from headway.models.slots.report.briefing import change, delays

MOST_SETTINGS = 6  # to describe in words


def describe_study(points: Sequence[Point], tables: PlanTables) -> Findings:
    planned = [point for point in points if point.objective is not None]
    settings = by_scenario(planned, Limits.model_fields)
    recommended = [point.point_id for group in settings.values() for point in _proposal(group)]
    if (means := tables.get("seed_means")) is not None:
        described = list(_describe_means(means))[:MOST_SETTINGS]
        return Findings(described, [_mean_displacements(means)], recommended)
    sentences = [" ".join(_describe(group)) for group in list(settings.values())[:MOST_SETTINGS]]
    if (more := len(settings) - MOST_SETTINGS) > 0:
        sentences.append(f"The results below have the other {more:,} settings.")
    efficient = {label: _most_efficient(group) for label, group in settings.items()}
    queued = {label: point for label, point in efficient.items() if point.instance.capacity}
    charts = [_queues_against_displacement(queued)] if len(queued) > 1 else []
    return Findings(sentences, charts, recommended)


def _proposal(points: Sequence[Point]) -> list[Point]:
    """Return the fairest plan, and of equals the most efficient. A yardstick is never proposed."""

    def rank(point: Point) -> list[float]:
        disutilities = point.tables["airlines"]["disutility"].round(9).sort_values(ascending=False)
        return [*disutilities, point.metrics["weighted_displacement"]]

    return sorted((each for each in points if each.parameters.equity != "worst"), key=rank)[:1]


def _most_efficient(points: Sequence[Point]) -> Point:
    return min(points, key=lambda point: point.metrics["weighted_displacement"])


def _describe(points: Sequence[Point]) -> Iterator[str]:
    """Describe the plan that is recommended under one set of limits, so that the figures agree."""
    [plan] = _proposal(points) or [_most_efficient(points)]
    metrics, instance = plan.metrics, plan.instance
    keys = [key for key in plan.swept if poses_scenario(key, Limits.model_fields)]
    opening = f"At {instance.airport} on {instance.date},"
    if keys:
        day = f" ({instance.date})" if "day_quantile" in keys else ""
        opening = f"With {in_words(plan, keys)}{day},"
    if not metrics["total_displacement"]:
        yield f"{opening} no flight has to move."
        return
    subject = plan.link("the recommended plan" if len(points) > 1 else "the plan")
    if moved := int((plan.tables["schedule"]["shift_periods"] != 0).sum()):
        minutes = PERIOD_MINUTES * metrics["max_displacement"]
        yield f"{opening} {subject} moves {_flights(moved)}, by at most {minutes:g} minutes."
    else:
        yield f"{opening} {subject} rejects {_flights(metrics['total_displacement'])}."
    if before := instance.requested_queues:
        yield (
            f"Peak queues go from {before.peaks[0]:.1f} to {metrics['peak_arrival_queue']:.1f} "
            f"arrivals and from {before.peaks[1]:.1f} to {metrics['peak_departure_queue']:.1f} "
            f"departures, and the day's runway delay {change(*delays(plan))}, to "
            f"{delays(plan)[1]:,.0f} minutes."
        )
    if fair := [point for point in points if point.parameters.equity == "best"]:
        [fairest] = _proposal(fair)
        yield _fairness("It" if fairest is plan else fairest.link("The fairest"), fairest, points)


def _fairness(subject: str, fairest: Point, points: Sequence[Point]) -> str:
    price, largest = (fairest.metrics[name] for name in ("price_of_equity", "max_disutility"))
    cost = f"{price:.1%} more weighted displacement" if price else "no more displacement"
    airlines = fairest.tables["airlines"]
    worst_off = airlines["carrier"].iloc[int(airlines["disutility"].argmax())]
    others = max(point.metrics["max_disutility"] for point in points)
    contrast = f", where another plan's is {others:.3g}" * (others > largest)
    return (
        f"{subject} takes {cost} to be fair. The largest burden is {worst_off}'s, at "
        f"{largest:.3g} weighted periods a movement{contrast}."
    )


def _describe_means(means: pd.DataFrame) -> Iterator[str]:
    for label, rows in means.groupby("scenario", sort=False):
        first = rows.iloc[0]
        opening = f"With {label!s}, over" if label else "Over"
        sentence = (
            f"{opening} {first['replications']} seeds, flights are displaced by "
            f"{rows['displacement'].sum():.1f} periods in all, on average."
        )
        if pd.notna(first["price_of_equity"]):
            sentence += (
                f" Equity costs {first['price_of_equity']:.1%} more weighted displacement, and "
                f"efficiency {first['price_of_efficiency']:.1%} more for the worst-off airline."
            )
        yield sentence


def _flights(count: float) -> str:
    return "1 flight" if count == 1 else f"{count:,.0f} flights"


def _queues_against_displacement(points: dict[str, Point]) -> Chart:
    figure = go.Figure()
    requests = {
        f"As requested on {point.instance.date}": point.tables["queues"]
        for point in points.values()
    }
    for kind, colour, symbol in (
        ("arrival", palette.BLUE, "triangle-down"),
        ("departure", palette.ORANGE, "triangle-up"),
    ):
        before = [queues[f"{kind}_queue_before"].max() for queues in requests.values()]
        figure.add_scatter(
            x=[0] * len(before)
            + [point.metrics["total_displacement"] for point in points.values()],
            y=before + [point.metrics[f"peak_{kind}_queue"] for point in points.values()],
            text=[escape(label) for label in (*requests, *points)],
            name=f"{kind.capitalize()}s",
            mode="markers",
            marker={"color": colour, "size": 11, "symbol": symbol},
        )
    figure.update_xaxes(title="Total displacement (periods)")
    figure.update_yaxes(title="Peak expected queue (aircraft)", rangemode="tozero")
    figure.update_layout(showlegend=True)
    caption = "The request, at no displacement, and the most efficient plan for each setting."
    return Chart("What shorter queues cost", figure, caption)


def _mean_displacements(means: pd.DataFrame) -> Chart:
    figure = go.Figure()
    for (label, rows), colour in zip(means.groupby("scenario", sort=False), cycle(palette.SERIES)):
        figure.add_bar(
            x=[escape(name) for name in rows["carrier"]],
            y=rows["displacement"].tolist(),
            error_y={"array": rows["displacement_ci"].tolist(), "thickness": 1},
            name=escape(str(label)),
            marker_color=colour,
        )
    figure.update_xaxes(type="category")
    figure.update_yaxes(title="Displacement (periods)", rangemode="nonnegative")
    figure.update_layout(showlegend=means["scenario"].nunique() > 1, meta={"wide": True})
    caption = "Means over the seeds, with 95% confidence intervals."
    return Chart("Each airline's displacement", figure, caption)
