"""These are the network model's parameters."""

from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, model_validator

from headway.schemas.names import Names
from headway.schemas.strict import Strict


class InventoryParameters(Strict):
    carrier: Names | None = Field(None, min_length=1)
    """An airline, a list to plan as one network, or `all`. By default, all in `flights`."""
    co2e_per_co: float = Field(1.57, ge=0, title="CO2e of carbon monoxide")
    """Tonnes of CO2e for a tonne of carbon monoxide."""
    co2e_per_hc: float = Field(84, ge=0, title="CO2e of hydrocarbons")
    """Tonnes of CO2e for a tonne of unburnt hydrocarbons."""
    co2e_per_nox: float = Field(298, ge=0, title="CO2e of NOx")
    """Tonnes of CO2e for a tonne of NOx. The default is the paper's, and is really that of N2O."""


class FeatureParameters(InventoryParameters):
    demand_from: Literal["markets", "flights", "traffic"] = Field("markets", title="Demand from")
    """Passengers are the nonstop demand in `markets`, as in the paper. Or they are those on each
    leg flown today: its `flights`' seats at `load_factor_today`, or its count in `traffic`."""
    load_factor_today: float = Field(
        0.85, gt=0, le=1, title="Load factor today", json_schema_extra={"unit": "fraction"}
    )
    """The fraction of today's seats that are filled, where passengers come from `flights`."""
    range_from: Literal["cruise", "flown"] | None = None
    """A type's range, unless `fleet` gives it: the longest leg that it has `flown`, or its last row
    in `cruise`. By default `cruise` with demand from `markets`, and otherwise `flown`."""
    period_days: int = Field(92, ge=1, le=366)
    """The days to plan for. Demand, fleet hours and today's flights are scaled to them."""
    demand_threshold: float = Field(100, ge=0, json_schema_extra={"unit": "passengers a day"})
    """Two airports may be joined if more than this many passengers a day go either way."""
    utilisation: Literal["fleet", "aircraft", "mean"] = "fleet"
    """A type's daily hours: its `fleet`'s mean on its busiest day, any one `aircraft`'s most, or
    its `mean` over all days, so that each type flies about as much as today."""

    @property
    def is_like_for_like(self) -> bool:
        """Whether a plan has today's legs and passengers, so that its totals compare."""
        return self.demand_from != "markets"


class Parameters(FeatureParameters):
    passenger_value: float = Field(
        50, ge=0, title="Value of the passenger term", json_schema_extra={"unit": "dollars"}
    )
    """V: dollars for each unit of the passenger term."""
    passenger_term: Literal["printed", "per_mile"] = "printed"
    """Passengers divided by miles, as `printed` in the paper, or times miles, `per_mile` flown."""
    carbon_price: float = Field(50, ge=0, json_schema_extra={"unit": "dollars a tonne"})
    """G: dollars for a tonne of CO2e."""
    count_operating_cost: bool = False
    """Whether the objective also pays for each flight's operating cost."""
    passenger_rule: Literal["accessibility", "all"] = "accessibility"
    """A leg carries more or fewer than its demand by its origin's `accessibility`, as in the paper,
    or `all` of its demand and no more."""
    load_factor: float = Field(
        0.85, gt=0, le=1, title="Max load factor", json_schema_extra={"unit": "fraction"}
    )
    """The largest fraction of a leg's seats that may be filled."""
    min_demand_served: float = Field(0, ge=0, le=1, json_schema_extra={"unit": "fraction"})
    """The least fraction of the legs' demand to carry. Passengers above demand do not count."""
    max_movements_per_day: dict[str, NonNegativeFloat] = {}
    """Limits on take-offs plus landings, by airport, as in `{ORD: 600}`."""
    min_leg_flights_per_day: float = Field(0, ge=0, title="Least flights a day on a leg")
    """Each leg keeps this many flights, or today's if it has fewer."""
    min_airport_flights_per_day: float = Field(0, ge=0, title="Least departures a day")
    """Each airport keeps this many departures, or today's if it has fewer."""
    max_leg_change: float | None = Field(None, ge=0, json_schema_extra={"unit": "fraction"})
    """The fraction of today's flights that a leg may gain or lose. No new route then opens."""
    max_airport_change: float | None = Field(None, ge=0, json_schema_extra={"unit": "fraction"})
    """The fraction of today's departures that an airport may gain or lose."""
    keep_type_airports: bool = Field(False, title="Types keep to their airports")
    """Whether each aircraft type flies only between airports that it serves today."""
    method: Literal["anneal", "direct"] = "anneal"
    """Round the relaxation and `anneal` it, or give the whole model `direct` to the solver."""
    seed: int = Field(0, ge=0, lt=2**31)
    """Fixes the search's random numbers."""

    @model_validator(mode="after")
    def _values_something(self) -> Self:
        if self.passenger_value == self.carbon_price == 0 and not self.count_operating_cost:
            raise ValueError("give passenger_value or carbon_price a value above 0")
        return self
