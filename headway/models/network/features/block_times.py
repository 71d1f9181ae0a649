"""How long each aircraft type takes on each leg, whether or not it has flown there."""

import numpy as np
import pandas as pd

from headway.models.common.arrays import Floats
from headway.models.network.tables import ENDS, TYPE

# The typical flight, which settles whatever a small network's own flights cannot.
TYPICAL_MINUTES = np.array([17.0, 0.118, 0.0])  # to start with, for a mile, for a mile eastward
SCALE = np.array([1.0, 1000.0, 1000.0])
LEAST_AIR_MINUTES = 7


def air_minutes(
    legs: pd.DataFrame, kinds: "pd.Series[str]", inventory: pd.DataFrame, places: pd.DataFrame
) -> Floats:
    """Return minutes by leg and type: the leg's time at the common pace, times the type's pace."""
    flown = inventory.groupby(ENDS).agg(miles=("miles", "first"), minutes=("air_minutes", "mean"))
    terms = _terms(flown.reset_index(), places)
    change = np.linalg.lstsq(terms / SCALE, flown["minutes"] - terms @ TYPICAL_MINUTES, rcond=0.01)
    coefficients = TYPICAL_MINUTES + change[0] / SCALE

    by_type = inventory.groupby([TYPE, *ENDS])["air_minutes"].agg(["sum", "size"])
    usual = by_type["size"] * by_type.join(flown["minutes"])["minutes"]
    pace = (by_type["sum"].groupby(TYPE).sum() / usual.groupby(TYPE).sum()).dropna()

    measured = legs.join(flown["minutes"], on=ENDS)["minutes"].to_numpy()
    minutes = np.where(np.isnan(measured), _terms(legs, places) @ coefficients, measured)
    paces = kinds.map(pace).fillna(1).to_numpy(float)
    return np.asarray(np.maximum(np.outer(minutes, paces), LEAST_AIR_MINUTES))


def taxi_minutes(legs: pd.DataFrame, inventory: pd.DataFrame) -> Floats:
    """Return each leg's mean taxi out at its origin, plus the mean taxi in at its destination."""
    out, back = (
        legs[end].map(inventory.groupby(end)[taxi].mean()).fillna(inventory[taxi].mean())
        for end, taxi in zip(ENDS, ("taxi_out", "taxi_in"), strict=True)
    )
    return np.asarray(out + back, dtype=float)


def _terms(legs: pd.DataFrame, places: pd.DataFrame) -> Floats:
    """Return the regressors of air time: a constant, miles, and eastward miles for the wind."""
    start, end = (places.loc[legs[each], ["latitude", "longitude"]].to_numpy() for each in ENDS)
    north, east = ((end - start + 180) % 360 - 180).T
    heading = np.arctan2(east * np.cos(np.radians((start + end)[:, 0] / 2)), north)
    miles = legs["miles"].to_numpy()
    return np.column_stack([np.ones(len(legs)), miles, miles * np.sin(heading)])
