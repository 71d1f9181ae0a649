"""Check that `changes` tells the truth about both timetables, and that each change is allowed."""

from collections.abc import Iterator

import pandas as pd

from headway.models.timetable.check.today import flights_today
from headway.models.timetable.features.instance import Instance
from headway.models.timetable.parameters import Parameters

STATED = ["origin", "destination", "aircraft_type", "local"]


def change_faults(
    instance: Instance, parameters: Parameters, flights: pd.DataFrame, changes: pd.DataFrame | None
) -> Iterator[str]:
    if instance.today is None or changes is None:  # An earlier release published no changes.
        move, cost = parameters.max_move_minutes, parameters.cost_per_change
        if move is not None or cost or parameters.pinned_flights or parameters.pin_through_flights:
            yield "it lacks the table of changes"
        return
    schedule = instance.schedule.set_index("flight_id")
    today = flights_today(instance.network, instance.today).set_axis(schedule.index).join(schedule)
    for column, known in (("flight_id", flights), ("flight_id_today", today)):
        if sorted(changes[column].dropna()) != sorted(known.index):
            yield "the changes do not hold each flight once"
            return
    after = flights.reindex(changes["flight_id"]).set_axis(changes.index)
    before = today.reindex(changes["flight_id_today"]).set_axis(changes.index)
    is_added, is_cancelled = changes["flight_id_today"].isna(), changes["flight_id"].isna()
    retimed = after["leaves"] != before["leaves"]
    refleeted = after["aircraft_type"] != before["aircraft_type"]
    truth = pd.Series("none", changes.index).mask(retimed, "time").mask(refleeted, "fleet")
    truth = truth.mask(retimed & refleeted, "time and fleet")
    truth = truth.mask(is_added, "added").mask(is_cancelled, "cancelled")
    moved = ((after["leaves"] - before["minute"] + 720) % 1440 - 720).where(retimed, 0)
    is_pinned = changes["flight_id_today"].isin(parameters.pinned_flights)
    is_pinned |= before["flight_number"].isin(parameters.pinned_flights)
    if parameters.pin_through_flights:
        is_pinned |= before["number"].map(today["number"].value_counts()) > 1
    farthest = 720 if parameters.max_move_minutes is None else parameters.max_move_minutes
    faults = {
        "is misstated in the changes": (changes["change"] != truth)
        | ((changes["moved_minutes"] - moved).abs() > 0)
        | (~is_cancelled & _differs(changes, "", after))
        | (~is_added & _differs(changes, "_today", before)),
        "has lost its number": truth.isin(["none", "time", "fleet", "time and fleet"])
        & (after["flight_number"] != before["number"]),
        "is pinned, but has changed": is_pinned & (truth != "none"),
        "moves more than max_move_minutes": (moved.abs() > farthest)
        | (is_added & (parameters.max_move_minutes is not None)),
    }
    names = changes["flight_id"].fillna(changes["flight_id_today"])
    for fault, found in faults.items():
        yield from (f"flight {name} {fault}" for name in names[found])


def _differs(changes: pd.DataFrame, suffix: str, flights: pd.DataFrame) -> "pd.Series[bool]":
    clock = changes[f"departure{suffix}"].dt
    stated = changes.assign(
        aircraft_type=changes[f"aircraft_type{suffix}"], local=60 * clock.hour + clock.minute
    )
    return (stated[STATED] != flights[STATED]).any(axis="columns")
