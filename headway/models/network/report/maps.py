"""The routes, and the residents' access to them, are drawn on maps."""

from html import escape

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from headway.models.common.distances import great_circle_miles
from headway.models.common.drawing import maps, palette
from headway.models.contract import Chart
from headway.models.network.features.accessibility import GRID_DEGREES, POSITION
from headway.models.network.features.instance import Instance, Point
from headway.models.network.tables import ENDS

# The least flights a day each way, the line's width, and its name.
LINES = (
    (0, 0.6, "Under 2 a day"),
    (2, 1.2, "2 to 5"),
    (5, 2.0, "5 to 10"),
    (10, 3.0, "10 or more"),
)
# These are the name, colour and width of a route's line, by its `change`.
CHANGES = {
    "same": ("About the same", palette.GREY, 0.5),
    "fewer": ("Fewer flights", palette.ORANGE, 1.0),
    "more": ("More flights", palette.SKY, 1.0),
    "added": ("Added", palette.BLUE, 1.6),
    "cut": ("Cut", palette.RED, 1.6),
}
LABELLED_AIRPORTS = 10
FAR = 2.5  # times the median distance from the middle of the network
NEAR_MILES = 1800
LAND = "#e8ecf0"


def routes_today(point: Point) -> Chart:
    airports = _located(point)
    figure, caption = _routes(point, airports, point.tables["frequencies_today"], palette.GREY)
    marker = {"size": 4, "color": palette.BLACK}
    dots = _airport_dots(airports, list(airports.index))
    figure.add_trace(dots.update(marker=marker, showlegend=False))
    return _framed("Routes today", figure, caption, airports)


def routes_changed(point: Point) -> Chart:
    airports, legs = _located(point), point.tables["legs"]
    land = _grid(point.instance, airports)
    figure = go.Figure(land.update(colorscale=[LAND, LAND], showscale=False))
    for change, (name, colour, width) in CHANGES.items():
        ends = pd.DataFrame(np.sort(legs[ENDS][legs["change"] == change], axis=1)).drop_duplicates()
        if len(ends):
            places = (airports[axis][ends[end]] for end in ends for axis in POSITION)
            figure.add_trace(maps.segments(*places, colour=colour, width=width, name=name))
    kept = airports[airports["change"] != "cut"]
    dots = _airport_dots(kept, list(kept.index), airports)
    figure.add_trace(dots.update(marker={"size": 4, "color": palette.BLACK}, showlegend=False))
    _mark_closures(figure, airports)
    figure.update_layout(showlegend=True)
    counts = legs["change"].value_counts()
    caption = f"Legs added: {counts.get('added', 0):,}. Legs cut: {counts.get('cut', 0):,}."
    return _framed("What is added and cut", figure, caption, airports)


def _mark_closures(figure: go.Figure, airports: pd.DataFrame) -> None:
    if len(closed := airports[airports["change"] == "cut"]):
        dots = _airport_dots(closed, [f"{code}: no flights" for code in closed.index], airports)
        marker = {"symbol": "x", "size": 9, "color": palette.RED}
        figure.add_trace(dots.update(name="Loses all flights", marker=marker))


def routes_planned(point: Point) -> Chart:
    """Draw the plan's routes, and the airports that gain or lose, as in the paper's Figure 4."""
    airports = _located(point)
    figure, caption = _routes(point, airports, point.tables["legs"], palette.BLUE)
    by_origin = point.tables["legs"].groupby("origin")[["passengers", "demand"]].sum()
    gain = (by_origin["passengers"] - by_origin["demand"]).reindex(airports.index, fill_value=0)
    for chosen, name, marker in (
        (gain > 0, "More passengers", {"symbol": "triangle-up", "size": 9, "color": palette.GREEN}),
        (gain < 0, "Fewer", {"symbol": "triangle-down", "size": 9, "color": palette.RED}),
        (gain == 0, "The same", {"size": 4, "color": palette.BLACK}),
    ):
        shown = chosen & (airports["change"] != "cut")
        hover = [f"{code}: {change:+,} passengers" for code, change in gain[shown].items()]
        dots = _airport_dots(airports[shown], hover, airports)
        figure.add_trace(dots.update(name=name, marker=marker))
    _mark_closures(figure, airports)
    caption += " Triangles compare the passengers who leave an airport with its legs' demand."
    return _framed("Routes in the plan", figure, caption, airports)


def access_map(point: Point) -> Chart:
    instance, airports = point.instance, _located(point)
    grid = _grid(instance, airports)
    low, high = np.log10(instance.access_grid["access"].quantile([0.02, 0.99]))
    key = {"tickvals": [low, high], "ticktext": ["Poor", "Good"], "thickness": 10, "len": 0.6}
    grid.update(zmin=low, zmax=high, colorscale=palette.SCALE, reversescale=True, colorbar=key)
    figure = go.Figure(grid.update(opacity=0.55))
    above = airports["accessibility_today"] > 1
    for chosen, name, colour in (
        (above, "Above the median", palette.RED),
        (~above, "The others", palette.BLUE),
    ):
        some = airports[chosen]
        hover = [
            f"{row['airport']}: score {row['accessibility_today']:.2f}, "
            f"{row['accessibility']:.2f} in the plan; {row['population_served']:,.0f} residents"
            for row in some.reset_index().to_dict("records")
        ]
        marker = {"size": (5 + 15 * np.sqrt(some["centrality"])).round(1).tolist(), "color": colour}
        dots = _airport_dots(some, hover, airports).update(name=name, marker=marker)
        figure.add_trace(dots.update(marker_line={"color": "white", "width": 1}))
    figure.update_layout(showlegend=True, height=520, meta={"wide": True})
    caption = (
        "Shading is the residents' access to today's network. Circles grow with centrality. "
        "Airports with a score above the median may lose passengers, and the others may gain."
    )
    return _framed("Accessibility", figure, caption, airports)


def _located(point: Point) -> pd.DataFrame:
    places = point.instance.airports
    airports = point.tables["airports"].set_index("airport")
    if "change" not in airports:  # The first release did not record which airports are cut.
        is_flown = airports.index.isin(point.tables["frequencies"]["origin"])
        airports = airports.assign(change=np.where(is_flown, "same", "cut"))
    return airports.assign(
        latitude=places["latitude"], longitude=maps.unbroken(places["longitude"])
    )


def _routes(
    point: Point, airports: pd.DataFrame, legs: pd.DataFrame, colour: str
) -> tuple[go.Figure, str]:
    ends = np.sort(legs[ENDS].to_numpy(), axis=1)
    daily = legs["flights"].groupby([*ends.T]).sum() / (2 * point.parameters.period_days)
    daily = daily[daily > 0]
    classes = np.digitize(daily, [least for least, _, _ in LINES]) - 1
    land = _grid(point.instance, airports)
    figure = go.Figure(land.update(colorscale=[LAND, LAND], showscale=False))
    for at, (_, width, name) in enumerate(LINES):
        start, end = (airports.loc[daily[classes == at].index.get_level_values(i)] for i in (0, 1))
        places = (each[axis] for each in (start, end) for axis in ("latitude", "longitude"))
        figure.add_trace(maps.segments(*places, colour=colour, width=width, name=name, opacity=0.6))
    figure.update_layout(showlegend=True)
    caption = f"{len(daily):,} routes, by flights a day each way. Shading shows where people live."
    return figure, caption


def _framed(title: str, figure: go.Figure, caption: str, airports: pd.DataFrame) -> Chart:
    """Frame the map on the nearer airports, so that a few islands do not shrink the mainland."""
    north, east = airports["latitude"], airports["longitude"]
    miles = great_circle_miles(north, east, north.median(), east.median())
    near = miles <= max(FAR * np.median(miles), NEAR_MILES)
    if not near.all():
        caption += " Double-click to see the farthest airports too."
    return Chart(title, maps.as_map(figure, north[near], east[near]), caption)


def _airport_dots(
    airports: pd.DataFrame, hover: list[str], among: pd.DataFrame | None = None
) -> go.Scatter:
    hubs = (airports if among is None else among)["centrality"].nlargest(LABELLED_AIRPORTS).index
    return maps.points(
        airports["latitude"],
        airports["longitude"],
        hover,
        mode="markers+text",
        text=[f"<b>{escape(code)}</b>" if code in hubs else "" for code in airports.index],
        textposition="top center",
        textfont_size=10,
    )


def _grid(instance: Instance, airports: pd.DataFrame) -> go.Heatmap:
    """Draw the logarithm of access, with the cells on the airports' side of the date line."""
    cells, middle = instance.access_grid, airports["longitude"].mean()
    east = (cells["longitude"] - middle + 180) % 360 - 180 + middle
    across, up = (
        np.rint((each - each.min()) / GRID_DEGREES).astype(int)
        for each in (east, cells["latitude"])
    )
    access = np.full((up.max() + 1, across.max() + 1), np.nan)
    access[up, across] = np.log10(cells["access"]).round(2)
    corner = {"x0": east.min(), "y0": cells["latitude"].min()}
    return go.Heatmap(
        z=access.tolist(), **corner, dx=GRID_DEGREES, dy=GRID_DEGREES, hoverinfo="skip"
    )
