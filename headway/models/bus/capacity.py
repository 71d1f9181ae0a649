"""Which trips can run at all, decided without a solver.

A trip is emptiest when all the others run. If it overflows even then, it is in no timetable, and
its passengers fall to its neighbours. Repeating this leaves the one largest timetable that fits.
"""

from itertools import count

import numpy as np

from headway.models.arrays import Flags, Floats
from headway.models.bus.line import Line
from headway.models.contract import Infeasible


def fullest_timetable(line: Line) -> Flags:
    """Every feasible timetable is a part of this one."""
    limit = line.parameters.max_buses_per_departure
    running, overflows, stranded = _close_overflowing(line, limit)
    if stranded is None:
        return running
    seats = limit * line.parameters.bus_seats
    faults = "; ".join(
        f"{line.describe(trip)} would carry at least {overflows[trip]:.5g} passengers in {seats} "
        f"seats, {overflows[trip] - seats:.4g} too many"
        for trip in line.connections.trip[line.connections.flight == stranded]
    )
    enough = next(more for more in count(limit + 1) if _close_overflowing(line, more)[2] is None)
    raise Infeasible(
        f"Flight {line.instance.flights['flight_id'][stranded]} has no trip with room: {faults}. "
        f"Raise max_buses_per_departure to {enough}, or raise bus_seats."
    )


def _close_overflowing(line: Line, limit: int) -> tuple[Flags, Floats, int | None]:
    """The trips left, the loads that closed the others, and a flight left with none."""
    links = line.connections
    running = np.ones(len(line.starts), dtype=bool)
    overflows = np.zeros(len(running))
    while (over := line.buses_for(loads := line.loads(running)) > limit).any():
        overflows[over] = loads[over]
        running &= ~over
        stranded = np.bincount(links.flight, running[links.trip]) == 0
        if stranded.any():
            worst = np.argmax(stranded[links.flight] * overflows[links.trip])
            return running, overflows, int(links.flight[worst])
    return running, overflows, None
