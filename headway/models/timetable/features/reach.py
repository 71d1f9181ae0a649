"""A fleet's range and routes decide which segments it may fly."""

import numpy as np
import pandas as pd

from headway.models.common.arrays import Flags
from headway.models.timetable.network import Network
from headway.schemas.errors import InputError, suggestion


def reach_today(network: Network, flights: pd.DataFrame | None, kind: str) -> Flags:
    """Say, by segment and fleet, what a `fleet_reach` of this kind allows.

    A fleet that has no flights today has shown no limits, and may fly anything.
    """
    allowed = np.ones_like(network.may_fly)
    if flights is None or kind == "any":
        return allowed
    codes = pd.Index(network.airports)
    for fleet, name in enumerate(network.fleets):
        own = flights[flights["scheduled_type"] == name]
        if own.empty:
            continue
        origin, destination = (
            codes.get_indexer(pd.Index(own[e])) for e in ("origin", "destination")
        )
        longest = np.ceil(network.miles[origin, destination].max())
        allowed[:, fleet] = network.segment_miles <= longest
        if kind == "airports":
            ends = np.isin([network.origin, network.destination], [origin, destination])
            allowed[:, fleet] &= ends.all(axis=0)
        if kind == "routes":
            allowed[:, fleet] &= _on_routes(network, own)
    return allowed


def segments_allowed(
    network: Network,
    flights: pd.DataFrame | None,
    fleet: pd.DataFrame,
    routes: pd.DataFrame | None,
    kind: str,
) -> Flags:
    """Return `reach_today`, except for a fleet whose range or routes are given."""
    allowed = reach_today(network, flights, kind)
    ranges = fleet.reindex(columns=["range_miles"])["range_miles"].astype(float)
    for at, (name, miles) in enumerate(zip(network.fleets, ranges, strict=True)):
        if routes is not None and (is_own := routes["aircraft_type"] == name).any():
            allowed[:, at] = _on_routes(network, routes[is_own])
        elif miles > 0 and kind == "range":
            allowed[:, at] = True
        if miles > 0:
            allowed[:, at] &= network.segment_miles <= miles
    return allowed


def refuse_unknown_fleets(routes: pd.DataFrame | None, fleets: list[str]) -> None:
    if routes is not None and (unknown := sorted(set(routes["aircraft_type"]) - set(fleets))):
        raise InputError(
            f"there is no fleet '{unknown[0]}'. {suggestion(unknown[0], fleets)}", "fleet_routes"
        )


def _on_routes(network: Network, rows: pd.DataFrame) -> Flags:
    routes = set(map(frozenset, zip(rows["origin"], rows["destination"], strict=True)))
    codes = np.array(network.airports)
    ends = zip(codes[network.origin], codes[network.destination], strict=True)
    return np.array([frozenset(each) in routes for each in ends])
