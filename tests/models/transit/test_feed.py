"""The feed that comes out is the agency's own, with only the planned trips changed."""

import io
import zipfile

import gtfs_guru
import pandas as pd
import pytest

from headway.models.common.gtfs import feed_times, write_files
from headway.models.transit import MODEL
from headway.models.transit.feed.editing import edit_feed
from headway.models.transit.feed.originals import find_originals, unpack
from headway.schemas.errors import InputError
from headway.schemas.ground import FEED
from tests.data.loading import load
from tests.models.transit.town import (
    LINES,
    PLACES,
    as_point,
    departures,
    feed_of,
    instance_of,
    parameters_of,
    solved,
    tables_of,
)
from tests.shared_data import shared

MONDAY, SATURDAY = "2027-01-04", "2027-01-09"
MINUTES = range(450, 541, 15)


def agency_files(routes=LINES, saturdays=0, repeated=False):
    trips, calls = [], []
    for route, stops in routes.items():
        for service, minute in [
            *(("WK", at) for at in MINUTES[: 1 if repeated else 9]),
            ("SA", 490),
        ]:
            trip = f"{route}-{minute}"
            trips.append(f'{route},{service},{trip},"To {stops[-1]}, town",1,{minute},s{route}')
            first, last = feed_times([60 * minute, 60 * minute + 240])
            for number, (stop, time) in enumerate(zip(stops, (first, "", last), strict=True)):
                calls.append(f"{trip},{time},{time},{stop},{number + 1},{2 * (number == 1)}")
    days = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"
    tables = {
        "agency": [
            "agency_id,agency_name,agency_url,agency_timezone",
            "T,Town,https://example.org,UTC",
        ],
        "calendar": [
            f"service_id,{days},start_date,end_date",
            f"WK,1,1,1,1,1,{saturdays},0,20270104,20270625",
            "SA,0,0,0,0,0,1,0,20270104,20270625",
        ],
        "routes": [
            "route_id,agency_id,route_short_name,route_type,route_color",
            *(f"{r},T,{r},3,AA0000" for r in routes),
        ],
        "stops": [
            "stop_id,stop_name,stop_lat,stop_lon",
            *(f"{s},Stop {s},{y},{x}" for s, (y, x) in PLACES.items()),
        ],
        "shapes": [
            "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence",
            *(
                f"s{r},{PLACES[s][0]},{PLACES[s][1]},{n}"
                for r in routes
                for n, s in enumerate(routes[r])
            ),
        ],
        "trips": [
            "route_id,service_id,trip_id,trip_headsign,wheelchair_accessible,trip_short_name,shape_id",
            *trips,
        ],
        "stop_times": [
            "trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type",
            *calls,
        ],
        "notes_of_our_own": ["anything;at all"],
    }
    if repeated:
        tables["frequencies"] = ["trip_id,start_time,end_time,headway_secs"]
        tables["frequencies"] += [f"{route}-450,07:30:00,09:01:00,900" for route in routes]
    return {f"{name}.txt": "\r\n".join(lines).encode() for name, lines in tables.items()}


def saved(path, files):
    path.write_bytes(write_files(files))
    return path


def planned(feed, **values):
    instance = instance_of(tables_of(feed=feed))
    outcome = solved(instance, **values)
    return outcome, MODEL.files(as_point(instance, parameters_of(**values), outcome))


def valid(path, content):
    path.write_bytes(content)
    assert [error.code for error in gtfs_guru.validate(str(path)).errors()] == []
    return path


def leaving(path, date):
    calls = load(FEED, path, source="gtfs", date=date, max_set_aside=0)
    first = calls.groupby(["route_id", "trip_id"])["departure_seconds"].min() / 60
    return [sorted(own) for _, own in first.groupby("route_id")]


def test_a_plan_that_changes_nothing_returns_every_file_as_it_was(tmp_path):
    nested = {f"gtfs/{name}": content for name, content in agency_files().items()}
    feed = load(FEED, saved(tmp_path / "in.zip", nested), source="gtfs")
    assert unpack(planned(feed, frozen_routes=["1", "2"])[1]["gtfs.zip"]) == agency_files()


@pytest.mark.parametrize("repeated", [False, True])
@pytest.mark.parametrize("saturdays", [0, 1])
def test_only_the_planned_trips_change_and_only_on_weekdays(saturdays, repeated, tmp_path):
    files = agency_files(saturdays=saturdays, repeated=repeated)
    given = saved(tmp_path / "in.zip", files)
    outcome, written = planned(load(FEED, given, source="gtfs", date=MONDAY), max_vehicles=9)
    path, after = valid(tmp_path / "out.zip", written["gtfs.zip"]), unpack(written["gtfs.zip"])
    assert departures(outcome) != departures(outcome, "today")
    whole_day = [[450, 465, *own, 510, 525, 540] for own in departures(outcome)]
    assert leaving(path, MONDAY) == leaving(path, "2027-06-25") == whole_day
    assert leaving(path, SATURDAY) == leaving(given, SATURDAY)
    edited = {"trips.txt", "stop_times.txt", "frequencies.txt", *["calendar.txt"] * saturdays}
    assert {name for name in after if after[name] != files.get(name)} <= edited

    trips, calls = (
        pd.read_csv(io.BytesIO(after[name])) for name in ("trips.txt", "stop_times.txt")
    )
    new = trips[trips["trip_id"].str.contains("-at-")]
    inherited = new[["trip_headsign", "wheelchair_accessible", "shape_id"]].to_numpy().tolist()
    assert set(map(tuple, inherited)) == {("To C, town", 1, "s1"), ("To A, town", 1, "s2")}
    assert new["trip_short_name"].isna().all()
    middle = calls[calls["trip_id"].isin(new["trip_id"]) & (calls["stop_sequence"] == 2)]
    assert (middle["pickup_type"] == 2).all()
    assert middle["departure_time"].isna().all()
    blocks = (
        outcome.tables["timetable"].query("schedule == 'plan'").set_index("trip_id")["block_id"]
    )
    assert new["block_id"].tolist() == blocks[new["trip_id"]].tolist()


def test_a_call_with_an_unreadable_time_is_copied_without_one(tmp_path):
    files = agency_files()
    files["stop_times.txt"] = files["stop_times.txt"].replace(b",,,B,", b",soon,,B,")
    feed = load(FEED, saved(tmp_path / "in.zip", files), source="gtfs", max_set_aside=0.2)
    _, written = planned(feed, max_vehicles=9)
    calls = pd.read_csv(io.BytesIO(unpack(written["gtfs.zip"])["stop_times.txt"]))
    new = calls[calls["trip_id"].str.match("1-.*-at-")]
    assert set(new["stop_id"]) == set("ABC")
    assert new["arrival_time"][new["stop_id"] == "B"].isna().all()


def test_a_feed_whose_lines_end_in_a_carriage_return_is_edited_like_any_other(tmp_path):
    files = {name: text.replace(b"\r\n", b"\r") for name, text in agency_files().items()}
    feed = load(FEED, saved(tmp_path / "in.zip", files), source="gtfs")
    outcome, written = planned(feed, max_vehicles=9)
    (path := tmp_path / "out.zip").write_bytes(written["gtfs.zip"])
    assert departures(outcome) != departures(outcome, "today")
    for stated, found in zip(departures(outcome), leaving(path, MONDAY), strict=True):
        assert set(stated) <= set(found)


def test_a_transfer_goes_with_the_trip_that_it_names(tmp_path):
    header = b"from_stop_id,to_stop_id,from_trip_id,to_trip_id,transfer_type\n"
    files = agency_files() | {"transfers.txt": header + b"C,C,1-480,2-495,1\nC,C,1-450,2-465,1\n"}
    feed = load(FEED, saved(tmp_path / "in.zip", files), source="gtfs")
    written = planned(feed, min_frequency=0, costs={"train_per_mile": 1e5})[1]["gtfs.zip"]
    assert unpack(written)["transfers.txt"] == header + b"C,C,1-450,2-465,1\n"


def test_several_feeds_are_one_network_and_each_comes_back_under_its_own_ids(tmp_path):
    bus, rail = agency_files({"1": "ABC"}), agency_files({"1": "CDA"})
    rail["calendar.txt"] = rail["calendar.txt"].replace(b"20270104", b"20270201")
    saved(tmp_path / "bus.zip", bus), saved(tmp_path / "rail.zip", rail)
    feed = load(FEED, tmp_path, source="gtfs")
    assert set(feed["date"].astype(str)) == {"2027-02-01"}
    assert set(load(FEED, tmp_path, source="gtfs", route="rail:1")["route_id"]) == {"rail:1"}
    outcome, written = planned(feed, frozen_routes="rail:1", max_vehicles=9)
    assert outcome.tables["zone_shares"]["transit"].min() > 0  # One market needs both.
    assert unpack(written["gtfs-rail.zip"]) == rail
    path = valid(tmp_path / "out.zip", written["gtfs-bus.zip"])
    assert leaving(path, MONDAY) == [[450, 465, *departures(outcome)[1], 510, 525, 540]]


def test_feeds_that_never_run_together_are_refused(tmp_path):
    later = agency_files() | {
        "calendar.txt": agency_files()["calendar.txt"].replace(b"2027", b"2028")
    }
    saved(tmp_path / "old.zip", agency_files()), saved(tmp_path / "new.zip", later)
    with pytest.raises(InputError, match="share no busiest day"):
        load(FEED, tmp_path, source="gtfs")


def test_a_plain_table_is_written_as_a_new_feed_with_its_flags_and_blocks(tmp_path):
    feed = feed_of().assign(pickup_type=lambda calls: 1 * (calls["stop_id"] == "D"))
    outcome, written = planned(feed, max_vehicles=9)
    path = valid(tmp_path / "out.zip", written["gtfs.zip"])
    assert leaving(path, MONDAY) == departures(outcome)
    assert set(load(FEED, path, source="gtfs").query("pickup_type == 1")["stop_id"]) == {"D"}
    trips = pd.read_csv(io.BytesIO(unpack(written["gtfs.zip"])["trips.txt"]))
    assert trips["block_id"].nunique() == outcome.metrics["vehicles"]


def test_a_feed_with_semicolons_is_said_to_be_written_afresh(tmp_path):
    files = agency_files()
    files["stop_times.txt"] = files["stop_times.txt"].replace(b",", b";")
    feed = load(FEED, saved(tmp_path / "in.zip", files), source="gtfs")
    originals, (note,) = find_originals(feed)
    assert not originals
    assert "is not in GTFS's own form" in note.text


@pytest.mark.parametrize(
    "name",
    [
        *("gtfs/caltrain-2017-07-24.zip", "gtfs/poa_gtfs.zip"),
        *("gtfs/region-nord-v2", "gtfs/sample-feed-bom.zip", "gtfs/spo_gtfs.zip"),
        *("porto_alegre/poa_eptc.zip", "porto_alegre/poa_trensurb.zip", "nyc/subway_2018.zip"),
    ],
)
def test_every_public_feed_comes_back_equal_when_nothing_is_changed(name):
    if (path := shared(name)).is_dir():
        given = {each.name: each.read_bytes() for each in path.iterdir()}
    else:
        with zipfile.ZipFile(path) as archive:
            names = [each for each in archive.namelist() if not each.endswith("/")]
            given = {each.rpartition("/")[2]: archive.read(each) for each in names}
    feed = load(FEED, path, source="gtfs", max_set_aside=1)
    originals, notes = find_originals(feed)
    assert notes == []
    trips = feed[["trip_id"]].drop_duplicates()
    assert edit_feed(unpack(originals[""]), feed["date"].iloc[0].date(), trips, trips) == given
