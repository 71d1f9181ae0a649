import asyncio
import os
import sqlite3
import sys
from contextlib import closing
from subprocess import run

import pytest

from headway.flows.runtime import embedded_database

MIGRATE = (
    "import sys; from headway.flows.runtime.embedded_database import migrate_in_memory;"
    "migrate_in_memory(sys.argv[1]);"
    "import asyncio; from prefect.server.database import provide_database_interface;"
    "asyncio.run(provide_database_interface().create_db())"
)


def contents(path):
    """Each statement's lines as a set, since SQLAlchemy lists constraints in no fixed order."""
    with closing(sqlite3.connect(path)) as database:
        statements = (each.splitlines() for each in database.iterdump())
        return {frozenset(line.strip(" \t,") for line in lines) for lines in statements}


def test_the_database_is_the_one_that_prefect_would_create(tmp_path):
    ours, theirs = tmp_path / "ours.db", tmp_path / "theirs.db"
    url = {"PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{theirs}"}
    run([sys.executable, "-c", MIGRATE, ours], env=os.environ | url, check=True)
    assert contents(ours) == contents(theirs)
    assert len(contents(ours)) > 100


def small_database(path):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("create table runs (name text)")
        database.executemany("insert into runs values (?)", [("x" * 500,)] * 100)


@pytest.mark.parametrize(
    "damage",
    [
        lambda whole: b"",
        lambda whole: b"not a database" * 1000,
        lambda whole: whole[: len(whole) // 2],
        lambda whole: whole[:16384] + b"\xff" * 4096 + whole[20480:],
    ],
)
def test_a_damaged_database_is_set_aside_and_a_sound_one_is_kept(tmp_path, monkeypatch, damage):
    file = tmp_path / embedded_database.FILE
    file.write_text("half made")
    monkeypatch.setattr(embedded_database, "migrate_in_memory", small_database)
    asyncio.run(embedded_database.ensure_database(tmp_path))
    whole = file.read_bytes()
    asyncio.run(embedded_database.ensure_database(tmp_path))
    assert not (tmp_path / "damaged.db").exists()

    file.write_bytes(damage(whole))
    asyncio.run(embedded_database.ensure_database(tmp_path))
    assert (file.read_bytes(), (tmp_path / "damaged.db").read_bytes()) == (whole, damage(whole))
