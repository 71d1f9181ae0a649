"""The instance is reconciled with the input tables, by code that the features do not use."""

import dask
import numpy as np
import pandas as pd

from headway.models.contract import Balance, InputTables
from headway.models.transit.features.instance import Instance
from headway.models.transit.parameters import FeatureParameters

# Riders' times are never allowed to fall along a line, which can lengthen one a little.
RIDERS_TIMES_TOLERANCE = 0.05


def reconcile(
    tables: InputTables, parameters: FeatureParameters, instance: Instance
) -> list[Balance]:
    demand = (
        _passengers(tables, instance)
        if "trips" in tables
        else _residents(tables, parameters, instance)
    )
    roads = [_road_times(tables, instance)] if "road_times" in tables else []
    return [demand, *_service(tables["feed"].compute(), instance), *roads]


def _road_times(tables: InputTables, instance: Instance) -> Balance:
    """Each observation is set against its own link's time, in every period of its hour."""
    assert instance.observed is not None
    clock, rows = instance.clock, tables["road_times"].compute()
    middles = clock.start_minute + clock.period_minutes * (np.arange(clock.periods) + 0.5)
    periods = pd.DataFrame({"period": range(clock.periods), "hour": middles // 60 % 24})
    used = rows.merge(periods.astype(int), on="hour")
    kept = instance.observed[used["period"], instance.graph.links.get_indexer(used["link"])]
    # Were times given to the wrong links or periods, a plain total would still agree.
    is_own = np.isclose(kept, used["seconds"].to_numpy(float) / 60)
    given = float(used["seconds"].sum()) / 60
    return Balance("observed minutes on the roads, over all periods", given, kept[is_own].sum())


def _residents(tables: InputTables, parameters: FeatureParameters, instance: Instance) -> Balance:
    hours = (instance.clock.end_minute - instance.clock.start_minute) / 60
    people = float(tables["places"]["population"].sum().compute())
    given = people * parameters.gravity.trips_per_person_hour * hours
    kept = instance.markets.trips["default"].sum()
    return Balance("residents' trips, before any fitting", given, kept, instance.markets.left_out)


def _passengers(tables: InputTables, instance: Instance) -> Balance:
    trips, clock = tables["trips"], instance.clock
    weights = trips["trips"].fillna(1.0)
    is_outside = (
        trips["time"] - clock.start_minute
    ) % 1440 >= clock.end_minute - clock.start_minute
    given, outside, dates = dask.compute(
        weights.sum(), weights[is_outside].sum(), trips["date"].nunique()
    )
    days = max(int(dates), 1)
    left_out = {"outside the modelled hours": outside / days, **instance.markets.left_out}
    kept = instance.markets.trips["default"].sum()
    return Balance("passengers' trips a day, before any scaling", given / days, kept, left_out)


def _service(feed: pd.DataFrame, instance: Instance) -> list[Balance]:
    clock, lines = instance.clock, instance.lines
    calls = feed.sort_values("stop_sequence").groupby("trip_id")
    leaves = calls["departure_seconds"].first().astype(float) / 60
    ends = calls["arrival_seconds"].last().astype(float) / 60
    to_last_call = calls["departure_seconds"].last().astype(float) / 60 - leaves
    runs = (calls.size() > 1) & (leaves < clock.end_minute) & (ends > clock.start_minute)

    kept = lines.trips[lines.trips["trip_id"].isin(runs.index[runs])]
    usual = kept[kept["pattern"] == 0]
    return [
        Balance("vehicle trips", len(runs), len(kept), {"not running then": int((~runs).sum())}),
        Balance(
            "running minutes of those trips",
            (ends - leaves)[runs].sum(),
            lines.table["minutes"].to_numpy()[kept["line"]].sum(),
        ),
        Balance(
            "riders' minutes from end to end of each line",
            usual["trip_id"].map(to_last_call).groupby(usual["line"]).median().sum(),
            lines.calls.groupby("line")["minutes"].last().sum(),
            tolerance=RIDERS_TIMES_TOLERANCE,
        ),
    ]
