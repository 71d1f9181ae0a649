"""Passengers in each market choose among the itineraries that a set of flights offers them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from headway.models.common.arrays import Flags, Floats, Integers
from headway.models.timetable.network import Network

NONSTOP = -1


@dataclass(frozen=True)
class Routes:
    """A route is a way to fly a market: one segment, or two that meet."""

    market: Integers
    first: Integers
    second: Integers  # or NONSTOP


@dataclass(frozen=True)
class Demand:
    """Attractiveness is measured against a market's adjusted outside option, which is thus 1.

    Passengers of one kind choose alike. A kind is a passenger type and a band of preferred times,
    numbered `type * bands + band`.
    """

    origin: Integers  # by market
    destination: Integers
    routes: Routes
    passenger_types: tuple[str, ...]
    preferred_hours: tuple[int, ...]  # at which each band begins; none if there are no bands
    fare_classes: tuple[str, ...]

    passengers: Floats  # by market and kind, on all airlines
    fares: Floats  # by market and class
    outside_utility: Floats  # by market and kind: the log of the adjusted outside option
    shadow: Floats  # by market and kind: shadow attractiveness over attractiveness

    # Convenience is the utility of all but the fare, before a kind of passenger weighs it.
    departure_utility: Floats  # by segment, period and kind
    utility_per_minute: float
    utility_per_connection: float
    convenience_weight: Floats  # by kind
    utility_per_dollar: Floats  # by kind
    # These are the periods from a segment's departure to that of an onward flight.
    shortest_lag: Integers
    longest_lag: Integers

    @property
    def bands(self) -> int:
        return max(len(self.preferred_hours), 1)

    @property
    def class_utility(self) -> Floats:
        """This is the fare's utility less the outside option's, by market, kind and class."""
        of_fare = self.utility_per_dollar[:, None] * self.fares[:, None, :]
        return of_fare - self.outside_utility[:, :, None]

    def scaled(self, factor: float) -> Demand:
        return replace(self, passengers=factor * self.passengers)


@dataclass(frozen=True)
class Itineraries:
    market: Integers
    first: Integers  # a slot
    second: Integers  # a slot, or NONSTOP
    journey_utility: Floats  # of its length and its connection

    def __len__(self) -> int:
        return len(self.market)

    def where(self, keep: Flags) -> Itineraries:
        return Itineraries(*(getattr(self, each.name)[keep] for each in fields(self)))

    @staticmethod
    def joined(parts: Sequence[Itineraries]) -> Itineraries:
        columns = ([getattr(part, each.name) for part in parts] for each in fields(Itineraries))
        return Itineraries(*map(np.concatenate, columns))

    def attractiveness(self, demand: Demand) -> Floats:
        """Return the exponential of utility, by itinerary, kind and class."""
        by_slot = demand.departure_utility.reshape(-1, len(demand.convenience_weight))
        convenience = by_slot[self.first] + self.journey_utility[:, None]
        weighed = convenience * demand.convenience_weight
        return np.asarray(np.exp(weighed[:, :, None] + demand.class_utility[self.market]))


def find_itineraries(network: Network, demand: Demand, operated: Flags) -> Itineraries:
    """Return all the itineraries that use only these slots."""
    return Itineraries.joined(list(itinerary_batches(network, demand, operated)))


def itinerary_batches(network: Network, demand: Demand, operated: Flags) -> Iterator[Itineraries]:
    """Yield the nonstops, then a batch for each length of connection: a day has millions."""
    routes, periods = demand.routes, network.periods
    route, period = np.nonzero(operated[routes.first])
    market, first, second = routes.market[route], routes.first[route], routes.second[route]
    slot = first * periods + period

    at = second == NONSTOP
    flying = demand.utility_per_minute * network.block_minutes[first[at]]
    yield Itineraries(market[at], slot[at], second[at], flying)

    for step in range(int((demand.longest_lag - demand.shortest_lag).max()) + 1):
        lag = demand.shortest_lag[first] + step
        onward = (period + lag) % periods
        at = (second != NONSTOP) & (lag <= demand.longest_lag[first]) & operated[second, onward]
        minutes = lag[at] * network.period_minutes + network.block_minutes[second[at]]
        journey = demand.utility_per_minute * minutes + demand.utility_per_connection
        onward_slot = second[at] * periods + onward[at]
        yield Itineraries(market[at], slot[at], onward_slot, journey)
