"""A plan is written as a schedule data set, by chapter 7 of IATA's SSIM, with times in UTC."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from headway.models.timetable.features.instance import Point
from headway.models.timetable.plans.plan import first_day

RECORD_BYTES, RECORDS_PER_BLOCK = 200, 5
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
EQUIPMENT_VARIES = "EQV"  # This stands for a fleet whose name is not a code of three characters.
NUMBER = re.compile(r"(\d{1,4})([A-Z]?)")
CODE = re.compile(r"[A-Z0-9]{3}")

Fields = dict[int, str]  # A record's texts are held by the byte at which each begins, from 1.


def write_ssim(point: Point) -> Mapping[str, bytes]:
    """Return the file, or nothing if the plan has a code or number that SSIM has no room for."""
    if not point.tables or point.tables["flights"].empty:
        return {}
    carrier, network = point.instance.carrier, point.instance.network
    flights = first_day(point.tables).sort_values(["departure_utc", "flight_id"])
    flights = flights.assign(number=flights["flight_number"].str.removeprefix(carrier).str.strip())
    if not (
        re.fullmatch(r"[A-Z0-9]{2,3}", carrier)
        and all(map(CODE.fullmatch, network.airports))
        and all(map(NUMBER.fullmatch, flights["number"]))
    ):
        return {}
    more_days = pd.Timedelta(days=point.parameters.horizon_days - 1)
    season = _date(flights["departure_utc"].min()) + _date(
        flights["departure_utc"].max() + more_days
    )
    made = _date(pd.Timestamp(network.date))
    blocks: list[list[Fields]] = [
        [{1: "1AIRLINE STANDARD SCHEDULE DATA SET", 192: "001"}],
        [{1: f"2U{carrier}", 15: season, 29: made, 36: "HEADWAY PLAN", 72: "P"}],
        list(_legs(carrier, flights, more_days)),
        [{1: "5", 3: carrier, 188: f"{len(flights) + 2:06}E"}],
    ]
    lines, serial = [], 0
    for block in blocks:
        for fields in block:
            serial += 1
            lines.append(_record({**fields, 195: f"{serial:06}"}))
        lines += ["0" * RECORD_BYTES] * (-len(lines) % RECORDS_PER_BLOCK)
    return {"timetable.ssim": "".join(f"{line}\n" for line in lines).encode("ascii")}


def _legs(carrier: str, flights: pd.DataFrame, more_days: pd.Timedelta) -> Iterator[Fields]:
    """Yield each leg's record. Legs of one number are an itinerary while each follows the last."""
    variations: Counter[str] = Counter()
    for number, group in flights.groupby("number", sort=False):
        digits, suffix = NUMBER.findall(str(number))[0]
        legs: list[Any] = list(group.itertuples())
        sequence = 0
        for before, leg in zip([None, *legs], legs, strict=False):
            if before is None or (
                before.destination != leg.origin or before.arrival_utc > leg.departure_utc
            ):
                variations[digits + suffix] += 1
                sequence = 0
            sequence += 1
            leaves, last = leg.departure_utc, leg.departure_utc + more_days
            weekdays = set(pd.date_range(leaves, last).day_of_week + 1)
            days = "".join(str(day) if day in weekdays else " " for day in range(1, 8))
            yield {
                1: f"3{suffix}",
                3: carrier,
                6: f"{digits:>4}{variations[digits + suffix]:02}{sequence:02}J",
                15: f"{_date(leaves)}{_date(last)}{days}",
                37: leg.origin + _times(leg.departure, leaves),
                55: leg.destination + _times(leg.arrival, leg.arrival_utc),
                73: leg.aircraft_type if CODE.fullmatch(leg.aircraft_type) else EQUIPMENT_VARIES,
                173: f"Y{leg.seats}",
            }


def _times(local: pd.Timestamp, utc: pd.Timestamp) -> str:
    """Return the passengers' and the aircraft's time, which are the same, and the UTC offset."""
    ahead = (local - utc) // pd.Timedelta(minutes=1)
    return f"{utc:%H%M%H%M}{'-' if ahead < 0 else '+'}{abs(ahead) // 60:02}{abs(ahead) % 60:02}"


def _date(day: pd.Timestamp) -> str:
    return f"{day:%d}{MONTHS[day.month - 1]}{day:%y}"


def _record(fields: Fields) -> str:
    record = ""
    for byte, text in sorted(fields.items()):
        record = record.ljust(byte - 1) + text
    return record
