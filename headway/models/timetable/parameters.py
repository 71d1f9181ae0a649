"""These are the timetable model's parameters."""

import datetime as dt
from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, NonNegativeInt, field_validator, model_validator

from headway.schemas.names import Names
from headway.schemas.strict import Strict

Method = Literal[
    "anneal",
    "direct",
    "heuristic-1",
    "heuristic-2",
    "heuristic-3",
    "heuristic-4",
    "heuristic-5",
    "heuristic-6",
    "heuristic-7",
    "baseline-0",
    "baseline-1",
    "baseline-2-a",
    "baseline-2-b",
    "baseline-3-a",
    "baseline-3-b",
]
TIME_OF_DAY = (
    *((0, -1), (4, -1.5), (6, 0), (8, 0.13), (12, 0.1)),
    *((17, 0.35), (19, 0.35), (22, 0), (24, -1)),
)


def _insist_on_rising_hours(points: tuple[tuple[float, float], ...]) -> None:
    hours = [hour for hour, _ in points]
    if hours != sorted(set(hours)) or hours[0] < 0 or hours[-1] > 24:
        raise ValueError("its hours should rise, from 0 to 24")


class FeatureParameters(Strict):
    carrier: str | None = None
    """The airline to plan for. By default, the only one in the inputs."""
    date: dt.date | None = None
    """The local day of `flights` to start from, by default the busiest. It dates the plan."""
    merge_with: str | None = None
    """A second airline in `flights`, whose segments, aircraft and passengers join the first's."""
    busiest_airports: int | None = Field(None, ge=2)
    """Keep only the flights among this many airports. By default, all."""
    fleet_seat_splits: tuple[int, ...] = ()
    """Seat counts at which each larger fleet begins. By default each aircraft type is a fleet."""
    fleet_size: Literal["needed", "tails"] = "needed"
    """Where `fleet` gives no count: the aircraft that today's timetable needs under these rules,
    or the tails that flew it."""
    fleet_reach: Literal["any", "range", "airports", "routes"] = "any"
    """A fleet may fly `any` segment, or only those within the `range` that it flies today, those
    in that range between its `airports` of today, or its `routes` of today."""
    unbalanced: Literal["drop", "refuse", "refleet"] = "drop"
    """Where today's flights cannot repeat daily: `drop` the fewest that mend it, `refuse`, or
    `refleet` a few so that fewer are dropped, and round times so that few aircraft are needed."""
    period_minutes: int = Field(15, ge=5, le=360)
    """Departures are this far apart on the clock. It must divide a day."""
    min_turn_minutes: int = Field(45, ge=0, le=720)
    """The least time from an aircraft's arrival to its next departure."""
    first_departure_hour: float = Field(6, ge=0, lt=24)
    """Flights leave from this local hour on, or at a time at which one leaves today."""
    last_departure_hour: float = Field(24, gt=0, le=24)
    """Flights leave before this local hour, with the same exception."""
    min_connection_minutes: int = Field(45, ge=0)
    """A passenger's shortest connection."""
    max_connection_minutes: int = Field(180, ge=0, le=720)
    """A passenger's longest connection."""
    max_circuity: float = Field(
        1.5, ge=1, title="Max detour", json_schema_extra={"unit": "times the direct distance"}
    )
    """The most that a one-stop itinerary flies, as a multiple of the direct distance."""
    utility_per_minute: float = Field(-0.00609, ge=-0.1, le=0)
    """Utility of each minute from first departure to last arrival."""
    utility_per_connection: float = Field(-2.95, ge=-20, le=0)
    """Utility of changing aircraft."""
    utility_per_dollar: float = Field(-0.00117, ge=-0.1, le=0)
    """Utility of each dollar of fare."""
    utility_by_hour: tuple[tuple[float, float], ...] = Field(TIME_OF_DAY, min_length=1)
    """Pairs of a local hour of departure and its utility, joined by straight lines."""
    utility_per_minute_off: float = Field(
        0, ge=-0.03, le=0, title="Utility of a minute off the preferred time"
    )
    """Schedule delay: the utility of each minute between a departure and the time that a passenger
    prefers. Below zero it splits each market by preferred time, in place of `utility_by_hour`."""
    preferred_band_hours: Literal[1, 2, 3, 4, 6] = Field(3, title="Band of preferred times")
    """Passengers whose preferred times lie in one band of this many hours choose together."""
    demand_by_hour: tuple[tuple[float, float], ...] = ()
    """Pairs of a local hour and how many prefer it, on any scale, joined by straight lines. By
    default, today's departures."""
    target_load_factor: float | None = Field(
        None, gt=0, lt=1, json_schema_extra={"unit": "fraction"}
    )
    """All markets are scaled alike until today's timetable fills this much of its seat-miles."""
    max_share: float = Field(
        0.9, gt=0, lt=1, title="Max market share", json_schema_extra={"unit": "fraction"}
    )
    """The largest observed share to which a market is calibrated."""
    shadow_fraction: float = Field(
        0, ge=0, lt=1, title="Shadow attractiveness", json_schema_extra={"unit": "fraction"}
    )
    """An itinerary's shadow attractiveness over its attractiveness. Zero is the logit model."""
    fare_spread: float = Field(0, ge=0, json_schema_extra={"unit": "standard deviations"})
    """K1: two fare classes lie this many standard deviations either side of the mean fare."""
    fare_sd_fraction: float = Field(
        0.3, ge=0, title="Variation of fares", json_schema_extra={"unit": "fraction"}
    )
    """The standard deviation of fares over their mean, where `markets` has no `fare_sd`."""
    business_share: float = Field(0.5, gt=0, lt=1, json_schema_extra={"unit": "fraction"})
    """K2: the fraction of each market that travels on business."""
    taste_contrast: float = Field(1, ge=1, le=5)
    """K3: business passengers weigh convenience this many times more, and fares this many times
    less. Leisure passengers do the reverse."""

    @field_validator("period_minutes")
    @classmethod
    def _divides_a_day(cls, minutes: int) -> int:
        if 1440 % minutes:
            raise ValueError("it should divide a day's 1440 minutes, as 15, 30 and 60 do")
        return minutes

    @field_validator("fleet_seat_splits")
    @classmethod
    def _rises(cls, splits: tuple[int, ...]) -> tuple[int, ...]:
        if any(low >= high for low, high in pairwise((0, *splits))):
            raise ValueError("it should be seat counts in rising order, as in [135, 170]")
        return splits

    @field_validator("utility_by_hour")
    @classmethod
    def _follows_the_clock(
        cls, points: tuple[tuple[float, float], ...]
    ) -> tuple[tuple[float, float], ...]:
        _insist_on_rising_hours(points)
        if any(abs(utility) > 20 for _, utility in points):
            raise ValueError("its utilities should lie between -20 and 20")
        return points

    @field_validator("demand_by_hour")
    @classmethod
    def _is_a_profile(
        cls, points: tuple[tuple[float, float], ...]
    ) -> tuple[tuple[float, float], ...]:
        if points:
            _insist_on_rising_hours(points)
            if min(count for _, count in points) < 0 or not any(count for _, count in points):
                raise ValueError("its numbers of passengers should be at least 0, and not all 0")
        return points

    @model_validator(mode="after")
    def _ranges_run_forwards(self) -> Self:
        if self.first_departure_hour >= self.last_departure_hour:
            raise ValueError("first_departure_hour should be before last_departure_hour")
        if self.min_connection_minutes > self.max_connection_minutes:
            raise ValueError("min_connection_minutes should not exceed max_connection_minutes")
        return self


class RuleParameters(FeatureParameters):
    max_move_minutes: int | None = Field(None, ge=0, le=720)
    """How far a flight may move from its scheduled time today. By default, any distance."""
    cost_per_change: float = Field(0, ge=0, json_schema_extra={"unit": "dollars a day"})
    """The cost of each flight that is new, or has another time or fleet than today."""
    pinned_flights: Names = ()
    """These keep today's time and fleet. Each is a `flight_number` or a `flight_id`."""
    pin_through_flights: bool = Field(False, title="Through flights are pinned")
    """Whether to pin every leg that shares its `flight_number` with another, so that a through
    flight's stops and fleet stay as they are."""
    min_spacing_minutes: int = Field(0, ge=0, le=720)
    """The least time between departures on a route, or today's least there if that is less."""
    keep_peaks: bool = Field(False, title="Airports keep to today's peaks")
    """No airport has more departures or arrivals in 30 or 60 minutes, or more aircraft on the
    ground, than at its peak today. Its `airport_limits` or `max_on_ground` take their place."""
    max_on_ground: dict[str, NonNegativeInt] = {}
    """The most aircraft on the ground at once, day or night, by airport, as in `{SEA: 32}`."""


class MethodParameters(RuleParameters):
    method: Method = "anneal"
    """`anneal`, `direct`, `heuristic-1` to `heuristic-7`, or `baseline-` and one of `0`, `1`,
    `2-a`, `2-b`, `3-a` and `3-b`."""
    clean_slate: bool = False
    """Start from nothing, even though there is a timetable today."""
    refleet: bool = Field(True, title="Fleets may change")
    """Whether `anneal` may change which fleets fly a segment."""
    frequency_delta: int = Field(
        0,
        ge=0,
        le=20,
        title="Change allowed on a segment",
        json_schema_extra={"unit": "flights a day"},
    )
    """Each segment may gain or lose this many daily flights. Baselines keep today's."""
    hubs: Names = ()
    """The hubs of baseline 3, `connectivity` and the figures. By default, the three busiest."""
    phase_one_share: float = Field(0.5, gt=0, lt=1, json_schema_extra={"unit": "fraction"})
    """The share of the time limit that a heuristic's Phase I may take."""
    warm_start: bool = False
    """Whether `direct` and baselines 2 and 3 first solve the narrower baselines, in turn."""
    restarts: int = Field(3, ge=1, le=100)
    """Independent runs of `anneal`, of which the best is polished."""
    seed: int = Field(0, ge=0)
    """Fixes the random numbers."""
    max_memory_gb: float = Field(4, gt=0, title="Max memory", json_schema_extra={"unit": "GB"})
    """A method whose MILP would need more says so, and is not tried."""

    @property
    def is_baseline(self) -> bool:
        return self.method.startswith("baseline")

    @model_validator(mode="after")
    def _options_agree(self) -> Self:
        if not self.refleet and (self.method != "anneal" or self.frequency_delta):
            raise ValueError("refleet: false needs method: anneal and frequency_delta: 0")
        if self.max_move_minutes is not None and self.frequency_delta:
            raise ValueError(
                "max_move_minutes needs frequency_delta: 0, since a flight could otherwise move "
                "any distance by being cancelled and added"
            )
        return self


class FollowUpParameters(Strict):
    reprice: bool = True
    """Whether to find where each plan's gain comes from, and price it under other assumptions."""


class Parameters(FollowUpParameters, MethodParameters):
    merged_timetable: Literal["new", "fixed"] = "new"
    """Plan a merged airline as one, or keep the timetables that `method` gives each alone."""
    cost_reduction: float = Field(0, ge=0, lt=1, json_schema_extra={"unit": "fraction"})
    """The fraction by which every flight's cost falls, as after a merger."""
    horizon_days: int = Field(1, ge=1, le=31)
    """The published `flights` repeat the timetable for this many days, as `crew` needs."""
