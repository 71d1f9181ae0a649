"""Invented roads and trips to go with a real feed."""

import numpy as np
import pandas as pd


def around(feed: pd.DataFrame, side: int, trips: int, seed: int = 0) -> dict[str, pd.DataFrame]:
    """A grid of two-way streets over the feed's stops, and trips between places near them.

    Stops with more service draw more trips. Half of the trips stay on one route.
    """
    random = np.random.default_rng(seed)
    axes = ("latitude", "longitude")
    grid = np.meshgrid(*(np.linspace(feed[a].min(), feed[a].max(), side) for a in axes))
    number = np.arange(side * side).reshape(side, side)
    nodes = pd.DataFrame({"node": number.ravel().astype(str)})
    nodes[list(axes)] = np.column_stack([degrees.ravel() for degrees in grid])
    streets = np.vstack(
        [np.column_stack([n[:-1].ravel(), n[1:].ravel()]) for n in (number, number.T)]
    )
    links = pd.DataFrame(np.vstack([streets, streets[:, ::-1]]), columns=["from_node", "to_node"])

    calls = feed.sort_values("route_id", kind="stable")
    origins = random.integers(len(calls), size=trips)
    route = pd.factorize(calls["route_id"])[0]
    same_route = random.integers(
        *(np.searchsorted(route, route[origins], s) for s in ("left", "right"))
    )
    anywhere = random.integers(len(calls), size=trips)
    ends = {"origin": origins, "destination": np.where(np.arange(trips) % 2, same_route, anywhere)}
    places = {
        f"{end}_{axis}": calls[axis].to_numpy()[at] + random.normal(0, 0.002, trips)
        for end, at in ends.items()
        for axis in axes
    }
    return {
        "road_nodes": nodes,
        "road_links": links.rename_axis("link").reset_index().astype(str),
        "trips": pd.DataFrame(places),
    }
