"""A plan is drawn as its pairings, and as the distributions of its features."""

from html import escape

import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from headway.models.common.drawing import palette
from headway.models.contract import Chart
from headway.models.crew.features.instance import Point
from headway.models.crew.network_builder import build_network
from headway.models.crew.outputs import FEATURES, TIMED_FEATURES
from headway.models.crew.pairings import appraise
from headway.models.crew.parameters import Penalties
from headway.models.crew.search.input_pairings import as_legs, illegal_pairings

WIDE = {"wide": True, "min_width": 640}
BIN_HOURS = {"sit": 0.25, "rest": 1.0, "flying": 0.5, "elapsed": 0.5}


def draw_plan(point: Point) -> list[Chart]:
    if point.tables["pairings"].empty:
        return []
    charts = [_pairing_chart(point), _feature_chart(point)]
    return [*charts, _validation_chart(point)] if "validation" in point.tables else charts


def _pairing_chart(point: Point) -> Chart:
    legs = point.tables["pairings"]
    if "origin" not in legs:  # The first release published no times or stations.
        legs = legs.merge(point.instance.flights, on="flight_id")
    legs = legs.assign(row=(legs["pairing"] + " " + legs["base"]).map(escape))

    figure = go.Figure()
    for name, keys, colour, width in (
        ("Rest", ["row"], palette.GREY, 0.08),
        ("Sit", ["row", "duty"], palette.SKY, 0.3),
    ):
        spans = legs.groupby(keys, as_index=False).agg(
            departure_utc=("departure_utc", "min"), arrival_utc=("arrival_utc", "max")
        )
        figure.add_trace(_bars(spans, name, colour, width).update(hoverinfo="skip"))
    for name, flown, colour in (
        ("Flying", legs[~legs["deadhead"]], palette.BLUE),
        ("Deadhead", legs[legs["deadhead"]], palette.ORANGE),
    ):
        bars = _bars(flown, name, colour, 0.8).update(
            text=(flown["origin"] + "-" + flown["destination"]).map(escape).tolist(),
            hovertext=flown["flight_id"].map(escape).tolist(),
            hovertemplate="%{y}: %{hovertext}, %{text}",
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
        )
        figure.add_trace(bars)
    figure.update_yaxes(title="Pairing and base")
    figure.update_xaxes(title="Time (UTC)", type="date")
    figure.update_layout(barmode="overlay", showlegend=True)
    return Chart("Pairings", figure, "Search for a flight, an airport or a pairing.")


def _bars(spans: pd.DataFrame, name: str, colour: str, width: float) -> go.Bar:
    start, end = spans["departure_utc"], spans["arrival_utc"]
    return go.Bar(
        name=name,
        orientation="h",
        y=spans["row"].tolist(),
        base=start.dt.strftime("%Y-%m-%d %H:%M").tolist(),
        x=(1000 * (end - start).dt.total_seconds()).tolist(),  # A date axis counts milliseconds.
        width=width,
        marker_color=colour,
    )


def _feature_chart(point: Point) -> Chart:
    features = point.tables["features"]
    sets = {"This plan": {f: features["value"][features["feature"] == f] for f in TIMED_FEATURES}}
    if (sample := point.instance.sample) is not None:
        illegal = illegal_pairings(point.instance, sample, point.parameters)
        network = build_network(point.instance, point.parameters, Penalties())
        seen = appraise(network, as_legs(network, sample[~sample["pairing"].isin(illegal)]))
        sets["Sample"] = {name: pd.Series(seen.features[name].value) for name in TIMED_FEATURES}

    figure = make_subplots(2, 2, vertical_spacing=0.2, horizontal_spacing=0.1)
    for place, feature in enumerate(TIMED_FEATURES):
        cell, width = {"row": 1 + place // 2, "col": 1 + place % 2}, BIN_HOURS[feature]
        for (name, values), colour in zip(sets.items(), palette.SERIES, strict=False):
            shares = (values[feature] // width).value_counts(normalize=True).sort_index()
            figure.add_bar(
                x=((shares.index + 0.5) * width).tolist(),
                y=(100 * shares).round(1).tolist(),
                name=name,
                legendgroup=name,
                showlegend=feature == "flying" and len(sets) > 1,
                marker_color=colour,
                **cell,
            )
        figure.update_xaxes(title=f"{FEATURES[feature]} (hours)", **cell)
        figure.update_yaxes(title="Share (%)", **cell)
    figure.update_layout(height=520, meta=WIDE)
    counts = features["feature"].value_counts()
    caption = (
        "Short sits and rests, and duties near their limits, pass delay on. Crews change aircraft "
        f"{counts.get('aircraft_change', 0):,} times, and land far from base "
        f"{counts.get('purity', 0):,} times."
    )
    return Chart("Features that spread delay", figure, caption)


def _validation_chart(point: Point) -> Chart:
    table = point.tables["validation"]
    part = table["sample"].iloc[-1]
    figure = go.Figure()
    for used in table["penalties"].unique():
        rows = table[(table["sample"] == part) & (table["penalties"] == used)]
        figure.add_bar(
            x=rows["feature"].map(FEATURES).tolist(),
            y=(100 * rows["error"]).round(1).tolist(),
            name="No penalties" if used == "none" else used.capitalize(),
            marker_color=palette.GREY if used == "none" else palette.BLUE,
        )
    figure.update_yaxes(title="Error (% of the sample's penalties)")
    return Chart("Validation", figure, f"Against the {part} part of the sample's pairings.")
