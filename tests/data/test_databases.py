"""Inputs that come from a database or a DataFrame, and secrets in their addresses."""

import sqlite3
from pathlib import Path

import pandas as pd
import pytest

from headway import HeadwayError, InputError, StudyError, Table
from headway.data.databases import rows
from headway.data.fetch import fetch_inputs
from headway.data.read import read_inputs
from headway.models.registry import get_model
from headway.observer import Observer
from headway.schemas.aviation import FLIGHTS
from headway.schemas.inputs import Input
from headway.schemas.passing_faults import is_passing
from headway.schemas.text import secrets
from headway.schemas.text.credentials import redact
from tests.databases import PASSWORD
from tests.services import free_port, with_services

DEMAND = get_model("shuttle").input_tables["demand"]
COUNTS = (
    "create table counts (day date, origin text, destination text, hour int, riders numeric)",
    "insert into counts values ('2026-07-01', 'R', 'B', 9, 2.5), ('2026-07-01', 'R', 'A', 8, 30), "
    "('2026-07-01', 'A', 'R', 8, 7), ('2026-07-02', 'R', 'C', 8, 1)",
)
QUERY = "select origin, destination, hour, riders as passengers_per_hour from counts"


def fetched(url, folder=Path(), offline=False, **options):
    specs = {"demand": Input(**{"source": "sql", "url": url, **options})}
    return fetch_inputs(specs, folder, offline=offline, observer=Observer())["demand"]


def read(url, contract=DEMAND, **options):
    dataset = read_inputs({contract.name: fetched(url, **options)}, {contract.name: contract})
    return pd.read_parquet(dataset[contract.name].partitions[0])


def test_a_query_is_bound_and_a_table_is_read_whole(database):
    database.run(*COUNTS)
    query = f"{QUERY} where day = :day and hour in :hours;"
    frame = read(database.url, query=query, bind={"day": "2026-07-01", "hours": [8, 10]})
    assert frame[["origin", "passengers_per_hour"]].values.tolist() == [["A", 7], ["R", 30]]
    whole = read(database.url, table="counts", columns={"riders": "passengers_per_hour"})
    assert sorted(whole["passengers_per_hour"]) == [1, 2.5, 7, 30]


def test_the_digest_follows_the_rows_and_not_their_order_or_batches(database, monkeypatch):
    database.run(*COUNTS, "insert into counts values (null, null, 'Z', 1, null)")

    def digest(order):
        return fetched(database.url, query=f"select * from counts order by {order}").files[0].sha256

    first = digest("riders")
    monkeypatch.setattr(rows, "BATCH_ROWS", 1)
    assert digest("destination desc") == digest("hour") == first
    database.run("insert into counts select * from counts where hour = 9")
    assert digest("riders") != first


def test_a_wrong_row_is_refused_as_a_files_is(database):
    database.run(*COUNTS)
    with pytest.raises(InputError, match=r"\(query\), row 1: 'hour' is 'A', but must"):
        read(database.url, query=QUERY.replace(" hour,", " origin as hour,"))


def test_a_users_text_never_becomes_sql_and_a_query_changes_nothing(database):
    database.run(*COUNTS, 'create table "odd; name" as select * from counts')
    before = database.run("select * from counts")
    assert fetched(database.url, table="odd; name").files
    with pytest.raises(InputError, match="no rows for code = R' or '1' = '1"):
        fetched(
            database.url, query=f"{QUERY} where origin = :code", bind={"code": "R' or '1' = '1"}
        )
    with pytest.raises(InputError, match=r"no such table|does not exist"):
        fetched(database.url, table="counts where hour = 8")
    with pytest.raises(InputError):
        fetched(database.url, query="delete from counts returning *")
    assert database.run("select * from counts") == before


def test_an_empty_result_is_an_error_unless_it_is_allowed(database):
    database.run(*COUNTS)
    nothing = {"query": f"{QUERY} where day = :day", "bind": {"day": "2026-07-09"}}
    with pytest.raises(InputError, match=r"'demand'.*no rows for day = 2026-07-09.*allow_empty"):
        read(database.url, **nothing)
    assert read(database.url, **nothing, allow_empty=True).empty


@with_services
def test_postgresqls_own_types_are_read(warehouse):
    columns = {"id": str, "code": str, "share": float, "open": bool}
    query = """
        select gen_random_uuid() as id, 12::numeric as code, 0.25::numeric(9, 4) as share,
            true as open, :day::date, now(), interval '1 hour', time '08:00', timetz '08:00+01',
            '{"a": 1}'::jsonb, array[1, 2], 'x'::bytea, null as nothing, 'NaN'::numeric, 1e30
    """
    frame = read(
        warehouse.url, Table("t", columns=columns), query=query, bind={"day": "2026-07-01"}
    )
    assert (len(frame["id"][1]), *frame.loc[1, ["code", "share", "open"]]) == (36, "12", 0.25, True)
    query = """
        select 'UA1' as flight_id, 'UA' as carrier, 'JFK' as origin, 'LAX' as destination,
            timestamptz '2026-07-01 12:00Z' as departure, timestamptz '2026-07-01 18:00Z' as arrival
    """
    flight = read(warehouse.url, FLIGHTS, query=query).iloc[0]
    assert (flight["departure"].hour, flight["arrival"].hour) == (8, 11)


@with_services
def test_a_wrong_password_and_a_dead_server_are_named_without_the_password(warehouse, monkeypatch):
    warehouse.run(*COUNTS)
    live = fetched(warehouse.url, query=QUERY).files[0]
    monkeypatch.setenv("WAREHOUSE_PASSWORD", "not-the-password")
    with pytest.raises(InputError, match=r"authentication failed.*Check the user") as wrong:
        fetched(warehouse.url, query=QUERY)
    with pytest.raises(InputError, match=r"cannot connect.*server is running") as dead:
        fetched(f"postgres://planner:hunter2@127.0.0.1:{free_port()}/ops", query=QUERY)
    assert (is_passing(wrong.value), is_passing(dead.value)) == (False, True)
    for secret in ("not-the-password", "hunter2", PASSWORD):
        assert secret not in f"{wrong.value} {dead.value}"

    copy = fetched(warehouse.url, query=QUERY, offline=True).files[0]
    assert (copy.sha256, copy.stand_in) == (live.sha256, "The run was offline.")
    with pytest.raises(InputError, match="not in the cache"):
        fetched(warehouse.url, table="counts", offline=True)
    monkeypatch.delenv("WAREHOUSE_PASSWORD")
    with pytest.raises(StudyError, match=r"WAREHOUSE_PASSWORD is not set.*'warehouse-password'"):
        fetched(warehouse.url, query=QUERY)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"url": "sqlite:///absent.db"}, r"there is no file at .*absent\.db"),
        ({"url": "sqlite://ops.db"}, "name a file, as sqlite:///"),
        ({"url": "sqlite:///text.db"}, "not a database"),
        ({"url": "postgresq://127.0.0.1/ops"}, "knows no database 'postgresq'"),
        ({"url": "postgresql+asyncpg://127.0.0.1/ops"}, "asynchronous"),
        ({"url": "postgresql://me:hunter2@x@127.0.0.1:hunter2/ops"}, "write @ as %40"),
        ({"url": None, "path": "ops.db"}, "`url: sqlite:///ops.db`"),
        ({"source": None, "table": None}, "Add `source: sql`"),
        (
            {"source": None, "table": None, "url": None, "path": "ops.db"},
            "{source: sql, url: 'sqlite",
        ),
        ({"query": "select 1"}, "not both"),
        ({"table": None, "query": "select :day"}, "`bind` has no 'day'"),
        ({"table": None, "query": "select 1", "bind": {"day": 1}}, "its query has no :day"),
        ({"table": None, "query": "select 1 as a, 2 as a"}, "two columns named 'a'"),
    ],
)
def test_a_mistake_gets_advice_that_fits(options, message, tmp_path):
    sqlite3.connect(tmp_path / "ops.db").execute("create table t (a)").connection.close()
    (tmp_path / "text.db").write_text("origin,destination\n" * 20)
    given = {"url": "sqlite:///ops.db", "table": "t", **options}
    with pytest.raises(HeadwayError, match=message) as raised:
        read(folder=tmp_path, **{k: v for k, v in given.items() if (k, v) != ("table", None)})
    assert "hunter2" not in str(raised.value)
    assert not (tmp_path / "absent.db").exists()


def test_a_secret_is_escaped_for_its_place_and_then_hidden_in_any_text(monkeypatch):
    monkeypatch.setenv("KEY", "a+b/c@d\n")
    monkeypatch.setenv("WHOLE", "https://me:hunter22@127.0.0.1/hook?s=1")
    address = "https://me:${secret:KEY}@h/${secret:KEY}/$${secret:KEY}?k=${secret:KEY}"
    assert (
        secrets.reveal(address)
        == "https://me:a%2Bb%2Fc%40d@h/a+b/c@d/${secret:KEY}?k=a%2Bb%2Fc%40d"
    )
    assert secrets.reveal("${secret:WHOLE}").endswith("hook?s=1")
    said = "bad a+b/c@d, a%2Bb%2Fc%40d, hunter22 or https://me:hunter22@127.0.0.1/hook"
    assert redact(said) == "bad ${secret:KEY}, ${secret:KEY}, ${secret:WHOLE} or ${secret:WHOLE}"
