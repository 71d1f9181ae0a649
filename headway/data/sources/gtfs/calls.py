"""A GTFS feed's stop times become calls in order, each with a place and both its times."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from headway.data.reading.rows import Rows
from headway.data.sources.gtfs.files import ON_DEMAND
from headway.models.common.distances import great_circle_kilometres
from headway.models.common.gtfs import feed_times
from headway.schemas.errors import InputError, counted

TIMES = ["arrival_seconds", "departure_seconds"]
DAY_SECONDS = 86_400
NOT_AVAILABLE = 1  # This is a value of `pickup_type` or `drop_off_type`.
MAX_CALLS = 20_000_000
# Where more than this share of the trips lose an end, all their calls count as set aside. One
# terminal without coordinates is few rows, but can be most of a network's service.
FEW_TRIPS = 0.1


def without_on_demand(rows: Rows) -> Rows:
    """Leave out the stop times that are booked, and the trips that have no others to run to."""
    frame = rows.frame
    is_booked = frame[list(ON_DEMAND)].notna().any(axis=1)
    if not is_booked.any():
        return rows
    trip = frame["trip_id"]
    is_timed = frame[["arrival_time", "departure_time"]].notna().any(axis=1) & ~is_booked
    is_dropped = trip.isin(trip[is_booked]) & (is_timed.groupby(trip).transform("sum") < 2)
    dropped, deviating = trip[is_dropped].unique(), trip[is_booked & ~is_dropped].unique()
    notes = [
        f"{what} {counted(len(trips), noun)}, such as '{trips[0]}'."
        for what, trips, noun in (
            ("it leaves out", dropped, "on-demand trip"),
            ("it reads only the timetabled stops of", deviating, "partly on-demand trip"),
        )
        if len(trips)
    ]
    return replace(rows.where(~is_booked & ~is_dropped), notes=(*rows.notes, *notes))


def timed_calls(rows: Rows, stops: pd.DataFrame) -> Rows:
    """Return the good calls of the trips that have both their ends.

    `stops` has those with a place, by id.
    """
    rows = rows.where(~rows.frame.duplicated() | rows.faulty())
    frame = rows.frame.join(stops, on="stop_id")
    rows = rows.having(frame.sort_values(["trip_id", "stop_sequence"], kind="stable"))
    # A point that is only passed, such as a junction, need not have a place.
    rows = rows.where(~(_is_passed(rows.frame) & rows.frame["latitude"].isna()))
    frame = rows.frame
    unplaced, sequence = frame["latitude"].isna(), frame["stop_sequence"]
    rows = rows.rejecting(unplaced, "stop_id", "be in stops.txt, once and with coordinates")
    rows = rows.rejecting(~(sequence >= 0).fillna(False), "stop_sequence", "be at least 0")
    repeated = frame.duplicated(["trip_id", "stop_sequence"])
    rows = _sifted(rows.rejecting(repeated, "stop_sequence", "not repeat within a trip"))

    rows = _interpolated(_past_midnight(rows))
    frame = rows.frame
    trip, (arrival, departure) = frame["trip_id"], (frame[name] for name in TIMES)
    rows = rows.rejecting(arrival.isna(), "arrival_time", "be given at both ends of a trip")
    backwards = (departure < arrival) | (arrival < departure.groupby(trip).shift())
    rows = rows.rejecting(trip.isin(trip[backwards]), "trip_id", "have times that never go back")
    alone = arrival.groupby(trip).transform("count") < 2
    rows = _sifted(rows.rejecting(alone, "trip_id", "have two calls or more"))
    return rows.having(rows.frame.astype(dict.fromkeys(TIMES, int))[~_is_passed(rows.frame)])


def repeated_calls(calls: pd.DataFrame, runs: pd.DataFrame, origin: str) -> pd.DataFrame:
    """Put a trip for each of `runs` in place of its pattern, named `TRIP@HH:MM:SS`."""
    if calls["trip_id"].value_counts().reindex(runs["trip_id"]).sum() > MAX_CALLS:
        raise InputError(
            f"{origin}: its frequencies make over {MAX_CALLS:,} calls. Choose some with `route` "
            "or `route_type`."
        )
    opening = calls.groupby("trip_id")["departure_seconds"].transform("first")
    starts = pd.Series(feed_times(runs["start"]), runs.index, "str")
    named = runs.assign(run=runs["trip_id"] + "@" + starts)
    copies = named.merge(calls.assign(opening=opening), on="trip_id")
    copies[TIMES] = copies[TIMES].add(copies["start"] - copies["opening"], axis=0).clip(lower=0)
    single = calls[~calls["trip_id"].isin(runs["trip_id"])]
    return pd.concat([single, copies.assign(trip_id=copies["run"])[calls.columns]])


def _is_passed(calls: pd.DataFrame) -> "pd.Series[bool]":
    """Say whether each call lies between its trip's ends, and lets nobody on or off."""
    closed = calls[["pickup_type", "drop_off_type"]].eq(NOT_AVAILABLE).fillna(False).all(axis=1)
    return closed & calls["trip_id"].duplicated() & calls["trip_id"].duplicated(keep="last")


def _sifted(rows: Rows) -> Rows:
    """Set aside the wrong calls, and leave out each trip that they would cut short.

    The rest of such a trip would pass for the whole of it, and free its vehicle too soon.
    """
    trip, sequence = rows.frame["trip_id"], rows.frame["stop_sequence"].astype(float)
    is_wrong = rows.faulty()
    good = sequence.mask(is_wrong).groupby(trip)
    is_inside = sequence.between(good.transform("min"), good.transform("max"))
    is_lost = trip.isin(trip[is_wrong & ~is_inside]) & ~is_wrong
    lost = trip[is_lost].unique()
    if len(lost) > math.ceil(FEW_TRIPS * trip.nunique()):
        rows = rows.rejecting(is_lost, "trip_id", "have a good first and last call")
    elif len(lost):
        note = (
            f"it leaves out {counted(len(lost), 'trip')} whose first or last call is wrong, such "
            f"as '{lost[0]}'."
        )
        rows = replace(rows, notes=(*rows.notes, note))
    frame, tally = rows.sift()
    return replace(rows, frame=frame[~frame["trip_id"].isin(lost)], faults=(), tally=tally)


def _past_midnight(rows: Rows) -> Rows:
    """Return times in seconds.

    Some feeds start the clock again at midnight, in the middle of a trip.
    """
    frame = rows.frame
    arrival, departure = frame["arrival_time"], frame["departure_time"]
    both = np.column_stack([arrival.fillna(departure), departure.fillna(arrival)])
    seconds, trip = (
        pd.Series((60 * both.ravel()).round()),
        frame["trip_id"].factorize()[0].repeat(2),
    )
    wraps = seconds.groupby(trip).ffill().groupby(trip).diff() < -DAY_SECONDS / 2
    if wraps.any():
        seconds += DAY_SECONDS * wraps.groupby(trip).cumsum()
        note = f"{wraps.sum():,} trips' times fall by over 12 hours, which is taken as midnight."
        rows = replace(rows, notes=(*rows.notes, note))
    times = seconds.to_numpy().reshape(-1, 2).T
    return rows.having(frame.assign(**dict(zip(TIMES, times, strict=True))))


def _interpolated(rows: Rows) -> Rows:
    """Between two timed calls, at an even speed along straight lines from stop to stop."""
    frame = rows.frame
    blank = frame["arrival_seconds"].isna()
    if not blank.any():
        return rows
    here, previous = frame[["latitude", "longitude"]], frame[["latitude", "longitude"]].shift()
    steps = np.nan_to_num(great_circle_kilometres(*here.to_numpy().T, *previous.to_numpy().T))
    along = pd.Series((steps + 1e-6).cumsum(), frame.index)  # This rises even where stops coincide.
    timed = frame[TIMES].assign(along=along.mask(blank)).groupby(frame["trip_id"])
    before, after = timed.ffill(), timed.bfill()
    share = (along - before["along"]) / (after["along"] - before["along"])
    left = before["departure_seconds"]
    guess = (left + share * (after["arrival_seconds"] - left)).round()
    note = (
        f"{blank.sum():,} of {len(blank):,} calls have no time, and are interpolated by distance."
    )
    frame = frame.assign(**{name: frame[name].fillna(guess) for name in TIMES})
    return replace(rows, frame=frame, notes=(*rows.notes, note), estimated=tuple(TIMES))
