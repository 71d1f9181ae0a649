"""The fewest flights are dropped so that a real day's aircraft end where they began."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import linprog

from headway.models.common.arrays import Flags


def surplus_arrivals(flights: pd.DataFrame) -> "pd.Series[int]":
    """Return arrivals less departures, by fleet and airport, where that is not zero."""
    arrivals, departures = (
        flights.groupby(["aircraft_type", end]).size().rename_axis(["aircraft_type", "airport"])
        for end in ("destination", "origin")
    )
    surplus = arrivals.sub(departures, fill_value=0).astype(int)
    return surplus[surplus != 0]


def flights_to_drop(flights: pd.DataFrame) -> Flags:
    """Mark the fewest flights, and of those the shortest, by a least-cost flow."""
    count = len(flights)
    if surplus_arrivals(flights).empty:
        return np.zeros(count, dtype=bool)
    ends = [flights["aircraft_type"] + "|" + flights[end] for end in ("destination", "origin")]
    nodes, _ = pd.factorize(pd.concat(ends))
    incidence = sparse.csr_array((np.repeat([1.0, -1.0], count), (nodes, [*range(count)] * 2)))
    minutes = flights["block_minutes"].to_numpy(float)
    dropped = linprog(
        minutes.sum() + minutes,
        A_eq=incidence,
        b_eq=incidence.sum(axis=1),
        bounds=(0, 1),
        method="highs-ds",
    )
    return np.asarray(dropped.x > 0.5)
