"""The event loop. Its only events are the turn of an hour and a bus leaving a stop."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from headway.models.common.arrays import Floats, Integers
from headway.models.common.kernels import kernel
from headway.models.shuttle.simulation.arrays import NONE, WARM_UP_HOURS, Airport, Operation
from headway.models.shuttle.simulation.dispatch import (
    Fleet,
    empty_fleet,
    send_on_demand,
    start_hour,
    stays_out,
)
from headway.models.shuttle.week import HOURS


class Riders(NamedTuple):
    """Everyone, queue after queue and in order of arrival. Each queue ends with an infinity."""

    came: Floats
    left: Floats  # NaN until a bus takes them
    reached: Floats
    passed_over: NDArray[np.bool_]
    head: Integers  # by queue: the first rider not yet taken
    tail: Integers  # by queue: the first rider yet to come


class Totals(NamedTuple):
    """These count what happened after the warm-up and before the end."""

    legs: Integers  # by bus type, origin and destination
    service_seconds: Floats  # by bus type
    driving_seconds: Floats  # by riders aboard
    longest_queue: Integers  # by stop
    on_demand_trips: Integers  # by queue


def simulate(
    airport: Airport, operation: Operation, bus_types: int, weeks: int, seed: np.random.SeedSequence
) -> tuple[Riders, Totals]:
    """Run one replication. Plans that share a seed meet the same riders and the same traffic."""
    hours = WARM_UP_HOURS + weeks * HOURS
    rates = (airport.riders_per_hour * operation.is_open)[
        :, (np.arange(hours) - WARM_UP_HOURS) % HOURS
    ]
    random = np.random.default_rng(seed)
    counts = random.poisson(rates)
    came, starts = _arrivals(counts, random.standard_exponential(counts.sum() + counts.size))
    never = np.full(len(came), np.nan)
    riders = Riders(came, never, never.copy(), np.zeros(len(came), bool), starts, starts.copy())
    stops = len(airport.first)
    totals = Totals(
        np.zeros((bus_types, stops, stops), dtype=np.int64),
        np.zeros(bus_types),
        np.zeros(operation.seats.max() + 1),
        np.zeros(stops, dtype=np.int64),
        np.zeros(len(starts), dtype=np.int64),
    )
    _run(
        airport,
        operation,
        empty_fleet(operation),
        riders,
        totals,
        hours,
        int(random.integers(2**62)),
    )
    return riders, totals


def queues_of(riders: Riders) -> Integers:
    """Return the queue that each rider is in."""
    lengths = np.diff(np.flatnonzero(np.isinf(riders.came)), prepend=-1)
    return np.repeat(np.arange(len(lengths)), lengths)


@kernel()
def _arrivals(counts: Integers, gaps: Floats) -> tuple[Floats, Integers]:
    """Given its count, an hour's Poisson arrivals are its exponential gaps scaled to fill it."""
    came = np.full(counts.sum() + len(counts), np.inf)
    starts = np.zeros(len(counts), dtype=np.int64)
    first = used = 0
    for queue in range(len(counts)):
        starts[queue] = first
        for hour, count in enumerate(counts[queue]):
            elapsed, scale = 3600.0 * hour, 3600 / gaps[used : used + count + 1].sum()
            for rider in range(count):
                elapsed += scale * gaps[used + rider]
                came[first + rider] = elapsed
            first, used = first + count, used + count + 1
        first += 1
    return came, starts


@kernel()
def _run(
    airport: Airport,
    operation: Operation,
    fleet: Fleet,
    riders: Riders,
    totals: Totals,
    hours: int,
    seed: int,
) -> None:
    stops = len(airport.first)
    aboard = np.zeros((len(fleet.service), stops, operation.seats.max()), dtype=np.int64)
    bound_for = np.zeros((len(fleet.service), stops), dtype=np.int64)
    wanted = operation.wanted[0]
    for hour in range(hours + HOURS):  # the extra week is for those still waiting at the end
        of_week = (hour - WARM_UP_HOURS) % HOURS
        counted = WARM_UP_HOURS <= hour < hours
        if hour >= hours and bound_for.sum() == 0 and _earliest_untaken(riders) == np.inf:
            return
        planned = operation.wanted[of_week]
        if operation.is_open[of_week]:
            wanted = planned
            start_hour(operation, fleet, wanted, 3600.0 * hour)
        draws = np.zeros((stops, stops), dtype=np.int64)
        while True:
            bus = int(fleet.leaves.argmin())
            now = fleet.leaves[bus]
            if now >= 3600.0 * (hour + 1):
                break
            if not operation.is_open[of_week] and _earliest_untaken(riders) > now:
                wanted = planned  # after closing, buses stay out until the queues are empty
            if operation.may_leave[fleet.service[bus], fleet.position[bus]] and not stays_out(
                operation, fleet, wanted, bus, bound_for[bus].sum() == 0
            ):
                continue
            service, position = fleet.service[bus], fleet.position[bus]
            here = operation.stops[service, position]
            taken = operation.boarding_on_last_lap if fleet.on_last_lap[bus] else operation.boarding
            queues = operation.boards[service, position, : taken[service, position]]
            queue_length = _admit(riders, airport.origin, here, now)
            seats = operation.seats[service]
            _board(riders, airport.destination, queues, aboard[bus], bound_for[bus], seats, now)
            for queue in queues:
                if _pass_over(riders, queue) and send_on_demand(operation, fleet, queue, now):
                    totals.on_demand_trips[queue] += counted

            there = operation.stops[service, position + 1]
            fleet.last_sent[there] = now
            drive = _draw(airport, draws, here, there, of_week, seed + hour)
            if counted:
                bus_type = operation.bus_type[service]
                totals.legs[bus_type, here, there] += 1
                totals.service_seconds[bus_type] += now - fleet.arrived[bus] + drive
                totals.driving_seconds[bound_for[bus].sum()] += drive
                totals.longest_queue[here] = max(totals.longest_queue[here], queue_length)
            for seat in range(bound_for[bus, there]):
                riders.reached[aboard[bus, there, seat]] = now + drive
            bound_for[bus, there] = 0
            fleet.position[bus], fleet.arrived[bus] = position + 1, now + drive
            dwell = _draw(airport, draws, there, there, of_week, seed + hour)
            fleet.leaves[bus] = now + drive + dwell


@kernel()
def _admit(riders: Riders, origins: Integers, stop: int, now: float) -> int:
    """Bring a stop's queues up to date, and count who is in them."""
    waiting = 0
    for queue in range(len(origins)):
        if origins[queue] == stop:
            tail = riders.tail[queue]
            while riders.came[tail] <= now:
                tail += 1
            riders.tail[queue] = tail
            waiting += tail - riders.head[queue]
    return waiting


@kernel()
def _board(
    riders: Riders,
    destinations: Integers,
    queues: Integers,
    aboard: Integers,
    bound_for: Integers,
    seats: int,
    now: float,
) -> None:
    """Board riders first come, first served, across all the queues that this bus can take."""
    for _ in range(seats - bound_for.sum()):
        first, earliest = NONE, now
        for queue in queues:
            if riders.came[riders.head[queue]] <= earliest:
                first, earliest = queue, riders.came[riders.head[queue]]
        if first == NONE:
            return
        destination = destinations[first]
        aboard[destination, bound_for[destination]] = riders.head[first]
        bound_for[destination] += 1
        riders.left[riders.head[first]] = now
        riders.head[first] += 1


@kernel()
def _pass_over(riders: Riders, queue: int) -> bool:
    """Mark those whom a bus has just left behind, and say whether there are any."""
    rider = riders.tail[queue] - 1
    while rider >= riders.head[queue] and not riders.passed_over[rider]:
        riders.passed_over[rider] = True
        rider -= 1
    return bool(riders.head[queue] < riders.tail[queue])


@kernel()
def _earliest_untaken(riders: Riders) -> float:
    earliest = np.inf
    for head in riders.head:
        earliest = min(earliest, riders.came[head])
    return earliest


@kernel()
def _draw(
    airport: Airport, draws: Integers, origin: int, destination: int, hour: int, seed: int
) -> float:
    """Choose a sample by hashing, so that a leg's nth use in an hour is alike in every plan."""
    draws[origin, destination] += 1
    use = (draws[origin, destination] << 16) + (origin << 8) + destination
    choice = _mix(_mix(np.uint64(seed)) + np.uint64(use))
    offset = np.int64(choice % np.uint64(airport.sizes[origin, destination, hour]))
    return float(airport.seconds[airport.first[origin, destination, hour] + offset])


@kernel()
def _mix(bits: np.uint64) -> np.uint64:
    """The finalising step of the SplitMix64 generator."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))
