"""Spacing on a route and the airports' limits both cap the flights that take a set of slots."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from headway.models.common.arrays import Flags, Integers
from headway.models.common.aviation.airport_limits import limit_windows
from headway.models.common.times_of_day import DAY_MINUTES, write_clock
from headway.models.timetable.features.instance import Instance
from headway.models.timetable.network import Network
from headway.models.timetable.parameters import RuleParameters

PEAK_WINDOWS_MINUTES = (30, 60)


@dataclass(frozen=True)
class Counts:
    """A timetable keeps these limits if `matrix @ flights_by_slot <= most`."""

    matrix: sparse.csr_array
    most: Integers
    names: tuple[str, ...]


@dataclass(frozen=True)
class _Limit:
    """At most `most` flights may take these slots, which fill a window from the minute `opens`."""

    slots: Integers
    most: int
    subject: str
    window_minutes: int
    opens: int

    @property
    def name(self) -> str:
        return (
            f"at most {self.most} {self.subject} in the {self.window_minutes} minutes from "
            f"{write_clock(self.opens % DAY_MINUTES)}"
        )


@dataclass(frozen=True)
class _Movements:
    """These are the slots whose flights count towards a limit, and the local minute of each."""

    slots: Integers
    minutes: Integers

    def windows(self, length: int) -> tuple[Integers, Flags]:
        """Return when each window that could be the fullest opens, and the slots that it holds."""
        opens = np.unique(self.minutes)
        return opens, (self.minutes - opens[:, None]) % DAY_MINUTES < length

    def limited(self, most: int, subject: str, length: int) -> Iterator[_Limit]:
        """Yield the same limit on every window of this length, round the clock."""
        for opens, inside in zip(*self.windows(length), strict=True):
            yield _Limit(self.slots[inside], most, subject, length, int(opens))


def find_counts(instance: Instance, parameters: RuleParameters, usable: Flags) -> Counts:
    """Return the limits that flights in the usable slots could break."""
    network = instance.network
    today = np.zeros_like(usable) if instance.today is None else network.operated(instance.today)
    slots = usable | today
    limits = [
        *_spacing(network, parameters.min_spacing_minutes, slots, today),
        *_airport_limits(instance, parameters.keep_peaks, slots, today),
    ]
    limits = [limit for limit in limits if len(limit.slots) > limit.most]
    rows = np.repeat(np.arange(len(limits)), [len(limit.slots) for limit in limits])
    columns = np.concatenate([np.zeros(0, np.int64), *(limit.slots for limit in limits)])
    return Counts(
        sparse.csr_array((np.ones_like(rows), (rows, columns)), (len(limits), usable.size)),
        np.array([limit.most for limit in limits], np.int64),
        tuple(limit.name for limit in limits),
    )


def _spacing(network: Network, minutes: int, slots: Flags, today: Flags) -> Iterator[_Limit]:
    """Space each route's departures. Merged airlines' segments between two airports are a route."""
    if not minutes:
        return
    route = network.origin * len(network.airports) + network.destination
    for first in np.unique(route, return_index=True)[1]:
        departures = _movements(slots, route == route[first], network.local_minutes)
        times = np.sort(departures.minutes[today.ravel()[departures.slots]])
        gaps = np.diff(np.r_[times, times[:1] + DAY_MINUTES])
        if least := int(gaps.min(initial=minutes)):
            yield from departures.limited(1, f"departures on {network.segment_name(first)}", least)


def _airport_limits(
    instance: Instance, keep_peaks: bool, slots: Flags, today: Flags
) -> Iterator[_Limit]:
    network, table = instance.network, instance.airport_limits
    offsets = network.utc_offset_minutes
    later = network.block_minutes + offsets[network.destination] - offsets[network.origin]
    leaves, lands = network.local_minutes, (network.local_minutes + later[:, None]) % DAY_MINUTES
    for airport, code in enumerate(network.airports):
        by_kind = {
            "departures": _movements(slots, network.origin == airport, leaves),
            "arrivals": _movements(slots, network.destination == airport, lands),
        }
        if (table["airport"] == code).any():
            yield from _declared(table, code, by_kind)
        elif keep_peaks:
            for kind, movements in by_kind.items():
                yield from _peaks(movements, f"{kind} at {code}", today)


def _declared(table: pd.DataFrame, code: str, by_kind: dict[str, _Movements]) -> Iterator[_Limit]:
    """Yield an airport's rows of `airport_limits`, whose windows may run into the next day."""
    two_days = {kind: [each.minutes, each.minutes + DAY_MINUTES] for kind, each in by_kind.items()}
    for window in limit_windows(table, code, two_days):
        counted = [by_kind[kind] for kind in window.kinds]
        slots = np.concatenate([each.slots for each in counted])
        minutes = np.concatenate([each.minutes for each in counted])
        inside = (minutes - window.start) % DAY_MINUTES < window.end - window.start
        subject = f"{window.noun} at {code}"
        yield _Limit(slots[inside], window.limit, subject, window.minutes, int(window.start))


def _peaks(movements: _Movements, subject: str, today: Flags) -> Iterator[_Limit]:
    for length in PEAK_WINDOWS_MINUTES:
        flights = movements.windows(length)[1][:, today.ravel()[movements.slots]].sum(axis=1)
        yield from movements.limited(int(flights.max(initial=0)), subject, length)


def _movements(slots: Flags, segments: Flags, minutes: Integers) -> _Movements:
    chosen = slots & segments[:, None]
    return _Movements(np.flatnonzero(chosen), minutes[chosen])
