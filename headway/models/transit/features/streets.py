"""The city's road tables as a graph and its times, refused where they cannot be a city's."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from headway.models.common.arrays import Floats, Integers
from headway.models.common.distances import KILOMETRES_PER_MILE, great_circle_kilometres
from headway.models.transit.features.clock import Clock
from headway.models.transit.features.places import on_sphere
from headway.models.transit.roads import RoadGraph, build_graph, observed_minutes
from headway.schemas.errors import InputError

# Over all links together, more than these can only come of a wrong unit.
MOST_WINDING = 20
FASTEST_KM_AN_HOUR = 200
# Without roads, a ride is taken to be this much longer than the straight line, at this speed.
WINDING, CAR_MPH = 1.3, 18
ANOTHER_CITY_MILES = 10  # Roads that come no nearer to any stop are not those of the feed's city.
NEVER_FULL = 1e12  # No traffic slows a link that can carry this many vehicles an hour.


def read_streets(nodes: pd.DataFrame, links: pd.DataFrame) -> RoadGraph:
    if nodes["latitude"].isna().all():
        raise InputError(
            "no node has a latitude and longitude. They are needed to join the roads to the "
            "feed's stops.",
            "road_nodes",
        )
    graph = build_graph(nodes, links)
    north, east, tail, head = graph.latitude, graph.longitude, graph.tail, graph.head
    apart = great_circle_kilometres(north[tail], east[tail], north[head], east[head])
    given, straight = graph.length_km[apart > 0].sum(), apart[apart > 0].sum()
    if given > MOST_WINDING * straight:
        raise InputError(
            f"length_km is {given / straight:,.0f} times the straight line between the links' "
            "nodes. If it is in metres or feet, convert it to kilometres.",
            "road_links",
        )
    return graph


def usable_nodes(graph: RoadGraph) -> tuple[Integers, Floats]:
    """Return the nodes at which a ride may start or end, and their places."""
    usable = np.flatnonzero(graph.connected & ~np.isnan(graph.latitude))
    if len(usable) < 2:
        raise InputError(
            "no two nodes with coordinates can reach each other. A link is one-way, so a two-way "
            "street needs two.",
            "road_links",
        )
    return usable, on_sphere(graph.latitude[usable], graph.longitude[usable])


def require_roads_near_stops(graph: RoadGraph, feed: pd.DataFrame) -> None:
    stops = feed[["latitude", "longitude"]].drop_duplicates().to_numpy()
    if KDTree(usable_nodes(graph)[1]).query(on_sphere(*stops.T))[0].min() > ANOTHER_CITY_MILES:
        raise InputError(
            f"no node is within {ANOTHER_CITY_MILES} miles of a stop of the feed. Check that the "
            "two are of one city, with latitude and longitude the right way round. A TNTP file's "
            "X and Y often lie on a plane, and must then be converted: see its key `degrees`.",
            "road_nodes",
        )


def straight_links(centres: Floats, pairs: Integers) -> RoadGraph:
    """Stand in for roads that were not given, with a link each way between each pair of zones."""
    names = np.array([f"zone {number + 1}" for number in range(len(centres))])
    tail, head = np.unique(np.vstack([pairs, pairs[:, ::-1]]), axis=0).T
    miles = WINDING * np.linalg.norm(centres[tail] - centres[head], axis=1)
    links = {
        "link": [f"{start} to {end}" for start, end in zip(names[tail], names[head], strict=True)],
        "from_node": names[tail],
        "to_node": names[head],
        "length_km": miles * KILOMETRES_PER_MILE,
        "free_flow_minutes": 60 * miles / CAR_MPH,
        "capacity": NEVER_FULL,
    }
    return build_graph(pd.DataFrame({"node": names}), pd.DataFrame(links))


def read_times(graph: RoadGraph, times: pd.DataFrame | None, clock: Clock) -> Floats | None:
    """Return the minutes by period and link, if any were observed."""
    if times is None:
        return None
    by_hour = {hour: observed_minutes(graph, times, hour) for hour in set(clock.hours)}
    observed = np.array([by_hour[hour] for hour in clock.hours])
    if (speed := 60 * graph.length_km.sum() / observed.sum(axis=1).mean()) > FASTEST_KM_AN_HOUR:
        raise InputError(
            f"these times mean a speed of {speed:,.0f} km an hour. If the column seconds holds "
            "minutes, multiply it by 60.",
            "road_times",
        )
    return observed
