"""Versions are exported to real databases; and DataFrames and secret addresses as inputs."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pandas as pd
import pytest

import headway
from headway import InputError, StoreError
from headway.cache.folders import cache_folder
from headway.engine.study.job import open_job
from headway.store.commands.warehouse import versions
from headway.store.commands.warehouse.export import export_approved, export_version
from headway.store.commands.warehouse.tables import sql_name
from tests.store.nights import Basket

APPROVALS = "select version, approved from headway_versions order by version"


def exporting(nights, url, *prices, **sections):
    run = nights.run(prices, **sections)
    study = {"name": "basket", "model": f"{Basket.__module__}:Basket", "inputs": {"prices": "a"}}
    return export_approved(run, open_job(study | {"export": url}), nights.store)


def test_a_version_is_written_whole_and_only_once(nights, database, command):
    nights.run(sweep={"number": [1, 2, 1000]}, description="Twice changes nothing.")
    assert "Wrote basket v0001" in command(["export", "basket", database.url])
    written = database.contents()
    assert list(written) == ["headway_basket_prices", "headway_basket_results", "headway_versions"]
    assert database.run(
        "select number, status, objective, row_index, price from headway_basket_results left join "
        "headway_basket_prices using (study, version, point_id) order by number, row_index"
    ) == [
        *[(1, "optimal", 3, 0, 1), (1, "optimal", 3, 1, 2)],
        *[(2, "optimal", 6, 0, 2), (2, "optimal", 6, 1, 4)],
        (1000, "infeasible", None, None, None),
    ]
    assert "already has basket v0001" in command(["export", "basket/approved", database.url])
    assert database.contents() == written
    assert "whole" in command(["export", "basket", database.url, "--table", "prices"], status=2)


def test_tables_gain_columns_and_keep_values_of_another_type(nights, database):
    hostile = "x'); drop table headway_versions; --"
    for sweep in ({"size": [1, 2]}, {"size": [hostile], f"rates.{hostile}": [0.5]}):
        export_version(
            nights.store.version("basket", nights.run(sweep=sweep).version), database.url
        )
    columns = f"version, size, size_text, {sql_name(f'rates.{hostile}')}"
    assert database.run(f"select {columns} from headway_basket_results order by 1, 2") == [
        *[("v0001", 1, None, None), ("v0001", 2, None, None)],
        ("v0002", None, hostile, 0.5),
    ]
    assert sql_name("Study", ["study"]) == "study_2"
    assert len({sql_name("é" * 40 + end).encode()[:63] for end in "ab"}) == 2


def test_a_failure_part_way_leaves_nothing(nights, database, monkeypatch):
    nights.run()
    insert = versions.insert_rows
    # The second table gets its rows twice, which the database itself refuses.
    twice = lambda link, table, rows: [insert(link, table, rows) for _ in range(len(rows))]  # noqa: E731
    monkeypatch.setattr(versions, "insert_rows", twice)
    with pytest.raises(StoreError, match=r"(?i)unique"):
        export_version(nights.store.version("basket"), database.url)
    assert database.tables() == []


def test_two_exports_at_once_write_one_copy(nights, database):
    nights.run()
    with ThreadPoolExecutor(3) as pool:
        wrote = pool.map(export_version, [nights.store.version("basket")] * 3, [database.url] * 3)
    assert sorted(wrote) == [False, False, True]
    assert len(database.run("select * from headway_basket_prices")) == 2


def test_another_stores_version_and_a_strangers_table_are_left_alone(nights, database):
    exporting(nights, database.url, 1, 2)
    written = database.contents()
    shutil.rmtree(nights.location)
    assert "another basket v0001" in exporting(nights, database.url, 5).failed_export
    assert database.contents() == written
    database.run("drop table headway_versions", "drop table headway_basket_prices")
    database.run("create table headway_basket_prices (price float)")
    assert "not keyed by study" in exporting(nights, database.url, 5).failed_export


def test_only_approved_versions_go_and_the_next_run_makes_a_failure_good(nights, database, command):
    run = partial(exporting, nights, gates=[{"metric": "objective", "max": 10}])
    assert run(database.url, 1).exported == ("v0001",)
    assert run(database.url, 99).exported == ()
    for price in (2, 3):
        failed = run(f"sqlite:///{nights.folder}/absent/plans.db", price)
        assert (failed.approved, "there is no folder" in failed.failed_export) == (True, True)
    mended = run(database.url, 3)
    assert (mended.published, mended.exported, mended.failed_export) == (
        False,
        ("v0004", "v0003"),
        "",
    )
    assert database.run(APPROVALS) == [("v0001", False), ("v0003", False), ("v0004", True)]

    command("alias basket/v0001 approved")
    assert run(database.url, 3).exported == ()
    assert database.run(APPROVALS) == [("v0001", True), ("v0003", False), ("v0004", False)]


def test_an_unchanged_run_that_starts_no_server_still_exports(nights):
    study = {"name": "basket", "model": f"{Basket.__module__}:Basket"}
    study |= {"inputs": {"prices": str(nights.folder / "prices.csv")}}
    nights.run()
    run = headway.run(study | {"export": f"sqlite:///{nights.folder}/plans.db"})
    assert (run.published, run.exported) == (False, ("v0001",))


def test_every_released_models_tables_can_be_exported(nights, database):
    shutil.unpack_archive(
        Path(__file__).parents[1] / "stores" / "format-1-models.tar.xz", nights.location
    )
    rows = 0
    for study in nights.store.studies():
        export_version(nights.store.version(study), database.url)
        published = headway.load(nights.location, study)
        rows += 1 + len(published.results) + sum(map(len, published.tables.values()))
    assert sum(map(len, database.contents().values())) == rows > 1000


def test_dataframes_are_inputs_and_an_equal_one_is_no_change(nights):
    frame = pd.DataFrame({"price": [1, 2.5], "note": [["a"], True]})
    assert nights.run(inputs={"prices": frame}).published
    assert not nights.run(inputs={"prices": frame.copy()}).published
    assert nights.run(inputs={"prices": {"frame": frame, "synthetic": True}}).published
    (record,) = nights.manifest().inputs
    assert (record.spec["source"], record.synthetic, record.rows) == ("dataframe", True, 2)
    nights.run(sweep={"inputs.prices": [frame, frame.assign(price=[5, 5])]})
    assert headway.load(nights.location, "basket").results["objective"].tolist() == [3.5, 10]
    with pytest.raises(InputError, match="the DataFrame prices, row 0: 'price' is 'free'"):
        nights.run(inputs={"prices": pd.DataFrame({"price": ["free", 1]})})


def test_a_secret_in_a_downloads_path_is_kept_nowhere_and_a_new_one_is_no_change(
    nights, monkeypatch
):
    served = nights.folder / "served"
    handler = partial(SimpleHTTPRequestHandler, directory=served)
    tokens = ["first-token-91c2", "second-token-77ab"]
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/${{secret:TOKEN}}/prices.csv"
        published = []
        for token in tokens:
            (served / token).mkdir(parents=True)
            (served / token / "prices.csv").write_text("price\n4\n")
            monkeypatch.setenv("TOKEN", token)
            published.append(nights.run(inputs={"prices": url}).published)
        with pytest.raises(InputError, match=r"/\$\{secret:TOKEN\}/prices\.csv\.gone: .* 404"):
            nights.run(inputs={"prices": f"{url}.gone"})
        server.shutdown()
    assert (published, nights.manifest().inputs[0].files[0].origin) == ([True, False], url)
    for file in (*Path(nights.location).rglob("*"), *cache_folder().rglob("*")):
        assert not (file.is_file() and any(each.encode() in file.read_bytes() for each in tokens))
