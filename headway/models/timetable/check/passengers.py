"""Check that a plan's passengers can be carried, and that no other booking would earn more.

Itineraries are found again from the published flights. The flights' `seat_value` then gives a
bound on revenue, by Lagrangian duality, which the plan must reach.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from headway.models.timetable.features.instance import Instance
from headway.models.timetable.parameters import Parameters

PASSENGER_TOLERANCE = 1e-3
REVENUE_TOLERANCE = 1e-6
GROUP = ["origin", "destination", "passenger_type", "preferred_hour"]
ANY_HOUR = -1  # This stands for the preferred hour where markets are not split by it.
OPTION = [*GROUP, "first_flight", "second_flight", "fare_class"]


def passenger_faults(
    instance: Instance, parameters: Parameters, flights: pd.DataFrame, trips: pd.DataFrame
) -> Iterator[str]:
    offers = find_offers(instance, parameters, flights)
    if "preferred_hour" not in trips:
        trips = trips.assign(preferred_hour=ANY_HOUR)
    booked = trips.fillna({"second_flight": ""}).merge(
        offers, "left", OPTION, suffixes=("_paid", "")
    )
    if booked["attractiveness"].isna().any() or booked.duplicated(OPTION).any():
        yield "passengers take an itinerary that is not on offer, or one listed twice"
        return
    if not np.allclose(booked["fare_paid"], booked["fare"]) or (booked["passengers"] < 0).any():
        yield "an itinerary has the wrong fare, or fewer than no passengers"

    legs = booked.melt("passengers", ["first_flight", "second_flight"], value_name="flight")
    loads = legs.groupby("flight")["passengers"].sum().reindex(flights.index, fill_value=0.0)
    for flight in flights.index[loads > flights["seats"] + PASSENGER_TOLERANCE]:
        yield f"flight {flight} has more passengers than seats"
    for flight in flights.index[(loads - flights["passengers"]).abs() > PASSENGER_TOLERANCE]:
        yield f"flight {flight} does not state its load"

    carried = booked.groupby(GROUP)["passengers"].transform("sum")
    attracted = booked["attractiveness"] * (booked["size"] - (1 - booked["shadow"]) * carried)
    too_many = booked[booked["passengers"] > attracted + PASSENGER_TOLERANCE]
    for market in (too_many["origin"] + "-" + too_many["destination"]).unique():
        yield f"more passengers fly {market} than would choose to"

    revenue, bound = booked["fare"] @ booked["passengers"], _most_revenue(offers, flights)
    if bound - revenue > REVENUE_TOLERANCE * max(bound, 1e3):
        yield f"its revenue of {revenue:,.2f} is not shown to be the most, {bound:,.2f}"


def find_offers(instance: Instance, parameters: Parameters, flights: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each itinerary, kind of passenger and class, with its attractiveness.

    Passengers connect only between flights of one `carrier`.
    """
    offers = _journeys(instance, parameters, flights).merge(
        _fares(instance), on=["origin", "destination"]
    )
    convenience = (
        _timing(instance, parameters, offers)
        + parameters.utility_per_minute * offers["minutes"]
        + parameters.utility_per_connection * (offers["second_flight"] != "")
    )
    contrast = parameters.taste_contrast
    weights = {"all": 1, "business": contrast, "leisure": 1 / contrast}
    weight = offers["passenger_type"].map(weights).astype(float)
    utility = weight * convenience + parameters.utility_per_dollar / weight * offers["fare"]
    return offers.assign(attractiveness=np.exp((utility - offers["outside_utility"]).astype(float)))


def _timing(instance: Instance, parameters: Parameters, offers: pd.DataFrame) -> "pd.Series[float]":
    """Return the utility of each offer's time of day, to the passengers that it is offered to."""
    if not parameters.utility_per_minute_off:
        hours, utilities = np.array(parameters.utility_by_hour).T
        return pd.Series(np.interp(offers["local"] / 60, hours, utilities), offers.index)
    wishes, network = np.arange(1440) + 0.5, instance.network
    if parameters.demand_by_hour:
        hours, counts = np.array(parameters.demand_by_hour).T
        people = np.interp(wishes, 60 * hours, counts)
    elif instance.today is None:
        opens, closes = 60 * parameters.first_departure_hour, 60 * parameters.last_departure_hour
        people = 1.0 * ((opens <= wishes) & (wishes < closes))
    else:
        leaves = instance.today.period * parameters.period_minutes
        offsets = network.utc_offset_minutes[network.origin[instance.today.segment]]
        people = np.histogram((leaves + offsets) % 1440, np.arange(1441))[0]
    utility = pd.Series(0.0, offers.index)
    for hour in offers["preferred_hour"].unique():
        band = slice(60 * hour, 60 * (hour + parameters.preferred_band_hours))
        theirs = offers["preferred_hour"] == hour
        times, which = np.unique(offers["local"][theirs], return_inverse=True)
        off = np.abs((times[:, None] - wishes[band] + 720) % 1440 - 720).clip(max=360)
        each = np.exp(parameters.utility_per_minute_off * off)
        utility[theirs] = np.log(np.average(each, axis=1, weights=people[band]))[which]
    return utility


def _journeys(instance: Instance, parameters: Parameters, flights: pd.DataFrame) -> pd.DataFrame:
    legs = flights[["carrier", "origin", "destination", "leaves", "local", "block"]].reset_index()
    nonstops = legs.assign(first_flight=legs["flight_id"], second_flight="", minutes=legs["block"])
    pairs = legs.merge(
        legs,
        left_on=["carrier", "destination"],
        right_on=["carrier", "origin"],
        suffixes=("", "_on"),
    )
    wait = (pairs["leaves_on"] - pairs["leaves"] - pairs["block"]) % 1440
    pairs = pairs.assign(minutes=pairs["block"] + wait + pairs["block_on"])
    pairs = pairs[
        wait.between(parameters.min_connection_minutes, parameters.max_connection_minutes)
    ]
    airports, miles = pd.Index(instance.network.airports), instance.network.miles
    start, stop, end = (
        airports.get_indexer(pd.Index(pairs[each]))
        for each in ("origin", "destination", "destination_on")
    )
    pairs = pairs[
        miles[start, stop] + miles[stop, end] <= parameters.max_circuity * miles[start, end]
    ]
    onestops = pairs.assign(
        destination=pairs["destination_on"],
        first_flight=pairs["flight_id"],
        second_flight=pairs["flight_id_on"],
    )
    columns = ["origin", "destination", "first_flight", "second_flight", "local", "minutes"]
    return pd.concat([nonstops[columns], onestops[columns]])


def _fares(instance: Instance) -> pd.DataFrame:
    demand, codes = instance.demand, np.array(instance.network.airports)
    hours = np.array(demand.preferred_hours or [ANY_HOUR])
    market, kind, fare_class = np.indices(
        (*demand.passengers.shape, len(demand.fare_classes))
    ).reshape(3, -1)
    return pd.DataFrame(
        {
            "origin": codes[demand.origin[market]],
            "destination": codes[demand.destination[market]],
            "passenger_type": np.array(demand.passenger_types)[kind // len(hours)],
            "preferred_hour": hours[kind % len(hours)],
            "fare_class": np.array(demand.fare_classes)[fare_class],
            "fare": demand.fares[market, fare_class],
            "size": demand.passengers[market, kind],
            "shadow": demand.shadow[market, kind],
            "outside_utility": demand.outside_utility[market, kind],
        }
    )


def _most_revenue(offers: pd.DataFrame, flights: pd.DataFrame) -> float:
    """Return a Lagrangian bound on revenue, in which seats are priced instead of limited.

    Each market then does best to open the few options that have the highest net fares.
    """
    prices = flights["seat_value"].clip(lower=0).fillna(0)
    onward = offers["second_flight"].map(prices).astype(float).fillna(0)
    net = offers["fare"] - offers["first_flight"].map(prices).astype(float) - onward
    options = offers.assign(net=net, revenue=net * offers["attractiveness"]).sort_values(
        "net", ascending=False
    )
    opened = options.groupby(GROUP)[["attractiveness", "revenue"]].cumsum()
    earned = (
        options["size"]
        * opened["revenue"]
        / (1 + (1 - options["shadow"]) * opened["attractiveness"])
    )
    by_market = options.assign(earned=earned).groupby(GROUP)["earned"].max().clip(lower=0)
    return float(by_market.sum() + prices @ flights["seats"])
