"""The agencies' own feeds, which the `gtfs` source hands over in the column `original`."""

import base64
import io
import re
import zipfile

import pandas as pd

from headway.models.contract import Note
from headway.models.transit.feed.text_tables import TextTable

# This is one run of a trip that frequencies.txt repeats.
_RUN = re.compile(r"(.*)@(\d+:\d\d:\d\d)")
TIME = re.compile(r"(\d+:\d\d(:\d\d)?)?")
_DATE = re.compile(r"\d{4}-?\d\d-?\d\d")


def find_originals(feed: pd.DataFrame) -> tuple[dict[str, bytes], list[Note]]:
    """Return each zip that can be edited, by its feed's name, and a note on any that cannot."""
    originals, notes = {}, []
    for name, calls in feed.groupby(feed["feed"].fillna("")):
        packed = calls["original"].dropna()
        content = base64.b64decode(packed.iloc[0]) if len(packed) else None
        if content and _is_editable(unpack(content), own_ids(calls["trip_id"], str(name))):
            originals[str(name)] = content
            continue
        reason = "is not in GTFS's own form" if content else "was not given as a GTFS feed"
        text = (
            f"The timetable{f' of {name}' if name else ''} {reason}, so a plan is written as a new "
            "feed of one day, without shapes, headsigns or fares."
        )
        notes.append(Note(text))
    return originals, notes


def own_ids(ids: "pd.Series[str]", name: str) -> "pd.Series[str]":
    """Return ids as a feed has them. Among several feeds, each starts with its feed's name."""
    return ids.str.removeprefix(f"{name}:") if name else ids


def split_run(trip_id: str, known: set[str]) -> tuple[str, str | None]:
    """Return the id under which trips.txt has a trip, and its start if it is one of a series."""
    run = None if trip_id in known else _RUN.fullmatch(trip_id)
    return (run[1], run[2]) if run else (trip_id, None)


def unpack(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _is_editable(files: dict[str, bytes], trip_ids: "pd.Series[str]") -> bool:
    """The source also reads semicolons, workbooks and other spellings, which are not edited."""
    trips, calls, weekly, dates, series = (
        TextTable(files.get(f"{name}.txt", b""))
        for name in ("trips", "stop_times", "calendar", "calendar_dates", "frequencies")
    )
    known = set(trips.values("trip_id"))
    used = {split_run(each, known)[0] for each in trip_ids.unique()}
    services = {*weekly.values("service_id"), *dates.values("service_id")}
    times = {*calls.values("departure_time"), *series.values("start_time")}
    return (
        used <= known & {*calls.values("trip_id")}
        and {"route_id", "service_id"} <= {*trips.columns}
        and {"trip_id", "stop_sequence", "arrival_time", "departure_time"} <= {*calls.columns}
        and all(row["service_id"] in services for row in trips.rows("trip_id", used))
        and all(map(TIME.fullmatch, times))
        and all(map(_DATE.fullmatch, [*weekly.values("start_date"), *dates.values("date")]))
    )
