"""Real databases: a PostgreSQL server on loopback, and SQLite files."""

import os
import pwd
import shutil
import subprocess
import tempfile
import uuid
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest
import sqlalchemy as sa

from tests.services import free_port, program, with_services

PASSWORD = "p@ss/w:rd#5%41?"  # Most of these characters mean something else in a URL.


@dataclass
class Database:
    url: str
    """This is what a study writes. PostgreSQL's has the secret WAREHOUSE_PASSWORD in it."""
    engine: sa.Engine

    def run(self, *statements):
        """Run and commit statements, and return the rows of the last."""
        with self.engine.begin() as connection:
            results = [connection.execute(sa.text(each)) for each in statements]
            return [tuple(row) for row in results[-1]] if results[-1].returns_rows else None

    def tables(self):
        return sorted(sa.inspect(self.engine).get_table_names())

    def contents(self):
        return {name: self.run(f"select * from {name}") for name in self.tables()}


@contextmanager
def postgresql():
    """Yield the port of a new server, whose superuser is `planner`."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    programs = (debian[-1] if debian else Path(program("initdb")).resolve()).parent
    port, home = free_port(), Path(tempfile.mkdtemp(prefix="headway-postgresql-"))
    (home / "password").write_text(PASSWORD)
    owner = {}
    if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
        nobody = pwd.getpwnam("nobody")
        owner = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
        for path in (home, home / "password"):
            os.chown(path, nobody.pw_uid, nobody.pw_gid)

    def call(name, *arguments):
        command = [programs / name, "-D", home / "data", *arguments]
        subprocess.run(command, cwd=home, check=True, stdout=subprocess.DEVNULL, **owner)

    settings = f"-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off"
    try:
        login = ("-U", "planner", "-A", "scram-sha-256", f"--pwfile={home / 'password'}")
        call("initdb", *login, "-E", "UTF8", "--locale=C", "--no-sync")
        call("pg_ctl", "start", "-w", "-l", home / "log", "-o", settings)
        try:
            yield port
        finally:
            call("pg_ctl", "stop", "-m", "immediate")
    finally:
        shutil.rmtree(home)


@pytest.fixture(scope="session")
def postgresql_port():
    with postgresql() as port:
        yield port


@pytest.fixture
def warehouse(postgresql_port, monkeypatch):
    """An empty PostgreSQL database, whose password is in the environment."""
    name = f"ops_{uuid.uuid4().hex}"
    url = sa.URL.create("postgresql+psycopg", "planner", PASSWORD, "127.0.0.1", postgresql_port)
    server = sa.create_engine(url.set(database="postgres"), poolclass=sa.NullPool)
    with server.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        connection.exec_driver_sql(f"create database {name}")
    monkeypatch.setenv("WAREHOUSE_PASSWORD", PASSWORD)
    return Database(
        f"postgresql://planner:${{secret:WAREHOUSE_PASSWORD}}@127.0.0.1:{postgresql_port}/{name}",
        sa.create_engine(url.set(database=name), poolclass=sa.NullPool),
    )


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=with_services)])
def database(request, tmp_path):
    """An empty database of each kind."""
    if request.param == "postgresql":
        return request.getfixturevalue("warehouse")
    url = f"sqlite:///{tmp_path / 'ops.db'}"
    return Database(url, sa.create_engine(url, poolclass=sa.NullPool))
