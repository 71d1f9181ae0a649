"""What the simulation says, in words and pictures."""

from collections.abc import Sequence
from html import escape
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from headway.models import palette
from headway.models.contract import Chart, Findings, PlanTables
from headway.models.pareto import knee, pareto_front
from headway.models.shuttle.simulation.plans import WHEN, Point
from headway.models.shuttle.simulation.replications import LAST_BIN_MINUTES
from headway.models.shuttle.simulation.sweep import BASELINE, ENERGY

WAIT = "mean_wait_minutes"
TITLES = {
    WAIT: "Mean wait (minutes)",
    ENERGY["hour"]: "Energy (kWh a week)",
    ENERGY["leg"]: "Fuel (gallons a week)",
}


def describe_simulation(points: Sequence[Point], tables: PlanTables) -> Findings:
    """Of the first group of comparable plans. The table has any others."""
    if "simulation" not in tables:
        return Findings()
    table = tables["simulation"].set_index("plan_id").dropna(subset=WAIT)
    plans = table[table["compared_with"].fillna(BASELINE) == BASELINE].drop(
        BASELINE, errors="ignore"
    )
    if plans.empty:
        return Findings(["No weekly plan could be simulated: see the simulation table."])
    members = tables["weekly_plans"].groupby("plan_id")["point_id"].first()
    by_id = {point.point_id: point for point in points}
    settings = {plan: by_id[members[plan]].swept for plan in plans.index}
    plans = plans.assign(label=[_label(settings[plan]) for plan in plans.index])
    parameters = by_id[members[plans.index[0]]].parameters
    energy, limit = ENERGY[parameters.energy_by], parameters.max_extra_wait_minutes
    today = table.loc[[BASELINE]].assign(label="today") if BASELINE in table.index else table[:0]

    within = plans[plans["extra_wait_minutes"] <= limit]
    shown = {"Today": today, "Best saving": within.nsmallest(1, energy)}
    shown |= {"Least energy": plans.nsmallest(1, energy), "Shortest wait": plans.nsmallest(1, WAIT)}
    charts = [_frontier(plans, today, energy), _histograms(tables["waits"], shown)]
    if len(plans) > 1 and "max_headway_minutes" in plans:
        rows = [_label(settings[plan], "max_headway_minutes") for plan in plans.index]
        charts += [_heat_map(plans.assign(row=rows), column) for column in (energy, WAIT)]
    sentence = _against_today(today, within, limit) if len(today) else _span(plans)
    return Findings([sentence], charts)


def _label(swept: Any, *without: str) -> str:
    return ", ".join(f"{key} {_short(swept[key])}" for key in swept if key not in (*WHEN, *without))


def _short(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def _against_today(today: pd.DataFrame, within: pd.DataFrame, limit: float) -> str:
    now = today.iloc[0]
    opening = (
        f"In simulation, today's {now['mean_buses']:.0f} buses give a mean wait of "
        f"{now[WAIT]:.1f} minutes."
    )
    if not (within["energy_saving"] > 0).any():
        return f"{opening} No plan saves energy within {limit:g} more minutes."
    best = within.nlargest(1, "energy_saving").iloc[0]
    return (
        f"{opening} The best saving within {limit:g} more minutes is {best['energy_saving']:.1%} "
        f"(± {best['energy_saving_ci']:.1%}), at a mean wait of {best[WAIT]:.1f} minutes"
        + (f": {best['label']}." if best["label"] else ".")
    )


def _span(plans: pd.DataFrame) -> str:
    return (
        f"In simulation, mean waits run from {plans[WAIT].min():.1f} to {plans[WAIT].max():.1f} "
        "minutes. Give a baseline_plan to compare them with today's operation."
    )


def _frontier(plans: pd.DataFrame, today: pd.DataFrame, energy: str) -> Chart:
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


def _histograms(waits: pd.DataFrame, shown: dict[str, pd.DataFrame]) -> Chart:
    figure = go.Figure(layout={"xaxis_title": "Wait (minutes)", "yaxis_title": "Share of riders"})
    figure.update_yaxes(tickformat=".0%")
    colours = (palette.RED, palette.BLUE, palette.ORANGE, palette.GREY)
    for (name, plan), colour in zip(shown.items(), colours, strict=True):
        bins = waits[waits["plan_id"].isin(plan.index)]
        line = {"shape": "hvh", "color": colour}
        figure.add_scatter(name=name, x=bins["minutes"] + 0.5, y=bins["share"], line=line)
    caption = f"One-minute bins. The last holds all waits of {LAST_BIN_MINUTES} minutes or more."
    return Chart("Simulated waits", figure, caption)


def _heat_map(plans: pd.DataFrame, column: str) -> Chart:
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
