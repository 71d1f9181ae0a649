"""These are the settings of an input whose rows come from a database."""

from datetime import date, datetime
from typing import Any, Self

from pydantic import field_validator, model_validator

from headway.data.reading.layout import Layout
from headway.schemas.strict import Strict

SQL = "sql"


class Selection(Strict):
    """The rows to read from the database at the input's `url`."""

    query: str | None = None
    """A `select` statement, with `:name` wherever a value of `bind` goes."""
    table: str | None = None
    """A table or view to read whole, as `name` or `schema.name`, in place of a query."""
    bind: dict[str, Any] = {}
    """The query's values, which are sent apart from its text. A list is for `in :name`."""
    allow_empty: bool = False
    """Whether a result with no rows is in order, as for a list of closures."""

    @field_validator("bind")
    @classmethod
    def _holds_plain_values(cls, bind: dict[str, Any]) -> dict[str, Any]:
        for name, value in bind.items():
            for each in value if isinstance(value, list) else [value]:
                if not isinstance(each, str | int | float | date | datetime | None):
                    raise ValueError(f"'{name}' should be a single value, or a list of them")
        return bind

    @model_validator(mode="after")
    def _selects_one_way(self) -> Self:
        if bool((self.query or "").strip()) == bool(self.table):
            raise ValueError("the source sql should have a `query` or a `table`, and not both")
        if self.table and self.bind:
            raise ValueError("`bind` is for a `query`, and a `table` is read whole")
        return self


class SqlOptions(Selection, Layout):
    """The rows are then read as a file's are, so they take a file's settings too."""
