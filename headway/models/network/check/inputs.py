"""The instance is reconciled with the input tables, by code that the features do not use."""

from collections.abc import Iterator
from io import BytesIO

import numpy as np
import pandas as pd

from headway.models.contract import Balance, InputTables
from headway.models.network.features.instance import Instance
from headway.models.network.parameters import FeatureParameters

ENDS = ["origin", "destination"]
PAIRING = ["aircraft_type", "engine"]
TIMES = ["departure_utc", "arrival_utc", "taxi_out", "air_minutes", "taxi_in"]
# The instance's times are means by leg, type and airport, so they agree with the flights roughly.
FITTED_TIMES_TOLERANCE = 0.2


def reconcile(
    tables: InputTables, parameters: FeatureParameters, instance: Instance
) -> list[Balance]:
    flights = tables["flights"][["flight_id", "carrier", "cancelled", *TIMES]].compute()
    flown = flights[~flights["cancelled"].fillna(False)]
    source, own = parameters.demand_from, flown
    markets = flown if source == "flights" else tables[source].compute()
    carriers = parameters.carrier or tuple(flown["carrier"].dropna().unique())
    if carriers and carriers != ("all",):
        markets = markets[markets["carrier"].isin(carriers)]
        own = flown[flown["carrier"].isin(carriers)] if flown["carrier"].notna().any() else flown
    kept = pd.read_parquet(BytesIO(instance.inventory), columns=["flight_id", *ENDS, *PAIRING])
    left_out = {"cancelled": len(flights) - len(flown), "other carriers": len(flown) - len(own)}
    if source == "flights":
        passengers = _passengers_on_seats(kept, parameters, instance)
    elif source == "traffic":
        passengers = _traffic(markets, kept, parameters, instance)
    else:
        passengers = _passengers(markets, parameters, instance)
    return [
        Balance("flights", len(flights), len(kept), left_out),
        passengers,
        *_block_hours(own.merge(kept, on="flight_id"), instance),
    ]


def _passengers_on_seats(
    flights: pd.DataFrame, parameters: FeatureParameters, instance: Instance
) -> Balance:
    """Total the passengers from the seats flown, on the legs whose seats are not estimates."""
    seated = flights.merge(instance.fleet[[*PAIRING, "seats"]], "left", PAIRING)
    by_leg = seated.groupby(ENDS)["seats"].agg(["sum", "count", "size"]).reset_index()
    legs = by_leg[by_leg["count"] == by_leg["size"]].merge(instance.legs, on=ENDS)
    filled = parameters.load_factor_today * legs["sum"] / legs["size"] * legs["flights_today"]
    what = "passengers in the period, on legs whose aircraft are all known"
    return Balance(
        what, float(np.floor(filled.round(6)).sum()), legs["demand"].sum(), tolerance=1e-3
    )


def _traffic(
    traffic: pd.DataFrame, flights: pd.DataFrame, parameters: FeatureParameters, instance: Instance
) -> Balance:
    daily = traffic.groupby(ENDS)["passengers_per_day"].sum()
    amounts = (daily * parameters.period_days).round()
    is_flown = amounts.index.isin(pd.MultiIndex.from_frame(flights[ENDS]))
    kept, dropped = (
        legs.set_index(ENDS)["demand"].reindex(amounts.index[is_flown]).sum()
        for legs in (instance.legs, instance.dropped_legs)
    )
    left_out = {"not flown": amounts[~is_flown].sum(), "beyond every aircraft's range": dropped}
    return Balance("passengers of traffic in the period", amounts.sum(), kept, left_out)


def _passengers(
    markets: pd.DataFrame, parameters: FeatureParameters, instance: Instance
) -> Balance:
    pairs = markets.groupby(ENDS, as_index=False)[["passengers_per_day"]].sum()
    amounts = (pairs["passengers_per_day"] * parameters.period_days).round()
    is_flown = pairs[ENDS].isin(list(instance.airports.index)).all(axis="columns")
    ends = list(zip(pairs["origin"], pairs["destination"], strict=True))
    over = pairs["passengers_per_day"] > parameters.demand_threshold
    busy = {frozenset(each) for each, is_over in zip(ends, over, strict=True) if is_over}
    is_busy = np.array([frozenset(each) in busy for each in ends])
    left_out = {
        "an airport has no flights": amounts[~is_flown].sum(),
        "under demand_threshold": amounts[is_flown & ~is_busy].sum(),
        "beyond every aircraft's range": instance.dropped_legs["demand"].sum(),
    }
    return Balance(
        "passengers in the period", amounts.sum(), instance.legs["demand"].sum(), left_out
    )


def _block_hours(flights: pd.DataFrame, instance: Instance) -> Iterator[Balance]:
    legs = instance.legs[ENDS].assign(leg=np.arange(len(instance.legs)))
    fleet = instance.fleet[PAIRING].assign(pairing=np.arange(len(instance.fleet)))
    flights = flights.merge(legs, on=ENDS).merge(fleet, on=PAIRING)
    if flights.empty:
        return
    scheduled = (flights["arrival_utc"] - flights["departure_utc"]).dt.total_seconds() / 60
    taxi = flights["taxi_out"].fillna(19) + flights["taxi_in"].fillna(7)
    minutes = taxi + flights["air_minutes"].fillna(np.maximum(scheduled - taxi, scheduled / 2))
    modelled = instance.block_hours[flights["leg"], flights["pairing"]]
    what = "block hours of today's flights on the plan's legs, to within a fifth"
    yield Balance(what, minutes.sum() / 60, modelled.sum(), tolerance=FITTED_TIMES_TOLERANCE)
