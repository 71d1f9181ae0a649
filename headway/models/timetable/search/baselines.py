"""The thesis's incremental baselines stay close to today's timetable."""

from collections.abc import Collection, Iterator
from itertools import pairwise

import numpy as np

from headway.models.common.times_of_day import DAY_MINUTES
from headway.models.timetable.network import Network, Timetable
from headway.models.timetable.parameters import MethodParameters
from headway.models.timetable.search_space import (
    SearchSpace,
    Window,
    at_these_times,
    whole_day,
    within,
)

SHIFT_MINUTES = {"a": 15, "b": 30}
# Each method's timetables include those of the baselines that are listed for it.
WARM_STARTS = {
    "baseline-2-a": ("baseline-1",),
    "baseline-2-b": ("baseline-1", "baseline-2-a"),
    "baseline-3-a": ("baseline-1", "baseline-2-a"),
    "baseline-3-b": ("baseline-1", "baseline-2-a", "baseline-2-b"),
    "direct": ("baseline-1", "baseline-2-a", "baseline-2-b", "baseline-3-b"),
}


def baseline_space(
    network: Network, today: Timetable, hubs: Collection[int], parameters: MethodParameters
) -> SearchSpace:
    _, number, *width = parameters.method.split("-")
    if number == "0":
        windows = [Window(segment, (period,), fleet) for segment, period, fleet in today.flights()]
        return within(network, windows, network.frequency)
    if number == "1":
        return at_these_times(network, whole_day(network), today)

    centres = [(segment, period) for segment, period, _ in today.flights()]
    if number == "3":
        centres += _optional_flights(network, today, hubs, parameters)
    reach = SHIFT_MINUTES[width[0]] // network.period_minutes  # none, if periods are longer
    shifts = np.arange(-reach, reach + 1)
    windows = [
        Window(segment, tuple(((period + shifts) % network.periods).tolist()))
        for segment, period in centres
    ]
    return within(network, windows, network.frequency)


def _optional_flights(
    network: Network, today: Timetable, hubs: Collection[int], parameters: MethodParameters
) -> Iterator[tuple[int, int]]:
    """Yield slots between hubs, midway from each flight to the next or to the day's end."""
    opens, closes = 60 * parameters.first_departure_hour, 60 * parameters.last_departure_hour
    for segment, local in enumerate(network.local_minutes):
        if network.origin[segment] in hubs and network.destination[segment] in hubs:
            times = [
                t for t in local[today.period[today.segment == segment]] if opens <= t < closes
            ]
            for earlier, later in pairwise([opens, *sorted(times), closes]):
                midpoint = (earlier + later) / 2
                yield segment, int(((midpoint - local) % DAY_MINUTES).argmin())
