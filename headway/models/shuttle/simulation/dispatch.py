"""The dispatcher moves a bus only when it is empty, so that nobody is stranded aboard."""

from typing import NamedTuple

import numpy as np

from headway.models.common.arrays import Flags, Floats, Integers
from headway.models.common.kernels import kernel
from headway.models.shuttle.simulation.arrays import NONE, Operation


class Fleet(NamedTuple):
    service: Integers  # by bus; NONE in the depot
    position: Integers  # in its service's stops
    arrived: Floats  # at that stop
    leaves: Floats  # infinite in the depot
    on_last_lap: Flags  # It takes nobody past the end of its route, so as to be empty there.
    running: Integers  # buses, by service
    last_sent: Floats  # by stop: when a bus last set off for it


def empty_fleet(operation: Operation) -> Fleet:
    size = operation.on_demand_buses + int(operation.wanted.sum(axis=1).max()) * len(
        set(operation.bus_type)
    )
    return Fleet(
        service=np.full(size, NONE),
        position=np.zeros(size, dtype=np.int64),
        arrived=np.zeros(size),
        leaves=np.full(size, np.inf),
        on_last_lap=np.zeros(size, dtype=bool),
        running=np.zeros(len(operation.stops), dtype=np.int64),
        last_sent=np.zeros(operation.stops.max() + 1),
    )


@kernel()
def start_hour(operation: Operation, fleet: Fleet, wanted: Integers, now: float) -> None:
    """Call out the buses that other routes cannot spare, evenly spaced on each route."""
    before = fleet.running.copy()
    for bus_type in range(operation.bus_type.max() + 1):
        short = 0
        for service in range(len(wanted)):
            short += (wanted[service] - before[service]) * (operation.bus_type[service] == bus_type)
        for _ in range(short):
            fleet.running[_neediest(operation, fleet, wanted, bus_type)] += 1
    for service in range(len(wanted)):
        added = fleet.running[service] - before[service]
        for index in range(added):
            position, delay = _first_join(
                operation, service, index * operation.cycle_seconds[service] / added
            )
            _call_out(fleet, service, position, now + delay)


@kernel()
def stays_out(
    operation: Operation, fleet: Fleet, wanted: Integers, bus: int, is_empty: bool
) -> bool:
    """Keep a bus on its route, move it to one that is short, or send it home."""
    service, position = fleet.service[bus], fleet.position[bus]
    finished = operation.stops[service, position + 1] == NONE
    on_demand = service >= len(wanted)
    fleet.on_last_lap[bus] = False
    needed = not finished
    if not on_demand:
        staying = fleet.running[service]
        if staying > wanted[service]:
            staying -= (fleet.on_last_lap & (fleet.service == service)).sum()
        needed = staying <= wanted[service]
    if needed or not is_empty:
        fleet.position[bus] = 0 if finished else position
        fleet.on_last_lap[bus] = not needed
        return True
    other = NONE if on_demand else _neediest(operation, fleet, wanted, operation.bus_type[service])
    fleet.running[service] -= 1
    fleet.service[bus] = other
    if other == NONE:
        fleet.leaves[bus] = np.inf
        return False
    fleet.running[other] += 1
    fleet.position[bus] = _longest_unserved(operation, fleet, other)
    return True


@kernel()
def send_on_demand(operation: Operation, fleet: Fleet, queue: int, now: float) -> bool:
    """Send a spare bus for a queue, unless none is free or one is serving it already."""
    service = operation.on_demand[queue]
    out = fleet.running[operation.wanted.shape[1] :].sum()
    if service == NONE or out >= operation.on_demand_buses or fleet.running[service]:
        return False
    fleet.running[service] += 1
    _call_out(fleet, service, 0, now)
    return True


@kernel()
def _neediest(operation: Operation, fleet: Fleet, wanted: Integers, bus_type: int) -> int:
    """Return the service of that type with the smallest share of the buses that it should have."""
    neediest, least = NONE, 1.0
    for service in range(len(wanted)):
        if operation.bus_type[service] == bus_type and wanted[service]:
            share = fleet.running[service] / wanted[service]
            if share < least:
                neediest, least = service, share
    return neediest


@kernel()
def _joins(operation: Operation, service: int) -> Integers:
    """Return the positions at which a bus may join a route: its start, and each call at the hub.

    Were all to join R-A-R-B-R-C-R at its start, C would see no bus for two thirds of a cycle.
    """
    return np.flatnonzero(operation.may_leave[service])[:-1]


@kernel()
def _first_join(operation: Operation, service: int, delay: float) -> tuple[int, float]:
    """Return where and how soon a bus can take the place of one due to start after `delay`."""
    joins = _joins(operation, service)
    delays = (delay + operation.elapsed[service][joins]) % operation.cycle_seconds[service]
    return joins[delays.argmin()], delays.min()


@kernel()
def _longest_unserved(operation: Operation, fleet: Fleet, service: int) -> int:
    """Return the position for joining a route whose next stop has gone longest without a bus."""
    joins = _joins(operation, service)
    return int(joins[fleet.last_sent[operation.stops[service][joins + 1]].argmin()])


@kernel()
def _call_out(fleet: Fleet, service: int, position: int, leaves: float) -> None:
    bus = 0
    while fleet.service[bus] != NONE:
        bus += 1
    fleet.service[bus], fleet.position[bus] = service, position
    fleet.arrived[bus] = fleet.leaves[bus] = leaves
