"""The findings give the plan to act on, the CO2 that it saves, and the frontier around it."""

from collections.abc import Iterator, Sequence
from html import escape

import numpy as np
import plotly.graph_objects as go

from headway.models.common.drawing import palette
from headway.models.common.drawing.charts import add_front, opens_plans
from headway.models.common.scenarios import by_scenario, in_words
from headway.models.contract import Chart, Findings, PlanTables
from headway.models.network.features.instance import Point
from headway.models.network.parameters import FeatureParameters
from headway.models.network.report.briefing import (
    describe_fuller_aircraft,
    flights_to_new_airports,
    records_cuts,
)

SCENARIO_PARAMETERS = (*FeatureParameters.model_fields, "passenger_term", "load_factor")
NEARLY = 0.005  # Plans this close in the fraction of demand serve as much as each other.
LEAST_STEP = 0.001  # Between plans closer than this fraction of their CO2, a cost is only noise.
MOST_SCENARIOS = 4


def describe_study(points: Sequence[Point], tables: PlanTables) -> Findings:
    planned = [point for point in points if point.objective is not None]
    scenarios = by_scenario(planned, SCENARIO_PARAMETERS)
    if not all(map(records_cuts, planned)):
        firsts = ((label, group[0]) for label, group in scenarios.items())
        return Findings(cautions=[_not_like_for_like(*each) for each in firsts][:MOST_SCENARIOS])
    sentences, charts, cautions = [], [], []
    for label, group in list(scenarios.items())[:MOST_SCENARIOS]:
        fullest, cleanest = _fullest(group), min(group, key=_co2)
        subject = "The recommended plan" if group[1:] else "The plan"
        sentences.append(_sentence(subject, fullest[0]))
        if cleanest is not fullest[0]:
            caveat = ""
            if not flights_to_new_airports(cleanest).empty:
                caveat = " It takes types to airports that they do not serve today."
            sentences.append(_sentence("The cleanest plan of all", cleanest) + caveat)
        if cleanest.parameters.is_like_for_like:
            sentences += _abatement(fullest)
        else:
            cautions.append(_not_like_for_like(label, cleanest))
        if len(group) > 1:
            charts.append(_frontier(label, group))
    if (more := len(scenarios) - MOST_SCENARIOS) > 0:
        sentences.append(f"Choose a scenario below for the other {more:,}.")
    recommended = [_fullest(group)[0].point_id for group in scenarios.values()]
    return Findings(sentences, charts, recommended, cautions)


def _co2(point: Point) -> float:
    return point.metrics["co2_tonnes"]


def _fullest(points: Sequence[Point]) -> list[Point]:
    """Return the plans that close the fewest airports and serve the most, the cleanest first.

    If some of those keep each type to its own airports, the others may not be flyable and go.
    """
    fewest = min(point.metrics["airports_cut"] for point in points)
    points = [point for point in points if point.metrics["airports_cut"] == fewest]
    most = max(point.metrics["demand_served"] for point in points)
    points = [point for point in points if point.metrics["demand_served"] >= most - NEARLY]
    flyable = [point for point in points if flights_to_new_airports(point).empty]
    return sorted(flyable or points, key=_co2)


def _sentence(subject: str, point: Point) -> str:
    today, plan = point.tables["comparison"].to_dict("records")
    settings = f" ({in_words(point)})" if point.swept else ""
    text = f"{point.link(subject)}{settings} emits {plan['co2_tonnes']:,.0f} tonnes of CO2"
    served = f"serves {point.metrics['all_demand_served']:.1%} of all demand"
    if (saved := point.metrics.get("co2_saved")) is not None:
        cost = plan["operating_cost"] / today["operating_cost"] - 1
        return (
            f"{text}, {abs(saved):.1%} {'less' if saved >= 0 else 'more'} than today. It {served} "
            f"with {plan['flights']:,.0f} flights, where today has {today['flights']:,.0f}, and "
            f"its operating cost is {cost:+z.1%} on today's. {describe_fuller_aircraft(point)}"
        ).strip()
    text += (
        f" in {plan['flights']:,.0f} flights. It {served}, or "
        f"{point.metrics['demand_served']:.1%} of that on its legs."
    )
    if not (plan["flights"] and today["co2_kg_per_seat_mile"] > 0):
        return text
    change = plan["co2_kg_per_seat_mile"] / today["co2_kg_per_seat_mile"] - 1
    return (
        f"{text} CO2 a seat-mile is {abs(change):.1%} {'higher' if change > 0 else 'lower'} than "
        f"today, and the spread of accessibility goes from {today['accessibility_sd']:.2f} to "
        f"{plan['accessibility_sd']:.2f}."
    )


def _abatement(points: Sequence[Point]) -> Iterator[str]:
    """Say what a tonne costs between the cheapest of these plans and the first, the cleanest."""
    cheapest = min(points, key=lambda point: point.metrics["operating_cost"])
    if (tonnes := _co2(cheapest) - _co2(points[0])) > LEAST_STEP * _co2(cheapest):
        dollars = points[0].metrics["operating_cost"] - cheapest.metrics["operating_cost"]
        unproven = max(p.metrics.get("usual_gap", 0) * abs(p.objective or 0) for p in points)
        caveat = ""
        if dollars < unproven:
            caveat = " That is rough, since the costs differ by less than the gaps."
        yield (
            f"{cheapest.link('The cheapest plan')} that serves as much emits {tonnes:,.0f} tonnes "
            f"more. Avoiding those costs ${dollars / tonnes:,.0f} a tonne.{caveat}"
        )


def _not_like_for_like(label: str, point: Point) -> str:
    instance, today = point.instance, point.instance.totals_today
    share = instance.legs["demand"].sum() / max(instance.airports["demand"].sum(), 1)
    served = len({*instance.legs["origin"]})
    return (
        f"Today{f' ({label})' if label else ''}, {today['flights']:,.0f} flights emit "
        f"{today['co2_tonnes']:,.0f} tonnes of CO2. The totals are not like for like: plans fly "
        f"only the {len(instance.legs):,} legs that hold {share:.0%} of the demand, reach "
        f"{served:,} of the {len(instance.airports):,} airports, and carry nobody who connects."
    )


def _frontier(label: str, points: Sequence[Point]) -> Chart:
    """Draw CO2 against operating cost where all plans serve as much, and else against demand."""
    tonnes = np.array([_co2(point) for point in points])
    served = np.array([100 * point.metrics["all_demand_served"] for point in points])
    by_cost = np.ptp(served) <= 100 * NEARLY
    up = np.array([point.metrics["operating_cost"] for point in points]) if by_cost else served
    figure = go.Figure()
    add_front(figure, tonnes, up, colour=palette.GREY, higher_is_better=not by_cost)
    figure.add_scatter(
        x=tonnes.tolist(),
        y=up.tolist(),
        name="Plans",
        mode="markers",
        marker={"size": 10, "color": palette.BLUE},
        hovertext=[escape(in_words(point)) for point in points],
        meta=opens_plans(point.point_id for point in points),
    )
    caption = "The line joins the plans that no other beats on both."
    if by_cost:
        caption += " Its slope is the dollars that a further tonne of CO2 costs to avoid."
    if points[0].parameters.is_like_for_like:
        today = points[0].instance.totals_today
        figure.add_scatter(
            x=[today["co2_tonnes"]],
            y=[today["operating_cost"] if by_cost else 100],
            name="Today",
            mode="markers",
            marker={"size": 12, "color": palette.BLACK, "symbol": "diamond"},
        )
    figure.update_layout(
        xaxis_title="CO2 (tonnes)",
        yaxis_title="Operating cost (dollars)" if by_cost else "All demand served (%)",
        showlegend=True,
        meta={"wide": True},
    )
    return Chart("Frontier" + (f": {label}" if label else ""), figure, caption)
