"""Pairings from an input table, in the solver's form."""

import numpy as np
import pandas as pd

from headway.models.crew.check import by_pairing, rule_faults
from headway.models.crew.features import Instance
from headway.models.crew.network import Network
from headway.models.crew.pairings import NO_LEG, Legs, no_pairings
from headway.models.crew.parameters import Rules


def illegal_pairings(instance: Instance, table: pd.DataFrame, rules: Rules) -> dict[str, str]:
    """The first fault of each pairing that has one."""
    pairings = by_pairing(table.join(instance.flights, on="flight"))
    faults = {name: next(rule_faults(legs, rules), "") for name, legs in pairings.items()}
    return {name: f"pairing {name} {fault}" for name, fault in faults.items() if fault}


def as_legs(network: Network, table: pd.DataFrame) -> Legs:
    """One row for each of the table's pairings, which must be legal, in the table's order."""
    row, names = pd.factorize(table["pairing"])
    legs = np.full((len(names), no_pairings(network).shape[1]), NO_LEG, np.int32)
    legs[row, table.groupby("pairing").cumcount()] = 2 * table["flight"] + table["deadhead"]
    return legs
