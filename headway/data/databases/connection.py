"""A database's URL becomes a connection, and its failures become errors that name their cause."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

import sqlalchemy as sa
from sqlalchemy import exc

from headway.schemas.errors import HeadwayError
from headway.schemas.text.credentials import HIDDEN, redact, shown_url
from headway.schemas.text.secrets import FindSecret, reveal

# Without a limit, a driver waits for minutes on a server that does not answer.
CONNECT_SECONDS = 15
# SQLite lets one writer in at a time, and the others wait this long for their turn.
SQLITE_TURN_SECONDS = 120
_PASSING = "refused|timeout|timed out|starting up|shutting down|too many"


@contextmanager
def connected(
    address: str,
    folder: Path,
    find_secret: FindSecret,
    failure: type[HeadwayError],
    *,
    writing: bool,
) -> Iterator[sa.Connection]:
    """Yield a connection, and turn whatever the database refuses into a `failure`.

    A relative SQLite file starts from `folder`. Unless `writing`, PostgreSQL and SQLite are told
    to refuse changes; nothing is committed on any database unless the caller does so.
    """
    url = _parse(reveal(address, find_secret), failure)
    try:
        engine = _engine(_located(url, folder, writing))
        try:
            connection = engine.connect()
        except (exc.DBAPIError, UnicodeError) as error:
            kind = _Unanswered if re.search(_PASSING, _cause(error).lower()) else _Refused
            raise kind(f"cannot connect: {_cause(error)}{_advice(error)}") from None
        with connection:
            if not writing and engine.name == "postgresql":
                connection.execution_options(postgresql_readonly=True)
            elif not writing and engine.name == "sqlite":
                connection.exec_driver_sql("PRAGMA query_only = ON")
            yield connection
    except (_Refused, exc.SQLAlchemyError) as error:
        cause = str(error) if isinstance(error, _Refused) else _cause(error)
        if url.password:
            cause = re.sub(rf"(?<!\w){re.escape(url.password)}(?!\w)", HIDDEN, cause)
        raise failure(f"{shown_url(address)}: {redact(cause)}") from None


class _Refused(Exception):
    """The database cannot be reached, for the reason that this gives."""


class _Unanswered(_Refused, ConnectionError):
    """The server may only be restarting, so the fetch stage tries again."""


def _parse(address: str, failure: type[HeadwayError]) -> sa.URL:
    """A malformed URL is not quoted, since there is no telling which part is its password."""
    try:
        url = sa.make_url(address.strip())
    except (exc.ArgumentError, ValueError):
        url = None
    if url is None or "@" in (url.host or ""):
        raise failure(
            "a database's URL is written as postgresql://USER:PASSWORD@HOST:PORT/DATABASE or "
            "sqlite:///FILE. In a password, write @ as %40, or give it as ${secret:NAME}."
        )
    if url.drivername in ("postgres", "postgresql"):
        driver = "psycopg2" if find_spec("psycopg2") and not find_spec("psycopg") else "psycopg"
        url = url.set(drivername=f"postgresql+{driver}")
    return url


def _located(url: sa.URL, folder: Path, writing: bool) -> sa.URL:
    if url.get_backend_name() == "sqlite":
        if url.host or url.database in (None, "", ":memory:"):
            raise _Refused("name a file, as sqlite:///relative.db or sqlite:////absolute.db.")
        file = folder / Path(url.database or "").expanduser()
        if not writing and not file.is_file():  # SQLite would make an empty one.
            raise _Refused(f"there is no file at {file}.")
        if not file.parent.is_dir():
            raise _Refused(f"there is no folder {file.parent}.")
        url = url.set(database=str(file))
    return url


def _engine(url: sa.URL) -> sa.Engine:
    backend = url.get_backend_name()
    try:
        if url.get_dialect().is_async:
            raise _Refused(f"its driver is asynchronous. Start the URL with {backend}:// instead.")
        patience: dict[str, int] = {}
        if backend == "sqlite":
            patience = {"timeout": SQLITE_TURN_SECONDS}
        elif url.get_driver_name().startswith("psycopg"):
            patience = {"connect_timeout": CONNECT_SECONDS}
        arguments = {name: value for name, value in patience.items() if name not in url.query}
        return sa.create_engine(
            url, connect_args=arguments, poolclass=sa.NullPool, hide_parameters=True
        )
    except exc.NoSuchModuleError:
        raise _Refused(
            f"SQLAlchemy knows no database '{url.drivername}'. Check how the URL starts, or "
            "install that database's dialect."
        ) from None
    except ImportError as error:
        advice = "pip install 'psycopg[binary]'" if backend == "postgresql" else error
        raise _Refused(f"its driver is not installed: {advice}") from None
    except (TypeError, ValueError) as error:
        raise _Refused(f"its driver does not take the URL's options: {error}.") from None


def _cause(error: Exception) -> str:
    """Return the driver's own first line. SQLAlchemy's adds the statement and a link."""
    original = getattr(error, "orig", None) or error
    text = str(original.args[0] if isinstance(original, exc.SQLAlchemyError) else original)
    line = " ".join(text.strip().partition("\n")[0].split())
    return f"{line.removeprefix('connection failed: ').rstrip('.')}."


def _advice(error: Exception) -> str:
    text = _cause(error).lower()
    if re.search("password|authentication|access denied|login", text):
        return " Check the user and the password."
    if re.search("refused|timeout|timed out|resolve|translate|unreachable", text):
        return " Check the host and the port, and that the server is running."
    return ""
