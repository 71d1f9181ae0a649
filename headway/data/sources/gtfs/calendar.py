"""A GTFS feed's calendar says which of its services run on a day."""

import datetime as dt
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from headway.data.reading.rows import Rows
from headway.data.sources.gtfs.files import FeedFiles
from headway.schemas.errors import InputError
from headway.schemas.tables import DAY_NAMES

ADDED, REMOVED = 1, 2
LAST_DAY, FAR_FUTURE = pd.Timestamp("2199-12-31"), r"(2[2-9]|[3-9]\d)\d\d-?\d\d-?\d\d"


def service_day(
    files: FeedFiles, runs: "pd.Series[int]", date: dt.date | None
) -> tuple[pd.Timestamp, pd.Index]:
    """`date`, or else the first of the busiest days, and its services. `runs` is by service."""
    calendar, dates = _open_ended(files.rows("calendar")), files.rows("calendar_dates")
    kinds = dates.frame["exception_type"]
    dates = dates.rejecting(
        kinds.notna() & ~kinds.isin((ADDED, REMOVED)), "exception_type", "be 1 or 2"
    )
    weekly, exceptions = calendar.sift()[0], dates.sift()[0]
    listed = pd.concat([calendar.frame["service_id"], dates.frame["service_id"]]).dropna()
    if len(strays := runs.index[~runs.index.isin(listed)]):
        files.notes.append(f"trips of a service in no calendar, as '{strays[0]}', are left out.")
    # Service can grow only within a week of a calendar's start or of an exception.
    changes = np.concatenate([weekly["start_date"], exceptions["date"]]).astype("datetime64[D]")
    near = (changes[:, None] + np.arange(8)).ravel()
    days = pd.DatetimeIndex(np.unique([*near, *([np.datetime64(date)] if date else [])]))
    running = _running(days, runs.index, weekly, exceptions)
    totals = pd.Series([runs.to_numpy()[each].sum() for each in running], days, dtype=int)
    day = pd.Timestamp(date) if date else days[int(totals.argmax())] if totals.any() else None
    # A wrong row stops the run only if it may be about one of these services on that day.
    in_use = [rows.frame["service_id"].isin(runs.index) for rows in (calendar, dates)]
    if day is not None:
        if date:  # Otherwise a weekday's lost row would make Saturday the busiest day.
            in_use[0] &= _may_run(calendar.frame, day)
        in_use[1] &= dates.frame["date"].fillna(day) == day
    calendar.insist_on(in_use[0])
    dates.insist_on(in_use[1])
    if day is None or not totals.any():
        raise InputError(
            f"{files.origin}: calendar.txt and calendar_dates.txt give no day on which its trips "
            "run. A feed needs one of them, with the service_id values of trips.txt."
        )
    busiest = days[int(totals.argmax())]
    if not totals[day]:
        first = totals[totals > 0].index[0]
        last = max(
            [*weekly["end_date"], *exceptions["date"][exceptions["exception_type"] == ADDED]]
        )
        raise InputError(
            f"{files.origin}: no trip runs on {date}. Its calendar goes from {first:%Y-%m-%d} to "
            f"{last:%Y-%m-%d}. Leave out `date` to get its busiest day, {busiest:%Y-%m-%d}."
        )
    if not date:
        files.notes.append(f"its busiest day is read, {day:%A %Y-%m-%d}. `date` sets another.")
    return day, runs.index[running[days.get_loc(day)]]


def _may_run(weekly: pd.DataFrame, day: pd.Timestamp) -> Any:
    """Say whether each row of the calendar may bear on that day, as far as it can be read."""
    is_outside = (day < weekly["start_date"]) | (weekly["end_date"] < day)
    return weekly[DAY_NAMES[day.day_of_week]].fillna(True).astype(bool) & ~is_outside


def _open_ended(rows: Rows) -> Rows:
    """Feeds write "until further notice" as a date such as 99991231, which is no fault."""
    frame, faults = rows.frame.copy(), []
    for fault in rows.faults:
        is_open = fault.values.astype(str).str.fullmatch(FAR_FUTURE) & (fault.column == "end_date")
        frame.loc[fault.values.index[is_open], "end_date"] = LAST_DAY
        faults.append(replace(fault, values=fault.values[~is_open]))
    return replace(rows, frame=frame, faults=tuple(each for each in faults if len(each.values)))


def _running(
    days: pd.DatetimeIndex, services: pd.Index, weekly: pd.DataFrame, exceptions: pd.DataFrame
) -> np.ndarray:
    """Say whether each service runs, by day and then by service."""
    # The last column is for unused services.
    running = np.zeros((len(days), len(services) + 1), bool)
    service = services.get_indexer(pd.Index(weekly["service_id"]))
    weekdays = weekly[list(DAY_NAMES)].to_numpy(bool)
    first, last = weekly["start_date"].to_numpy(), weekly["end_date"].to_numpy()
    for at, (day, weekday) in enumerate(zip(days.to_numpy(), days.day_of_week, strict=True)):
        running[at, service[weekdays[:, weekday] & (first <= day) & (day <= last)]] = True
    running[
        days.get_indexer(pd.Index(exceptions["date"])),
        services.get_indexer(pd.Index(exceptions["service_id"])),
    ] = exceptions["exception_type"].to_numpy(int) == ADDED
    return running[:, :-1]
