"""A timetable under search is held as the plain arrays that the compiled kernels take."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from headway.models.common.arrays import Flags, Floats, Integers
from headway.models.common.time_space import opening_stock
from headway.models.timetable.demand import NONSTOP
from headway.models.timetable.network import Timetable, aircraft_flows, aircraft_needed
from headway.models.timetable.passengers import Problem

NONE = -1
LEAVING, ARRIVING = 0, 1
LONGEST_CHAIN = 8  # flights that one move may push


class Market(NamedTuple):
    """This is all that is fixed about revenue. Attractiveness is a product of its factors."""

    origin: Integers  # by segment
    destination: Integers
    market_of: Integers  # by first and second segment, the last standing for a nonstop; or NONE
    shortest_lag: Integers  # by segment
    lags: Integers  # by segment: how many periods an onward flight may leave in
    leaving: Floats  # by segment, period and kind
    flying: Floats  # by segment and kind
    waiting: Floats  # by first segment, periods beyond the shortest lag, and kind
    selling: Floats  # by market, kind and class
    fares: Floats  # by market and class
    passengers: Floats  # by market and kind
    crowding: Floats  # by market and kind: 1 less the shadow


class Sales(NamedTuple):
    """These are the flights, their seats' prices, and what each market earns net of those."""

    segment: Integers  # by flight
    period: Integers
    price: Floats
    # Linked lists of the flights that leave an airport, or first offer a connection, in a period.
    head: Integers  # by LEAVING or ARRIVING, airport and period
    link: Integers  # by LEAVING or ARRIVING, and flight
    attractiveness: Floats  # by market and kind: of its open options
    revenue: Floats  # the same, weighed by their net fares
    cut_off: Floats  # the net fare below which an option is better closed
    # The itineraries of the flight last looked at.
    found: Integers  # a market and the other leg
    found_attractiveness: Floats  # by kind


class Journal(NamedTuple):
    """What a move has changed so far. Most are refused, and undoing one needs no pricing."""

    chain: Integers  # for each flight pushed: the flight, its old period and its new
    market: Integers  # for each booking
    sums: Floats  # that market's attractiveness and revenue before it, by kind


class Aircraft(NamedTuple):
    fleet: Integers  # by flight
    seats: Floats  # by flight
    busy: Integers  # by segment
    vacant: Flags  # by segment and period: a flight may move here
    flows: Integers  # by fleet, airport and period
    waiting: Integers  # by fleet and airport: those that must be there as the day begins
    spare: Integers  # by fleet
    users: Integers  # the flights of a fleet at an airport, between consecutive `users_from`
    users_from: Integers  # by fleet and airport, flattened


def market_arrays(problem: Problem) -> Market:
    network, demand = problem.network, problem.demand
    segments, routes = len(network.origin), demand.routes
    market_of = np.full((segments, segments + 1), NONE)
    market_of[routes.first, np.where(routes.second == NONSTOP, segments, routes.second)] = (
        routes.market
    )
    lags = demand.longest_lag - demand.shortest_lag + 1
    lag_minutes = (demand.shortest_lag[:, None] + np.arange(lags.max())) * network.period_minutes

    def by_kind(utility: ArrayLike) -> Floats:
        return np.asarray(np.exp(np.multiply.outer(utility, demand.convenience_weight)))

    return Market(
        origin=np.array(network.origin),
        destination=np.array(network.destination),
        market_of=market_of,
        shortest_lag=np.array(demand.shortest_lag),
        lags=lags,
        leaving=np.exp(demand.departure_utility * demand.convenience_weight).copy(),
        flying=by_kind(demand.utility_per_minute * network.block_minutes),
        waiting=by_kind(demand.utility_per_minute * lag_minutes + demand.utility_per_connection),
        selling=np.exp(demand.class_utility).copy(),
        fares=demand.fares.copy(),
        passengers=demand.passengers.copy(),
        crowding=(1 - demand.shadow).copy(),
    )


def sales_arrays(problem: Problem, timetable: Timetable, prices: Floats) -> Sales:
    """Return arrays with room for one flight more than the timetable, to try a new one in."""
    network, groups, flights = problem.network, problem.demand.passengers.shape, len(timetable) + 1
    return Sales(
        segment=np.r_[timetable.segment, 0],
        period=np.r_[timetable.period, 0],
        price=np.r_[prices, 0.0],
        head=np.full((2, len(network.airports), network.periods), NONE),
        link=np.full((2, flights), NONE),
        attractiveness=np.zeros(groups),
        revenue=np.zeros(groups),
        cut_off=np.zeros(groups),
        found=np.zeros((flights + 1, 2), np.int64),
        found_attractiveness=np.zeros((flights + 1, groups[1])),
    )


def empty_journal(sales: Sales) -> Journal:
    bookings, types = 2 * LONGEST_CHAIN * len(sales.found), sales.attractiveness.shape[1]
    chain = np.zeros((LONGEST_CHAIN, 3), np.int64)
    return Journal(chain, np.zeros(bookings, np.int64), np.zeros((bookings, types, 2)))


def aircraft_arrays(problem: Problem, timetable: Timetable) -> Aircraft:
    network = problem.network
    flows = aircraft_flows(network, timetable)
    ends = np.r_[network.origin[timetable.segment], network.destination[timetable.segment]]
    station = np.tile(timetable.fleet, 2) * len(network.airports) + ends
    order = station.argsort(kind="stable")
    return Aircraft(
        fleet=timetable.fleet.copy(),
        seats=network.seats[timetable.fleet].astype(float),
        busy=network.busy_periods,
        vacant=np.ascontiguousarray(network.may_depart & ~network.operated(timetable)),
        flows=flows,
        waiting=opening_stock(flows),
        spare=network.available - aircraft_needed(network, timetable),
        users=np.tile(np.arange(len(timetable)), 2)[order],
        users_from=np.searchsorted(station[order], np.arange(flows[:, :, 0].size + 1)),
    )
