"""A frame's rows are added to a database's table, which gains any column that they need.

A model's own names never reach SQL as they are: they are reduced to letters, digits and
underscores, and then quoted by SQLAlchemy. Every value is a bound parameter.
"""

import re
from collections.abc import Collection, Mapping
from datetime import date, datetime
from typing import Any

import pandas as pd
import sqlalchemy as sa

from headway.cache.digests import digest_value
from headway.schemas.errors import StoreError

BATCH_ROWS = 10_000
# PostgreSQL cuts a name at 63 bytes. This leaves room for an ending such as `_timestamp`.
NAME_BYTES = 52
KEY_TYPES: Mapping[str, sa.types.TypeEngine[Any]] = {
    "study": sa.String(100),
    "version": sa.String(20),
    "point_id": sa.String(32),
    "row_index": sa.BigInteger(),
}
_TYPES: Mapping[str, sa.types.TypeEngine[Any]] = {
    "boolean": sa.Boolean(),
    "integer": sa.BigInteger(),
    "number": sa.Double(),
    "timestamp": sa.DateTime(),
    "date": sa.Date(),
    "text": sa.Text(),
}
_HELD_BY = {
    bool: "boolean",
    int: "integer",
    float: "number",
    datetime: "timestamp",
    date: "date",
    str: "text",
}


def sql_name(name: str, taken: Collection[str] = ()) -> str:
    """Return a name that needs no quotes in most databases, and is none of those `taken`."""
    plain = re.sub(r"\W", "_", name.lower()) or "_"
    if len(plain.encode()) > NAME_BYTES:
        start = plain.encode()[: NAME_BYTES - 9].decode(errors="ignore")
        plain = f"{start}_{digest_value(name)[:8]}"
    endings = (f"_{number}" for number in range(2, len(taken) + 2))
    return next(plain + end for end in ("", *endings) if plain + end not in taken)


def make_room(
    connection: sa.Connection, name: str, keys: pd.DataFrame, values: pd.DataFrame
) -> tuple[sa.Table, pd.DataFrame]:
    """Create or widen a table. Return it, and the rows under the names of its columns."""
    present = _kinds_present(connection, name, list(keys))
    columns, kinds = {str(key): cells for key, cells in keys.items()}, {}
    for given, cells in values.items():
        cells, kind = _storable(cells)
        column = sql_name(str(given), [*KEY_TYPES, *columns])
        if kind is None:  # Blanks say nothing of the type that later versions will need.
            continue
        if not _holds((present or {}).get(column, kind), kind, cells):
            column = sql_name(column, columns) + f"_{kind}"
        kinds[column] = (present or {}).get(column, kind)
        columns[column] = _as_kind(cells, kinds[column])
    table = sa.Table(
        name,
        sa.MetaData(),
        *(sa.Column(str(key), KEY_TYPES[str(key)], primary_key=True) for key in keys),
        *(sa.Column(column, _TYPES[kind]) for column, kind in kinds.items()),
    )
    if present is None:
        table.create(connection)
    else:
        _add_columns(connection, table, [column for column in kinds if column not in present])
    return table, pd.DataFrame(columns)


def insert_rows(connection: sa.Connection, table: sa.Table, rows: pd.DataFrame) -> None:
    for start in range(0, len(rows), BATCH_ROWS):
        batch = rows.iloc[start : start + BATCH_ROWS]
        records: Any = batch.astype(object).where(batch.notna(), None).to_dict("records")
        connection.execute(table.insert(), records)


def _kinds_present(connection: sa.Connection, name: str, keys: list[Any]) -> dict[str, str] | None:
    """Return the kind of each of a table's columns, or None if there is no such table."""
    inspector = sa.inspect(connection)
    if not inspector.has_table(name):
        return None
    kinds = {each["name"].lower(): _kind_of(each["type"]) for each in inspector.get_columns(name)}
    if kinds.keys() & KEY_TYPES.keys() != set(keys):
        raise StoreError(
            f"the database has a table {name} that is not keyed by {', '.join(keys)}. Rename it."
        )
    return kinds


def _kind_of(column_type: sa.types.TypeEngine[Any]) -> str:
    if isinstance(column_type, sa.Float | sa.Numeric):
        return "number"
    try:
        return _HELD_BY.get(column_type.python_type, "other")
    except NotImplementedError:
        return "other"


def _storable(cells: "pd.Series[Any]") -> tuple["pd.Series[Any]", str | None]:
    """Return cells of a kind that every database has. A time with a zone is given in UTC."""
    if isinstance(cells.dtype, pd.CategoricalDtype):
        cells = cells.astype(object).infer_objects()
    if isinstance(cells.dtype, pd.DatetimeTZDtype):
        return cells.dt.tz_convert(None), "timestamp"
    if cells.dtype.kind == "m":
        return cells.dt.total_seconds(), "number"
    if cells.dtype == object and cells.isna().all():
        return cells, None
    inferred = pd.api.types.infer_dtype(cells)
    kinds = {"floating": "number", "mixed-integer-float": "number", "datetime64": "timestamp"}
    return cells, inferred if inferred in _TYPES else kinds.get(inferred, "text")


def _holds(present: str, kind: str, cells: "pd.Series[Any]") -> bool:
    if (present, kind) == ("integer", "number"):
        given = cells.dropna()
        return bool(((given % 1 == 0) & (given.abs() < 2**63)).all())
    return present in (kind, "text") or (present, kind) == ("number", "integer")


def _as_kind(cells: "pd.Series[Any]", kind: str) -> "pd.Series[Any]":
    if kind == "text":  # PostgreSQL's text cannot hold a NUL.
        return cells.astype(object).map(lambda cell: str(cell).replace("\0", ""), "ignore")
    return cells.astype("Int64") if kind == "integer" else cells


def _add_columns(connection: sa.Connection, table: sa.Table, names: list[str]) -> None:
    if not names:
        return
    from alembic.migration import MigrationContext  # This is slow to import, and seldom needed.
    from alembic.operations import Operations

    operations = Operations(MigrationContext.configure(connection))
    for name in names:
        operations.add_column(table.name, sa.Column(name, table.c[name].type))
