"""A plan is drawn as its hubs' banks, its aircraft's day, and its money beside today's."""

from html import escape
from itertools import cycle

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from headway.models.common.arrays import Floats
from headway.models.common.drawing import palette
from headway.models.common.drawing.charts import clock_axis
from headway.models.common.times_of_day import DAY_MINUTES
from headway.models.contract import Chart
from headway.models.timetable.features.instance import Point, hubs_of
from headway.models.timetable.plans.plan import first_day
from headway.models.timetable.report.banks import BANK_MINUTES, count_banks

MOST_HUBS = 3
MINUTE = pd.Timedelta(minutes=1)
COLOURS = {"today": palette.GREY, "apart": palette.SKY, "plan": palette.BLUE}
MOST_AIRPORTS = 8
MONEY = {
    "profit": "Profit",
    "nonstop_revenue": "Nonstop revenue",
    "connecting_revenue": "Connecting revenue",
    "operating_cost": "Operating cost",
}


def draw_plan(point: Point) -> list[Chart]:
    if point.tables["flights"].empty:
        return []
    banks = [_banks(point, hub) for hub in hubs_of(point.instance, point.parameters)[:MOST_HUBS]]
    return [_beside_today(point), *banks, _by_airport(point), _rotations(point)]


def _beside_today(point: Point) -> Chart:
    rows = point.tables["comparison"].set_index("timetable")[list(MONEY)]
    figure, labels = go.Figure(), [label.replace(" ", "<br>") for label in MONEY.values()]
    for name, row in rows.iterrows():
        bars = go.Bar(x=labels, y=row.round().tolist(), name=str(name).capitalize())
        bars.marker.color = COLOURS[str(name)]
        if name == "plan" and "today" in rows.index:
            today = rows.loc["today"].to_numpy()
            changes = zip(row, today, strict=True)
            bars.text = [f"{(new - old) / abs(old):+z.1%}" if old else "" for new, old in changes]
        figure.add_trace(
            bars.update(textposition="outside", constraintext="none", cliponaxis=False)
        )
    figure.update_layout(yaxis_title="Dollars a day", xaxis_tickangle=0, showlegend=True)
    caption = "Profit is before the cost of changes." if point.parameters.cost_per_change else ""
    return Chart("Profit, revenue and cost", figure, caption)


def _by_airport(point: Point) -> Chart:
    table = point.tables["airport_revenue"]
    revenue = table.pivot_table("revenue", "airport", "timetable", fill_value=0, sort=False)
    largest = revenue.nlargest(MOST_AIRPORTS, "plan")
    figure = go.Figure()
    for name, dollars in largest.items():
        figure.add_bar(
            x=largest.index.map(escape).tolist(),
            y=dollars.round().tolist(),
            name=str(name).capitalize(),
            marker_color=COLOURS[str(name)],
        )
    figure.update_layout(yaxis_title="Dollars a day", xaxis_type="category", showlegend=True)
    return Chart("Revenue by airport", figure, "Where passengers start, at the largest airports.")


def _banks(point: Point, hub: int) -> Chart:
    panels = count_banks(point.instance, point.tables)
    figure = make_subplots(
        len(panels),
        shared_xaxes=True,
        shared_yaxes="all",
        subplot_titles=[name.capitalize() for name in panels],
        vertical_spacing=0.12,
    )
    hours = ((np.arange(0, DAY_MINUTES, BANK_MINUTES) + BANK_MINUTES / 2) / 60).tolist()
    sides = (("Departures", 1, palette.BLUE), ("Arrivals", -1, palette.ORANGE))
    tallest = 1
    for row, banks in enumerate(panels.values(), 1):
        for by_airport, (name, sign, colour) in zip(banks, sides, strict=True):
            counts = by_airport[hub]
            tallest = max(tallest, int(counts.max()))
            bars = go.Bar(x=hours, y=(sign * counts).tolist(), name=name, marker_color=colour)
            bars.update(showlegend=row == 1, legendgroup=name, customdata=counts.tolist())
            figure.add_trace(bars.update(hovertemplate="%{customdata}"), row, 1)
    clock_axis(figure)
    ticks = np.arange(-2, 3) * max(tallest // 2, 1)
    figure.update_yaxes(title_text="Flights", range=[-1.05 * tallest, 1.05 * tallest])
    figure.update_yaxes(tickvals=ticks.tolist(), ticktext=np.abs(ticks).astype(str).tolist())
    figure.update_layout(barmode="relative", showlegend=True, height=440, legend_y=1.08)
    caption = f"Departures above the line and arrivals below it, every {BANK_MINUTES} minutes."
    return Chart(f"Banks at {point.instance.network.airports[hub]}", figure, caption)


def _rotations(point: Point) -> Chart:
    network, flights = point.instance.network, first_day(point.tables)
    midnight = pd.Timestamp(network.date) - int(network.utc_offset_minutes[0]) * MINUTE

    def hours(
        times: "pd.Series[pd.Timestamp]", since: "pd.Timestamp | pd.Series[pd.Timestamp]"
    ) -> Floats:
        return np.asarray((times - since).dt.total_seconds() / 3600).round(2)

    figure = go.Figure()
    for (fleet, legs), colour in zip(flights.groupby("aircraft_type"), cycle(palette.SERIES)):
        figure.add_bar(
            name=escape(str(fleet)),
            orientation="h",
            y=legs["tail"].map(escape).tolist(),
            base=hours(legs["departure_utc"], midnight).tolist(),
            x=hours(legs["arrival_utc"], legs["departure_utc"]).tolist(),
            text=(legs["origin"] + "-" + legs["destination"]).map(escape).tolist(),
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            marker_color=colour,
            hovertemplate="%{y}: %{text}",
        )
    tails = flights["tail"].nunique()
    first, last = hours(flights["departure_utc"], midnight), hours(flights["arrival_utc"], midnight)
    title = f"Time at {escape(network.airports[0])}"
    clock_axis(figure, np.floor(first.min()), np.ceil(last.max()), title=title)
    figure.update_yaxes(type="category", categoryorder="category descending", showgrid=False)
    height = 140 + min(22 * tails, 1000)
    figure.update_layout(barmode="overlay", showlegend=True, height=height, meta={"wide": True})
    return Chart("Aircraft rotations", figure, "The first day: one row for each aircraft.")
