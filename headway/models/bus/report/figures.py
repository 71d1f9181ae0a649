"""Pictures of one plan: its departures against the flights, and its buses' days."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from headway.models.bus.comparison import todays_line
from headway.models.bus.features.instance import Point
from headway.models.bus.tables import FROM_AIRPORT, TO_AIRPORT
from headway.models.common.arrays import Floats
from headway.models.common.drawing import palette
from headway.models.common.drawing.charts import clock_axis
from headway.models.contract import Chart

ACTIVITIES = {
    TO_AIRPORT: ("To the airport", palette.BLUE),
    FROM_AIRPORT: ("From the airport", palette.ORANGE),
    "deadhead": ("Empty return", palette.BLACK),
    "break": ("Break", palette.GREEN),
    "depot": ("Depot run", palette.GREY),
}


def draw_plan(point: Point) -> list[Chart]:
    return [_by_hour(point), _blocks(point)]


def _by_hour(point: Point) -> Chart:
    flights, trips = point.instance.flights, point.tables["trips"]
    has_today = point.parameters.current_route is not None
    today = todays_line(point.instance, point.parameters) if has_today else None
    figure = make_subplots(2, 1, shared_xaxes=True, vertical_spacing=0.06)
    for row, (direction, kind) in enumerate(
        ((TO_AIRPORT, "Take-offs"), (FROM_AIRPORT, "Landings"))
    ):
        name, colour = ACTIVITIES[direction]
        flying = _flight_minutes(point)[flights["departs"] == (direction == TO_AIRPORT)]
        hours, counts = np.unique(flying // 60, return_counts=True)
        bars = go.Bar(
            x=(hours + 0.5).tolist(),
            y=(counts / point.instance.days).tolist(),
            name="Flights",
            width=0.9,
        )
        bars.update(
            marker_color=palette.GREY, opacity=0.5, showlegend=not row, legendgroup="flights"
        )
        figure.add_trace(bars, row + 1, 1)
        if today is not None:
            line = _hourly(today.starts[today.to_airport == (direction == TO_AIRPORT)])
            line.update(name="Today's departures", legendgroup="today", showlegend=not row)
            line.update(mode="lines", line={"color": palette.BLACK, "dash": "dot", "width": 1.5})
            figure.add_trace(line, row + 1, 1)
        line = _hourly(trips["start_minute"][trips["direction"] == direction].to_numpy())
        line.update(name=f"Departures {name.lower()}", mode="lines+markers", line_color=colour)
        figure.add_trace(line, row + 1, 1)
        figure.update_yaxes(title=f"{kind}, departures", row=row + 1)
    _day_axis(figure, point)
    figure.update_layout(height=460, meta={"wide": True}, showlegend=True)
    caption = "Counts an hour. Buses run ahead of take-offs, and behind landings."
    return Chart("Flights and bus departures by hour", figure, caption)


def _hourly(minutes: Floats) -> go.Scatter:
    hours = (minutes // 60).astype(int)
    first = int(hours.min()) if len(hours) else 0
    return go.Scatter(y=np.bincount(hours - first).tolist(), x0=first + 0.5, dx=1)


def _blocks(point: Point) -> Chart:
    blocks = point.tables["blocks"].query("activity != 'layover'")
    rows_are = "Block" if point.parameters.plans_duties else "Bus"
    lanes = blocks[rows_are.lower()]
    kinds = blocks["trip_id"].map(point.tables["trips"].set_index("trip_id")["direction"])
    kinds = kinds.fillna(blocks["activity"].where(blocks["activity"].isin(ACTIVITIES), "depot"))
    figure = go.Figure()
    for kind, (name, colour) in ACTIVITIES.items():
        rows = blocks[kinds == kind]
        figure.add_bar(
            y=lanes[rows.index].tolist(),
            base=(rows["start_minute"] / 60).round(3).tolist(),
            x=(rows["minutes"] / 60).round(3).tolist(),
            hovertext=rows["departure"].dt.strftime("%H:%M").tolist(),
            hovertemplate=rows_are + " %{y} at %{hovertext}",
            orientation="h",
            width=0.7,
            name=name,
            marker={"color": colour, "line": {"width": 0}},
        )
    buses = int(lanes.max())
    _day_axis(figure, point)
    figure.update_yaxes(title=rows_are, range=[buses + 0.6, 0.4], dtick=1 + buses // 30)
    figure.update_layout(barmode="overlay", height=min(200 + 18 * buses, 800), meta={"wide": True})
    return Chart("Vehicle blocks", figure, "Each row runs from the depot and back.")


def _flight_minutes(point: Point) -> "pd.Series[float]":
    return point.instance.flights["clock" if point.instance.repeats else "minute"]


def _day_axis(figure: go.Figure, point: Point) -> None:
    """Span all the flights and buses, so that a plan's pictures line up."""
    blocks = point.tables["blocks"]
    ends = blocks["start_minute"] + blocks["minutes"]
    minutes = np.concatenate([blocks["start_minute"], ends, _flight_minutes(point)])
    start, end = minutes.min() // 60, minutes.max() // 60 + 1
    clock_axis(figure, start, end, labels=lambda at: point.instance.local(at).strftime("%H:%M"))
