"""Road traffic: the graph, its cost curves and user-equilibrium assignment.

Nodes and links are known by their positions in their tables. Flows are vehicles an hour, so a
quarter of an hour's trips count four times. Times are minutes, and lengths kilometres.

    graph = build_graph(road_nodes, road_links)
    curves = link_curves(graph, "table").matching(observed_minutes(graph, road_times, hour=8))
    today = assign(graph, curves, origins, destinations, demand)
    changed = assign(graph, curves, origins, destinations, 1.02 * demand, start=today)
"""

from headway.models.transit.roads.assignment import Assignment, assign
from headway.models.transit.roads.curves import CurveName, Curves, link_curves
from headway.models.transit.roads.empty_driving import empty_flow
from headway.models.transit.roads.graph import RoadGraph, build_graph, observed_minutes
from headway.models.transit.roads.paths import Routes, skim

__all__ = [
    "Assignment",
    "CurveName",
    "Curves",
    "RoadGraph",
    "Routes",
    "assign",
    "build_graph",
    "empty_flow",
    "link_curves",
    "observed_minutes",
    "skim",
]
