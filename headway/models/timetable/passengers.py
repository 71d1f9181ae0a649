"""The passenger LP decides who flies on a fixed timetable, and so what it earns."""

from dataclasses import dataclass

import highspy
import numpy as np
from scipy import sparse

from headway.models.common.arrays import Floats, Integers
from headway.models.common.logit import membership
from headway.models.context import Context
from headway.models.solvers.highs import new_highs, pass_model, run_highs
from headway.models.timetable.demand import NONSTOP, Demand, Itineraries, find_itineraries
from headway.models.timetable.network import Network, Timetable


@dataclass(frozen=True)
class Priced:
    """This is a timetable at the exact optimum of its passenger LP."""

    timetable: Timetable
    itineraries: Itineraries
    passengers: Floats  # by itinerary, kind and class
    loads: Floats  # by flight
    seat_values: Floats  # by flight: the duals of its seats
    costs: Floats  # by flight
    revenue: float
    load_factor: float  # passenger-miles over seat-miles; NaN with no flights
    change_cost: float = 0.0

    @property
    def profit(self) -> float:
        return self.revenue - float(self.costs.sum())

    @property
    def objective(self) -> float:
        return self.profit - self.change_cost


@dataclass(frozen=True)
class Problem:
    network: Network
    demand: Demand
    costs: Floats  # by segment and fleet

    def price(self, timetable: Timetable, itineraries: Itineraries | None = None) -> Priced:
        """Book the passengers who earn the most, on these itineraries or on all that it offers."""
        network, demand = self.network, self.demand
        if itineraries is None:
            itineraries = find_itineraries(network, demand, network.operated(timetable))
        attractiveness = itineraries.attractiveness(demand)
        itinerary, kind, fare_class = np.indices(attractiveness.shape).reshape(3, -1)
        market = itineraries.market[itinerary]
        fares = demand.fares[market, fare_class]
        first, second = flights_of(network, timetable, itineraries)
        legs = [membership(leg[itinerary], len(timetable)) for leg in (first, second)]
        on_board = legs[0] + legs[1]
        in_group = membership(market * attractiveness.shape[1] + kind, demand.passengers.size)
        seats = network.seats[timetable.fleet]
        booked, seat_values = _book(
            demand, fares, attractiveness.ravel(), in_group, on_board, seats
        )
        loads, miles = on_board @ booked, network.segment_miles[timetable.segment]
        return Priced(
            timetable,
            itineraries,
            booked.reshape(attractiveness.shape),
            loads,
            seat_values,
            self.costs[timetable.segment, timetable.fleet],
            float(fares @ booked),
            float(loads @ miles / (seats @ miles)) if seats @ miles else np.nan,
        )


def flights_of(
    network: Network, timetable: Timetable, itineraries: Itineraries
) -> tuple[Integers, Integers]:
    """Return each itinerary's legs, as places in the timetable or NONSTOP."""
    flight_in = np.full(network.may_depart.size + 1, NONSTOP)
    flight_in[network.slots(timetable)] = np.arange(len(timetable))
    return flight_in[itineraries.first], flight_in[itineraries.second]


def _book(
    demand: Demand,
    fares: Floats,
    attractiveness: Floats,
    in_group: sparse.csr_array,
    on_board: sparse.csr_array,
    seats: Integers,
) -> tuple[Floats, Floats]:
    """Return each option's passengers, and the duals of seats. A group is a market and a kind.

    This is the formulation's demand side, built as a matrix because a search solves it often.
    """
    sizes, options = demand.passengers.ravel(), len(fares)
    diagonal = sparse.diags_array
    matrix = sparse.block_array(
        [
            [on_board, None],
            [diagonal(1 - demand.shadow.ravel()) @ in_group, sparse.eye_array(len(sizes))],
            [sparse.eye_array(options), -diagonal(attractiveness) @ in_group.T],
        ]
    )
    highs = new_highs(Context(), {"solver": "ipx"}, quiet=True)  # twice as fast as simplex here
    pass_model(
        highs,
        costs=np.r_[fares, np.zeros_like(sizes)],
        matrix=matrix,
        rows=(
            np.r_[np.full(len(seats), -np.inf), sizes, np.full(options, -np.inf)],
            np.r_[seats, sizes, np.zeros(options)],
        ),
        columns=(0, np.inf),
        maximise=True,
    )
    if (status := run_highs(highs, np.inf)) != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"the passenger LP ended with '{highs.modelStatusToString(status)}'")
    solution = highs.getSolution()
    return np.maximum(solution.col_value[:options], 0), np.abs(solution.row_dual[: len(seats)])
