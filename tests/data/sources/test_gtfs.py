import zipfile

import pytest

from headway.schemas.errors import InputError
from headway.schemas.ground import FEED
from tests.data.loading import dataset_of, frame_of, load, plain
from tests.shared_data import shared

CALLS = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
WEEK = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
EXCEPTIONS = "service_id,date,exception_type\n"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs\n"
NIGHT = "night,23:50:00,23:50:00,c,1\nnight,24:20:00,24:20:00,a1,2\n"
TOWN = {
    "agency": "agency_name,agency_url,agency_timezone\nTown,https://example.org,Europe/Oslo\n",
    "routes": "route_id,route_short_name,route_long_name,route_type\nm,M1,,1\nb,,Night bus,3\n",
    "trips": "route_id,service_id,trip_id,direction_id\nm,work,day,0\nb,all,night,\n",
    "stops": "stop_id,stop_name,stop_lat,stop_lon,parent_station\n"
    "a,Alder,60.00,10,\na1,,,,a\nb,Birch,60.01,10,\nc,Cedar,60.04,10,\n",
    "stop_times": f"{CALLS}day,8:09:00,,c,10\nday,8:00:00,8:01:00,a1,1\nday,,,b,2\n{NIGHT}",
    "calendar": f"{WEEK}work,1,1,1,1,1,0,0,20260301,20260331\n"
    "all,1,1,1,1,1,1,1,20260301,99991231\n",
}


@pytest.fixture
def town(tmp_path):
    """A zip of the town's feed, with these files in place of its own. None leaves one out."""

    def read(date=None, route=(), route_type=(), max_set_aside=0.02, **files):
        with zipfile.ZipFile(tmp_path / "town.zip", "w") as archive:
            for name, text in (TOWN | files).items():
                if text is not None:
                    archive.writestr(f"inside/{name}.txt", text)
        options = {"route": route, "route_type": route_type, "max_set_aside": max_set_aside}
        return dataset_of(FEED, tmp_path / "town.zip", source="gtfs", date=date, **options)

    return read


def trips(dataset):
    return frame_of(dataset)["trip_id"].unique().tolist()


def test_calls_come_in_order_with_blanks_interpolated_by_distance(town):
    dataset = town()
    calls = frame_of(dataset)
    assert calls["stop_id"].tolist() == ["a1", "b", "c", "c", "a1"]
    assert calls["arrival_seconds"].tolist() == [28_800, 28_980, 29_340, 85_800, 87_600]
    assert calls["departure_seconds"].tolist()[:3] == [28_860, 28_980, 29_340]
    assert dataset.estimated == ("arrival_seconds", "departure_seconds")


def test_a_call_carries_its_station_route_and_agency(town):
    first, last = (frame_of(town()).iloc[at] for at in (0, -1))
    assert plain(first[["station_id", "stop_name", "latitude"]]) == ["a", "Alder", 60]
    assert plain(first[["route_name", "direction", "date"]]) == ["M1", 0, "2026-03-02 00:00"]
    expected = ["Night bus", None, "Europe/Oslo"]
    assert plain(last[["route_name", "direction", "agency_timezone"]]) == expected


def test_exceptions_add_and_remove_days(town):
    dates = f"{EXCEPTIONS}work,20260302,2\nwork,20260308,1\n"
    assert trips(town("2026-03-02", calendar_dates=dates)) == ["night"]
    assert trips(town("2026-03-08", calendar_dates=dates)) == ["day", "night"]
    assert "Tuesday 2026-03-03" in town(calendar_dates=dates).notes[0]
    assert trips(town(calendar=None, calendar_dates=dates)) == ["day"]


def test_frequencies_repeat_a_trip_until_before_their_end(town):
    calls = frame_of(town(route="M1", frequencies=f"{FREQUENCIES}day,6:00:00,6:30:00,900\n"))
    assert calls["trip_id"].unique().tolist() == ["day@06:00:00", "day@06:15:00"]
    assert calls["departure_seconds"].tolist() == [21_600, 21_720, 22_080, 22_500, 22_620, 22_980]


def test_the_busiest_day_counts_repeats_and_only_the_chosen_routes(town):
    apart = f"{EXCEPTIONS}work,20260302,1\nall,20260309,1\n"
    often = f"{FREQUENCIES}night,22:00:00,23:00:00,1800\n"
    feed = {"calendar": None, "calendar_dates": apart, "frequencies": often}
    assert trips(town(**feed)) == ["night@22:00:00", "night@22:30:00"]
    assert trips(town(route_type=1, **feed)) == ["day"]


def test_a_clock_that_starts_again_at_midnight_goes_on(town):
    calls = frame_of(town(stop_times=CALLS + NIGHT.replace("24:20", "00:20")))
    assert calls["arrival_seconds"].tolist() == [85_800, 87_600]


def test_a_stop_that_is_only_passed_is_left_out(town):
    lines = (f"day,8:0{at}:00,,{stop},{at},1,1\n" for at, stop in enumerate("abc"))
    calls = f"{CALLS.strip()},pickup_type,drop_off_type\n{''.join(lines)}"
    assert frame_of(town(stop_times=calls))["stop_id"].tolist() == ["a", "c"]


def test_a_trip_that_goes_back_in_time_is_set_aside_whole(town):
    calls = f"{CALLS}day,8:00:00,,a,1\nday,8:10:00,,b,2\nday,8:05:00,,c,3\n{NIGHT}"
    dataset = town(stop_times=calls, max_set_aside=1)
    assert trips(dataset) == ["night"]
    assert dataset.set_aside == {"trip_id must have times that never go back": 3}


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ({"date": "2025-01-01"}, "no trip runs on 2025-01-01.*busiest day, 2026-03-02"),
        ({"route": "M11"}, "no route 'M11'. Did you mean 'M1'"),
        ({"route_type": 4}, "no route of type 4. Choose from: 1, 3"),
        ({"stops": None}, "there is no stops.txt"),
        ({"calendar": None}, "give no day on which its trips run"),
        ({"calendar_dates": f"{EXCEPTIONS}work,20260302,3\n"}, "row 2: 'exception_type' is 3"),
        ({"frequencies": f"{FREQUENCIES}day,6:00:00,7:00:00,0\n"}, "'headway_secs' is 0"),
        ({"trips": TOWN["trips"] + "m,all,day,1\n"}, "row 4: 'trip_id' is 'day', but must not"),
        ({"stop_times": f"{CALLS}day,soon,,a,1\n{NIGHT}"}, "1 where arrival_time must.*row 2"),
        ({"stop_times": f"{CALLS}day,,,a,1\n{NIGHT}"}, "given at both ends of a trip"),
        ({"stop_times": f"{CALLS}{NIGHT}ghost,8:00:00,,a,1\n"}, "be in trips.txt.*row 4"),
        ({"stop_times": CALLS}, "it has no rows"),
        ({"other/stops": TOWN["stops"]}, "holds 2 feeds"),
    ],
)
def test_mistakes_are_named(town, mistake, message):
    with pytest.raises(InputError, match=message):
        town(**mistake)


@pytest.mark.parametrize(
    ("path", "trips", "calls", "stop"),
    [
        ("gtfs/caltrain-2017-07-24.zip", 92, 1_481, "Mt View Caltrain"),
        ("gtfs/poa_gtfs.zip", 194, 10_631, "SÃO GERALDO BRASIL"),
        ("gtfs/region-nord-v2", 832, 19_799, "Skjørholmen"),
        ("gtfs/sample-feed-bom.zip", 144, 600, "Amargosa Valley (Demo)"),
        ("gtfs/spo_gtfs.zip", 7_948, 151_051, "Água Branca"),
        ("nyc/subway_2018.zip", 6_831, 187_648, "238 St"),
    ],
)
def test_real_feeds(path, trips, calls, stop):
    feed = load(FEED, shared(path), source="gtfs", max_set_aside=0)
    assert (feed["trip_id"].nunique(), len(feed)) == (trips, calls)
    assert stop in set(feed["stop_name"])
    assert not (feed.groupby("trip_id")["arrival_seconds"].diff() < 0).any()


def test_a_feed_whose_trips_call_at_no_listed_stop_is_refused():
    with pytest.raises(InputError, match=r"5 where stop_id must be in stops\.txt"):
        load(FEED, shared("gtfs/nested_gtfs.zip"), source="gtfs")


WINDOWS = f"{CALLS.strip()},location_id,start_pickup_drop_off_window\n"


def test_on_demand_rows_are_left_out_with_a_note(town):
    booked = "day,,,,1,zone,6:00:00\nday,,,a,2,,6:00:00\nnight,,,,0,zone,23:00:00\n"
    dataset = town(stop_times=WINDOWS + booked + NIGHT, max_set_aside=0)
    assert (trips(dataset), dataset.rows) == (["night"], 2)
    assert "leaves out 1 on-demand trip, such as 'day'" in dataset.notes[-2]
    assert "timetabled stops of 1 partly on-demand trip, such as 'night'" in dataset.notes[-1]


def test_a_trip_may_run_for_days(town):
    calls = f"{CALLS}day,20:00:00,,a,1\nday,58:00:00,,b,2\nday,101:00:00,,c,3\n"
    assert list(frame_of(town(stop_times=calls))["arrival_seconds"] / 3600) == [20, 58, 101]


@pytest.mark.parametrize("name", ['"Old" Birch', 'Birch "Old', '"Birch', '"The "Old" Birch"'])
def test_quotation_marks_inside_a_stops_name(town, name):
    calls = frame_of(town(stops=TOWN["stops"].replace("Birch", name)))
    assert list(calls["stop_name"])[1:3] == [
        name.replace('"The "Old" Birch"', 'The "Old" Birch'),
        "Cedar",
    ]


@pytest.mark.parametrize(
    ("file", "row"),
    [
        ("frequencies", "night,5:00:00,6:00:00,0"),
        ("frequencies", "night,soon,,"),
        ("routes", "b,,Another,bus"),
        ("trips", "b,all,night,east"),
        ("trips", "m,sunday,other,east"),
        ("stops", "d,Dale,north,10,"),
        ("stops", "d,Dale, east,60,10,a"),
        ("stop_times", "night,late,,nowhere,3,4,5"),
        ("stop_times", "ghost,8:00:00,,a,1"),
        ("calendar", "all,1,1,1,1,1,1,maybe,20260301,"),
        ("calendar", "work,1,1,1,1,1,1,maybe,20270301,20270401"),
        ("calendar_dates", "work,20260309,3"),
        ("calendar_dates", "all,never,1"),
    ],
)
def test_a_bad_row_outside_the_chosen_route_and_day_stops_nothing(town, file, row):
    text = (TOWN | {"frequencies": FREQUENCIES, "calendar_dates": EXCEPTIONS})[file]
    dataset = town("2026-03-03", route="M1", max_set_aside=0, **{file: f"{text}{row}\n"})
    assert list(frame_of(dataset)["stop_id"]) == ["a1", "b", "c"]


@pytest.mark.parametrize(
    "files",
    [
        {"stop_times": TOWN["stop_times"].replace("day,,,b", "day,soon,,b")},
        {"stop_times": TOWN["stop_times"] + "day,8:20:00,,b,10\n"},
        {"stops": TOWN["stops"].replace("60.01", "north")},
        {"stops": TOWN["stops"] + "b,Beech,61,10,\n"},
    ],
)
def test_a_wrong_call_between_the_ends_of_a_trip_is_set_aside_alone(town, files):
    dataset = town(max_set_aside=0.2, **files)
    day = frame_of(dataset).query("trip_id == 'day'")
    assert day["departure_seconds"].iloc[[0, -1]].tolist() == [28_860, 29_340]
    assert sum(dataset.set_aside.values()) == 1


@pytest.mark.parametrize("row", ["day,,,b,11", "day,9:00:00,,z,11", "day,8:05:00,,b,third"])
def test_a_trip_that_may_have_lost_an_end_is_left_out_with_a_note(town, row):
    dataset = town(max_set_aside=0.2, stop_times=f"{TOWN['stop_times']}{row}\n")
    assert trips(dataset) == ["night"]
    assert sum(dataset.set_aside.values()) == 1
    assert any("1 trip whose first or last call is wrong" in note for note in dataset.notes)


def test_a_terminal_without_a_place_does_not_quietly_take_the_service_with_it(town):
    with pytest.raises(InputError, match="3 where trip_id must have a good first and last call"):
        town(max_set_aside=0.5, stops=TOWN["stops"].replace("60.04", ""))


def test_a_wrong_calendar_row_cannot_move_the_busiest_day_to_the_weekend(town):
    weeks = "work,x,1,1,1,1,0,0,20260301,20260331\nall,0,0,0,0,0,1,1,20260301,20260331\n"
    with pytest.raises(InputError, match="'monday' is 'x'"):
        town(calendar=WEEK + weeks)
    assert trips(town("2026-03-07", calendar=WEEK + weeks)) == ["night"]


def test_a_call_that_is_listed_twice_counts_once(town):
    assert town(stop_times=TOWN["stop_times"] + NIGHT, max_set_aside=0).rows == 5
