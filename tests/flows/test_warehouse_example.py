"""The manual's nightly study, from PostgreSQL and back, with its password in a Prefect block."""

import json
from functools import partial
from pathlib import Path
from urllib.parse import quote

import pandas as pd

import headway
from headway.cache.folders import cache_folder
from tests.databases import PASSWORD
from tests.manual import blocks
from tests.services import with_services
from tests.shared_data import ROOT

pytestmark = with_services
PAGE = ROOT / "docs" / "warehouse.md"


def test_yesterdays_rows_pass_a_gate_and_the_plan_is_written_back(
    pipeline, warehouse, command, monkeypatch
):
    from prefect.blocks.system import Secret

    monkeypatch.chdir(pipeline.folder)
    monkeypatch.setenv("WAREHOUSE", warehouse.url.partition("@")[2])
    monkeypatch.delenv("WAREHOUSE_PASSWORD")
    command("init shuttle nightly")
    Path("nightly/study.yaml").write_text(blocks(PAGE, "yaml")[0])
    counts = pd.read_csv("nightly/demand.csv")
    days = {"2026-07-01": counts, "2026-07-02": counts.query("origin == 'R'")}
    rows = pd.concat(each.assign(day=pd.Timestamp(day).date()) for day, each in days.items())
    rows.to_sql("counts", warehouse.engine, index=False)
    warehouse.run("create table headway_shuttle_routes (in_the_way int)")
    (plan_to_operate,) = blocks(PAGE, "sql")

    def run(day, status=0):
        return command(f"run nightly --as-of {day} --scheduler {pipeline.scheduler}", status)

    with pipeline.connected():
        assert "the secret WAREHOUSE_PASSWORD is not set" in command("check nightly", status=2)
        Secret(value=PASSWORD).save("warehouse-password", overwrite=True)
        said = [run("2026-07-02", status=4)]
        assert "Published shuttle-nightly v0001" in said[0]
        assert "not keyed by" in said[0]
        warehouse.run("drop table headway_shuttle_routes")
        said += [run("2026-07-02"), run("2026-07-03", status=3), run("2026-07-04", status=2)]
        monkeypatch.setattr(headway, "run", partial(headway.run, scheduler=pipeline.scheduler))
        exec(blocks(PAGE, "python")[0], example := {})
    assert "Nothing changed" in said[1]
    assert "Exported v0001" in said[1]
    assert "v0002 is rejected" in said[2]
    assert "no rows for day = 2026-07-03" in said[3]
    assert (example["run"].study, example["run"].statuses) == ("what-if", {"optimal": 1})

    approved = headway.load("headway-store", "shuttle-nightly", "approved")
    routes = approved.tables["routes"]
    written = pd.read_sql(plan_to_operate, warehouse.engine).sort_values("row_index")
    assert written[list(routes)].values.tolist() == routes.values.tolist() != []
    assert warehouse.run("select study, version from headway_versions") == [
        ("shuttle-nightly", "v0001")
    ]
    demand = approved.manifest["inputs"][0]
    assert (demand["rows"], demand["spec"]["bind"]) == (len(counts), {"day": "2026-07-01"})
    assert "from counts where day = :day" in demand["spec"]["query"]

    records = [pipeline.read(each) for each in ("flow_runs", "task_runs", "logs", "artifacts")]
    files = (*Path("headway-store").rglob("*"), *cache_folder().rglob("*"))
    kept = [json.dumps([said, records]).encode(), *(f.read_bytes() for f in files if f.is_file())]
    for spelling in (PASSWORD, quote(PASSWORD, safe="")):
        assert not any(spelling.encode() in each for each in kept)
