"""A timetable's passengers and money are broken down, as in the thesis's Tables 3.4 to 3.8."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from headway.models.timetable.demand import NONSTOP
from headway.models.timetable.features.instance import Instance
from headway.models.timetable.network import aircraft_needed
from headway.models.timetable.passengers import Priced, flights_of


def break_down(
    instance: Instance, priced: Priced, hubs: Collection[int]
) -> dict[str, pd.DataFrame]:
    """Return this timetable's part of each table that sets timetables side by side."""
    trips = _trips(instance, priced, hubs)
    return {
        "comparison": _totals(instance, priced, trips),
        "connectivity": _connectivity(trips),
        "airport_revenue": trips.groupby("airport", as_index=False)[
            ["passengers", "revenue"]
        ].sum(),
        "sales": _sales(instance, priced),
    }


def _trips(instance: Instance, priced: Priced, hubs: Collection[int]) -> pd.DataFrame:
    """Return one row for each itinerary on offer."""
    network, demand, itineraries = instance.network, instance.demand, priced.itineraries
    market, nonstop = itineraries.market, itineraries.second == NONSTOP
    kinds = np.array(["hub" if at in hubs else "spoke" for at in range(len(network.airports))])
    first, _ = flights_of(network, priced.timetable, itineraries)
    stop = network.destination[priced.timetable.segment[first]]
    via = np.where(nonstop, "-", "-" + kinds[stop] + "-")
    return pd.DataFrame(
        {
            "airport": np.array(network.airports)[demand.origin[market]],
            "route": kinds[demand.origin[market]] + via + kinds[demand.destination[market]],
            "nonstop": nonstop,
            "seats": np.where(nonstop, network.seats[priced.timetable.fleet[first]], np.nan),
            "passengers": priced.passengers.sum(axis=(1, 2)),
            "revenue": (priced.passengers.sum(axis=1) * demand.fares[market]).sum(axis=1),
        }
    )


def _totals(instance: Instance, priced: Priced, trips: pd.DataFrame) -> pd.DataFrame:
    nonstop, connecting = trips[trips["nonstop"]], trips[~trips["nonstop"]]
    row = {
        "profit": priced.profit,
        "revenue": priced.revenue,
        "nonstop_revenue": nonstop["revenue"].sum(),
        "connecting_revenue": connecting["revenue"].sum(),
        "operating_cost": priced.costs.sum(),
        "nonstop_passengers": nonstop["passengers"].sum(),
        "connecting_passengers": connecting["passengers"].sum(),
        "flights_per_day": len(priced.timetable),
        "aircraft_used": aircraft_needed(instance.network, priced.timetable).sum(),
        "load_factor": priced.load_factor,
    }
    return pd.DataFrame([row])


def _connectivity(trips: pd.DataFrame) -> pd.DataFrame:
    routes = trips.groupby("route")
    sums = routes[["seats", "passengers", "revenue"]].sum(min_count=1)
    return pd.concat([routes.size().rename("itineraries"), sums], axis=1).reset_index()


def _sales(instance: Instance, priced: Priced) -> pd.DataFrame:
    demand = instance.demand
    by_band = (len(demand.passenger_types), demand.bands)
    booked = priced.passengers.reshape(-1, *by_band, len(demand.fare_classes)).sum(axis=2)
    sold = booked.sum(axis=0)
    revenue = (booked * demand.fares[priced.itineraries.market][:, None]).sum(axis=0)
    index = pd.MultiIndex.from_product(
        [demand.passenger_types, demand.fare_classes], names=["passenger_type", "fare_class"]
    )
    share = sold / demand.passengers.reshape(-1, *by_band).sum(axis=(0, 2))[:, None]
    columns = {"passengers": sold.ravel(), "share": share.ravel(), "revenue": revenue.ravel()}
    return pd.DataFrame(columns, index).reset_index()
