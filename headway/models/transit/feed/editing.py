"""An agency's feed is edited: planned trips are removed and added, and vehicles given blocks."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

import pandas as pd

from headway.models.common.gtfs import feed_times
from headway.models.transit.feed.calendars import Calendars, Days
from headway.models.transit.feed.originals import TIME, split_run
from headway.models.transit.feed.text_tables import Row, TextTable

DAY_SECONDS = 86_400
# These columns of other files name a trip, and their rows go when it does.
REFERENCES = (
    ("stop_times", "trip_id"),
    ("frequencies", "trip_id"),
    ("transfers", "from_trip_id"),
    ("transfers", "to_trip_id"),
    ("attributions", "trip_id"),
)


def edit_feed(
    files: dict[str, bytes], date: dt.date, today: pd.DataFrame, plan: pd.DataFrame
) -> dict[str, bytes]:
    """Return the files with `plan` in place of `today`, which are rows of the table `timetable`."""
    if set(today["trip_id"]) == set(plan["trip_id"]):
        return files
    editor = _Editor(files, date, today)
    editor.add(plan[~plan["trip_id"].isin(today["trip_id"])])
    editor.remove(sorted(set(today["trip_id"]) - set(plan["trip_id"])))
    editor.set_blocks(dict(zip(plan["trip_id"], plan["block_id"], strict=True)))
    changed = {name: table for name, table in editor.tables.items() if table.is_changed}
    return files | {f"{name}.txt": table.content() for name, table in changed.items()}


class _Editor:
    def __init__(self, files: dict[str, bytes], date: dt.date, today: pd.DataFrame) -> None:
        names = {"trips", "calendar", "calendar_dates", "translations", *dict(REFERENCES)}
        self.tables = {name: TextTable(files.get(f"{name}.txt", b"")) for name in sorted(names)}
        self.date, self.known = date, set(self.tables["trips"].values("trip_id"))
        self.calendars = Calendars(self.tables["calendar"], self.tables["calendar_dates"])
        used = {split_run(each, self.known)[0] for each in today["trip_id"]}
        self.trips = {row["trip_id"]: row for row in self.tables["trips"].rows("trip_id", used)}
        self.calls: dict[str, list[Row]] = defaultdict(list)
        for row in self.tables["stop_times"].rows("trip_id", used):
            self.calls[row["trip_id"]].append(row)
        self.services: dict[str, set[str]] = defaultdict(set)
        for row in self.trips.values():
            self.services[row["route_id"]].add(row["service_id"])

    def add(self, rows: pd.DataFrame) -> None:
        for name, copy_of, leaves in rows[["trip_id", "copy_of", "departure_seconds"]].to_numpy():
            self._copy(split_run(copy_of, self.known)[0], name, leaves)

    def remove(self, trip_ids: list[str]) -> None:
        """Take trips out of the planned days. One that also runs on other days stays on those."""
        starts: dict[str, set[int]] = defaultdict(set)
        for trip, start in (split_run(each, self.known) for each in trip_ids):
            starts[trip] |= {_seconds(start)} if start else set()
        series, gone, moved = self.tables["frequencies"], set(), {}
        for trip, dropped in starts.items():
            service = self.trips[trip]["service_id"]
            other_days = self.calendars.days(service) - self._planned_days(trip)
            rows = series.rows("trip_id", {trip}) if dropped else []
            left = [part for row in rows for part in _without_runs(row, dropped)]
            if other_days:
                moved[trip] = self.calendars.service_on(other_days, service)
                if left:
                    self._copy(trip, f"{trip}-planned", None)
                    series.append(row | {"trip_id": f"{trip}-planned"} for row in left)
            elif left:
                series.replace(
                    "trip_id", {trip}, lambda row: _without_runs(row, starts[row["trip_id"]])
                )
            else:
                gone.add(trip)
        trips = self.tables["trips"]
        trips.replace("trip_id", moved, lambda row: [row | {"service_id": moved[row["trip_id"]]}])
        for name, column in (("trips", "trip_id"), *REFERENCES):
            self.tables[name].replace(column, gone, lambda _: [])
        self.tables["translations"].replace(
            "record_id",
            gone,
            lambda row: [row] * (row["table_name"] not in ("trips", "stop_times")),
        )

    def set_blocks(self, blocks: dict[str, str]) -> None:
        """A feed that was planned before already has such ids, on trips at other hours."""
        trips = self.tables["trips"]
        trips.add_columns(["block_id"])
        pairs = zip(trips.values("trip_id"), trips.values("block_id"), strict=True)
        taken, ending = {block for trip, block in pairs if trip not in blocks}, ""
        while taken & {block + ending for block in blocks.values()}:
            ending += "b"
        trips.replace(
            "trip_id", blocks, lambda row: [row | {"block_id": blocks[row["trip_id"]] + ending}]
        )

    def _planned_days(self, trip: str) -> Days:
        return self.calendars.days_like(self.date, self.services[self.trips[trip]["route_id"]])

    def _copy(self, trip: str, name: str, leaves: int | None) -> None:
        """Add a copy on the planned days. A train's number is its own, so it is not copied."""
        row = self.trips[trip] | {"trip_id": name}
        row["service_id"] = self.calendars.service_on(self._planned_days(trip), row["service_id"])
        calls = sorted(self.calls[trip], key=lambda call: float(call["stop_sequence"]))
        if leaves is not None:
            row |= dict.fromkeys(row.keys() & {"trip_short_name"}, "")
            calls = list(_leaving_at(calls, leaves))
        self.tables["trips"].append([row])
        self.tables["stop_times"].append(call | {"trip_id": name} for call in calls)


def _leaving_at(calls: list[Row], leaves: int) -> Iterator[Row]:
    """Move every time by the same amount. A call with none, or with an unreadable one, has none."""
    latest = _seconds(calls[0]["departure_time"] or calls[0]["arrival_time"])
    later = leaves - latest
    for call in calls:
        moved = dict.fromkeys(("arrival_time", "departure_time"), "")
        for column in (each for each in moved if call[each] and TIME.fullmatch(call[each])):
            seconds = _seconds(call[column])
            # Some feeds start the clock again at midnight, in the middle of a trip.
            latest = seconds + DAY_SECONDS * (seconds < latest - DAY_SECONDS / 2)
            moved[column] = feed_times([max(latest + later, 0)])[0]
        yield call | moved


def _without_runs(row: Row, dropped: set[int]) -> list[Row]:
    """Split a row of frequencies.txt into those that give all its runs but the dropped ones."""
    start, end, headway = (
        _seconds(row["start_time"]),
        _seconds(row["end_time"]),
        int(row["headway_secs"]),
    )
    starts = range(start, max(end, start + 1), headway)
    if dropped.isdisjoint(starts):
        return [row]
    parts = []
    for is_dropped, run in groupby(starts, dropped.__contains__):
        first, *others = run
        if not is_dropped:
            times = feed_times([first, min(max([first, *others]) + headway, end)])
            parts.append(row | {"start_time": times[0], "end_time": times[1]})
    return parts


def _seconds(time: str) -> int:
    return sum(int(part) * unit for part, unit in zip(time.split(":"), (3600, 60, 1), strict=False))
