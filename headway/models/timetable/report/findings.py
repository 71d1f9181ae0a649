"""The findings give the best plan's gain, and set the methods side by side as in Table 3.4."""

from collections.abc import Hashable, Iterator, Sequence
from html import escape
from typing import Any

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from headway.models.common.drawing import palette
from headway.models.common.scenarios import by_scenario, choices_of
from headway.models.contract import Chart, Findings, PlanTables
from headway.models.timetable.features.instance import Point
from headway.models.timetable.report.briefing import brief
from headway.models.timetable.report.cautions import rows_of
from headway.models.timetable.report.figures import MONEY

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
    *("min_connection_minutes", "max_connection_minutes", "unbalanced", "target_load_factor"),
    *("utility_per_minute_off", "preferred_band_hours", "demand_by_hour"),
)
MOST_SCENARIOS = 6
MOST_ROWS = 40


def describe_study(points: Sequence[Point], study_tables: PlanTables) -> Findings:
    planned = [point for point in points if point.objective is not None]
    sentences, charts, recommended = [], [], []
    for label, group in by_scenario(planned, SCENARIO_PARAMETERS).items():
        group.sort(key=lambda point: point.objective or 0, reverse=True)
        best = _recommended(group, study_tables)
        recommended.append(best.point_id)
        if len(recommended) > MOST_SCENARIOS:
            continue
        sentences.append(" ".join(_headline(label, best)))
        sentences += _where_from(best, study_tables)
        if best is not group[0]:
            sentences.append(
                f"{group[0].link('Another plan')} earns ${group[0].objective:,.0f} a day, but "
                "fails more tests of realism."
            )
        if len(compared := [point for point in group if "profit_gain" in point.metrics]) > 1:
            charts.append(_against_today(label, compared[:MOST_ROWS]))
        if len(group) > 1:
            charts.append(_profit_over_time(label, group))
    return Findings(sentences, charts, recommended)


def _recommended(ranked: Sequence[Point], study_tables: PlanTables) -> Point:
    """Return the most profitable of the plans that gain and have the fewest cautions."""
    gaining = [point for point in ranked if point.metrics.get("profit_gain", 0) > 1e-9]
    return min(gaining or ranked[:1], key=lambda point: len(brief(point, study_tables).cautions))


def _where_from(point: Point, study_tables: PlanTables) -> Iterator[str]:
    if len(sources := rows_of(point, study_tables, "gain_sources")):
        parts = zip(sources["source"], sources["profit_gain"], strict=True)
        yield f"Its gain is made of {', '.join(f'{name} {gain:+z.1%}' for name, gain in parts)}."
    if len(gains := rows_of(point, study_tables, "repricing")):
        yield (
            f"Priced again under {len(gains)} other assumptions about tastes and demand, it gains "
            f"from {gains['profit_gain'].min():+.1%} to {gains['profit_gain'].max():+.1%}."
        )


def _today_and_plan(point: Point) -> list[dict[Hashable, Any]]:
    return point.tables["comparison"].query("timetable != 'apart'").to_dict("records")


def _headline(scenario: str, best: Point) -> Iterator[str]:
    opening = best.link("The recommended plan") + (f" for {scenario}" if scenario else "")
    earns = f"{opening} earns ${best.objective:,.0f} a day"
    if "profit_gain" not in best.metrics:
        yield (
            f"{earns}, with {best.metrics['flights_per_day']:,.0f} flights on "
            f"{best.metrics['aircraft_used']:,.0f} aircraft."
        )
        return
    today, plan = _today_and_plan(best)
    yield (
        f"{earns}, {best.metrics['profit_gain']:+.1%} on today's timetable, with "
        f"{plan['aircraft_used']:,.0f} aircraft where today's needs {today['aircraft_used']:,.0f}."
    )
    if "flights_changed" in best.metrics:  # The first release did not record the changes.
        yield (
            f"It changes {best.metrics['flights_changed']:,.0f} of {plan['flights_per_day']:,.0f} "
            f"flights, and the load factor goes from {today['load_factor']:.1%} to "
            f"{best.metrics.get('load_factor', 0):.1%}."
        )
    if (merging := best.metrics.get("merger_gain")) is not None:
        yield f"It is {merging:+.1%} on the two airlines' own best plans."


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
    caption = "In per cent, the most profitable plan first. On a narrow screen, scroll sideways."
    return Chart(title, figure, caption)


def _profit_over_time(scenario: str, points: Sequence[Point]) -> Chart:
    """Draw each plan's best profit so far against time, as in the thesis's Figure 3.2."""
    figure = go.Figure()
    for point, colour in zip(points, palette.SERIES, strict=False):
        progress = point.tables["progress"]
        figure.add_scatter(
            x=progress["solve_seconds"].tolist(),
            y=progress["profit"].tolist(),
            name=escape(choices_of(point, SCENARIO_PARAMETERS)),
            mode="lines+markers",
            line={"color": colour, "shape": "hv"},
        )
    figure.update_xaxes(title="Time solving (seconds)", rangemode="tozero")
    figure.update_yaxes(title="Best profit so far (dollars a day)")
    figure.update_layout(meta={"wide": True})
    caption = "A line ends at its last improvement."
    if len(figure.data) < len(points):
        caption += f" These are the {len(figure.data)} most profitable of {len(points)} plans."
    return Chart("Profit against time" + (f": {scenario}" if scenario else ""), figure, caption)
