"""A plan is drawn as its demand and queues before and after, its burdens, and its frontier."""

from html import escape

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from headway.models.common.drawing import palette
from headway.models.common.drawing.charts import clock_axis
from headway.models.contract import Chart
from headway.models.slots.features.instance import Point
from headway.models.slots.limits import declared_caps, queue_targets
from headway.models.slots.periods import PERIODS_AN_HOUR, clock

VERSIONS = (("_before", "Requested", palette.GREY), ("", "Planned", palette.BLUE))
DISUTILITY = "Disutility<br>(weighted periods a movement)"


def draw_plan(point: Point) -> list[Chart]:
    charts = [_demand(point)]
    if point.instance.capacity is not None:
        charts.append(_queues(point))
    charts.append(_burdens(point.tables["airlines"]))
    if len(point.tables.get("frontier", ())) > 1:
        charts.append(_frontier(point.tables["frontier"]))
    return charts


def _demand(point: Point) -> Chart:
    table = point.tables["queues"]
    panels = {"Arrivals": ["arrivals"], "Departures": ["departures"]}
    panels["Movements"] = ["arrivals", "departures"]
    figure = _day_panels(list(panels), table)
    for row, columns in enumerate(panels.values(), 1):
        before = table[[f"{column}_before" for column in columns]].sum(axis=1)
        after = table[columns].sum(axis=1)
        middles = ((table["period"] + 0.5) / PERIODS_AN_HOUR).tolist()
        common = {"x": middles, "text": table["start"].tolist(), "showlegend": row == 1}
        common |= {"hovertemplate": "%{y} from %{text}", "row": row, "col": 1}
        figure.add_bar(
            y=before.tolist(),
            name="Requested",
            legendgroup="Requested",
            marker={"color": palette.GREY, "opacity": 0.45},
            textposition="none",
            **common,
        )
        line = {"color": palette.BLUE, "shape": "hvh", "width": 2}
        figure.add_scatter(
            y=after.tolist(),
            name="Planned",
            legendgroup="Planned",
            mode="lines",
            line=line,
            **common,
        )
    caps = [cap for cap in declared_caps(point.parameters) if cap.width == 1]
    for cap in caps:
        _mark_limit(figure, cap.limit, 3 if len(cap.movements) > 1 else cap.movements[0] + 1)
    caption = "Scheduled in each 15 minutes." + (" A dashed line is a cap." if caps else "")
    return Chart("Demand", figure, caption)


def _queues(point: Point) -> Chart:
    table = point.tables["queues"]
    figure = _day_panels(["Arrivals (aircraft)", "Departures (aircraft)"], table)
    targets = queue_targets(point.instance, point.parameters)
    for row, (kind, target) in enumerate(zip(("arrival", "departure"), targets, strict=True), 1):
        for suffix, name, colour in VERSIONS:
            figure.add_scatter(
                x=((table["period"] + 1) / PERIODS_AN_HOUR).tolist(),
                y=table[f"{kind}_queue{suffix}"].round(2).tolist(),
                text=[clock(period + 1) for period in table["period"]],
                hovertemplate="%{y} at %{text}",
                name=name,
                legendgroup=name,
                showlegend=row == 1,
                mode="lines",
                line={"color": colour, "width": 2},
                row=row,
                col=1,
            )
        if np.isfinite(target):
            _mark_limit(figure, target, row)
    caption = "Aircraft expected to be waiting or being served. A dashed line is a target."
    return Chart("Queues", figure, caption)


def _burdens(airlines: pd.DataFrame) -> Chart:
    table = airlines.sort_values("movements")
    figure = go.Figure(
        go.Bar(
            x=table["disutility"].tolist(),
            y=[escape(name) for name in table["carrier"]],
            text=[f"{row.displacement} over {row.movements}" for row in table.itertuples()],
            orientation="h",
            marker={"color": palette.BLUE},
        )
    )
    figure.update_xaxes(title=DISUTILITY, rangemode="tozero")
    figure.update_yaxes(type="category")
    figure.update_layout(height=max(300, 120 + 24 * len(table)), showlegend=False)
    return Chart("Each airline's burden", figure, "Labels give displacement over movements.")


def _frontier(frontier: pd.DataFrame) -> Chart:
    figure = go.Figure(
        go.Scatter(
            x=frontier["weighted_displacement"].tolist(),
            y=frontier["max_disutility"].tolist(),
            text=[f"rho {rho:.3g}" for rho in frontier["rho"]],
            mode="lines+markers",
            marker={"size": 10},
            line={"color": palette.BLUE, "shape": "hv"},
        )
    )
    figure.update_xaxes(title="Weighted displacement (periods)")
    highest = frontier["max_disutility"].max()
    figure.update_yaxes(title="Largest disutility", range=[0, float(1.1 * highest) or 1])
    figure.update_layout(showlegend=False)
    caption = "The plan is the last point. A level step helps airlines other than the worst off."
    return Chart("Efficiency against equity", figure, caption)


def _day_panels(titles: list[str], queues: pd.DataFrame) -> go.Figure:
    """Make panels over the hours that have movements, and one on either side."""
    counts = queues[["arrivals_before", "departures_before", "arrivals", "departures"]]
    hours = queues["period"][counts.any(axis=1)] // PERIODS_AN_HOUR
    figure = make_subplots(len(titles), 1, shared_xaxes=True, vertical_spacing=0.05)
    clock_axis(figure, max(0, hours.min() - 1), min(24, hours.max() + 2))
    for row, title in enumerate(titles, 1):
        figure.update_yaxes(title=title, rangemode="tozero", row=row)
    figure.update_layout(height=460, showlegend=True, meta={"wide": True})
    return figure


def _mark_limit(figure: go.Figure, limit: float, row: int) -> None:
    figure.add_hline(
        float(limit), line={"color": palette.RED, "dash": "dash", "width": 1}, row=row, col=1
    )
