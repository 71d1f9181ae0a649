import io
import zipfile

import gtfs_guru
import pandas as pd
import pytest

from headway.models.bus import MODEL
from tests.models.bus.days import flights_of, instance_of, point_of, random_rows

NIGHT = [(True, 10, 200, 90), (True, 125 + 60, 200, 90), (False, 1435, 200, 90)]


@pytest.mark.parametrize("day", ["2013-07-08", "2013-03-10", "2013-11-03"])
def test_the_feed_is_valid_and_keeps_the_times_even_when_the_clocks_change(day, tmp_path):
    rows = [*NIGHT, *random_rows(3, 12)]
    flights = flights_of(*rows, day=pd.Timestamp(day), home="LGA", other="BOS")
    flights = flights.assign(arrival=flights["arrival"].mask(flights.index == 0, f"{day} 00:55"))
    point = point_of(instance_of(flights, airport="LGA"), max_buses_per_departure=3)
    feed = MODEL.files(point)["gtfs.zip"]
    assert feed == MODEL.files(point)["gtfs.zip"]
    (tmp_path / "gtfs.zip").write_bytes(feed)
    verdict = gtfs_guru.validate(str(tmp_path / "gtfs.zip"), date=day)
    assert [error.code for error in verdict.errors()] == []

    archive = zipfile.ZipFile(io.BytesIO(feed))
    trips, calls = (pd.read_csv(archive.open(f"{name}.txt")) for name in ("trips", "stop_times"))
    firsts = calls[calls["stop_sequence"] == 1].merge(trips)
    noon = pd.to_datetime(firsts["service_id"].astype(str) + " 12:00").dt.tz_localize(
        "America/New_York"
    )
    leaves = noon - pd.Timedelta(hours=12) + pd.to_timedelta(firsts["departure_time"])
    planned = point.tables["blocks"].query("activity == 'trip'")
    assert leaves.dt.tz_localize(None).tolist() == planned["departure"].tolist()
    assert firsts["block_id"].tolist() == planned["bus"].tolist()


def test_an_unknown_airport_gets_a_note_in_place_of_a_feed():
    instance = instance_of(flights_of(*NIGHT, home="Home", other="Away"), airport="Home")
    assert MODEL.files(point_of(instance)) == {}
    assert any("no GTFS feed" in note.text for note in instance.notes)
