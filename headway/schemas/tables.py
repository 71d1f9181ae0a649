"""Table contracts: the one declaration behind reading, validation, messages and the docs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import pandas as pd

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

Kind = Literal["text", "integer", "number", "boolean", "date", "datetime", "time", "weekday"]

DTYPES: dict[Kind, str] = {
    "text": "str",
    "integer": "Int64",
    "number": "float64",
    "boolean": "boolean",
    "date": "datetime64[us]",
    "datetime": "datetime64[us]",
    "time": "float64",  # minutes after midnight
    "weekday": "str",  # one of WEEKDAYS
}


@dataclass(frozen=True)
class Column:
    """One column. A model sees every declared column: an absent optional one is all blank."""

    name: str
    kind: Kind
    description: str
    required: bool = True
    blanks: bool = False
    minimum: float | None = None
    above: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()

    @property
    def filled(self) -> bool:
        """Whether every row must have a value."""
        return self.required and not self.blanks

    @property
    def allowed(self) -> str:
        """The limits on values, in words; empty when there are none."""
        if self.choices:
            return f"one of {', '.join(self.choices)}"
        limits = {"at least": self.minimum, "above": self.above, "at most": self.maximum}
        return " and ".join(f"{word} {at:g}" for word, at in limits.items() if at is not None)


@dataclass(frozen=True)
class Rule:
    """A condition across the columns of a row. `holds` is true for the good rows."""

    column: str
    requirement: str  # completes "COLUMN must ...", as in "differ from origin"
    holds: Callable[[pd.DataFrame], pd.Series[bool]]


@dataclass(frozen=True)
class Table:
    """An input or output table. No two rows may agree on all of `key`."""

    name: str
    description: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    rules: tuple[Rule, ...] = ()
    required: bool = True

    @property
    def dtypes(self) -> dict[str, str]:
        return {column.name: DTYPES[column.kind] for column in self.columns}

    def optional(self) -> Table:
        """This table, for a model that can do without it."""
        return replace(self, required=False)

    def requiring(self, *names: str) -> Table:
        """This table, for a model that needs these optional columns. Cells may still be blank."""
        columns = tuple(
            replace(column, required=True, blanks=True) if column.name in names else column
            for column in self.columns
        )
        return replace(self, columns=columns)


DISTINCT_ENDS = Rule(
    "destination", "differ from origin", lambda rows: rows["origin"] != rows["destination"]
)
