"""What a timetable's totals hide: second buses, closed hours, and hours that lose service."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from headway.models.bus.features.instance import Point
from headway.models.bus.tables import FROM_AIRPORT, TO_AIRPORT
from headway.models.common.arrays import Flags, Integers
from headway.schemas.errors import counted

DEEP_CUT = 1 / 3  # An hour that loses this share of today's departures is named.
WORDS = {TO_AIRPORT: "to the airport", FROM_AIRPORT: "from the airport"}


def timetable_cautions(point: Point, today: pd.DataFrame | None) -> Iterator[str]:
    """`today` has the columns of the plan's table `trips`."""
    trips = point.tables["trips"]
    if several := int((trips["buses"] > 1).sum()):
        yield (
            f"On {counted(several, 'departure')} two or more buses leave together, so the "
            f"{len(trips)} departures are {trips['buses'].sum()} bus trips."
        )
    for direction, words in WORDS.items():
        planned = _by_hour(trips, direction)
        if point.parameters.max_headway_minutes is not None and 0 < planned.astype(bool).sum() < 24:
            yield (
                f"No bus leaves {words} in {_spans(planned == 0)}. The longest headway does not "
                "hold in an hour when no trip could meet a flight."
            )
        if today is None:
            continue
        now = _by_hour(today, direction)
        if (is_cut := (now > 0) & (planned <= (1 - DEEP_CUT) * now + 1e-9)).any():
            worst = int(np.argmax((now - planned) * is_cut))
            yield (
                f"A third or more of today's departures {words} are cut in {_spans(is_cut)}. "
                f"The deepest cut is from {now[worst]} to {planned[worst]}, at {worst:02}:00."
            )


def _by_hour(trips: pd.DataFrame, direction: str) -> Integers:
    """Count one direction's departures in each hour of the clock."""
    return np.bincount(trips["departure"][trips["direction"] == direction].dt.hour, minlength=24)


def _spans(hours: Flags) -> str:
    """Write the chosen hours of the clock as "07:00-09:00, 17:00-18:00"."""
    edges = np.flatnonzero(np.diff(np.r_[False, hours, False])).reshape(-1, 2)
    return ", ".join(f"{start:02}:00-{end:02}:00" for start, end in edges)
