"""An airport's departures and arrivals are counted by the half hour, in a plan and today."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from headway.models.common.arrays import Integers
from headway.models.common.times_of_day import DAY_MINUTES
from headway.models.contract import PlanTables
from headway.models.timetable.features.instance import Instance
from headway.models.timetable.plans.plan import first_day

BANK_MINUTES = 30


class Banks(NamedTuple):
    """These are counts of flights, by airport and by half hour of its local day."""

    departures: Integers
    arrivals: Integers


def count_banks(instance: Instance, tables: PlanTables) -> dict[str, Banks]:
    """Count the banks of `today`, if there is a timetable, and then of the `plan`."""
    network, today, flights = instance.network, instance.today, first_day(tables)

    def count(airport: Integers, utc_minute: Integers) -> Integers:
        counts = np.zeros((len(network.airports), DAY_MINUTES // BANK_MINUTES), np.int64)
        local = (utc_minute + network.utc_offset_minutes[airport]) % DAY_MINUTES
        np.add.at(counts, (airport, local // BANK_MINUTES), 1)
        return counts

    def published(end: str, time: str) -> Integers:
        airport, clock = (
            pd.Index(network.airports).get_indexer(pd.Index(flights[end])),
            flights[time].dt,
        )
        return count(airport, (60 * clock.hour + clock.minute).to_numpy(np.int64))

    plan = Banks(published("origin", "departure_utc"), published("destination", "arrival_utc"))
    if today is None:
        return {"plan": plan}
    leaves = today.period * network.period_minutes
    departures = count(network.origin[today.segment], leaves)
    arrivals = count(
        network.destination[today.segment], leaves + network.block_minutes[today.segment]
    )
    return {"today": Banks(departures, arrivals), "plan": plan}
