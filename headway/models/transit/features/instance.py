"""From the validated tables to a city: its lines, markets, itineraries and roads."""

from dataclasses import dataclass, replace

import dask
import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from headway.models.common.arrays import Flags, Floats, Integers
from headway.models.common.times_of_day import read_clock
from headway.models.contract import InputTables, Note, SolvedPoint
from headway.models.transit.features import notes
from headway.models.transit.features.access import stop_coverage
from headway.models.transit.features.clock import Clock
from headway.models.transit.features.demand import observed_demand
from headway.models.transit.features.gravity import estimated_demand
from headway.models.transit.features.itineraries import Itineraries, find_itineraries
from headway.models.transit.features.lines import Lines, find_lines, no_service
from headway.models.transit.features.markets import Markets, find_markets
from headway.models.transit.features.operations import Operations, find_operations
from headway.models.transit.features.routes import allowed_types, counted_boardings
from headway.models.transit.features.streets import (
    read_streets,
    read_times,
    require_roads_near_stops,
    straight_links,
    usable_nodes,
)
from headway.models.transit.feed.originals import find_originals
from headway.models.transit.parameters import FeatureParameters, Parameters
from headway.models.transit.roads import CurveName, RoadGraph
from headway.schemas.errors import InputError, StudyError


@dataclass(frozen=True)
class Instance:
    clock: Clock
    feed: pd.DataFrame  # the whole day, in order of trip and call
    originals: dict[str, bytes]  # each agency's own GTFS zip, by the feed's name
    lines: Lines
    operations: Operations
    today: Integers  # departures by line and column of the clock
    coverage: Floats  # by line: the share of its stops that the demand reaches along
    counts: "pd.Series[float]"  # counted boardings by `route_id`; it may be empty
    vehicle_types: pd.DataFrame | None
    allowed: Flags  # by vehicle type and line
    preferred: Floats  # minutes after midnight
    markets: Markets
    itineraries: Itineraries
    has_roads: bool
    graph: RoadGraph
    road_curve: CurveName
    observed: Floats | None  # minutes, by period and link
    notes: tuple[Note, ...]


Point = SolvedPoint[Parameters, Instance]


def compute_features(tables: InputTables, parameters: FeatureParameters) -> Instance:
    _check_inputs_go_together(tables)
    clock = _clock(parameters)
    lazy = {name: table for name, table in tables.items() if name != "trips"}
    if "road_times" in lazy:
        lazy["road_times"] = lazy["road_times"][lazy["road_times"]["hour"].isin(clock.hours)]
    (frames,) = dask.compute(lazy)
    originals, feed_notes = find_originals(frames["feed"])
    feed = _in_call_order(frames["feed"].drop(columns="original"))
    lines = find_lines(feed, clock)
    if not lines.departures(clock)[:, clock.planned].any():
        raise no_service(feed, clock)

    nodes, preferred = frames.get("road_nodes"), _preferred_times(parameters)
    streets = read_streets(nodes, frames["road_links"]) if "road_links" in frames else None
    if "trips" in tables:
        roads = KDTree(usable_nodes(streets)[1]) if streets else None
        demand = observed_demand(tables["trips"], nodes, roads, clock, preferred, parameters)
    else:
        demand = estimated_demand(frames["places"], clock, preferred, parameters)
    graph = streets or straight_links(demand.zones.centres, demand.pairs)
    markets = find_markets(demand, graph, has_roads=streets is not None)
    itineraries = find_itineraries(lines, demand.zones, markets.pairs, clock, parameters)
    if not len(itineraries.pair):
        if streets is not None:
            require_roads_near_stops(streets, feed)
        raise InputError(
            f"no trip can be made by transit with walks of {parameters.max_walk_minutes:g} minutes "
            "at most. Check that the feed and the trips are of one city, or raise zones or "
            "max_walk_minutes.",
            "feed",
        )
    lead, trail = max(-int(itineraries.shift.min()), 0), max(int(itineraries.shift.max()), 0)
    clock = replace(clock, lead=lead, trail=trail)
    vehicle_types = frames.get("vehicle_types")
    return Instance(
        clock=clock,
        feed=feed.astype(dict.fromkeys(feed.select_dtypes("str"), "category")),
        originals=originals,
        lines=lines,
        operations=find_operations(feed, lines, clock, parameters),
        today=lines.departures(clock),
        coverage=stop_coverage(lines, demand.zones),
        counts=counted_boardings(frames.get("boardings"), feed),
        vehicle_types=vehicle_types,
        allowed=allowed_types(vehicle_types, lines, feed),
        preferred=preferred,
        markets=markets,
        itineraries=itineraries,
        has_roads=streets is not None,
        graph=graph,
        road_curve=parameters.road_curve if streets else "bpr",
        observed=read_times(graph, frames.get("road_times"), clock),
        notes=(
            demand.note,
            notes.coverage(markets, itineraries, lines),
            *notes.assumptions(streets, frames),
            *feed_notes,
        ),
    )


def _check_inputs_go_together(tables: InputTables) -> None:
    if ("trips" in tables) == ("places" in tables):
        raise StudyError(
            "inputs: give the demand either as 'trips', or as 'places' with their population and "
            "jobs, but not as both."
        )
    for name, needed in (("road_links", "road_nodes"), ("road_times", "road_links")):
        if name in tables and needed not in tables:
            raise StudyError(f"inputs: the input '{needed}' is required beside '{name}'.")


def _clock(parameters: FeatureParameters) -> Clock:
    start, end = read_clock(parameters.start), read_clock(parameters.end)
    period, margin = parameters.period_minutes, parameters.margin_minutes
    return Clock(start - margin, period, margin // period, (end - start + 2 * margin) // period)


def _preferred_times(parameters: FeatureParameters) -> Floats:
    if parameters.preferred_times:
        return np.unique([float(read_clock(time)) for time in parameters.preferred_times])
    return np.linspace(read_clock(parameters.start), read_clock(parameters.end), 7)[1::2]


def _in_call_order(feed: pd.DataFrame) -> pd.DataFrame:
    if feed["date"].nunique() > 1:
        raise InputError("it has more than one date. Keep the rows of one service day.", "feed")
    return feed.sort_values(["trip_id", "stop_sequence"], ignore_index=True).assign(
        station=lambda calls: calls["station_id"].fillna(calls["stop_id"]),
        stop_name=lambda calls: calls["stop_name"].fillna(calls["stop_id"]),
        route_name=lambda calls: calls["route_name"].fillna(calls["route_id"]),
    )
