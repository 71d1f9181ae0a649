"""What a study shows: the best plan's gain, and its methods side by side as in Table 3.4."""

from collections.abc import Hashable, Sequence
from html import escape
from typing import Any

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from headway.models import palette
from headway.models.contract import Chart, Findings, PlanTables
from headway.models.scenarios import by_scenario, choices_of
from headway.models.timetable.figures import MONEY, Point

COMPARED = {
    **MONEY,
    "nonstop_passengers": "Nonstop passengers",
    "connecting_passengers": "Connecting passengers",
}
# These pose another problem, with another today to compare with.
SCENARIO_PARAMETERS = (
    *("carrier", "date", "merge_with", "busiest_airports", "fleet_seat_splits", "period_minutes"),
    *("utility_per_minute", "utility_per_connection", "utility_per_dollar", "utility_by_hour"),
    *("max_share", "shadow_fraction", "fare_sd_fraction", "business_share", "taste_contrast"),
    *("fare_spread", "fleet_size", "min_turn_minutes", "max_circuity"),
    *("min_connection_minutes", "max_connection_minutes"),
)
MOST_SCENARIOS = 6
MOST_ROWS = 40


def describe_study(points: Sequence[Point], tables: PlanTables) -> Findings:
    compared = [point for point in points if "profit_gain" in point.metrics]
    sentences, charts = [], []
    for label, group in list(by_scenario(compared, SCENARIO_PARAMETERS).items())[:MOST_SCENARIOS]:
        group.sort(key=lambda point: point.metrics["profit"], reverse=True)
        sentences.append(_sentence(label, group[0]))
        if len(group) > 1:
            charts.append(_against_today(label, group[:MOST_ROWS]))
    return Findings(sentences, charts)


def _today_and_plan(point: Point) -> list[dict[Hashable, Any]]:
    return point.tables["comparison"].query("timetable != 'apart'").to_dict("records")


def _sentence(scenario: str, best: Point) -> str:
    today, plan = _today_and_plan(best)
    opening = f"With {scenario}, the best plan" if scenario else "The best plan"
    merging = best.metrics.get("merger_gain")
    return (
        f"{opening} earns ${plan['profit']:,.0f} a day, {best.metrics['profit_gain']:+.1%} on "
        f"today's timetable, with {plan['aircraft_used']:,.0f} aircraft where today's needs "
        f"{today['aircraft_used']:,.0f}. Connecting passengers go from "
        f"{today['connecting_passengers']:,.0f} to {plan['connecting_passengers']:,.0f}."
    ) + ("" if merging is None else f" It is {merging:+.1%} on the two airlines' own best plans.")


def _against_today(scenario: str, points: Sequence[Point]) -> Chart:
    labels = [escape(choices_of(point, SCENARIO_PARAMETERS)) for point in points]
    pairs = [_today_and_plan(point) for point in points]
    titles = list(COMPARED.values())
    figure = make_subplots(1, len(COMPARED), shared_yaxes=True, subplot_titles=titles)
    for column, name in enumerate(COMPARED, 1):
        changes = [
            round(100 * (plan[name] - today[name]) / abs(today[name]), 2) if today[name] else None
            for today, plan in pairs
        ]
        bars = go.Bar(x=changes, y=labels, orientation="h", name=COMPARED[name])
        bars.update(texttemplate="%{x:+.1f}", textposition="auto", textangle=0, cliponaxis=False)
        figure.add_trace(
            bars.update(marker_color=palette.BLUE if column == 1 else palette.SKY), 1, column
        )
    figure.update_annotations(font_size=12)
    figure.update_xaxes(ticksuffix="%", nticks=3)
    figure.update_yaxes(type="category", autorange="reversed")
    figure.update_layout(showlegend=False, height=160 + 28 * len(points))
    figure.update_layout(meta={"wide": True, "min_width": 960})
    title = "Change from today's timetable" + (f": {scenario}" if scenario else "")
    return Chart(title, figure, "In per cent. The most profitable plan is at the top.")
