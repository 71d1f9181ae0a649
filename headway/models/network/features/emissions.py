"""A flight emits in the landing and take-off cycle, and then in climb, cruise and descent."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from headway.models.common.arrays import Floats
from headway.models.contract import InputTables
from headway.models.network.parameters import InventoryParameters
from headway.models.network.tables import GASES, MODES, TYPE
from headway.schemas.errors import InputError

AIRBORNE_SECONDS = np.array([42, 132, 240])  # ICAO's take-off, climb and approach


@dataclass(frozen=True)
class AircraftType:
    engine_count: int
    range_miles: float
    minutes: Floats  # rising from 0
    kilograms: Floats  # by minutes and gas


@dataclass(frozen=True)
class Factors:
    """The emission tables. Gases are in the order of `GASES`."""

    engines: Mapping[str, Floats]  # one engine's kilograms a second, by mode and gas
    types: Mapping[str, AircraftType]
    default_engines: Mapping[str, str]
    pairings: list[tuple[str, str]]  # The input `fleet` vouches for these types and engines.
    co2e: Floats  # for a kilogram of each gas

    def cycle(self, kind: str, engine: str, taxi_minutes: Floats) -> Floats:
        """Return kilograms below 3,000 feet, by flight and gas."""
        rates = self.types[kind].engine_count * self.engines[engine]
        return np.asarray(AIRBORNE_SECONDS @ rates[:-1] + np.outer(60 * taxi_minutes, rates[-1]))

    def cruise(self, kind: str, air_minutes: Floats) -> Floats:
        """Return kilograms above 3,000 feet. The table's last slope goes on past its end."""
        table = self.types[kind]
        minutes = np.maximum(air_minutes - AIRBORNE_SECONDS.sum() / 60, 0)
        start = np.searchsorted(table.minutes[1:-1], minutes)
        along = (minutes - table.minutes[start]) / np.diff(table.minutes)[start]
        rise = np.diff(table.kilograms, axis=0)[start]
        return np.asarray(np.maximum(table.kilograms[start] + along[:, None] * rise, 0))


def read_factors(tables: InputTables, parameters: InventoryParameters) -> Factors:
    defaults = tables["default_engines"].compute() if "default_engines" in tables else None
    fleet = tables["fleet"].compute() if "fleet" in tables else None
    weights = (1, parameters.co2e_per_co, parameters.co2e_per_hc, parameters.co2e_per_nox)
    return Factors(
        engines=_engines(tables["engines"].compute()),
        types={
            str(kind): _aircraft_type(str(kind), rows)
            for kind, rows in tables["cruise"].compute().groupby(TYPE)
        },
        default_engines={} if defaults is None else defaults.set_index(TYPE)["engine"].to_dict(),
        pairings=[] if fleet is None else list(zip(fleet[TYPE], fleet["engine"], strict=True)),
        co2e=np.array(weights, dtype=float),
    )


def _engines(table: pd.DataFrame) -> dict[str, Floats]:
    names = table["engine"].unique()
    wanted = pd.MultiIndex.from_product([names, MODES])
    rates = table.set_index(["engine", "mode"]).reindex(wanted)
    rates = rates[[f"{gas}_kg_per_second" for gas in GASES]]
    if len(missing := wanted[rates.isna().any(axis=1)]):
        engine, mode = missing[0]
        raise InputError(
            f"the engine '{engine}' has no row for the mode '{mode}'. "
            f"Give each engine all of {', '.join(MODES)}.",
            "engines",
        )
    return dict(zip(names, rates.to_numpy().reshape(-1, len(MODES), len(GASES)), strict=True))


def _aircraft_type(kind: str, rows: pd.DataFrame) -> AircraftType:
    if rows["engine_count"].nunique() > 1:
        raise InputError(
            f"the rows of the type '{kind}' differ in engine_count. Give each type one.", "cruise"
        )
    rows = rows.sort_values("minutes")
    kilograms = rows[[f"{gas}_kg" for gas in GASES]].to_numpy()
    return AircraftType(
        engine_count=int(rows["engine_count"].iloc[0]),
        range_miles=float(rows["miles"].max()),
        minutes=np.append(0, rows["minutes"]),
        kilograms=np.vstack([np.zeros(len(GASES)), kilograms]),
    )
