import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from headway.schemas.errors import InputError
from headway.schemas.ground import ROAD_LINKS, ROAD_NODES, ROAD_TIMES, TRIPS
from tests.data.loading import dataset_of, frame_of, load, plain, written
from tests.shared_data import shared

NET = """<NUMBER OF ZONES> 1
<FIRST THRU NODE> 2
<NUMBER OF LINKS> 2
<END OF METADATA>

~ Tail Head Capacity Length (ft) Time B Power Speed Toll Type ;
\t1\t2\t900\t5280\t1.5\t0.15\t4\t0\t0\t1\t;
 2 3 1.8E+03 2640 .5 0 1;
"""
DEMAND = "<TOTAL OD FLOW> 12.5\n\nOrigin 1\n 1 : 0.0;  2 : 10;\n\nOrigin\t2\n3:2.5\n"
DAY = ",".join(["30"] * 22)


def test_tntp_links_are_in_headways_units(tmp_path):
    net = written(tmp_path, NET, "town_net.tntp")
    links = load(ROAD_LINKS, net, source="tntp")
    assert plain(links.loc[8, ["link", "from_node", "to_node", "capacity"]]) == [
        "2",
        "2",
        "3",
        1800,
    ]
    assert links["length_km"].tolist() == pytest.approx([1.609344, 0.804672])
    other = load(ROAD_LINKS, net, source="tntp", length_unit="m", time_unit="hours")
    assert plain(other.loc[7, ["length_km", "free_flow_minutes"]]) == [5.28, 90]


def test_tntp_lengths_without_a_unit_are_not_guessed(tmp_path):
    dataset = dataset_of(ROAD_LINKS, written(tmp_path, NET.replace("(ft)", "")), source="tntp")
    assert frame_of(dataset)["length_km"].isna().all()
    assert "Set `length_unit`" in dataset.notes[0]


@pytest.mark.parametrize(("north", "expected"), [(43.99, [43.99, 44, None]), (4300, [None] * 3)])
def test_tntp_nodes_have_coordinates_only_in_degrees(tmp_path, north, expected):
    written(tmp_path, NET, "town_net.tntp")
    written(tmp_path, f"Node X Y ;\n2 -96 44 ;\n1 -96 {north} ;\n", "town_node.tntp")
    nodes = load(ROAD_NODES, tmp_path, source="tntp")
    assert plain(nodes["latitude"]) == expected
    assert nodes["through"].tolist() == [False, True, True]


def test_tntp_trips_are_pairs_and_a_short_total_is_noted(tmp_path):
    trips = load(TRIPS, written(tmp_path, DEMAND), source="tntp")
    pairs = trips[["origin", "destination", "trips"]].to_numpy().tolist()
    assert pairs == [["1", "2", 10], ["2", "3", 2.5]]
    cut = dataset_of(TRIPS, written(tmp_path, DEMAND[:-6]), source="tntp")
    assert "may be cut off" in cut.notes[0]


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        (ROAD_LINKS, NET.rpartition(" 2 3")[0], "it has 1 links, but says 2"),
        (ROAD_LINKS, NET.replace("1.5", "1,5"), "line 7: .* must start with 7 numbers"),
        (ROAD_LINKS, NET.replace("LINKS> 2", "LINKS> two"), "<NUMBER OF LINKS> is 'two'"),
        (TRIPS, DEMAND.replace("2.5\n", "2,5\n").replace("12,5", "12.5"), "line 7: '3:2,5' must"),
        (TRIPS, NET, "line 7: .* must be like 'Origin 1'"),
    ],
)
def test_tntp_mistakes_are_named(tmp_path, table, text, message):
    with pytest.raises(InputError, match=message):
        load(table, written(tmp_path, text), source="tntp")


BY_LANE = "from\tto\tcapacity (per lane)\tlength (km)\tfftt (min)"
BY_LANE += "\talpha\tbeta\tff speed\tcritical speed\tlanes"


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        (f"<ORIGINAL HEADER>~\t{BY_LANE}", "1 2 800 1.6 1.5 0.2 4 50 39 3 ;"),
        ("~ " + BY_LANE.replace("\t", " "), "1 2 800 1.6 1.5 0.2 4 50 39 3 ;"),
        (
            f"<ORIGINAL HEADER>~\t{BY_LANE}\n~ init_node term_node capacity length free_flow_time "
            "b power speed critical_speed lanes ;",
            "1 2 800 1.6 1.5 0.2 4 50 39 3 ;",
        ),
        ("~ id from to lanes length (m) time (s) capacity power b", "7 1 2 3 1600 90 2400 4 0.2"),
    ],
)
def test_tntp_columns_are_read_by_their_headings(tmp_path, heading, row):
    dataset = dataset_of(ROAD_LINKS, written(tmp_path, f"{heading}\n{row}\n"), source="tntp")
    assert plain(frame_of(dataset).iloc[0, 1:9]) == ["1", "2", 1.6, 3, 1.5, 2400, 0.2, 4]
    assert dataset.notes == ()


def test_tntp_tolls_are_noted_where_there_are_some(tmp_path):
    net = written(tmp_path, NET.replace("\t0\t0\t1\t", "\t0\t2.5\t1\t"))
    assert dataset_of(ROAD_LINKS, net, source="tntp").notes == (
        "road_links: its tolls are not read.",
    )


def test_a_tntp_link_with_an_infinite_time_is_closed(tmp_path):
    dataset = dataset_of(ROAD_LINKS, written(tmp_path, NET.replace("1.5", "inf")), source="tntp")
    assert list(frame_of(dataset)["link"]) == ["2"]
    assert "closes a link, which leaves out 1, the first on line 7" in dataset.notes[0]


def test_small_tntp_coordinates_on_a_plane_are_doubted(tmp_path):
    written(tmp_path, NET, "town_net.tntp")
    written(tmp_path, "node y x\n1 1.2 0.5\n2 1.2 0.9\n3 1.2 1.3\n", "town_node.tntp")
    (note,) = dataset_of(ROAD_NODES, tmp_path, source="tntp").notes
    assert "seem to lie on a plane" in note
    assert not dataset_of(ROAD_NODES, tmp_path, source="tntp", degrees=True).notes
    assert load(ROAD_NODES, tmp_path, source="tntp", degrees=False)["latitude"].isna().all()
    assert list(load(ROAD_NODES, tmp_path, source="tntp", degrees=True)["latitude"]) == [1.2] * 3


def test_tntp_files_of_any_name_are_known_by_their_content(tmp_path):
    names = {"net": "Roads 2024.txt", "node": "xy.dat", "trips": "od_am.tntp", "flow": "best.tntp"}
    for kind, name in names.items():
        written(tmp_path, shared(f"tntp/SiouxFalls_{kind}.tntp").read_bytes(), name)
    assert len(load(ROAD_LINKS, tmp_path, source="tntp")) == 76
    assert load(TRIPS, tmp_path, source="tntp")["trips"].sum() == 360_600
    assert load(ROAD_NODES, tmp_path, source="tntp")["latitude"].between(43, 44).sum() == 24


@settings(max_examples=20)
@given(
    st.permutations(range(8)), st.sampled_from(["\t", " "]), st.integers(1, 4), st.integers(1, 999)
)
def test_a_tntp_link_survives_any_order_of_columns(tmp_path_factory, order, gap, lanes, size):
    names = "Init node,Term node,Length (km),Lanes,Free Flow Time,Capacity per lane,B,Power"
    columns = list(
        zip(names.split(","), [3, 5, size / 8, lanes, size / 4, size, 0.5, 2], strict=True)
    )
    heading, row = (gap.join(str(columns[at][line]) for at in order) for line in (0, 1))
    net = written(tmp_path_factory.mktemp("tntp"), f"~{gap}{heading}{gap};\n{row}{gap};\n")
    link = plain(load(ROAD_LINKS, net, source="tntp").iloc[0, 1:9])
    assert link == ["3", "5", size / 8, lanes, size / 4, size * lanes, 0.5, 2]


def test_a_folder_of_several_networks_asks_for_one():
    with pytest.raises(InputError, match="Give one network's files"):
        load(TRIPS, shared("tntp"), source="tntp")


@pytest.mark.parametrize(
    "header", ["", ",".join(["link", *map(str, range(24))]), "link" + ",seconds" * 24]
)
def test_hourly_times_become_rows_without_the_unobserved(tmp_path, header):
    path = written(tmp_path, f"{header}\na,0,12,{DAY}\nb,7,,{DAY}\n")
    times = load(ROAD_TIMES, path, source="hourly-times", max_set_aside=0)
    assert len(times) == 46
    assert times[times["hour"] < 2].to_numpy().tolist() == [["a", 1, 12], ["b", 0, 7]]


@pytest.mark.parametrize("row", [f"a,{DAY}", f"a,{DAY},{DAY}"])
def test_hourly_times_need_one_whole_day(tmp_path, row):
    with pytest.raises(InputError, match="should have 25 cells"):
        load(ROAD_TIMES, written(tmp_path, row), source="hourly-times")


def test_manhattans_roads_are_read_in_place():
    nodes = load(ROAD_NODES, shared("nyc/road/points.csv"), header=False)
    links = load(ROAD_LINKS, shared("nyc/road/edges.csv"), header=False)
    times = load(ROAD_TIMES, shared("nyc/road/week.csv"), source="hourly-times")
    assert (len(nodes), len(links)) == (4_091, 9_452)
    assert set(links["from_node"]) == set(nodes["node"])
    assert (times["link"].value_counts().reindex(links["link"], fill_value=0) < 24).sum() == 73
