"""The instance holds all that is known of an airline, and parameters are screened against it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from headway.models.common.arrays import Flags
from headway.models.contract import Note, SolvedPoint
from headway.models.timetable.demand import Demand
from headway.models.timetable.network import Network, Timetable
from headway.models.timetable.parameters import MethodParameters, Parameters, RuleParameters
from headway.schemas.errors import StudyError, suggestion

RULES_FROM_TODAY = (
    "max_move_minutes",
    "cost_per_change",
    "pinned_flights",
    "pin_through_flights",
    "keep_peaks",
)


@dataclass(frozen=True)
class Instance:
    carrier: str
    network: Network
    demand: Demand
    markets: pd.DataFrame
    """Each market's size, share and fares are kept, to calibrate other tastes to."""
    demand_scale: float
    """Every market was multiplied by this, to meet `target_load_factor`."""
    today: Timetable | None
    schedule: pd.DataFrame
    """There is a row for each of `today`'s flights as the input has it: its flight_id,
    flight_number, fleet, and `minute` of the UTC day. `number` is the one that plans give it."""
    familiar: Flags
    """This says, by segment and fleet, whether the fleet flies as far and to both ends today."""
    tails: int
    """This many aircraft flew today's flights, or none if that is not known."""
    airport_limits: pd.DataFrame
    dropped: pd.DataFrame
    notes: tuple[Note, ...]
    apart: tuple[Instance, ...] = ()
    """These are a merger's two airlines. Their segments and fleets are this one's, in order."""


Point = SolvedPoint[Parameters, Instance]


def screen(instance: Instance, parameters: Parameters) -> None:
    airports = instance.network.airports
    for key, codes in (("hubs", parameters.hubs), ("max_on_ground", parameters.max_on_ground)):
        for code in codes:
            if code not in airports:
                raise StudyError(f"{key}: no flight serves '{code}'. {suggestion(code, airports)}")
    if parameters.is_baseline and instance.today is None:
        raise StudyError(f"{parameters.method} starts from today's timetable: give 'flights'.")
    if not parameters.refleet and (instance.today is None or parameters.clean_slate):
        raise StudyError("refleet: false keeps today's fleets, so it cannot have a clean slate.")
    for key in RULES_FROM_TODAY:
        is_set = getattr(parameters, key) != RuleParameters.model_fields[key].default
        if is_set and instance.today is None:
            raise StudyError(f"{key} is measured from today's timetable: give 'flights'.")
    known = [*instance.schedule["flight_number"].dropna(), *instance.schedule["flight_id"]]
    for name in parameters.pinned_flights:
        if name not in known:
            raise StudyError(
                f"pinned_flights: '{name}' is not one of today's flights, or was dropped to "
                f"balance the day. {suggestion(name, known)}"
            )


def hubs_of(instance: Instance, parameters: MethodParameters) -> list[int]:
    airports = instance.network.airports
    named = [airports.index(hub) for hub in parameters.hubs if hub in airports]
    return named or list(range(len(airports)))[:3]


def pinned_flights(instance: Instance, parameters: RuleParameters) -> Flags:
    """Say of each of today's flights whether it is pinned."""
    names = instance.schedule[["flight_number", "flight_id"]]
    is_pinned = names.isin(parameters.pinned_flights).any(axis="columns")
    if parameters.pin_through_flights:
        is_pinned |= instance.schedule["number"].duplicated(keep=False)
    return np.asarray(is_pinned, dtype=bool)
