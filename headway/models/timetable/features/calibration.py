"""Each market's outside option is set to explain the airline's share today."""

from dataclasses import replace

import numpy as np
import pandas as pd

from headway.models.common.arrays import Flags, Floats
from headway.models.common.logit import membership
from headway.models.contract import Note
from headway.models.timetable.demand import NONSTOP, Demand, Itineraries, Routes, itinerary_batches
from headway.models.timetable.features.tastes import uncalibrated_demand
from headway.models.timetable.network import Network, Timetable
from headway.models.timetable.parameters import FeatureParameters

BISECTIONS = 60


def calibrate(
    network: Network,
    today: Timetable | None,
    markets: pd.DataFrame,
    routes: Routes,
    parameters: FeatureParameters,
) -> tuple[Demand, list[Note]]:
    demand = uncalibrated_demand(network, today, markets, routes, parameters)
    offered = np.zeros_like(demand.passengers)
    if today is not None:
        offered = offered_today(network, demand, today)
    is_unserved = offered[:, 0] == 0
    # Listing every possible itinerary is slow, and without shadows only these markets need it.
    listed = is_unserved[routes.market] | (parameters.shadow_fraction > 0)
    possible, typical = _possible_and_typical(network, _on_routes(demand, listed))
    offered = np.where(offered > 0, offered, typical)
    rivals = _rivals(demand, offered, markets["share"].clip(upper=parameters.max_share).to_numpy())
    # The shadows of itineraries not offered are part of the rivals' attractiveness.
    shadow = np.minimum(parameters.shadow_fraction, rivals / np.maximum(possible - offered, 1e-300))
    demand = replace(demand, outside_utility=np.log(rivals + shadow * offered), shadow=shadow)

    notes = []
    if dominated := int((markets["share"] > parameters.max_share).sum()):
        text = (
            f"In {dominated:,} of {len(markets):,} markets the airline's share "
            f"is above max_share, and is taken as {parameters.max_share:g}."
        )
        notes.append(Note(text))
    if unserved := int(is_unserved.sum()):
        text = (
            f"{unserved:,} of {len(markets):,} markets have no "
            "itinerary today. They are calibrated as if their flights were spread evenly over "
            "the day, with at least their best itinerary on offer."
        )
        notes.append(Note(text))
    if capped := int((shadow < parameters.shadow_fraction).any(axis=1).sum()):
        text = (
            f"In {capped:,} of {len(markets):,} markets the airline's share is too high for "
            f"a shadow_fraction of {parameters.shadow_fraction:g}, so the largest possible is used."
        )
        notes.append(Note(text))
    return demand, notes


def before_merger(network: Network, demand: Demand) -> Demand:
    """Return the same markets, with no connections from one airline to the other."""
    first, second = demand.routes.first, demand.routes.second
    is_online = (second == NONSTOP) | (network.operator[first] == network.operator[second])
    return _on_routes(demand, is_online)


def _on_routes(demand: Demand, keep: Flags) -> Demand:
    routes = demand.routes
    return replace(
        demand, routes=Routes(routes.market[keep], routes.first[keep], routes.second[keep])
    )


def _rivals(demand: Demand, offered: Floats, share: Floats) -> Floats:
    """Return the rivals' attractiveness that leaves the airline its share, by market and kind.

    Rivals are taken to suit all preferred times alike, so the airline wins more of those who
    prefer the hours at which it flies.
    """
    shape = (len(offered), -1, demand.bands)
    ours, sizes = offered.reshape(shape), demand.passengers.reshape(shape)
    target = share[:, None, None]
    band_by_band = ours * (1 / target - 1)
    low, high = band_by_band.min(axis=2, keepdims=True), band_by_band.max(axis=2, keepdims=True)
    for _ in range(BISECTIONS if demand.bands > 1 else 0):
        middle = np.sqrt(low) * np.sqrt(high)
        won = np.average(ours / (ours + middle), axis=2, weights=sizes, keepdims=True)
        low, high = np.where(won > target, middle, low), np.where(won > target, high, middle)
    return np.broadcast_to(low, ours.shape).reshape(offered.shape)


def offered_today(network: Network, demand: Demand, today: Timetable) -> Floats:
    """Return the attractiveness of all of today's itineraries together, by market and kind."""
    offered = np.zeros_like(demand.passengers)
    for batch in itinerary_batches(
        network, before_merger(network, demand), network.operated(today)
    ):
        offered += membership(batch.market, len(offered)) @ batch.attractiveness(demand).sum(2)
    return offered


def _possible_and_typical(network: Network, demand: Demand) -> tuple[Floats, Floats]:
    """Return the attractiveness of every possible itinerary together, and that of a random
    timetable or of the best single itinerary, whichever is more. Both are by market and kind."""
    possible, expected, best = np.zeros((3, *demand.passengers.shape))
    density = np.minimum(1, network.frequency / np.maximum(network.may_depart.sum(1), 1))

    def chance(batch: Itineraries) -> Floats:
        onward = np.where(batch.second == NONSTOP, 1, density[batch.second // network.periods])
        return np.asarray(density[batch.first // network.periods] * onward)

    for batch in itinerary_batches(network, demand, network.may_depart):
        likelihood = chance(batch)
        for kind, attractiveness in enumerate(batch.attractiveness(demand).sum(2).T):
            np.add.at(possible[:, kind], batch.market, attractiveness)
            np.add.at(expected[:, kind], batch.market, attractiveness * likelihood)
            np.maximum.at(best[:, kind], batch.market, attractiveness)
    return possible, np.where(best > 0, np.maximum(expected, best), 1)
