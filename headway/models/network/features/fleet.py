"""The aircraft and engine pairings that an airline has, from the flights that they flew."""

import pandas as pd

from headway.models.common.arrays import Floats
from headway.models.network.features.emissions import Factors
from headway.models.network.features.inventory import days_covered
from headway.models.network.parameters import FeatureParameters
from headway.models.network.tables import PAIRING, TYPE
from headway.schemas.errors import InputError, suggestion


def find_fleet(
    inventory: pd.DataFrame,
    given: pd.DataFrame | None,
    factors: Factors,
    parameters: FeatureParameters,
) -> pd.DataFrame:
    """Return the `fleet` table, with the rows of `given` laid over it.

    A pairing that `given` retires is still there, with no aircraft, since it flies today.
    """
    flights = inventory.dropna(subset=[*PAIRING, "tail"])
    if flights["seats"].notna().any():  # A type with no seats is then a freighter.
        flights = flights.dropna(subset="seats")
    tails = flights.groupby([*PAIRING, "tail"])["seats"].median().astype(float)
    by_pairing = tails.groupby(PAIRING)
    fleet = pd.DataFrame({"seats": by_pairing.mean().round(), "aircraft": by_pairing.size()})
    if given is not None:
        _check_names(given, factors)
        fleet = given.set_index(PAIRING).astype(float).combine_first(fleet)

    kinds = fleet.index.get_level_values(TYPE).to_series(index=fleet.index)
    listed = pd.Series({kind: each.range_miles for kind, each in factors.types.items()})
    reach = longest_flown(inventory)
    if (
        parameters.range_from or ("flown" if parameters.is_like_for_like else "cruise")
    ) == "cruise":
        reach = pd.concat([listed, reach], axis=1).max(axis=1)
    by_type = {
        "seats": tails.groupby(TYPE).mean().round(),
        "aircraft": pd.Series(dtype=float),
        "hours_per_day": _hours_per_day(flights, parameters).clip(upper=24),
        "range_miles": reach,
    }
    fleet = fleet.reindex(columns=list(by_type))
    fleet = fleet.fillna({name: kinds.map(values) for name, values in by_type.items()})
    fleet = fleet[(fleet["aircraft"] != 0) | fleet.notna().all(axis=1)].reset_index()
    if len(incomplete := fleet[fleet.isna().any(axis=1)]):
        row = incomplete.iloc[0]
        lacking = " and ".join(str(name) for name, value in row.items() if pd.isna(value))
        raise InputError(
            f"the type '{row[TYPE]}' with the engine '{row['engine']}' has no {lacking}. "
            "Give that in a row of the input 'fleet'."
        )
    if not fleet["aircraft"].any():
        raise InputError(
            "there are no aircraft to plan with. Give the flights their tails, or give counts "
            "above 0 in the input 'fleet'."
        )
    return fleet.astype({"seats": "int64", "aircraft": "int64"})


def longest_flown(inventory: pd.DataFrame) -> "pd.Series[float]":
    """Return each type's longest flight in miles, rounded up so that its return is in range."""
    longest = inventory.dropna(subset=PAIRING).groupby(TYPE)["miles"].max()
    return -(-longest // 1)


def with_hours_for(
    fleet: pd.DataFrame, daily_hours: Floats, given: pd.DataFrame | None
) -> pd.DataFrame:
    """Give each pairing at least these hours a day, unless `given` sets its size or its hours.

    Today's network must be a feasible plan, with the known aircraft flying for the unknown ones.
    """
    needed = (daily_hours / fleet["aircraft"].clip(lower=1)).clip(upper=24)
    if given is not None:
        stated = fleet[PAIRING].merge(given, "left", PAIRING)[["aircraft", "hours_per_day"]]
        needed = needed.where(stated.isna().all(axis="columns"), 0)
    return fleet.assign(hours_per_day=fleet["hours_per_day"].clip(lower=needed))


def _hours_per_day(flights: pd.DataFrame, parameters: FeatureParameters) -> "pd.Series[float]":
    hours = (flights["taxi_out"] + flights["air_minutes"] + flights["taxi_in"]) / 60
    days = hours.groupby([flights[TYPE], flights["date"], flights["tail"]]).sum()
    if parameters.utilisation == "aircraft":
        return days.groupby(TYPE).max()
    tails = flights.groupby(TYPE)["tail"].nunique()
    if parameters.utilisation == "mean":
        return days.groupby(TYPE).sum() / days_covered(flights) / tails
    return days.groupby([TYPE, "date"]).sum().groupby(TYPE).max() / tails


def _check_names(given: pd.DataFrame, factors: Factors) -> None:
    for column, table, known in (
        (TYPE, "cruise", list(factors.types)),
        ("engine", "engines", list(factors.engines)),
    ):
        if len(unknown := given[column][~given[column].isin(known)]):
            row, name = unknown.index[0], unknown.iloc[0]
            raise InputError(
                f"row {row}: the {column} '{name}' is not in '{table}'. {suggestion(name, known)}",
                "fleet",
            )
