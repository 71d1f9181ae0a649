"""Pictures of the simulated plans."""

from collections.abc import Mapping
from html import escape
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from headway.models.common.arrays import Floats
from headway.models.common.drawing import palette
from headway.models.common.drawing.charts import add_front, clock_axis
from headway.models.contract import Chart
from headway.models.shuttle.features.instance import Instance
from headway.models.shuttle.simulation.arrays import typical_seconds
from headway.models.shuttle.simulation.recommendation import ENERGY
from headway.models.shuttle.simulation.replications import LAST_BIN_MINUTES
from headway.models.shuttle.week import HOURS, Week
from headway.schemas.tables import WEEKDAYS

WAIT = "mean_wait_minutes"
TITLES = {
    WAIT: "Mean wait (minutes)",
    ENERGY["hour"]: "Energy (kWh a week)",
    ENERGY["leg"]: "Fuel (gallons a week)",
}
COLOURS = {
    "Today": palette.RED,
    "Recommended": palette.BLUE,
    "Least energy": palette.GREEN,
    "Shortest wait": palette.GREY,
}
LETTER_PIXELS, CELL_PIXELS = 7, 44  # what a heat map's labels and figures need
LEVELS = (  # of demand_sd
    (palette.BLUE, "circle"),
    (palette.ORANGE, "square"),
    (palette.GREEN, "triangle-up"),
    (palette.PURPLE, "cross"),
    (palette.SKY, "triangle-down"),
)


def frontier(plans: pd.DataFrame, today: pd.DataFrame, energy: str) -> Chart:
    """As in the paper's Figure 5, each `demand_sd` has its own front."""
    figure = go.Figure(layout={"xaxis_title": TITLES[WAIT], "yaxis_title": TITLES[energy]})

    def add_plans(rows: pd.DataFrame, name: str, **marker: Any) -> None:
        figure.add_scatter(
            name=name,
            legendgroup=name,
            x=rows[WAIT],
            y=rows[energy],
            text=[escape(label).replace(", ", "<br>") for label in rows["label"]],
            mode="markers",
            marker=marker,
            hovertemplate="%{x:.1f} minutes, %{y:,.0f}<br>%{text}<extra></extra>",
        )

    levels = plans.groupby("demand_sd")
    for (level, rows), (colour, symbol) in zip(levels, cycle(LEVELS)):
        name = f"demand_sd {level:g}" if len(levels) > 1 else "Weekly plans"
        add_plans(rows, name, color=colour, symbol=symbol, size=7)
        add_front(figure, rows[WAIT], rows[energy], name=name, colour=colour)
    figure.update_traces(showlegend=False, selector={"mode": "lines"})
    add_plans(today, "Today", color=COLOURS["Today"], symbol="diamond", size=15)
    caption = "A line joins the plans that no other of its colour beats on both counts."
    return Chart("Simulated energy against waiting time", figure, caption)


def histograms(waits: pd.DataFrame, shown: Mapping[str, pd.DataFrame]) -> Chart:
    figure = go.Figure(layout={"xaxis_title": "Wait (minutes)", "yaxis_title": "Share of riders"})
    figure.update_yaxes(tickformat=".0%")
    for name, plan in shown.items():
        bins = waits[waits["plan_id"].isin(plan.index)]
        line = {"shape": "hvh", "color": COLOURS[name]}
        figure.add_scatter(name=name, x=bins["minutes"] + 0.5, y=bins["share"], line=line)
    caption = f"One-minute bins. The last holds all waits of {LAST_BIN_MINUTES} minutes or more."
    return Chart("Simulated waits", figure, caption)


def heat_map(plans: pd.DataFrame, column: str) -> Chart:
    cells = plans.pivot_table(column, "row", "max_headway_minutes", sort=False).sort_index(axis=1)
    figure = go.Figure(
        go.Heatmap(
            z=cells.to_numpy(),
            x=[f"{minutes:g}" for minutes in cells.columns],
            y=[escape(row) for row in cells.index],
            texttemplate="%{z:.3~s}" if column != WAIT else "%{z:.1f}",
            hovertemplate="%{y}<br>headway %{x}: %{z:,.1f}<extra></extra>",
            colorscale=palette.SCALE,
            showscale=False,
        ),
        layout={"height": 120 + 24 * len(cells)},
    )
    width = LETTER_PIXELS * max(map(len, cells.index)) + CELL_PIXELS * len(cells.columns)
    figure.update_layout(meta={"wide": True, "min_width": width})
    figure.update_xaxes(type="category", title="Headway limit (minutes)")
    figure.update_yaxes(type="category", autorange="reversed", tickfont_size=11)
    return Chart(f"Simulated {TITLES[column][0].lower()}{TITLES[column][1:]}", figure)


def waits_by_hour(stop_hours: pd.DataFrame, shown: Mapping[str, pd.DataFrame]) -> Chart:
    figure = go.Figure(layout={"yaxis_title": TITLES[WAIT]})
    for name, plan in shown.items():
        rows = stop_hours[stop_hours["plan_id"].isin(plan.index)]
        riders, hour = rows["passengers_per_week"], rows["hour"]
        minutes = (riders * rows[WAIT]).groupby(hour).sum()
        waits = (minutes / riders.groupby(hour).sum()).reindex(range(24)).round(2)
        figure.add_scatter(
            name=name, x=waits.index + 0.5, y=waits, line_color=COLOURS[name], visible=len(rows) > 0
        )
    clock_axis(figure).update_yaxes(rangemode="tozero")
    return Chart("Simulated waits through the day", figure, "The table stop_hours has each stop's.")


def buses_by_hour(weeks: Mapping[str, Week]) -> Chart:
    figure = go.Figure(layout={"yaxis_title": "Buses", "meta": {"wide": True}, "height": 300})
    for name, week in weeks.items():
        buses = np.sum(list(week.values()), axis=0).tolist()
        figure.add_scatter(
            name=name, y=[*buses, buses[-1]], line={"shape": "hv", "color": COLOURS[name]}
        )
    figure.update_xaxes(
        tickvals=list(range(0, HOURS, 24)), ticktext=WEEKDAYS, title="Day, from midnight"
    )
    figure.update_yaxes(rangemode="tozero").update_layout(showlegend=True)
    return Chart("Buses scheduled through the week", figure)


def calls_by_hour(instance: Instance, weeks: Mapping[str, Week]) -> Chart:
    """Draw the paper's Figure 2, for a plan as well as for today."""
    figure = make_subplots(len(weeks), shared_xaxes=True, vertical_spacing=0.07)
    for row, (name, week) in enumerate(weeks.items(), start=1):
        for terminal, colour in zip(instance.terminals, cycle(palette.SERIES)):
            calls = _calls_an_hour(instance, week, terminal).round(1).tolist()
            line = go.Scatter(x=list(range(25)), y=[*calls, calls[-1]], name=escape(terminal))
            line.update(mode="lines", line={"shape": "hv", "color": colour})
            figure.add_trace(line.update(legendgroup=terminal, showlegend=row == 1), row, 1)
        figure.update_yaxes(title=f"{name}<br>(buses an hour)", row=row)
    figure.update_yaxes(range=[0, 1.1 * max(max(line.y) for line in figure.data)])
    caption = (
        "As scheduled, at median travel and dwell times, on the mean day with service. Terminals "
        "on one route share a line."
    )
    return Chart("Service at each terminal", clock_axis(figure), caption)


def _calls_an_hour(instance: Instance, week: Week, terminal: str) -> Floats:
    """Return the buses that call at a terminal in each hour of the mean day with service."""
    calls = np.zeros(HOURS)
    for service, buses in week.items():
        if terminal in service.stops:
            rounds = 3600 * buses / typical_seconds(instance, service.stops)
            calls += service.stops.count(terminal) * rounds
    days = calls.reshape(7, 24)
    return np.asarray(days[days.any(axis=1)].mean(axis=0))
