"""A query's rows are read in batches, and kept in the cache as a Parquet file."""

import hashlib
import io
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.csv as csv
import pyarrow.parquet as pq
import sqlalchemy as sa

from headway.cache.digests import digest_file, digest_value
from headway.cache.folders import ResultCache, cache_folder, unwritable, write_atomically
from headway.data.databases.connection import connected
from headway.data.databases.options import Selection
from headway.data.datasets import File
from headway.schemas.errors import InputError, StudyError
from headway.schemas.text.credentials import shown_url
from headway.schemas.text.secrets import FindSecret

# Only one batch is held as Python's objects, which take many times the room of Arrow's columns.
BATCH_ROWS = 20_000
_PLAIN = (str, int, float, date, time, timedelta, type(None))


def fetch_rows(
    address: str, selection: Selection, folder: Path, find_secret: FindSecret, offline: bool
) -> File:
    """Return the rows as a file, whose `sha256` is a digest of them that ignores their order."""
    origin = f"{shown_url(address)} ({f'table {selection.table}' if selection.table else 'query'})"
    copies = ResultCache[tuple[File, str]]()
    key = digest_value("sql", address, str(folder), selection.model_dump())
    if offline and not address.startswith("sqlite"):
        file, checksum = copies.get(key) or (None, "")
        if not file or not file.path.is_file() or digest_file(file.path) != checksum:
            raise InputError(f"{origin}: it is not in the cache. Run once without --offline.")
        return replace(file, stand_in="The run was offline.")

    statement = _statement(selection)
    with connected(address, folder, find_secret, InputError, writing=False) as connection:
        result = connection.execute(statement, execution_options={"stream_results": True})
        table = _as_table(list(result.keys()), result.partitions(BATCH_ROWS))
    if not table.num_rows and not selection.allow_empty:
        bound = ", ".join(f"{name} = {value}" for name, value in selection.bind.items())
        raise InputError(
            f"{origin}: there are no rows{f' for {bound}' if bound else ''}. If that can be right, "
            "set `allow_empty` on the input."
        )
    file = _keep(_sorted(table), origin)
    copies.put(key, (file, digest_file(file.path)))
    return file


def _statement(selection: Selection) -> sa.Executable:
    if selection.table:
        schema, _, name = selection.table.rpartition(".")
        return sa.select(sa.text("*")).select_from(sa.table(name, schema=schema or None))
    # SQLAlchemy would not see the name in PostgreSQL's `:day::date`.
    query = re.sub(
        r"(?<![:\w\\]):(\w+)(?=::)",
        lambda found: f"({found[0]})" if found[1] in selection.bind else found[0],
        selection.query or "",
    )
    statement = sa.text(query)
    named = statement.compile().params.keys()
    for name in sorted(named - selection.bind.keys()):
        raise StudyError(
            f"its query has :{name}, but `bind` has no '{name}'. Write any other colon as \\:."
        )
    for name in sorted(selection.bind.keys() - named):
        raise StudyError(f"`bind` has '{name}', but its query has no :{name}.")
    # Without a type, the database reads text as whatever it is compared with, such as a date.
    return statement.bindparams(
        *(
            sa.bindparam(name, value, type_=sa.types.NullType(), expanding=isinstance(value, list))
            for name, value in selection.bind.items()
        )
    )


def _as_table(names: list[str], batches: Iterable[Sequence[Sequence[Any]]]) -> pa.Table:
    for name in (name for name in names if names.count(name) > 1):
        raise InputError(f"its query gives two columns named '{name}'. Rename one with `as`.")
    chunks: list[list[pa.Array]] = [[] for _ in names]
    for batch in batches:
        for column, cells in zip(chunks, zip(*batch, strict=True), strict=True):
            column.append(_as_array(cells))
    return pa.table([_joined(column) for column in chunks], names=names)


def _as_array(cells: Sequence[Any]) -> pa.Array:
    """A column of SQLite may mix numbers and text. It is then read as text, as a file's is."""
    if not all(issubclass(kind, _PLAIN) for kind in set(map(type, cells))):
        cells = [_plain(cell) for cell in cells]
    with suppress(pa.ArrowException, OverflowError, TypeError):
        return pa.array(cells)
    return _as_text(cells)


def _plain(cell: Any) -> Any:
    if isinstance(cell, Decimal):
        return int(cell) if cell.is_finite() and cell == int(cell) else float(cell)
    if isinstance(cell, bytes | memoryview):
        return cell.hex()
    return cell if isinstance(cell, _PLAIN) else str(cell)


def _as_text(cells: Iterable[Any]) -> pa.Array:
    """A whole number is spelt alike whether or not its batch had fractions in it."""
    whole = (int(cell) if isinstance(cell, float) and cell.is_integer() else cell for cell in cells)
    return pa.array([None if cell is None else str(cell) for cell in whole], pa.string())


def _joined(chunks: list[pa.Array]) -> pa.ChunkedArray:
    """Give a column one type, which must not depend on where its batches happened to end."""
    kinds = {chunk.type for chunk in chunks} - {pa.null()}
    if kinds == {pa.int64(), pa.float64()}:
        kinds = {pa.float64()}
    if all(pa.types.is_timestamp(kind) and kind.tz for kind in kinds) and len(kinds) > 1:
        kinds = {pa.timestamp("us", "UTC")}
    if len(kinds) == 1 and kinds != {pa.string()}:
        with suppress(pa.ArrowInvalid):
            return pa.chunked_array([chunk.cast(*kinds) for chunk in chunks])
    texts = (each if each.type == pa.string() else _as_text(each.to_pylist()) for each in chunks)
    return pa.chunked_array([each.cast(pa.large_string()) for each in texts], pa.large_string())


def _sorted(table: pa.Table) -> pa.Table:
    """A database may give the same rows in another order each time, which must be no change."""
    numbered = table.rename_columns([str(at) for at in range(table.num_columns)])
    ordered = numbered.sort_by([(name, "ascending") for name in numbered.column_names])
    return ordered.rename_columns(table.column_names)


def _keep(table: pa.Table, origin: str) -> File:
    """The digest is of the rows as text, since Parquet's bytes change with pyarrow's release."""
    digest = hashlib.sha256(repr([(each.name, str(each.type)) for each in table.schema]).encode())
    for batch in table.to_batches(BATCH_ROWS):
        text = io.BytesIO()
        csv.write_csv(batch, text, csv.WriteOptions(include_header=False))
        digest.update(text.getbuffer())
    path = cache_folder("queries") / f"{digest.hexdigest()}.parquet"
    content = pa.BufferOutputStream()
    pq.write_table(table, content)
    try:
        write_atomically(path, content.getvalue())
    except OSError as error:
        raise unwritable(path.parent, error) from None
    return File(origin, path, digest.hexdigest())
