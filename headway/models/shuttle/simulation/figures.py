"""Pictures of the simulated plans."""

from collections.abc import Mapping
from html import escape

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from headway.models import palette
from headway.models.contract import Chart
from headway.models.pareto import knee, pareto_front
from headway.models.shuttle.simulation.replications import LAST_BIN_MINUTES
from headway.models.shuttle.simulation.sweep import ENERGY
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
    "Best saving": palette.BLUE,
    "Least energy": palette.ORANGE,
    "Shortest wait": palette.GREY,
}


def frontier(plans: pd.DataFrame, today: pd.DataFrame, energy: str) -> Chart:
    bend = knee(plans[WAIT], plans[energy])
    outlined = {"size": 15, "line": {"width": 1, "color": palette.BLACK}}
    layers = {
        "Weekly plans": (plans, {"color": palette.GREY, "opacity": 0.6}),
        "Pareto front": (
            plans.iloc[pareto_front(plans[WAIT], plans[energy])],
            {"color": palette.BLUE},
        ),
        "Knee": (
            plans.iloc[[] if bend is None else [bend]],
            {"color": palette.ORANGE, "symbol": "star", **outlined},
        ),
        "Today": (today, {"color": palette.RED, "symbol": "diamond", **outlined}),
    }
    figure = go.Figure(layout={"xaxis_title": TITLES[WAIT], "yaxis_title": TITLES[energy]})
    for name, (rows, marker) in layers.items():
        figure.add_scatter(
            name=name,
            x=rows[WAIT],
            y=rows[energy],
            text=[escape(label).replace(", ", "<br>") for label in rows["label"]],
            mode="lines+markers" if name == "Pareto front" else "markers",
            marker=marker,
            hovertemplate="%{x:.1f} minutes, %{y:,.0f}<br>%{text}<extra></extra>",
        )
    return Chart("Simulated energy against waiting time", figure)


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
        layout={"height": 120 + 24 * len(cells), "meta": {"wide": True}},
    )
    figure.update_xaxes(type="category", title="max_headway_minutes")
    figure.update_yaxes(type="category", autorange="reversed", tickfont_size=11)
    return Chart(f"Simulated {TITLES[column][0].lower()}{TITLES[column][1:]}", figure)


def waits_by_hour(stop_hours: pd.DataFrame, shown: Mapping[str, pd.DataFrame]) -> Chart:
    figure = go.Figure(layout={"xaxis_title": "Hour of the day", "yaxis_title": TITLES[WAIT]})
    for name, plan in shown.items():
        rows = stop_hours[stop_hours["plan_id"].isin(plan.index)]
        riders = rows["riders_per_week"]
        waits = (riders * rows[WAIT]).groupby(rows["hour"]).sum() / riders.groupby(
            rows["hour"]
        ).sum()
        waits = waits.reindex(range(24)).round(2)
        figure.add_scatter(
            name=name, x=waits.index + 0.5, y=waits, line_color=COLOURS[name], visible=len(rows) > 0
        )
    figure.update_xaxes(range=[0, 24], dtick=3).update_yaxes(rangemode="tozero")
    return Chart("Simulated waits through the day", figure, "The table stop_hours has each stop's.")


def buses_by_hour(weeks: Mapping[str, Week]) -> Chart:
    figure = go.Figure(layout={"yaxis_title": "Buses", "meta": {"wide": True}, "height": 300})
    for name, week in weeks.items():
        buses = np.sum(list(week.values()), axis=0).tolist()
        figure.add_scatter(
            name=name, y=[*buses, buses[-1]], line={"shape": "hv", "color": COLOURS[name]}
        )
    figure.update_xaxes(
        tickvals=list(range(0, HOURS, 24)), ticktext=WEEKDAYS, title="Hour of the week"
    )
    figure.update_yaxes(rangemode="tozero").update_layout(showlegend=True)
    return Chart("Buses scheduled through the week", figure)
