"""The MILP chooses times and fleets under passenger choice, on a daily time-space network."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from headway.models.common.arrays import Flags, Floats
from headway.models.common.time_space import Event, TimeSpace
from headway.models.timetable.demand import NONSTOP, Demand, Itineraries, find_itineraries
from headway.models.timetable.network import Network
from headway.models.timetable.passengers import Problem
from headway.models.timetable.rules.constraints import define_rules
from headway.models.timetable.search_space import SearchSpace


def build_model(problem: Problem, space: SearchSpace) -> pyo.ConcreteModel:
    network, demand = problem.network, problem.demand
    model = build_aircraft_model(network, space)
    itineraries = find_itineraries(network, demand, space.slots)
    attractiveness = itineraries.attractiveness(demand)
    model.passengers = pyo.Var(list(np.ndindex(attractiveness.shape)), domain=pyo.NonNegativeReals)
    model.outside = pyo.Var(list(np.ndindex(demand.passengers.shape)), domain=pyo.NonNegativeReals)
    define_attraction(model, itineraries, attractiveness)
    define_market_size(model, demand, itineraries)
    define_seat_capacity(model, network, itineraries)
    define_itinerary_selection(model, problem, space, itineraries, attractiveness)
    fares = demand.fares[itineraries.market].tolist()
    model.profit = pyo.Objective(
        expr=pyo.quicksum(
            fares[itinerary][fare_class] * booked
            for (itinerary, _, fare_class), booked in model.passengers.items()
        )
        - pyo.quicksum(
            float(problem.costs[segment, fleet]) * fly
            for (segment, _, fleet), fly in model.fly.items()
        )
        - model.change_cost,
        sense=pyo.maximize,
    )
    return model


def build_aircraft_model(network: Network, space: SearchSpace) -> pyo.ConcreteModel:
    """Return the half of the model that has no passengers, as yet with no objective."""
    model = pyo.ConcreteModel("timetable")
    model.fly = pyo.Var(_indices(space.allowed), domain=pyo.Binary)
    model.operate = pyo.Var(
        _indices(space.slots),
        bounds=lambda _, segment, period: (int(space.required[segment, period]), 1),
    )
    timelines = _timelines(model, network)
    model.ground = pyo.Var(timelines.nodes, domain=pyo.NonNegativeReals)
    define_one_flight_a_period(model)
    define_frequency(model, space)
    define_flow_balance(model, timelines)
    define_aircraft_count(model, network, timelines)
    define_windows(model, space)
    if space.symmetric:
        define_symmetry(model, network, space)
    if space.fleet_flights is not None:
        define_kept_fleets(model, space)
    if space.rules is None:
        model.change_cost = pyo.Expression(expr=0)
    else:
        define_rules(model, space.rules, timelines)
    return model


def define_one_flight_a_period(model: pyo.ConcreteModel) -> None:
    by_slot = _grouped(model.fly, 0, 1)
    model.one_flight_a_period = pyo.Constraint(
        list(by_slot), rule=lambda _, *slot: pyo.quicksum(by_slot[slot]) == model.operate[slot]
    )


def define_frequency(model: pyo.ConcreteModel, space: SearchSpace) -> None:
    by_segment = _grouped(model.operate, 0)

    def flown(_: pyo.ConcreteModel, segment: int) -> Any:
        flights = pyo.quicksum(by_segment[segment,])
        return int(space.fewest[segment]), flights, int(space.most[segment])

    model.frequency = pyo.Constraint([segment for (segment,) in by_segment], rule=flown)


def define_flow_balance(model: pyo.ConcreteModel, timelines: TimeSpace) -> None:
    model.flow_balance = pyo.Constraint(
        timelines.nodes, rule=lambda model, *node: timelines.balance(model.ground, node)
    )


def define_aircraft_count(model: pyo.ConcreteModel, network: Network, timelines: TimeSpace) -> None:
    overnight = defaultdict(list)
    for (fleet, _), aircraft in timelines.vehicles(model.ground).items():
        overnight[fleet].append(aircraft)
    model.aircraft_count = pyo.Constraint(
        list(overnight),
        rule=lambda _, fleet: pyo.quicksum(overnight[fleet]) <= int(network.available[fleet]),
    )


def define_windows(model: pyo.ConcreteModel, space: SearchSpace) -> None:
    """Match flights to windows. As in any matching, `place` is whole wherever `fly` is."""
    places = [
        (number, window.segment, period, fleet)
        for number, window in enumerate(space.windows)
        for period in window.periods
        for fleet in np.flatnonzero(space.allowed[window.segment, period]).tolist()
        if window.fleet in (None, fleet)
    ]
    model.place = pyo.Var(places, domain=pyo.NonNegativeReals)
    by_window, by_flight = _grouped(model.place, 0), _grouped(model.place, 1, 2, 3)
    model.one_flight_a_window = pyo.Constraint(
        [number for (number,) in by_window],
        rule=lambda _, number: pyo.quicksum(by_window[number,]) <= 1,
    )
    model.flight_in_a_window = pyo.Constraint(
        list(by_flight), rule=lambda _, *key: pyo.quicksum(by_flight[key]) == model.fly[key]
    )


def define_symmetry(model: pyo.ConcreteModel, network: Network, space: SearchSpace) -> None:
    """Each fleet flies a segment as often as its reverse, where the two are equally frequent."""
    services = np.c_[network.operator, network.origin, network.destination].tolist()
    numbers = {tuple(service): segment for segment, service in enumerate(services)}
    flights = _grouped(model.fly, 0, 2)
    model.symmetry = pyo.ConstraintList()
    for (operator, origin, destination), out in numbers.items():
        back = numbers.get((operator, destination, origin), -1)
        if out < back and space.most[out] == space.most[back]:
            for fleet in range(len(network.fleets)):
                there, home = flights.get((out, fleet), []), flights.get((back, fleet), [])
                if there or home:
                    model.symmetry.add(pyo.quicksum(there) == pyo.quicksum(home))


def define_kept_fleets(model: pyo.ConcreteModel, space: SearchSpace) -> None:
    flights, kept = _grouped(model.fly, 0, 2), space.fleet_flights
    assert kept is not None
    model.kept_fleets = pyo.Constraint(
        list(flights), rule=lambda _, *key: pyo.quicksum(flights[key]) == int(kept[key])
    )


def define_attraction(
    model: pyo.ConcreteModel, itineraries: Itineraries, attractiveness: Floats
) -> None:
    market = itineraries.market.tolist()

    def no_more_than_it_attracts(_: Any, itinerary: int, kind: int, fare_class: int) -> Any:
        option = itinerary, kind, fare_class
        return (
            model.passengers[option]
            <= attractiveness.item(option) * model.outside[market[itinerary], kind]
        )

    model.attraction = pyo.Constraint(model.passengers.index_set(), rule=no_more_than_it_attracts)


def define_market_size(model: pyo.ConcreteModel, demand: Demand, itineraries: Itineraries) -> None:
    market = itineraries.market.tolist()
    carried: dict[tuple[int, ...], list[Any]] = defaultdict(list)
    for (itinerary, kind, _), booked in model.passengers.items():
        carried[market[itinerary], kind].append(booked)

    def adds_up(_: pyo.ConcreteModel, *group: int) -> Any:
        adjusted = (1 - demand.shadow.item(group)) * pyo.quicksum(carried[group])
        return model.outside[group] + adjusted == demand.passengers.item(group)

    model.market_size = pyo.Constraint(model.outside.index_set(), rule=adds_up)


def define_seat_capacity(
    model: pyo.ConcreteModel, network: Network, itineraries: Itineraries
) -> None:
    legs = _legs(network, itineraries)
    on_board = defaultdict(list)
    for (itinerary, _, _), booked in model.passengers.items():
        for slot in legs[itinerary]:
            on_board[slot].append(booked)
    fleets, seats = _grouped(model.fly, 0, 1), network.seats.tolist()

    def fits(_: pyo.ConcreteModel, segment: int, period: int) -> Any:
        offered = (seats[fly.index()[2]] * fly for fly in fleets[segment, period])
        return pyo.quicksum(on_board[segment, period]) <= pyo.quicksum(offered)

    model.seat_capacity = pyo.Constraint(list(on_board), rule=fits)


def define_itinerary_selection(
    model: pyo.ConcreteModel,
    problem: Problem,
    space: SearchSpace,
    itineraries: Itineraries,
    attractiveness: Floats,
) -> None:
    """Sell an itinerary only if its legs fly, and at most what it would win alone."""
    demand, total = problem.demand, attractiveness.sum(axis=2)
    size, shadow = demand.passengers[itineraries.market], demand.shadow[itineraries.market]
    alone = np.minimum(size * total / (1 + (1 - shadow) * total), problem.network.seats.max())
    legs = _legs(problem.network, itineraries)
    model.itinerary_selection = pyo.ConstraintList()
    for (itinerary, kind), booked in _grouped(model.passengers, 0, 1).items():
        for slot in legs[itinerary]:
            if not space.required[slot]:
                limit = alone.item(itinerary, kind) * model.operate[slot]
                model.itinerary_selection.add(pyo.quicksum(booked) <= limit)


def _timelines(model: pyo.ConcreteModel, network: Network) -> TimeSpace:
    """Return the time-space network, with a timeline for each fleet at each airport."""
    origin, destination = network.origin.tolist(), network.destination.tolist()
    busy, departures, arrivals = network.busy_periods.tolist(), [], []
    for (segment, period, fleet), fly in model.fly.items():
        departures.append(Event((fleet, origin[segment]), period, fly))
        arrivals.append(Event((fleet, destination[segment]), period + busy[segment], fly))
    return TimeSpace(departures, arrivals, day=network.periods)


def _indices(flags: Flags) -> list[tuple[int, ...]]:
    return list(map(tuple, np.argwhere(flags).tolist()))


def _grouped(variables: pyo.Var, *positions: int) -> dict[tuple[int, ...], list[Any]]:
    """Group the variables that agree on these parts of their index, in order."""
    groups = defaultdict(list)
    for index, variable in variables.items():
        groups[tuple(index[position] for position in positions)].append(variable)
    return groups


def _legs(network: Network, itineraries: Itineraries) -> Sequence[list[tuple[int, int]]]:
    return [
        [divmod(slot, network.periods) for slot in slots if slot != NONSTOP]
        for slots in np.c_[itineraries.first, itineraries.second].tolist()
    ]
