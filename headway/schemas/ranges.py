"""A study varies a value over a range, in even steps or by sampling it."""

import calendar
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from headway.schemas.strict import Strict, parse

MAX_POINTS = 200_000


class Range(Strict):
    """Evenly spaced values of a swept parameter."""

    start: Decimal
    """The first value."""
    stop: Decimal
    """The last value, if a step lands on it."""
    step: Decimal = Field(Decimal(1), gt=0)
    """The distance between values."""

    @model_validator(mode="after")
    def _has_a_usable_length(self) -> Self:
        if self.stop < self.start:
            raise ValueError("stop should not be below start")
        if (self.stop - self.start) / self.step >= MAX_POINTS:
            raise ValueError(f"a study may have at most {MAX_POINTS:,} points")
        return self

    def values(self) -> list[float]:
        count = int((self.stop - self.start) / self.step) + 1
        exact = (self.start + index * self.step for index in range(count))
        return [int(value) if value == int(value) else float(value) for value in exact]


class DateRange(Strict):
    """Evenly spaced days."""

    start: date
    """The first day."""
    stop: date
    """The last day, if a step lands on it."""
    step: int | str = "1d"
    """The distance between days: a number of days, or as in `2w`, `1m` or `1y`."""

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if not re.fullmatch(r"[1-9]\d*[dwmy]?", str(self.step)):
            raise ValueError("step should be in days, weeks, months or years, as in 1d, 2w or 1m")
        if self.stop < self.start:
            raise ValueError("stop should not be before start")
        return self

    def values(self) -> list[str]:
        """Each day is counted from the first, so that monthly steps from the 31st do not drift."""
        step = str(self.step)
        size, unit = (int(step), "d") if step.isdigit() else (int(step[:-1]), step[-1])
        days: list[str] = []
        with suppress(OverflowError, ValueError):  # The step leads past the year 9999.
            while (day := shift(self.start, size * len(days), unit)) <= self.stop:
                days.append(day.isoformat())
        return days


class Span(Strict):
    """The interval from which a value is sampled."""

    low: float
    """The least value."""
    high: float
    """The greatest value."""
    log: bool = False
    """Whether each factor of ten gets as many points as any other."""
    integer: bool = False
    """Whether only whole numbers are drawn. They always are for a parameter that takes no other."""

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        if not 0 < self.high - self.low < float("inf"):
            raise ValueError("high should be above low")
        if self.log and self.low <= 0:
            raise ValueError("low should be above 0 on a log scale")
        return self


class Sample(Strict):
    """Points that are spread evenly over several ranges at once."""

    method: Literal["latin-hypercube", "sobol"] = "latin-hypercube"
    """How they are spread. A larger `sobol` sample keeps the points of a smaller one."""
    points: int = Field(gt=0, le=MAX_POINTS)
    """How many to draw."""
    seed: int = Field(0, ge=0)
    """The same seed draws the same points."""
    ranges: dict[str, list[Any] | Span] = Field(min_length=1)
    """For each key, a list to choose from, or an interval such as `{low: 5, high: 25}`."""

    @field_validator("ranges", mode="before")
    @classmethod
    def _holds_lists_or_spans(cls, ranges: Any) -> Any:
        if not isinstance(ranges, dict):
            return ranges
        for key, values in ranges.items():
            if not isinstance(values, list | tuple | dict | Span) or not values:
                raise ValueError(
                    f"'{key}' should be a list of at least one value, as in [5, 10], or an "
                    "interval, as in {low: 5, high: 25}"
                )
        return {
            key: parse(Span, values, f"sample.ranges.{key}") if isinstance(values, dict) else values
            for key, values in ranges.items()
        }


def parse_range(given: Mapping[str, Any], where: str) -> Range | DateRange:
    """Read a range as one of days if either end looks like a date, and else as one of numbers."""
    ends = (str(given.get(end)) for end in ("start", "stop"))
    if any(re.match(r"\d+[-/]\d|\d+\.\d+\.\d", end) for end in ends):
        return parse(DateRange, given, where)
    return parse(Range, given, where)


def shift(day: date, count: int, unit: str) -> date:
    """Move a day by days, weeks, months or years, to the last day of a month that is too short."""
    if unit in "dw":
        return day + timedelta(days=count * (7 if unit == "w" else 1))
    year, month = divmod(day.year * 12 + day.month - 1 + count * (12 if unit == "y" else 1), 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))
