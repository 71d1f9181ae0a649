"""One network's carriers, airports and demand are selected from the inputs."""

from __future__ import annotations

from typing import TYPE_CHECKING

import dask
import pandas as pd

from headway.models.contract import InputTables
from headway.models.network.features.accessibility import POSITION
from headway.models.network.features.notes import some
from headway.models.network.parameters import FeatureParameters
from headway.models.network.tables import ENDS
from headway.schemas.errors import InputError, StudyError, suggestion

if TYPE_CHECKING:
    import dask.dataframe as dd


def of_carriers(
    tables: InputTables, parameters: FeatureParameters
) -> tuple[dd.DataFrame, dd.DataFrame | None]:
    """Return the flights that were not cancelled, and `markets` or `traffic` if either is used."""
    flights, source = tables["flights"], parameters.demand_from
    if source not in tables:
        raise StudyError(
            f"inputs: give '{source}', or set demand_from: flights to take each leg's passengers "
            "from its seats."
        )
    flights, markets = flights[~flights["cancelled"].fillna(False)], tables[source]
    flying, selling = (
        sorted(codes.dropna())
        for codes in dask.compute(flights["carrier"].unique(), markets["carrier"].unique())
    )
    asked = list(parameters.carrier or ())
    if asked == ["all"] or (source == "flights" and not asked):
        return flights, None if source == "flights" else markets
    for code in asked:
        if code not in (flying or selling):
            table, known = ("flights", flying) if flying else (source, selling)
            raise StudyError(f"carrier: '{code}' is not in {table}. {suggestion(code, known)}")
    carriers = asked or flying or selling[:1]
    if not asked and not flying and len(selling) > 1:
        raise StudyError(
            f"the flights name no carrier, and {source} has several. Set the parameter carrier to "
            f"one of {some(selling)}, or to all."
        )
    if not set(carriers) & set(selling):
        raise InputError(
            f"it has no demand for {some(carriers)}, only for {some(selling)}. Use the same "
            "airline codes as in flights.",
            source,
        )
    if flying:
        flights = flights[flights["carrier"].isin(carriers)]
    return flights, None if source == "flights" else markets[markets["carrier"].isin(carriers)]


def airports_flown(flights: dd.DataFrame, tables: InputTables) -> pd.DataFrame:
    codes = sorted(set(flights[ENDS].drop_duplicates().compute().to_numpy().ravel()))
    if not codes:
        raise InputError("every flight is cancelled. Give flights that were flown.", "flights")
    airports = tables["airports"]
    places: pd.DataFrame = airports[airports["airport"].isin(codes)].compute().set_index("airport")
    if unknown := [code for code in codes if code not in places.index]:
        raise InputError(
            f"the positions of {some(unknown)} are not known. Give them in an input 'airports'."
        )
    return places.loc[codes, POSITION]


def daily_demand(markets: dd.DataFrame, places: pd.DataFrame, table: str) -> pd.Series[float]:
    """Return passengers a day by origin and destination, among these airports."""
    codes = list(places.index)
    inside = markets[markets["origin"].isin(codes) & markets["destination"].isin(codes)]
    daily: pd.Series[float] = inside.compute().groupby(ENDS)["passengers_per_day"].sum()
    if not daily.any():
        raise InputError(
            f"it has no demand among the airports flown ({some(codes)}). Use the same airport "
            "codes as in flights.",
            table,
        )
    return daily
