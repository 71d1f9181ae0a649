"""The timetables that a line could run instead of its present one.

Each respaces the departures in one window of the horizon, with as many as before, more or fewer.
They are spread evenly between the departures on either side, whatever the periods.
"""

from collections.abc import Iterator
from functools import partial
from itertools import islice, pairwise

import numpy as np

from headway.models.common.arrays import Integers
from headway.models.transit.service.rules import Rules
from headway.models.transit.service.timetables import Day, Trips, joined

WINDOW_SECONDS = 3600  # A line's headway is not changed more often than about this.
SCALES = (0.5, 0.67, 0.8, 0.9, 1.1, 1.25, 1.5, 2)  # These multiply a line's departures.
WHOLE_MINUTES_SECONDS = 600  # With headways this long, riders go by a timetable in whole minutes.


def find_alternatives(rules: Rules, line: int, present: Trips) -> list[Trips]:
    """Return the distinct alternatives that keep the line's own rules."""
    if rules.left_alone[line]:
        return []
    can_run = partial(_can_run, rules, line)
    found = list(filter(can_run, [rules.day.today[line], *_extensions(rules, line, present)]))
    horizon = rules.day.instance.clock.horizon
    for window in _windows(*horizon):
        count = int(np.diff(present.second.searchsorted(window))[0])
        counts = {*range(count - 2, count + 3)}
        if window == horizon:
            ends = (rules.departures(line).start, rules.departures(line).stop - 1)
            counts |= {*(round(scale * count) for scale in SCALES), *ends}
        for number in sorted(counts):
            if number < 0 or len(present) - count + number not in rules.departures(line):
                continue
            spacings = _spacings(rules, line, present, window, number)
            found += islice(filter(can_run, spacings), 1)
        if rules.day.instance.allowed[:, line].sum() > 1:
            found += filter(can_run, _other_types(rules.day, line, present, window))
    return list({each.key: each for each in found if each.key != present.key}.values())


def _windows(opens: int, closes: int) -> list[tuple[int, int]]:
    """Return the horizon, its halves, and its hours."""
    parts = sorted({1, 2, max((closes - opens) // WINDOW_SECONDS, 1)})
    edges = (np.linspace(opens // 60, closes // 60, count + 1).round() * 60 for count in parts)
    return [(int(start), int(end)) for each in edges for start, end in pairwise(each)]


def _spacings(
    rules: Rules, line: int, present: Trips, window: tuple[int, int], count: int
) -> Iterator[Trips]:
    """Yield ways to put `count` departures in a window, the best first."""
    opens, closes = window
    start, stop = present.second.searchsorted(window)
    outer = rules.neighbours(line)
    before = np.append(outer[0], present.second[:start])[-1:]
    after = np.append(present.second[stop:], outer[1])[:1]
    # Where service starts or ends inside the window, that departure stays where it is.
    own = present.second[start:stop] if stop > start else np.array([(opens + closes) // 2])
    first, last = (None if len(before) else own[0]), (None if len(after) else own[-1])
    for _ in range(3):  # A departure that falls outside the window is held at its edge.
        low, high = before[0] if first is None else first, after[0] if last is None else last
        spread = np.linspace(low, high, count + (first is None) + (last is None))
        spread = spread[int(first is None) :][:count]
        if count and spread[0] < opens:
            first = opens
        elif count and spread[-1] > closes - 60 and last is None:
            last = closes - 60

    gap = (closes - opens) / max(count, 1)
    headway = np.diff(spread).mean() if count > 1 else 0
    by_period = opens + np.floor(gap) * (np.arange(count) + 0.5)
    if gap >= WHOLE_MINUTES_SECONDS:
        # Rounding each time makes the gaps differ, so one headway in whole minutes comes next.
        steps = [60 * each(headway / 60) for each in (np.round, np.floor)] if count else []
        from_middle = np.arange(count) - (count - 1) / 2
        layouts = [spread + 30, *(spread.mean() + 30 + each * from_middle for each in steps)]
        layouts = [each // 60 * 60 for each in (*layouts, by_period)]
    else:
        steady = np.round(spread[:1]) + np.floor(headway) * np.arange(count)
        layouts = [steady if len(after) else spread.round(), by_period]
    for layout in layouts:
        seconds = layout.astype(np.int64)
        if ((seconds >= opens) & (seconds < closes)).all() and np.diff(seconds).all():
            kept = (present[:start], present[stop:])
            middle = _copies(rules.day, line, present, window, seconds)
            yield joined([kept[0], middle, kept[1]])


def _copies(
    day: Day, line: int, present: Trips, window: tuple[int, int], seconds: Integers
) -> Trips:
    """Give each departure the stops of a trip that runs near that time today.

    Patterns take turns in today's proportions and order, lest a cut leave a branch with nothing.
    """
    today = day.today[line]
    usual = today[slice(*today.second.searchsorted(window))]
    usual = usual if len(usual) else today
    patterns = day.pattern[usual.template]
    names = np.unique(patterns)
    chosen = np.full(len(seconds), names[0])
    if len(names) > 1 and len(seconds):
        so_far = np.cumsum(np.append(-1, patterns) == names[:, None], axis=1)
        ranks = np.arange(1, len(seconds) + 1) * len(usual) / len(seconds)
        due = np.array([np.interp(ranks, np.arange(len(usual) + 1), each) for each in so_far])
        given = np.zeros(len(names))
        for number, owed in enumerate(due.T * len(seconds) / len(usual)):
            turn = int((owed - given).argmax())
            given[turn], chosen[number] = given[turn] + 1, names[turn]
    away = np.abs(seconds[:, None] - usual.second)
    nearest = np.where(chosen[:, None] == patterns, away, np.inf).argmin(axis=1)
    like = present if len(present) else today
    vehicle_type = like.vehicle_type[np.abs(seconds[:, None] - like.second).argmin(axis=1)]
    return Trips(usual.template[nearest], seconds, vehicle_type)


def _extensions(rules: Rules, line: int, present: Trips) -> Iterator[Trips]:
    """Where service starts or ends inside the horizon, start or end it a headway further out."""
    if not len(present):
        return
    clock, (before, after) = rules.day.instance.clock, rules.neighbours(line)
    gaps = np.diff(present.second) if len(present) > 1 else np.array([60 * clock.period_minutes])
    sooner, later = present.second[:1] - gaps[0], present.second[-1:] + gaps[-1]
    if not len(before) and clock.horizon[0] <= sooner[0] < present.second[0]:
        yield joined([Trips(present.template[:1], sooner, present.vehicle_type[:1]), present])
    if not len(after) and present.second[-1] < later[0] < clock.horizon[1]:
        yield joined([present, Trips(present.template[-1:], later, present.vehicle_type[-1:])])


def _other_types(day: Day, line: int, present: Trips, window: tuple[int, int]) -> Iterator[Trips]:
    """Yield the same departures with another type on all of a window's, or on one more of them."""
    inside = np.arange(*present.second.searchsorted(window))
    for vehicle_type in np.flatnonzero(day.instance.allowed[:, line]):
        others = inside[present.vehicle_type[inside] != vehicle_type]
        for switched in (others, others[:1]):
            types = present.vehicle_type.copy()
            types[switched] = vehicle_type
            yield Trips(present.template, present.second, types)


def _can_run(rules: Rules, line: int, trips: Trips) -> bool:
    """GTFS has no times before midnight, so no trip may be moved to reach its first stop then."""
    earliest = rules.day.earliest[trips.template]
    return bool((trips.second >= earliest).all()) and rules.allows(line, trips)
