"""A plan's routes, totals, aircraft and accessibility are drawn beside today's."""

from html import escape

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from headway.models.common.drawing import palette
from headway.models.contract import Chart
from headway.models.network.features.instance import Point
from headway.models.network.report.briefing import records_cuts
from headway.models.network.report.maps import (
    access_map,
    routes_changed,
    routes_planned,
    routes_today,
)
from headway.models.network.tables import ENDS, PAIRING

COMPARED = {
    "co2_tonnes": "CO2",
    "operating_cost": "Operating cost",
    "flights": "Flights",
    "seats": "Seats",
    "passengers": "Passengers, against<br>all demand",
    "co2e_tonnes": "CO2e",
    "co2_kg_per_seat_mile": "CO2 a seat-mile",
    "co2e_kg_per_seat_mile": "CO2e a seat-mile",
    "accessibility_sd": "Spread of<br>accessibility",
}
LABEL_ROOM = 0.4  # This share of the bars' span is left on either side for their labels.


def draw_plan(point: Point) -> list[Chart]:
    return [
        _against_today(point),
        *([routes_changed(point)] if records_cuts(point) else []),
        routes_today(point),
        routes_planned(point),
        _aircraft_on_busiest_leg(point),
        _scores(point.tables["airports"].set_index("airport")),
        access_map(point),
    ]


def _against_today(point: Point) -> Chart:
    compared = point.tables["comparison"].filter(list(COMPARED)).rename(columns=COMPARED)
    today, plan = compared.to_numpy(float)
    changes = 100 * (plan - today) / np.where(today > 0, today, np.nan)
    bars = go.Bar(x=changes.round(1).tolist(), y=list(compared.columns), orientation="h")
    bars.update(marker_color=palette.BLUE, texttemplate="%{x:+.1f}%", textangle=0, cliponaxis=False)
    figure = go.Figure(bars)
    low, high = np.nanmin([0, *changes]), np.nanmax([0, *changes])
    margin = LABEL_ROOM * (high - low or 1)
    figure.update_xaxes(title_text="Change from today (%)", range=[low - margin, high + margin])
    figure.update_yaxes(autorange="reversed")
    caption = f"The plan serves {point.metrics['demand_served']:.1%} of the demand on its legs."
    return Chart("Against today's network", figure, caption)


def _aircraft_on_busiest_leg(point: Point) -> Chart:
    """Draw the pairings that fly the busiest leg, as in the paper's Table 8."""
    legs = point.tables["legs"]
    busiest = legs[ENDS].iloc[int(legs["demand"].argmax())]
    figure, rows = go.Figure(), set()
    for table, name, colour in (
        (point.tables["frequencies_today"], "Today", palette.GREY),
        (point.tables["frequencies"], "Plan", palette.BLUE),
    ):
        here = table[(table[ENDS] == busiest).all(axis=1)]
        pairings = [
            escape(f"{kind} ({engine})") for kind, engine in here[PAIRING].fillna("unknown").values
        ]
        rows.update(pairings)
        flights = here["flights"].round().tolist()
        figure.add_bar(x=flights, y=pairings, orientation="h", name=name, marker_color=colour)
    figure.update_xaxes(title_text=f"Flights in {point.parameters.period_days} days")
    figure.update_yaxes(type="category", categoryorder="total ascending")
    figure.update_layout(height=max(340, 140 + 28 * len(rows)), showlegend=True)
    caption = f"From {' to '.join(busiest)}, which has the most demand. Engines are in brackets."
    return Chart("Aircraft on the busiest leg", figure, caption)


def _scores(airports: pd.DataFrame) -> Chart:
    ranked = airports.dropna(subset="accessibility_today").sort_values("accessibility_today")
    codes = [escape(code) for code in ranked.index]
    figure = go.Figure()
    for column, name, marker in (
        (
            "accessibility_today",
            "Today",
            {"color": palette.BLACK, "symbol": "circle-open", "size": 10},
        ),
        ("accessibility", "Plan", {"color": palette.BLUE, "size": 6}),
    ):
        scores = ranked[column].round(3).tolist()
        figure.add_scatter(x=codes, y=scores, name=name, mode="markers", marker=marker)
    figure.update_xaxes(type="category", showgrid=False)
    figure.update_yaxes(
        type="log", dtick="D2", minorloglabels="complete", title_text="Score (the median is 1)"
    )
    figure.update_layout(showlegend=True, meta={"wide": True})
    caption = "Passengers for each resident of an airport's catchment. Nearer to 1 is fairer."
    return Chart("Accessibility by airport", figure, caption)
