"""One point's MILP is held as arrays, by leg and pairing."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from headway.models.common.arrays import Floats, Integers
from headway.models.common.flight_costs import flight_costs
from headway.models.network.features.instance import Instance
from headway.models.network.frequency_limits import leg_limits, movement_limits
from headway.models.network.parameters import Parameters
from headway.models.network.type_airports import between_own_airports

NOISE = 1e-7  # so that 0.85 of 200 seats is 170 passengers, not 169


@dataclass(frozen=True)
class Problem:
    """Legs 2n and 2n + 1 are each other's return."""

    origin: Integers
    destination: Integers
    may_fly: NDArray[np.bool_]  # A pairing that may fly a leg may also fly its return.
    cost: Floats  # dollars for one flight's emissions, and its operation if that counts
    block_hours: Floats
    seats: Integers
    load_factor: float
    fleet_hours: Floats
    movements: Floats  # by airport; infinite where there is no limit
    least_movements: Floats
    most_flights: Floats  # by leg; infinite where there is no limit
    least_flights: Floats
    value: Floats  # dollars for one passenger
    demand: Floats
    fewest: Floats  # passengers, by equation (15)
    most: Floats
    least_served: float

    @cached_property
    def places(self) -> Floats:
        """These are the seats that may be filled, by pairing."""
        return np.asarray(self.load_factor * self.seats, dtype=float)

    @cached_property
    def worth(self) -> Floats:
        """This is the rough size of one flight's effect on the objective, by leg."""
        return np.asarray(self.cost.mean(axis=1) + 0.1 * self.value * self.places.mean() + NOISE)

    @cached_property
    def optional(self) -> NDArray[np.bool_]:
        """These legs may carry less than their demand, and never carry more."""
        return self.fewest < self.demand

    @cached_property
    def least_optional(self) -> float:
        """This is what the optional legs must carry together."""
        return self.least_served - float(self.demand[~self.optional].sum())

    def passengers(self, flights: Integers) -> Floats:
        """Return as many passengers as fit on each leg, since none costs anything to carry."""
        places = np.floor((flights * self.places).sum(axis=1) + NOISE)
        return np.asarray(np.minimum(places, self.most))

    def terms(self, flights: Integers) -> tuple[float, float]:
        """Return the value of the passengers and the cost of the flights, in dollars."""
        value = (self.value * self.passengers(flights)).sum()
        return float(value), float((self.cost * flights).sum())

    def movements_of(self, flights: Integers) -> Floats:
        """Return each airport's movements. It has as many landings as take-offs."""
        return np.asarray(2.0 * np.bincount(self.origin, flights.sum(axis=1), len(self.movements)))

    def allows(self, flights: Integers) -> bool:
        """Say whether flights that balance keep every other limit."""
        passengers, by_leg = self.passengers(flights), flights.sum(axis=1)
        return bool(
            not flights[~self.may_fly].any()
            and (passengers >= self.fewest).all()
            and passengers[self.optional].sum() >= self.least_optional
            and ((flights * self.block_hours).sum(axis=0) <= self.fleet_hours + NOISE).all()
            and (self.movements_of(flights) <= self.movements).all()
            and (self.movements_of(flights) >= self.least_movements).all()
            and ((self.least_flights <= by_leg) & (by_leg <= self.most_flights)).all()
        )

    def tightened(self, flights: int) -> "Problem":
        """Hold about this many flights back from each shared limit, and at most a twentieth."""
        hours = flights * self.block_hours.mean()
        # An airport's limit is shared by all its legs, and each may need a flight more.
        movements = flights * np.bincount(self.origin, minlength=len(self.movements)) / 2
        served = self.least_served + min(flights * self.places.mean(), 0.05 * self.least_served)
        return replace(
            self,
            fleet_hours=np.maximum(self.fleet_hours - hours, 0.95 * self.fleet_hours),
            movements=np.max(
                [self.movements - movements, 0.95 * self.movements, self.least_movements], axis=0
            ),
            least_served=min(served, self.demand.sum()),
        )


def pose(instance: Instance, parameters: Parameters) -> Problem:
    legs, fleet, airports = instance.legs, instance.fleet, instance.airports
    origin = airports.index.get_indexer(pd.Index(legs["origin"]))
    miles, demand = legs["miles"].to_numpy(), legs["demand"].to_numpy(float)
    score = airports["accessibility"].fillna(1).to_numpy()[origin]
    if parameters.passenger_rule == "all":
        score = np.ones_like(score)
    cost = parameters.carbon_price * instance.co2e_tonnes
    if parameters.count_operating_cost:
        cost = cost + flight_costs(miles[:, None], fleet["seats"])
    least_movements, movements = movement_limits(instance, parameters)
    least_flights, most_flights = leg_limits(instance, parameters)
    daily_hours = (fleet["aircraft"] * fleet["hours_per_day"]).to_numpy()
    per_passenger = miles if parameters.passenger_term == "per_mile" else 1 / miles
    may_fly = miles[:, None] <= fleet["range_miles"].to_numpy()
    if parameters.keep_type_airports:
        may_fly &= between_own_airports(instance)
    return Problem(
        origin=origin,
        destination=airports.index.get_indexer(pd.Index(legs["destination"])),
        may_fly=may_fly,
        cost=cost,
        block_hours=instance.block_hours,
        seats=fleet["seats"].to_numpy(np.int64, copy=True),
        load_factor=parameters.load_factor,
        fleet_hours=parameters.period_days * daily_hours,
        movements=movements,
        least_movements=least_movements,
        most_flights=most_flights,
        least_flights=least_flights,
        value=parameters.passenger_value * per_passenger,
        demand=demand,
        fewest=np.ceil(demand / np.maximum(score, 1) - NOISE).clip(min=0),
        most=np.floor(demand / np.minimum(score, 1) + NOISE),
        least_served=float(np.ceil(parameters.min_demand_served * demand.sum() - NOISE)),
    )
