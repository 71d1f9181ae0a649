"""Today's flights are sorted into fleets by their aircraft's type or seats."""

from itertools import pairwise

import numpy as np
import pandas as pd

from headway.models.contract import Note
from headway.models.timetable.parameters import FeatureParameters
from headway.schemas.errors import InputError


def assign_fleets(
    flights: pd.DataFrame, given: pd.DataFrame | None, parameters: FeatureParameters, prefix: str
) -> tuple[pd.DataFrame, pd.DataFrame, list[Note]]:
    """Return the flights with their fleet as `aircraft_type`, a `fleet` table, and any notes."""
    kinds, seats = flights["aircraft_type"], flights["seats"]
    if given is not None:
        listed = dict(zip(given["aircraft_type"], given["seats"], strict=True))
        seats = seats.fillna((prefix + kinds).map(listed).astype(float))
    notes = []
    if unknown := int(seats.isna().sum()):
        text = (
            f"{unknown} of {len(flights):,} flights have an aircraft of unknown size. It is taken "
            "as its type's median, or else its tail joins the fleet that most often flies its "
            "segments."
        )
        notes.append(Note(text, ("flights.aircraft_type", "flights.seats")))
    seats = seats.fillna(seats.groupby(kinds).transform("median"))
    if len(flights) and seats.isna().all():
        raise InputError(
            "no flight's seats are known. Give a column 'seats', an input 'aircraft' that has "
            "these tails, or an input 'fleet' that has these aircraft types.",
            "flights",
        )
    names = prefix + _names(kinds, seats, parameters.fleet_seat_splits).where(seats.notna())
    fleet = seats.groupby(names).mean().round().rename_axis("aircraft_type").reset_index()
    fleet = fleet.sort_values("seats", kind="stable").assign(aircraft=np.nan)
    if names.isna().any():
        names = names.fillna(_likeliest(flights, names))
    if parameters.fleet_size == "tails":
        fleet["aircraft"] = fleet["aircraft_type"].map(_count_tails(flights, names))
    if given is not None:
        own = given[given["aircraft_type"].str.startswith(prefix)].astype(fleet.dtypes)
        if added := [name for name in own["aircraft_type"] if name not in set(names)]:
            text = (
                f"The input 'fleet' adds {', '.join(added)} to today's fleets. To set the size of "
                f"one of those instead, use its name: {', '.join(fleet['aircraft_type'])}."
            )
            notes.append(Note(text))
        fleet = pd.concat([fleet, own]).drop_duplicates("aircraft_type", keep="last")
    return flights.assign(aircraft_type=names), fleet, notes


def _count_tails(flights: pd.DataFrame, names: "pd.Series[str]") -> "pd.Series[float]":
    tails = flights["tail"].groupby(names).nunique().astype(float)
    if (tails == 0).any():
        raise InputError(
            f"fleet_size is 'tails', but no flight of {tails.idxmin()} has a tail.", "flights"
        )
    return tails


def _names(
    kinds: "pd.Series[str]", seats: "pd.Series[float]", splits: tuple[int, ...]
) -> "pd.Series[str]":
    if not splits:
        return kinds.fillna(seats.map("{:.0f} seats".format)).astype("str")
    between = (f"{low}-{high - 1}" for low, high in pairwise(splits))
    bands = np.array([f"up to {splits[0] - 1}", *between, f"from {splits[-1]}"])
    return pd.Series(bands[np.searchsorted(splits, seats, "right")], seats.index, "str") + " seats"


def _likeliest(flights: pd.DataFrame, names: "pd.Series[str]") -> "pd.Series[str]":
    """Return the fleet that most flies each tail's segments. A split tail would unbalance two."""
    votes = pd.get_dummies(names, dtype=float)
    on_segment = votes.groupby([flights["origin"], flights["destination"]]).transform("mean")
    tails = flights["tail"].fillna(flights["flight_id"])
    overall = 1e-3 * votes.mean()  # decides only where no known aircraft flies those segments
    return (on_segment.groupby(tails).transform("sum") + overall).idxmax(axis=1).astype("str")
