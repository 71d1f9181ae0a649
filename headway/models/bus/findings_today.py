"""Who today's service leaves behind, in sentences, a ranking and a map."""

from collections.abc import Iterator
from html import escape
from itertools import cycle

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from headway.models import palette
from headway.models.bus.features import Instance
from headway.models.contract import Chart, Findings


def describe_today(instance: Instance, assessment: pd.DataFrame, point_id: str) -> Findings:
    assert instance.today is not None
    table = assessment[assessment["point_id"] == point_id]
    base = table[table["scenario"] == "base"]
    districts = base[base["level"] == "district"].set_index("name")
    ranked = districts.dropna(subset="accessibility").sort_values("accessibility")
    if ranked.empty:
        return Findings(["None of today's trips is within the window of any flight."])
    stops = instance.today.routes.groupby("stop")[["district", "latitude", "longitude"]].first()
    stops = stops.join(base[base["level"] == "stop"].set_index("name")["accessibility"])
    stops = stops.dropna(subset="latitude")
    charts = [_ranking(ranked), _scenarios(table)]
    sentences = list(_sentences(table, ranked, districts.index.difference(ranked.index)))
    return Findings(sentences, [_map(instance, stops), *charts] if len(stops) else charts)


def _by_scenario(table: pd.DataFrame, level: str) -> pd.DataFrame:
    rows = table[table["level"] == level].dropna(subset="accessibility")
    return rows.pivot(index="name", columns="scenario", values="accessibility")[
        list(rows["scenario"].unique())
    ]


def _sentences(table: pd.DataFrame, ranked: pd.DataFrame, unserved: pd.Index) -> Iterator[str]:
    if len(ranked) > 1:
        scores = ranked["accessibility"]
        yield (
            f"Today's worst-served district is {ranked.index[0]} (FAAM {scores.iloc[0]:.2f}), and "
            f"the best is {ranked.index[-1]} ({scores.iloc[-1]:.2f})."
        )
    if len(unserved):
        yield f"No bus meets any flight from {', '.join(unserved)}, which the means leave out."
    groups = _by_scenario(table, "income_group")
    if len(groups) > 1:
        worst, best = groups["base"].idxmin(), groups["base"].idxmax()
        gaps = groups.T[best] - groups.T[worst]
        yield (
            f"The income group '{worst}' is {gaps['base']:.2f} below '{best}', and from "
            f"{gaps.drop('base').min():.2f} to {gaps.drop('base').max():.2f} below under the four "
            "other sets of coefficients. That reflects their tastes as well as their buses."
        )


def _map(instance: Instance, stops: pd.DataFrame) -> Chart:
    figure = go.Figure()
    served = stops["accessibility"].notna()
    # A stop with one night bus lies so far below the rest that it would take the whole scale.
    low, high = stops["accessibility"].quantile([0.03, 0.97]).fillna(0)
    scale = {"colorscale": palette.SCALE, "cmin": low, "cmax": high, "colorbar": {"title": "FAAM"}}
    for rows, name, marker in (
        (
            stops[served],
            "Stop",
            {"color": stops["accessibility"][served].round(2).tolist(), **scale},
        ),
        (stops[~served], "Stop that meets no flight", {"color": palette.RED, "symbol": "x"}),
    ):
        figure.add_scatter(
            x=rows["longitude"].round(5).tolist(),
            y=rows["latitude"].round(5).tolist(),
            text=[f"{escape(str(at))}: {score:.2f}" for at, score in rows["accessibility"].items()],
            hoverinfo="text",
            mode="markers",
            name=name,
            marker={"size": 7 if len(stops) > 100 else 13, **marker},
        )
    centres = stops.groupby("district")[["longitude", "latitude"]].median()
    for district, (east, north) in centres.iterrows():
        figure.add_annotation(
            x=east, y=north, text=escape(str(district)), showarrow=False, yshift=16, font_size=11
        )
    figure.update_annotations(bgcolor="rgba(255,255,255,0.7)", font_color=palette.BLACK)
    if instance.position:
        figure.add_scatter(
            x=[instance.position[1]],
            y=[instance.position[0]],
            mode="markers",
            name=escape(instance.airport),
            marker={"symbol": "star", "size": 16, "color": palette.GREEN},
        )
    stretch = 1 / np.cos(np.radians(stops["latitude"].mean()))
    figure.update_xaxes(title="Degrees east")
    figure.update_yaxes(title="Degrees north", scaleanchor="x", scaleratio=stretch)
    figure.update_layout(height=680 if len(stops) > 100 else 460, meta={"wide": True})
    caption = "Higher is better. The 3% of stops at each extreme share the scale's end colours."
    return Chart("Today's accessibility by stop", figure, caption)


def _ranking(ranked: pd.DataFrame) -> Chart:
    figure = go.Figure()
    for (group, rows), colour in zip(ranked.groupby("income_group"), cycle(palette.SERIES)):
        figure.add_scatter(
            x=rows["accessibility"].tolist(),
            y=[escape(name) for name in rows.index],
            text=[f"{share:.0%} of flights met" for share in rows["flights_served"]],
            mode="markers",
            name=f"Income group {escape(str(group))}",
            marker={"size": 11, "color": colour},
        )
    figure.update_xaxes(title="Accessibility (FAAM)")
    figure.update_yaxes(type="category", categoryarray=[escape(name) for name in ranked.index])
    figure.update_layout(height=max(340, 130 + 20 * len(ranked)), showlegend=True)
    return Chart("Today's accessibility by district", figure)


def _scenarios(table: pd.DataFrame) -> Chart:
    figure = go.Figure()
    groups = _by_scenario(table, "income_group")
    for (group, scores), colour in zip(groups.iterrows(), cycle(palette.SERIES)):
        figure.add_scatter(
            x=scores.tolist(),
            y=[name.replace("_", " ") for name in groups.columns],
            mode="markers",
            name=f"Income group {escape(str(group))}",
            marker={"size": 11, "color": colour},
        )
    figure.update_xaxes(title="Accessibility (FAAM)")
    figure.update_yaxes(autorange="reversed")
    figure.update_layout(showlegend=True)
    return Chart("The gap under other coefficients", figure, "Means over districts, by population.")
