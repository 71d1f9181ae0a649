"""The airport and a week of operation become the arrays that the event loop reads.

Stops are numbered from the hub, 0. Time is in seconds from the start of the warm-up, a Sunday.
The riders of each pair of stops have a queue of their own.
"""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from headway.models.common.arrays import Floats, Integers
from headway.models.shuttle.features.instance import Instance, Pair
from headway.models.shuttle.features.samples import Samples
from headway.models.shuttle.week import HOURS, Service, Week

HUB = 0
NONE = -1
WARM_UP_HOURS = 24


class Airport(NamedTuple):
    """Samples are by origin, destination and hour of the week. A stop to itself is its dwell."""

    seconds: Floats
    first: Integers
    sizes: Integers
    riders_per_hour: Floats  # by queue and hour of the week
    origin: Integers  # by queue
    destination: Integers


class Operation(NamedTuple):
    """These are by service. After the scheduled ones come the on-demand trips, out and back."""

    stops: Integers  # padded with NONE
    may_leave: NDArray[np.bool_]  # by position: whether a bus can join or leave the route there
    boards: Integers  # by position: the queues that it takes, the nearest destination first
    boarding: Integers  # by position: how many those are
    boarding_on_last_lap: Integers  # the same, without those who would ride past the route's end
    bus_type: Integers
    seats: Integers
    elapsed: Floats  # by position: the typical time from leaving the first stop to leaving this one
    cycle_seconds: Floats
    wanted: Integers  # buses, by hour of the week and scheduled service
    is_open: NDArray[np.bool_]  # by hour of the week
    on_demand: Integers  # the service for each queue, or NONE
    on_demand_buses: int


def stop_numbers(instance: Instance) -> dict[str, int]:
    return {stop: number for number, stop in enumerate((instance.hub, *instance.terminals))}


def queue_numbers(instance: Instance) -> dict[Pair, int]:
    """Riders are drawn in this order, so a seed's results depend on it. Some numbers are unused."""
    hub, size = instance.hub, len(instance.terminals) + 1
    queues = {}
    for number, terminal in enumerate(instance.terminals, start=1):
        queues[hub, terminal], queues[terminal, hub] = number, 2 * size - number
    others = [p for p, each in instance.demand.items() if hub not in p and each.values.any()]
    return queues | {pair: number for number, pair in enumerate(others, start=2 * size)}


@lru_cache(maxsize=4)
def airport_arrays(instance: Instance) -> Airport:
    number = stop_numbers(instance)
    size = len(number)
    first, sizes = np.zeros((2, size, size, HOURS), dtype=np.int64)
    pools: list[Floats] = []
    filled = 0
    dwells = {(stop, stop): samples for stop, samples in instance.dwell_seconds.items()}
    for (origin, destination), samples in {**instance.travel_seconds, **dwells}.items():
        if origin in number and destination in number:
            for hour, pool in enumerate(_hourly(samples)):
                cell = (number[origin], number[destination], hour)
                first[cell], sizes[cell] = filled, len(pool)
                filled += len(pool)
                pools.append(pool)
    queues = queue_numbers(instance)
    rates = np.zeros((max(queues.values()) + 1, HOURS))
    ends = np.zeros((2, len(rates)), dtype=np.int64)
    for pair, queue in queues.items():
        ends[:, queue] = [number[stop] for stop in pair]
        if pair in instance.demand:
            rates[queue] = [pool.mean() for pool in _hourly(instance.demand[pair])]
    return Airport(np.concatenate(pools), first, sizes, rates, ends[0], ends[1])


def operation_arrays(
    instance: Instance, week: Week, is_open: NDArray[np.bool_], on_demand_buses: int
) -> Operation:
    number, queues = stop_numbers(instance), queue_numbers(instance)
    scheduled = sorted(week)
    largest = max((each.bus_type for each in scheduled), key=lambda n: instance.bus_types[n].seats)
    services, on_demand = list(scheduled), np.full(max(queues.values()) + 1, NONE)
    trips: dict[tuple[str, ...], int] = {}
    for pair, queue in queues.items():
        if {pair, pair[::-1]} <= instance.travel_seconds.keys():
            home, away = sorted(pair, key=number.__getitem__)
            on_demand[queue] = trips.setdefault((home, away, home), len(scheduled) + len(trips))
    services += [Service(stops, largest) for stops in trips]

    stops = np.full((len(services), 1 + max(len(each.stops) for each in services)), NONE)
    boards = np.full((*stops.shape, len(number)), NONE)
    boarding = np.zeros((2, *stops.shape), dtype=np.int64)
    may_leave, elapsed = np.zeros(stops.shape, dtype=bool), np.zeros(stops.shape)
    for index, service in enumerate(services):
        last = len(service.stops) - 1
        stops[index, : last + 1] = [number[stop] for stop in service.stops]
        may_leave[index] = False if instance.is_network else stops[index] == HUB
        may_leave[index, [0, last]] = True
        for position in range(last):
            elapsed[index, position] = typical_seconds(instance, service.stops[: position + 1])
            ahead = _destinations(instance, service, position)
            taken = {queues[pair]: at for pair, at in ahead.items() if pair in queues}
            boards[index, position, : len(taken)] = list(taken)
            boarding[:, index, position] = len(taken), sum(at <= last for at in taken.values())
    return Operation(
        stops=stops,
        may_leave=may_leave,
        boards=boards,
        boarding=boarding[0],
        boarding_on_last_lap=boarding[1],
        bus_type=np.array([list(instance.bus_types).index(each.bus_type) for each in services]),
        seats=np.array([instance.bus_types[each.bus_type].seats for each in services]),
        elapsed=elapsed,
        cycle_seconds=np.array([typical_seconds(instance, each.stops) for each in services]),
        wanted=np.column_stack([week[each] * is_open for each in scheduled]),
        is_open=is_open,
        on_demand=on_demand,
        on_demand_buses=on_demand_buses,
    )


def _destinations(instance: Instance, service: Service, position: int) -> dict[Pair, int]:
    """Return the pairs that board at this position, each with the position where it alights.

    Riders let a bus go if it will call at their stop again first, unless bound for the hub.
    """
    twice, here = service.stops[:-1] * 2, service.stops[position]
    found: dict[Pair, int] = {}
    has_returned = False
    for at in range(position + 1, position + len(service.stops) - 1):
        has_returned |= twice[at] == here
        if not has_returned or (twice[at] == instance.hub != here and not instance.is_network):
            found.setdefault((here, twice[at]), at)
    return {pair: at for pair, at in found.items() if not service.pairs or pair in service.pairs}


@lru_cache(maxsize=4096)
def typical_seconds(instance: Instance, stops: tuple[str, ...]) -> float:
    """Return the median times from leaving the first of these stops to leaving the last."""
    return sum(
        float(np.median(instance.travel_seconds[leg].values))
        + float(np.median(instance.dwell_seconds[leg[1]].values))
        for leg in pairwise(stops)
    )


def _hourly(samples: Samples) -> list[Floats]:
    return [samples.at(*divmod(hour, 24)) for hour in range(HOURS)]
