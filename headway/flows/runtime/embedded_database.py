"""The embedded Prefect server's database is created by a first run, and again if it is damaged."""

import sqlite3
import time
import traceback
from contextlib import closing
from pathlib import Path

from filelock import FileLock

FILE = "prefect.db"
# Reading a database through takes about a second for so many bytes. A larger one is read daily.
QUICK_BYTES = 50_000_000


async def ensure_database(home: Path) -> None:
    """Create the database, unless there is a sound one. A damaged one is kept as `damaged.db`."""
    with FileLock(home / "create.lock"):
        if (home / "created").exists() and (home / FILE).exists():
            if _is_sound(home / FILE, stamp=home / "created"):
                return
            (home / FILE).replace(home / "damaged.db")
        for leftover in (home / "created", *home.glob(f"{FILE}*")):
            leftover.unlink(missing_ok=True)
        try:
            migrate_in_memory(home / FILE)
        except Exception:  # Another release of Prefect may need more. Its own way always works.
            from prefect.server.database import provide_database_interface

            traceback.print_exc()
            await provide_database_interface().create_db()
        (home / "created").touch()


def _is_sound(file: Path, stamp: Path) -> bool:
    is_due = file.stat().st_size < QUICK_BYTES or time.time() - stamp.stat().st_mtime > 86_400
    try:
        with closing(sqlite3.connect(file, timeout=60)) as database:
            tables = database.execute("select count(*) from sqlite_master").fetchone()[0]
            if is_due and database.execute("pragma quick_check(1)").fetchone() != ("ok",):
                return False
    except sqlite3.OperationalError:  # It is locked or out of reach, which says nothing against it.
        return True
    except sqlite3.DatabaseError:
        return False
    if is_due:
        stamp.touch()
    return bool(tables)


def migrate_in_memory(target: Path) -> None:
    """Run Prefect's own migrations, and write the file only once they have all passed.

    Prefect sends each of their thousands of statements to another thread and back, which would
    be the larger part of a first run's start-up.
    """
    from alembic.operations import Operations
    from alembic.runtime.migration import MigrationContext
    from alembic.script import ScriptDirectory
    from prefect.server.database import provide_database_interface
    from sqlalchemy import StaticPool, create_engine

    database = provide_database_interface()
    versions = database.orm.versions_dir
    scripts = ScriptDirectory(versions.parents[1], version_locations=[versions])
    options = {"target_metadata": database.Base.metadata, "transaction_per_migration": True}
    with closing(sqlite3.connect(":memory:")) as memory:
        engine = create_engine("sqlite://", creator=lambda: memory, poolclass=StaticPool)
        with engine.connect() as connection:
            context = MigrationContext.configure(connection, opts=options)
            with Operations.context(context):
                for revision in reversed(list(scripts.walk_revisions())):
                    with context.begin_transaction(_per_migration=True):
                        revision.module.upgrade()
            context.stamp(scripts, "heads")
            connection.commit()
        with closing(sqlite3.connect(target)) as file:
            memory.backup(file)
