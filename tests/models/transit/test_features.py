import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

from headway.data.read import read_frames
from headway.engine.features import computing_on
from headway.models.transit import MODEL
from headway.models.transit.features.zones import find_zones
from headway.models.transit.parameters import Parameters
from headway.schemas.errors import HeadwayError
from headway.schemas.strict import parse
from tests.models.transit.town import (
    NAMES,
    PLACES,
    feed_of,
    instance_of,
    parameters_of,
    solved,
    tables_of,
    town,
)


def ways(instance):
    """The legs of each market's itineraries, as text."""
    found, stops, nodes = (
        instance.itineraries,
        instance.lines.calls["station"],
        instance.graph.nodes,
    )
    legs = (stops[found.board].to_numpy() + stops[found.alight].to_numpy())[found.stretch]
    markets = ["".join(nodes[pair]) for pair in instance.markets.nodes[found.pair]]
    return sorted(zip(markets, map(" ".join, np.split(legs, found.first_leg[1:-1])), strict=True))


def trips_of(*rows, columns="origin destination trips"):
    return tables_of() | {"trips": pd.DataFrame(rows, columns=columns.split())}


def by_market(instance, variant):
    names = ["".join(instance.graph.nodes[pair]) for pair in instance.markets.nodes]
    return dict(zip(names, instance.markets.trips[variant].sum(axis=1), strict=True))


def test_lines_are_named_and_counted_by_period():
    assert town().lines.table["line"].tolist() == NAMES
    assert town().today[:, town().clock.planned].tolist() == [[2, 2], [2, 2]]


def test_a_short_turn_joins_its_line_as_if_from_the_first_stop_and_the_reverse_does_not():
    feed = pd.concat(
        [feed_of({"1": "ABCD"}), feed_of({"1s": "BCD"}, [496]), feed_of({"1r": "DCBA"}, [500])]
    )
    instance = instance_of(tables_of(feed=feed))
    lines = instance.lines.table.set_index("line")
    assert lines["patterns"].to_dict() == {"1 to D": 2, "1 to A": 1}
    assert lines["minutes"]["1 to D"] == pytest.approx((4 * 6 + 4) / 5)
    assert instance.today[:, instance.clock.planned].tolist() == [[3, 2], [0, 1]]


def test_a_cut_falls_on_both_of_a_lines_patterns():
    whole, short = feed_of({"1": "ABCD"}, [480, 495]), feed_of({"1s": "ABC"}, [487, 502])
    instance = instance_of(tables_of(feed=pd.concat([whole, short])))
    rows = solved(instance, costs={"train_per_mile": 1e4}).tables["timetable"]
    assert rows.query("schedule == 'plan'")["copy_of"].str[:2].tolist() == ["1-", "1s"]


def test_an_out_and_back_trip_is_ridden_the_short_way_in_each_direction():
    tables = trips_of(("A", "B", 1), ("B", "A", 1), ("B", "C", 1))
    instance = instance_of(tables | {"feed": feed_of({"1": "ABCDCBA"})})
    assert ways(instance) == [("AB", "AB"), ("BA", "BA"), ("BC", "BC")]
    assert instance.itineraries.ride_minutes.tolist() == [2, 2, 2]


def test_the_stop_across_the_street_serves_the_way_back():
    feed = feed_of({"1": "ABCBA"})
    feed.loc[feed["stop_sequence"] == 3, ["stop_id", "latitude"]] = ["b", PLACES["B"][0] + 0.0003]
    assert ways(instance_of(trips_of(("B", "A", 1)) | {"feed": feed})) == [("BA", "bA")]


def test_a_journey_crosses_the_end_of_a_loop_without_a_transfer():
    tables = trips_of(("D", "B", 1)) | {"feed": feed_of({"1": "ABCDA"})}
    instance = instance_of(tables, max_transfers=0)
    assert ways(instance) == [("DB", "DA AB")]
    assert instance.itineraries.ride_minutes.tolist() == [4]
    assert instance.itineraries.walk_minutes.tolist() == pytest.approx([0], abs=1e-6)


@pytest.mark.parametrize(
    ("flag", "stop", "markets"),
    [
        ("pickup_type", "B", ["AC", "CA"]),
        ("drop_off_type", "D", ["AC", "BC", "CA"]),
        ("drop_off_type", "C", ["CA"]),
        ("pickup_type", "C", ["AC", "BC"]),
    ],
)
def test_nobody_boards_alights_or_changes_where_the_feed_forbids_it(flag, stop, markets):
    feed = feed_of().assign(**{flag: lambda calls: 1 * (calls["stop_id"] == stop)})
    assert [market for market, _ in ways(instance_of(tables_of(feed=feed)))] == markets


def test_trips_of_several_dates_make_one_mean_day():
    rows = [("A", "C", 30, "2025-03-03"), ("A", "C", 10, "2025-03-04")]
    instance = instance_of(trips_of(*rows, columns="origin destination trips date"))
    assert by_market(instance, "default") == {"AC": 20}
    assert "mean of 2 dates" in instance.notes[0].text


def test_itineraries_change_lines_only_when_they_must_and_may():
    direct = [("AC", "AC"), ("BC", "BC"), ("CA", "CA")]
    assert ways(town()) == sorted([*direct, ("BD", "BC CD")])
    assert ways(instance_of(max_transfers=0)) == direct


def test_parallel_lines_are_each_an_itinerary_and_two_transfers_are_found():
    feed = feed_of({"1": "AB", "2": "AB", "3": "BC", "4": "CD"})
    instance = instance_of(trips_of(("A", "D", 1)) | {"feed": feed}, max_transfers=2)
    assert ways(instance) == [("AD", "AB BC CD")] * 2


def test_a_rider_far_down_a_line_takes_a_train_that_left_in_an_earlier_period():
    feed = feed_of()
    feed.loc[feed["stop_sequence"] > 0, ["arrival_seconds", "departure_seconds"]] += 1680
    instance = instance_of(trips_of(("B", "C", 1)) | {"feed": feed})
    assert instance.itineraries.shift.tolist() == [-2]


def test_walks_are_the_mean_over_a_zones_trips():
    north, east = PLACES["A"]
    columns = "origin_latitude origin_longitude destination"
    tables = trips_of((north + 0.005, east, "C"), (north - 0.005, east, "C"), columns=columns)
    walk = instance_of(tables, zones=2).itineraries.walk_minutes
    assert walk.tolist() == pytest.approx([0.005 * 69.09 / 3.1 * 60], rel=1e-3)


def test_zones_follow_the_clusters_and_the_seed():
    random = np.random.default_rng(0)
    ends = np.repeat(10 * np.eye(3), 30, axis=0) + random.normal(size=(90, 3))
    zone = find_zones(ends, np.ones(90), 3, seed=1).zone
    assert sorted(map(len, map(set, zone.reshape(3, 30)))) == [1, 1, 1]
    assert len(set(zone)) == 3
    assert np.array_equal(*(find_zones(ends, np.ones(90), 9, seed=4).zone for _ in range(2)))


def test_trips_take_the_nearest_preferred_time_and_untimed_ones_are_shared():
    rows = [("A", "C", 6, None), ("A", "C", 1, "08:01"), ("A", "C", 4, "08:29")]
    tables = trips_of(*rows, ("A", "C", 50, "17:00"), columns="origin destination trips time")
    instance = instance_of(tables, preferred_times=None)
    assert instance.preferred.tolist() == [485, 495, 505]
    assert instance.markets.trips["default"].tolist() == [[3, 2, 6]]


def test_the_variants_move_demand_and_keep_its_total():
    rows = [("A", "B", 70, "x", "x"), ("A", "C", 10, "x", "x"), ("A", "D", 20, "x", "y")]
    tables = trips_of(*rows, columns="origin destination trips origin_area destination_area")
    instance = instance_of(tables)
    assert by_market(instance, "borough") == pytest.approx({"AB": 61.25, "AC": 8.75, "AD": 30})
    # Twenty of the short trips make up the longer half.
    assert by_market(instance, "distance") == pytest.approx({"AB": 55, "AC": 15, "AD": 30})


def test_partitions_change_nothing():
    frames = read_frames(tables_of(), {table.name: table for table in MODEL.inputs})
    with computing_on("synchronous"):
        lazy = {name: dd.from_pandas(frame, 3, sort=False) for name, frame in frames.items()}
        instance = MODEL.features(lazy, parameters_of())
    assert ways(instance) == ways(town())
    assert by_market(instance, "default") == by_market(town(), "default")


def changed(name, change):
    tables = tables_of()
    return tables | {name: change(tables[name])}


def types_of(routes):
    types = pd.DataFrame({"vehicle_type": ["tram"], "capacity": 9, "routes": routes})
    return tables_of(vehicle_types=types)


SWAPPED = "origin_longitude origin_latitude destination_longitude destination_latitude"


@pytest.mark.parametrize(
    ("tables", "values", "message"),
    [
        (tables_of(), {"start": "17:00", "end": "18:00"}, "service runs from 08:03 to 08:29"),
        (trips_of(("A", "Z", 1)), {}, "'Z' is not a node of road_nodes"),
        (trips_of(("A", "A", 1)), {}, "ends in the zone where it starts"),
        (trips_of(("A", "C", "17:00"), columns="origin destination time"), {}, "no trip sets out"),
        (trips_of((*PLACES["A"], *PLACES["C"]), columns=SWAPPED), {}, "the right way round"),
        (changed("feed", lambda calls: calls.assign(latitude=10)), {}, "are of one city"),
        (changed("road_nodes", lambda nodes: nodes[["node"]]), {}, "no node has a latitude"),
        (changed("road_links", lambda links: links[:3]), {}, "two-way street needs two"),
        (changed("road_times", lambda times: times.assign(hour=3)), {}, "no times for hour 8"),
        (changed("road_times", lambda times: times.assign(seconds=5)), {}, "multiply it by 60"),
        (changed("road_times", lambda times: times.assign(link="Main")), {}, "correct the name"),
        (changed("road_links", lambda links: links.assign(length_km=3219)), {}, "to kilometres"),
        (tables_of(), {"frozen_routes": ["9"]}, "route '9' is not in the feed"),
        (tables_of(boardings=pd.DataFrame({"route": ["9"], "boardings": 5})), {}, "'9' is not in"),
        ({"feed": feed_of()}, {}, "either as 'trips', or as 'places'"),
        (types_of("1"), {}, "no type may run route '2'"),
        (types_of("1, 2"), {}, "Put ; between routes"),
        (types_of(None), {"max_vehicles": 3}, "Put them in its columns"),
    ],
)
def test_a_mistake_in_the_inputs_gets_advice(tables, values, message):
    with pytest.raises(HeadwayError, match=message):
        instance_of(tables, **values)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"start": "6.30"}, "a time of day, as in '06:30'"),
        ({"start": "23:00", "end": "01:00"}, "Write 1 am as '25:00'"),
        ({"end": "09:20"}, "multiples of period_minutes"),
        ({"total_demand": 1e6, "peak_load": 1}, "Give only one"),
        ({"observed_shares": {"transit": 0.99}}, "add up to less than 1"),
        ({"max_miles_change": 5}, "max_miles_change"),
        ({"min_frequency": 9}, "not be above max_frequency"),
    ],
)
def test_a_mistake_in_the_parameters_gets_advice(values, message):
    with pytest.raises(HeadwayError, match=message):
        parse(Parameters, values, "parameters")


def test_roads_on_a_plane_are_named_as_the_reason_that_nobody_can_ride():
    nodes = tables_of()["road_nodes"]
    with pytest.raises(HeadwayError, match=r"no node is within 10 miles of a stop.*`degrees`"):
        instance_of(tables_of(road_nodes=nodes.assign(latitude=nodes["latitude"] - 44)))
