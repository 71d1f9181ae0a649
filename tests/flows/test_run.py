"""Whole runs, on a real Prefect server and a Dask cluster in other folders."""

import json
from pathlib import Path

import pandas as pd
import pytest

import headway
from headway.cache.digests import digest_file
from headway.flows.launch import RunOptions, launch
from headway.observer import Observer
from headway.store.commands.verify import verify_version
from headway.store.reopen import reopen
from headway.store.versions import Store
from tests.services import wait_for, with_services

pytestmark = with_services


def test_a_run_publishes_a_whole_version_and_reports_to_prefect(pipeline):
    run = pipeline.run(pipeline.toy("whole", sweep={"number": [0.5, 2]}))
    folder = Path(run.path)
    assert (run.version, run.published, run.statuses) == ("v0001", True, {"optimal": 2})
    assert (folder.parent / "latest").read_text() == "v0001"

    results = pd.read_parquet(folder / "results.parquet")
    expected = "point_id number status objective bound gap build_seconds solve_seconds message"
    assert list(results) == [*expected.split(), "spare", "prepared"]
    assert results["objective"].tolist() == [3, 6]
    assert pd.read_csv(folder / "results.csv")["objective"].tolist() == [3, 6]
    assert pipeline.load("whole").tables["prices"]["point_id"].equals(results["point_id"])
    assert "Optimal" in (folder / "logs" / f"{results['point_id'][0]}.log").read_text()

    manifest = json.loads((folder / "manifest.json").read_text())
    files = [path for path in folder.rglob("*") if path.is_file() and path.name != "manifest.json"]
    assert manifest["files"] == {p.relative_to(folder).as_posix(): digest_file(p) for p in files}
    (source,) = manifest["inputs"][0]["files"]
    assert source["sha256"] == digest_file(pipeline.folder / "prices.csv")
    assert (manifest["format"], manifest["study"]["parameters"]["does"]) == (1, "solve")
    assert json.loads(next((folder / "validation").iterdir()).read_text())["checks"]

    this_run = {"flow_runs": {"name": {"like_": "whole-"}}}
    completed = {**this_run, "task_runs": {"state": {"type": {"any_": ["COMPLETED"]}}}}
    wait_for(lambda: len(pipeline.read("task_runs", **completed)) == 7)
    stages = pipeline.read("task_runs", **this_run)
    named = {each["id"]: each["name"].partition("-")[0] for each in stages}
    (solve,) = (each for each in stages if named[each["id"]] == "solve")
    upstream = [named[each["id"]] for links in solve["task_inputs"].values() for each in links]
    assert sorted(upstream) == ["features", "validate"]
    artifacts = {each["key"]: each["data"] for each in pipeline.read("artifacts", **this_run)}
    assert artifacts[None] == 100
    assert "2 optimal" in artifacts["whole-summary"]
    assert results["point_id"][1] in artifacts["whole-results"]


def test_only_what_changed_is_solved_again(pipeline):
    def run(numbers, **options):
        found = pipeline.run(pipeline.toy(sweep={"number": numbers}), **options)
        return found.version, found.published, found.solved_points

    assert run([1, 2]) == ("v0001", True, 2)
    assert run([2, 1]) == ("v0001", False, 0)
    assert run([3, 2, 1]) == ("v0002", True, 1)
    narrow, wide = (set(pipeline.load(version=n).results["point_id"]) for n in (1, 2))
    assert narrow < wide
    assert run([1], overrides={"solver.gap": 0.5}) == ("v0003", True, 1)
    (pipeline.folder / "prices.csv").write_text("price\n5\n")
    assert run([1]) == ("v0004", True, 1)
    assert [pipeline.starts(f"solve-{number}") for number in (1, 2, 3)] == [3, 1, 1]


def test_shared_work_is_done_once_and_its_failure_reaches_its_points(pipeline):
    pipeline.run(pipeline.toy(sweep={"stage": ["ab", "impossible"], "number": [1, 2]}))
    pipeline.run(pipeline.toy(sweep={"stage": ["ab"], "number": [3]}))
    results = pipeline.load(version=1).results.set_index("stage")
    assert results.loc["ab", "prepared"].tolist() == [2, 2]
    assert results.loc["impossible", "status"].tolist() == ["infeasible"] * 2
    assert pipeline.starts("stage-ab") == pipeline.starts("stage-impossible") == 1


def test_inputs_can_be_swept_and_a_version_reruns_without_its_files(pipeline):
    (pipeline.folder / "dear.csv").write_text("price\n10\n")
    sweep = {"inputs.prices": ["prices.csv", "dear.csv"]}
    pipeline.run(pipeline.toy(sweep=sweep, cases=[{"number": 1}, {"number": 2, "label": "two"}]))
    first = pipeline.load().results
    assert first["objective"].tolist() == [3, 10, 6, 20]
    assert first["inputs.prices"].tolist() == ["prices.csv", "dear.csv"] * 2

    (pipeline.folder / "dear.csv").unlink()
    elsewhere = RunOptions(pipeline.folder / "other", scheduler=pipeline.scheduler)
    with pipeline.connected():
        launch(lambda day: reopen(Store(pipeline.store).version("toy")), elsewhere, Observer())
    again = headway.load(elsewhere.store, "toy")
    assert again.results.equals(first)
    assert again.manifest["fingerprint"] == pipeline.load().manifest["fingerprint"]


def test_one_study_reads_anothers_table_and_records_where_it_came_from(pipeline):
    synthetic = {"prices": {"path": "prices.csv", "synthetic": True}}
    pipeline.run(pipeline.toy("first", inputs=synthetic, sweep={"number": [4, 7]}))

    def second(**choice):
        inputs = {"prices": {"study": "first", **choice}}
        pipeline.run(pipeline.toy("second", inputs=inputs, parameters={"number": 2}))
        return pipeline.load("second")

    with pytest.raises(headway.InputError, match="2 plans that fit"):
        second()
    with pytest.raises(headway.InputError, match="Did you mean 'prices'"):
        second(table="price")
    assert second(point="best").results["objective"].item() == 8
    published = second(point={"number": 7})
    (record,) = published.manifest["inputs"]
    assert published.results["objective"].item() == 14
    assert (record["lineage"]["study"], record["lineage"]["version"]) == ("first", "v0001")
    assert record["synthetic"]

    (pipeline.folder / "dear.csv").write_text("price\n10\n")
    pipeline.run(pipeline.toy("first", sweep={"inputs.prices": ["prices.csv", "dear.csv"]}))
    with pytest.raises(headway.InputError, match=r"do not compare across 'inputs\.prices'"):
        second(point="best")


def test_a_failed_validation_fails_the_flow_and_leaves_latest_alone(pipeline):
    study = pipeline.toy("invalid")
    pipeline.run(study)
    (pipeline.folder / "prices.csv").write_text("price\n1\n-2\n")
    with pytest.raises(headway.InputError, match=r"(?s)prices\.csv.*row 3.*price.*at least 0"):
        pipeline.run(study)
    assert Path(pipeline.store, "invalid", "latest").read_text() == "v0001"
    runs = wait_for(lambda: pipeline.read("flow_runs", flow_runs={"name": {"like_": "invalid-"}}))
    assert sorted(each["state_type"] for each in runs) == ["COMPLETED", "FAILED"]


def test_a_store_on_s3_gets_the_same_results_as_a_folder(pipeline, bucket, monkeypatch):
    study = pipeline.toy(sweep={"number": {"start": 0.5, "stop": 3, "step": 0.5}})
    pipeline.run(study)
    monkeypatch.setenv("HEADWAY_CACHE_DIR", str(pipeline.folder / "empty"))
    run = pipeline.run(study, store=bucket)
    assert (run.solved_points, run.report) == (6, f"{bucket}/toy/v0001/report.html")
    index = Store(bucket).files.info(Store(bucket).path("toy", "index.html"))
    assert index["ContentType"] == "text/html"
    local, remote = pipeline.load(), headway.load(bucket, "toy")
    timings = ["build_seconds", "solve_seconds"]
    assert remote.results.drop(columns=timings).equals(local.results.drop(columns=timings))
    assert remote.tables["prices"].equals(local.tables["prices"])
    assert verify_version(Store(bucket).version("toy")).problems == []
    assert not pipeline.run(study, store=bucket).published


def test_a_worker_with_another_version_is_named_before_anything_runs(pipeline, monkeypatch):
    monkeypatch.setattr("headway.engine.installation.__version__", "0.0.1")
    with pytest.raises(headway.HeadwayError, match=r"(?s)0\.0\.1.*tcp://127\.0\.0\.1:\d+: Headway"):
        pipeline.run(pipeline.toy())
    assert pipeline.starts("solve-0") == 0
