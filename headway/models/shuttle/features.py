"""From samples of demand, travel and dwell to the conditions that a plan must meet."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import dask
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from headway.models.contract import InputTables, Note
from headway.models.shuttle.parameters import FeatureParameters, Parameters
from headway.models.shuttle.week import Week, read_week
from headway.schemas.errors import InputError, StudyError, suggestion
from headway.schemas.tables import WEEKDAYS

if TYPE_CHECKING:
    import dask.dataframe as dd

MAX_TERMINALS = 14
ANY_TIME = -1
PAIR = ["origin", "destination"]

Pair = tuple[str, str]


@dataclass(frozen=True)
class Samples:
    """Observations of one pair or stop. A day or hour of `ANY_TIME` matches every other."""

    values: NDArray[np.float64]
    days: NDArray[np.int8]
    hours: NDArray[np.int8]

    def within(self, weekday: str | None, hours: tuple[int, ...]) -> NDArray[np.float64]:
        """The values on that day in those hours, or all of them where there is none."""
        chosen = np.isin(self.hours, (*hours, ANY_TIME))
        if weekday is not None:
            chosen &= np.isin(self.days, (WEEKDAYS.index(weekday), ANY_TIME))
        return self.values[chosen] if chosen.any() else self.values

    def at(self, day: int, hour: int) -> NDArray[np.float64]:
        """The values in one hour of the week, or else that hour's on any day, or else all."""
        that_hour = (self.hours == hour) | (self.hours == ANY_TIME)
        that_day = (self.days == day) | (self.days == ANY_TIME)
        pools = (self.values[that_hour & that_day], self.values[that_hour], self.values)
        return next(pool for pool in pools if len(pool))


@dataclass(frozen=True)
class BusType:
    name: str
    seats: int
    energy_per_hour: float


@dataclass(frozen=True, eq=False)
class Instance:
    """The airport's week, cleaned of outliers."""

    hub: str
    terminals: tuple[str, ...]
    demand: Mapping[Pair, Samples]
    travel_seconds: Mapping[Pair, Samples]
    dwell_seconds: Mapping[str, Samples]
    bus_types: Mapping[str, BusType]
    baseline: Week | None
    miles: Mapping[Pair, float]
    fuel_gallons: Mapping[Pair, float]
    notes: tuple[Note, ...]


@dataclass(frozen=True, eq=False)
class Conditions:
    """One day and span of hours, as the steady state that the optimiser assumes."""

    hub: str
    terminals: tuple[str, ...]
    riders_per_hour: Mapping[Pair, float]
    travel_minutes: Mapping[Pair, float]
    dwell_minutes: Mapping[str, float]


def compute_features(tables: InputTables, parameters: FeatureParameters) -> Instance:
    demand = _by_key(tables["demand"].compute(), PAIR, "passengers_per_hour")
    travel, travel_note = _clean(tables, "travel_times", PAIR, parameters.outlier_factor)
    dwell, dwell_note = _clean(tables, "dwell_times", ["stop"], parameters.outlier_factor)
    buses = tables["bus_types"].compute()
    terminals = _terminals(demand, parameters.hub)
    stops = (parameters.hub, *terminals)
    for stop in stops:
        _require_times(stop, travel, dwell)
    given = {name: tables[name].compute() for name in ("baseline_plan", "legs") if name in tables}
    return Instance(
        hub=parameters.hub,
        terminals=terminals,
        demand=demand,
        travel_seconds=travel,
        dwell_seconds=dwell,
        bus_types={
            bus.bus_type: BusType(bus.bus_type, int(bus.seats), float(bus.energy_per_hour))
            for bus in buses.itertuples()
        },
        baseline=read_week(given["baseline_plan"], stops, travel, list(buses["bus_type"]))
        if "baseline_plan" in given
        else None,
        miles=_by_leg(given.get("legs"), "miles", stops, travel),
        fuel_gallons=_by_leg(given.get("legs"), "fuel_gallons", stops, travel),
        notes=(*travel_note, *dwell_note),
    )


def screen(instance: Instance, parameters: Parameters) -> None:
    for name in parameters.bus_types or ():
        if name not in instance.bus_types:
            raise StudyError(
                f"'bus_types' names '{name}', which is not in the bus_types table. "
                + suggestion(name, instance.bus_types)
            )
    if parameters.energy_by == "leg" and not instance.fuel_gallons:
        raise StudyError("'energy_by' is leg, which needs the input 'legs' with fuel_gallons.")


def conditions_for(instance: Instance, parameters: Parameters) -> Conditions:
    """Computed once for each day, span of hours and demand level, however many points share it."""
    return _conditions(instance, parameters.weekday, parameters.hours_of_day, parameters.demand_sd)


@lru_cache(maxsize=256)
def _conditions(
    instance: Instance, weekday: str | None, hours: tuple[int, ...], demand_sd: float
) -> Conditions:
    def minutes(samples: Samples) -> float:
        return float(np.median(samples.within(weekday, hours))) / 60

    def rate(samples: Samples) -> float:
        rates = samples.within(weekday, hours)
        return float(rates.mean() + demand_sd * (rates.std(ddof=1) if len(rates) > 1 else 0.0))

    return Conditions(
        hub=instance.hub,
        terminals=instance.terminals,
        riders_per_hour={pair: rate(each) for pair, each in instance.demand.items()},
        travel_minutes={pair: minutes(each) for pair, each in instance.travel_seconds.items()},
        dwell_minutes={stop: minutes(each) for stop, each in instance.dwell_seconds.items()},
    )


def _clean(
    tables: InputTables, name: str, key: list[str], factor: float
) -> tuple[dict[Any, Samples], list[Note]]:
    """Drop the samples that parked buses leave in the logs."""
    samples: dd.DataFrame = tables[name]
    medians = samples.groupby(key)["seconds"].median().rename("median").reset_index()
    joined = samples.merge(medians, on=key)
    kept, total = dask.compute(
        joined[joined["seconds"] <= factor * joined["median"]], samples.shape[0]
    )
    note = Note(
        f"{name}: {total - len(kept):,} of {total:,} samples were dropped as more than "
        f"{factor:g} times their median."
    )
    return _by_key(kept, key, "seconds"), [note] if len(kept) < total else []


def _by_key(rows: pd.DataFrame, key: list[str], value: str) -> dict[Any, Samples]:
    # Sorted, so that neither the file's order nor Dask's shuffle can change a result.
    rows = rows.assign(
        day=rows["weekday"].map(WEEKDAYS.index, na_action="ignore").astype(float).fillna(ANY_TIME),
        hour=rows["hour"].fillna(ANY_TIME),
    ).sort_values(["day", "hour", value])
    return {
        name: Samples(
            group[value].to_numpy(np.float64),
            group["day"].to_numpy(np.int8),
            group["hour"].to_numpy(np.int8),
        )
        for name, group in rows.groupby(key if len(key) > 1 else key[0])
    }


def _by_leg(
    legs: pd.DataFrame | None, column: str, stops: tuple[str, ...], travel: Mapping[Pair, Samples]
) -> dict[Pair, float]:
    if legs is None or legs[column].isna().all():
        return {}
    values: dict[Any, float] = legs.set_index(PAIR)[column].dropna().to_dict()
    for origin, destination in travel:
        if {origin, destination} <= set(stops) and (origin, destination) not in values:
            raise InputError(
                f"{origin} to {destination} has a travel time but no {column}.", "legs"
            )
    return values


def _terminals(demand: Mapping[Pair, Samples], hub: str) -> tuple[str, ...]:
    stops = {stop for pair in demand for stop in pair}
    if hub not in stops:
        raise StudyError(f"'hub' is '{hub}', which is no stop in demand. {suggestion(hub, stops)}")
    for (origin, destination), samples in demand.items():
        if hub not in (origin, destination) and samples.values.any():
            raise InputError(
                f"there are riders from {origin} to {destination}, but every ride must start or "
                f"end at the hub, {hub}. Correct 'hub', or remove those rows.",
                table="demand",
            )
    if len(stops) - 1 > MAX_TERMINALS:
        raise InputError(
            f"there are {len(stops) - 1} terminals, and the shuttle model takes at most "
            f"{MAX_TERMINALS}. Merge neighbouring stops, or plan groups of them separately.",
            table="demand",
        )
    return tuple(sorted(stops - {hub}))


def _require_times(stop: str, travel: Mapping[Pair, Samples], dwell: Mapping[str, Samples]) -> None:
    if stop not in dwell:
        raise InputError(f"stop {stop} has demand but no dwell time. Add a row.", "dwell_times")
    for end, column in enumerate(PAIR):
        if all(pair[end] != stop for pair in travel):
            raise InputError(
                f"stop {stop} has demand but is never the {column}. Add a row.", "travel_times"
            )
