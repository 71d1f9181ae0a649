"""A version goes into a database in one transaction, and `headway_versions` lists those there."""

from collections.abc import Iterator

import pandas as pd
import sqlalchemy as sa

from headway.schemas.errors import StoreError
from headway.store.aliases.state import APPROVED, read_state
from headway.store.commands.warehouse.tables import KEY_TYPES, insert_rows, make_room, sql_name
from headway.store.load import read_table, read_tables
from headway.store.provenance import seal_of
from headway.store.versions import MANIFEST, Version

VERSIONS = sa.Table(
    "headway_versions",
    sa.MetaData(),
    sa.Column("study", KEY_TYPES["study"], primary_key=True),
    sa.Column("version", KEY_TYPES["version"], primary_key=True),
    sa.Column("model", sa.Text, nullable=False),
    sa.Column("as_of", sa.Date, nullable=False),
    sa.Column("created", sa.DateTime, nullable=False),
    sa.Column("verdict", sa.Text, nullable=False),
    sa.Column("approved", sa.Boolean, nullable=False),
    sa.Column("synthetic", sa.Boolean, nullable=False),
    sa.Column("estimated", sa.Text, nullable=False),
    sa.Column("manifest_sha256", sa.String(64), nullable=False),
)
# This number, which spells the project's name, is the lock that PostgreSQL's exports queue for.
_ADVISORY_LOCK = int.from_bytes(b"headway")


def write_version(connection: sa.Connection, version: Version) -> bool:
    """Commit a version's results and tables, and return False if they were there already.

    Either way, the study's rows in `headway_versions` then say which version is approved.
    """
    _take_turn(connection)
    VERSIONS.create(connection, checkfirst=True)
    digest = listed_versions(connection, version.study).get(version.name, (None,))[0]
    if digest is None:
        # Tables are made before any row is added, since some databases commit when one is made.
        filled = [make_room(connection, *each) for each in _tables(version)]
        connection.execute(VERSIONS.insert(), _listing(version))
        for table, rows in filled:
            insert_rows(connection, table, rows)
    else:
        refuse_namesake(version, digest)
    if version.folder != version.store.root:  # A folder that was copied out has no aliases.
        _mark_approved(connection, version)
    connection.commit()
    return digest is None


def listed_versions(connection: sa.Connection, study: str) -> dict[str, tuple[str, bool]]:
    """Return each of a study's versions in the database, with its digest and its approval."""
    if not sa.inspect(connection).has_table(VERSIONS.name):
        return {}
    rows = connection.execute(sa.select(VERSIONS).where(VERSIONS.c.study == study))
    return {row.version: (row.manifest_sha256, row.approved) for row in rows}


def refuse_namesake(version: Version, digest: str) -> None:
    """Two stores number their versions alike, and one's rows must not pass for the other's."""
    if digest != seal_of(version.read(MANIFEST)):
        raise StoreError(
            f"the database holds another {version.study} {version.name}, from another store. Give "
            "the study another name, or export it to another database or schema."
        )


def _take_turn(connection: sa.Connection) -> None:
    """Start a transaction that no other export overlaps, and that covers new tables too."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    elif connection.dialect.name == "postgresql":
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_ADVISORY_LOCK)))


def _mark_approved(connection: sa.Connection, version: Version) -> None:
    approved = read_state(version.store, version.study).aliases.get(APPROVED)
    for name, (_, is_marked) in listed_versions(connection, version.study).items():
        if is_marked != (name == approved):
            row = (VERSIONS.c.study == version.study) & (VERSIONS.c.version == name)
            connection.execute(VERSIONS.update().where(row).values(approved=not is_marked))


def _model_name(version: Version) -> str:
    manifest = version.manifest
    name: str = manifest.model.name if manifest.model else manifest.study["model"]
    return name.rpartition(":")[2]


def _listing(version: Version) -> dict[str, object]:
    manifest = version.manifest
    return {
        "study": version.study,
        "version": version.name,
        "model": _model_name(version),
        "as_of": manifest.day,
        "created": manifest.created.replace(tzinfo=None),
        "verdict": manifest.verdict,
        "approved": False,
        "synthetic": any(record.synthetic for record in manifest.inputs),
        "estimated": ", ".join(manifest.estimated),
        "manifest_sha256": seal_of(version.read(MANIFEST)),
    }


def _tables(version: Version) -> Iterator[tuple[str, pd.DataFrame, pd.DataFrame]]:
    """Yield each table's name in the database, its key columns and its other columns."""
    results = read_table(version, "results.parquet")
    # One version's 5 and 10 may be followed by another's 7.5, in the same column.
    whole = [key for key in version.manifest.swept if results[key].dtype.kind == "i"]
    results = results.astype({key: float for key in whole if results[key].abs().max() < 2**53})
    names = [VERSIONS.name]
    for name, table in [("results", results), *read_tables(version).items()]:
        keys = pd.DataFrame({"study": version.study, "version": version.name}, index=table.index)
        if table is results:
            keys["point_id"] = table.pop("point_id")
        elif len(table.columns) and version.holds_plans(name, table.columns):
            keys["point_id"] = table.pop("point_id")
            keys["row_index"] = keys.groupby("point_id").cumcount()
        else:
            keys["row_index"] = range(len(table))
        names.append(sql_name(f"headway_{_model_name(version)}_{name}", names))
        yield names[-1], keys, table
