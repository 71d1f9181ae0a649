"""Residents are shared among the airports, by equations (1) to (8) of the paper."""

from __future__ import annotations

from typing import TYPE_CHECKING

import dask
import numpy as np
import pandas as pd

from headway.models.common.arrays import Floats
from headway.models.common.distances import great_circle_miles
from headway.schemas.errors import InputError

if TYPE_CHECKING:
    import dask.dataframe as dd

LEAST_MILES = 1.0  # Without this, a tract centred on an airport would divide by zero.
LEAST_CENTRALITY = 1e-3  # Without this, an airport cut off from the hubs would serve nobody.
TRACTS_AT_ONCE = 5000
GRID_DEGREES = 0.5
POSITION = ["latitude", "longitude"]


def hub_centrality(legs: pd.DataFrame, airports: pd.Index[str]) -> Floats:
    """Return Kleinberg's hub scores, scaled so that the highest is 1."""
    flights = np.zeros((len(airports), len(airports)))
    ends = [airports.get_indexer(pd.Index(legs[end])) for end in ("origin", "destination")]
    flights[ends[0], ends[1]] = legs["flights"]
    vectors, strengths, _ = np.linalg.svd(flights)  # these are the eigenvectors of M M'
    # With one hub the top eigenvalue is repeated. Kleinberg's iteration, which starts from equal
    # scores, then ends at their projection on its eigenvectors.
    top = vectors[:, strengths >= strengths[0] * (1 - 1e-9)]
    scores = np.abs(top @ top.sum(axis=0))
    return np.asarray(np.maximum(scores / scores.max(), LEAST_CENTRALITY))


def catchments(tracts: dd.DataFrame, airports: pd.DataFrame) -> tuple[Floats, pd.DataFrame]:
    """Return each airport's population served, and the tracts' mean access on a map's grid."""
    parts = dask.compute(
        *(dask.delayed(_share_out)(part, airports) for part in tracts.to_delayed())
    )
    served = np.sum([population for population, _ in parts], axis=0)
    if not served.sum():
        raise InputError("nobody lives in these tracts. Give each its population.", "tracts")
    cells = pd.concat([sums for _, sums in parts]).groupby(POSITION).sum()
    cells = cells[cells["population"] > 0]
    return served, np.exp(cells["log_access"] / cells["population"]).reset_index(name="access")


def accessibility_scores(passengers: Floats, population_served: Floats) -> Floats:
    """Return passengers a resident over the median, or NaN for an airport with no passengers."""
    ratio = np.where(passengers > 0, passengers / population_served, np.nan)
    return ratio / np.nanmedian(ratio) if passengers.any() else ratio


def _share_out(tracts: pd.DataFrame, airports: pd.DataFrame) -> tuple[Floats, pd.DataFrame]:
    north, east = tracts[POSITION].to_numpy().T
    population = tracts["population"].to_numpy(float)
    served, access = np.zeros(len(airports)), np.empty(len(tracts))
    for start in range(0, len(tracts), TRACTS_AT_ONCE):
        some = slice(start, start + TRACTS_AT_ONCE)
        miles = great_circle_miles(
            north[some, None], east[some, None], airports["latitude"], airports["longitude"]
        )
        attractiveness = airports["centrality"].to_numpy() / np.maximum(miles, LEAST_MILES) ** 2
        access[some] = attractiveness.sum(axis=1)
        served += np.einsum("t,tn->n", population[some] / access[some], attractiveness)
    cells = (tracts[POSITION] / GRID_DEGREES).round() * GRID_DEGREES
    cells = cells.assign(population=population, log_access=population * np.log(access))
    return served, cells.groupby(POSITION, as_index=False).sum()
