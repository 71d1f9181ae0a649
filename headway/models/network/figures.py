"""Pictures of one plan: its routes beside those flown, and who has access to them."""

from html import escape

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from headway.models import maps, palette
from headway.models.contract import Chart, SolvedPoint
from headway.models.distances import great_circle_miles
from headway.models.network.accessibility import GRID_DEGREES
from headway.models.network.instance import Instance
from headway.models.network.parameters import Parameters
from headway.models.network.tables import ENDS

Point = SolvedPoint[Parameters, Instance]

# The least flights a day each way, the line's width, and its name.
LINES = (
    (0, 0.6, "Under 2 a day"),
    (2, 1.2, "2 to 5"),
    (5, 2.0, "5 to 10"),
    (10, 3.0, "10 or more"),
)
LABELLED_AIRPORTS = 10
FAR = 2.5  # times the median distance from the middle of the network
NEAR_MILES = 1800
LAND = "#e8ecf0"
COMPARED = {
    "flights": "Flights",
    "seats": "Seats",
    "passengers": "Passengers, against all demand",
    "co2_tonnes": "CO2",
    "co2e_tonnes": "CO2e",
    "co2_kg_per_seat_mile": "CO2 a seat-mile",
    "co2e_kg_per_seat_mile": "CO2e a seat-mile",
    "accessibility_sd": "Spread of accessibility",
}


def draw_plan(point: Point) -> list[Chart]:
    instance = point.instance
    airports = point.tables["airports"].set_index("airport")
    airports["latitude"] = instance.airports["latitude"]
    airports["longitude"] = maps.unbroken(instance.airports["longitude"])
    return [
        _routes(point, airports, instance.flown_legs, "Routes as flown", palette.GREY),
        _routes(point, airports, point.tables["legs"], "Routes in the plan", palette.BLUE),
        _against_flown(point),
        _scores(airports),
        _access_map(instance, airports),
    ]


def _routes(
    point: Point, airports: pd.DataFrame, legs: pd.DataFrame, title: str, colour: str
) -> Chart:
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
    dots = _airport_dots(airports, list(airports.index))
    figure.add_trace(dots.update(marker={"size": 4, "color": palette.BLACK}, showlegend=False))
    figure.update_layout(showlegend=True)
    caption = f"{len(daily):,} routes, by flights a day each way. Shading shows where people live."
    return _framed(title, figure, caption, airports)


def _against_flown(point: Point) -> Chart:
    flown, plan = point.tables["comparison"][list(COMPARED)].to_numpy(float)
    changes = 100 * (plan - flown) / np.where(flown > 0, flown, np.nan)
    bars = go.Bar(x=changes.round(1).tolist(), y=list(COMPARED.values()), orientation="h")
    bars.update(marker_color=palette.BLUE, texttemplate="%{x:+.1f}%", textangle=0, cliponaxis=False)
    figure = go.Figure(bars)
    figure.update_xaxes(title_text="Change from the network as flown (%)")
    figure.update_yaxes(autorange="reversed")
    caption = f"The plan serves {point.metrics['demand_served']:.1%} of the demand on its legs."
    return Chart("Against the network as flown", figure, caption)


def _scores(airports: pd.DataFrame) -> Chart:
    ranked = airports.dropna(subset="accessibility_flown").sort_values("accessibility_flown")
    codes = [escape(code) for code in ranked.index]
    figure = go.Figure()
    for column, name, colour in (
        ("accessibility_flown", "As flown", palette.GREY),
        ("accessibility", "Plan", palette.BLUE),
    ):
        scores = ranked[column].round(3).tolist()
        figure.add_scatter(x=codes, y=scores, name=name, mode="markers", marker_color=colour)
    figure.update_xaxes(type="category", showgrid=False)
    figure.update_yaxes(
        type="log", dtick="D2", minorloglabels="complete", title_text="Score (the median is 1)"
    )
    figure.update_layout(showlegend=True)
    caption = "Passengers for each resident of an airport's catchment. Nearer to 1 is fairer."
    return Chart("Accessibility by airport", figure, caption)


def _access_map(instance: Instance, airports: pd.DataFrame) -> Chart:
    grid = _grid(instance, airports)
    low, high = np.log10(instance.access_grid["access"].quantile([0.02, 0.99]))
    key = {"tickvals": [low, high], "ticktext": ["Poor", "Good"], "thickness": 10, "len": 0.6}
    grid.update(zmin=low, zmax=high, colorscale=palette.SCALE, reversescale=True, colorbar=key)
    figure = go.Figure(grid.update(opacity=0.55))
    above = airports["accessibility_flown"] > 1
    for chosen, name, colour in (
        (above, "Above the median", palette.RED),
        (~above, "The others", palette.BLUE),
    ):
        some = airports[chosen]
        hover = [
            f"{row['airport']}: score {row['accessibility_flown']:.2f}, "
            f"{row['accessibility']:.2f} in the plan; {row['population_served']:,.0f} residents"
            for row in some.reset_index().to_dict("records")
        ]
        marker = {"size": (5 + 15 * np.sqrt(some["centrality"])).round(1).tolist(), "color": colour}
        dots = _airport_dots(some, hover, airports).update(name=name, marker=marker)
        figure.add_trace(dots.update(marker_line={"color": "white", "width": 1}))
    figure.update_layout(showlegend=True, height=520, meta={"wide": True})
    caption = (
        "Shading is the residents' access to the network as flown. Circles grow with centrality. "
        "Airports with a score above the median may lose passengers, and the others may gain."
    )
    return _framed("Accessibility", figure, caption, airports)


def _framed(title: str, figure: go.Figure, caption: str, airports: pd.DataFrame) -> Chart:
    """A few islands would otherwise shrink the mainland to a corner of the map."""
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
    """The logarithm of access, with the cells on the airports' side of the date line."""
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
