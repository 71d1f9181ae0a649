"""What the features stage knows of an airline. Amounts are for the whole period."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from headway.models.common.arrays import Floats, Integers
from headway.models.contract import Note, SolvedPoint
from headway.models.network.parameters import Parameters


@dataclass(frozen=True)
class Instance:
    airports: pd.DataFrame
    """Each has a latitude, longitude, centrality, population_served, demand, accessibility and
    departures_today."""
    legs: pd.DataFrame
    """Each has an origin, destination, miles, demand and flights_today. Legs 2n and 2n + 1 are
    each other's return."""
    other_legs: pd.DataFrame
    """These are flown today, but no plan may fly them. Their columns are those of `legs`."""
    fleet: pd.DataFrame
    """There is a row for each pairing, as in the input of that name."""
    # These three are of one flight, by leg and pairing.
    block_hours: Floats
    co2_tonnes: Floats
    co2e_tonnes: Floats

    dropped_legs: pd.DataFrame
    frequencies_today: pd.DataFrame
    totals_today: Mapping[str, float]
    """The keys are flights, seats, seat_miles, co2_tonnes, co2e_tonnes and operating_cost."""
    longest_flown: Mapping[str, float]
    """This is the miles of each aircraft type's longest flight today."""
    access_grid: pd.DataFrame
    """Each cell has a latitude, a longitude and its residents' mean access."""
    inventory: bytes
    """This is Parquet, because an instance is copied to every worker and this is most of it."""
    notes: tuple[Note, ...]
    repeating_today: Integers | None = None
    """These are today's flights by leg and pairing, made whole and balanced, if like for like."""


Point = SolvedPoint[Parameters, Instance]
