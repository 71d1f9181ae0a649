"""Whatever goes wrong, every point appears exactly once and no version is half written."""

import errno
import os
import shutil
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import fsspec
import psutil
import pytest

import headway
from headway.store.commands.verify import verify_version
from headway.store.commits.local import LocalCommit
from headway.store.versions import Store
from tests.gateway import gateway
from tests.services import all_ended, python, wait_for, with_services

pytestmark = with_services


def assert_whole(store, versions):
    store = Store(store)
    assert store.numbers_in(store.path("toy")) == [int(name[1:]) for name in versions]
    assert store.files.cat_file(store.path("toy", "latest")).decode() == versions[-1]
    assert not store.files.exists(store.path("toy", ".draft"))
    for version in store.versions("toy"):
        assert verify_version(version).problems == []


def test_each_way_that_a_solve_can_end_gets_its_status(pipeline):
    expected = {
        "solve": ("optimal", ""),
        "hang_with_plan": ("feasible", "Stopped at the deadline"),
        "hang": ("no_solution", "Stopped at the deadline"),
        "refuse": ("infeasible", "Too much was asked"),
        "raise": ("error", "ZeroDivisionError: on purpose"),
        "cheat": ("error", "failed its check: it is too little"),
        "crash": ("error", "process died"),
    }
    sweep = {"does": list(expected)}
    study = pipeline.toy(parameters={"number": 2}, sweep=sweep, solver={"time_limit": 1})
    pipeline.run(study)
    published = pipeline.load()
    assert published.results["does"].tolist() == list(expected)
    for point in published.results.itertuples():
        assert point.status == expected[point.does][0]
        assert expected[point.does][1] in point.message
    assert len(published.tables["prices"]) == published.results["objective"].count() == 2
    assert published.results["bound"].count() == 1

    again = pipeline.run(study, overrides={"sweep.does": ["hang", "raise"]})
    assert again.solved_points == 2  # Neither an error nor running out of time is cached.
    assert_whole(pipeline.store, ["v0001", "v0002"])


def test_dying_workers_cost_only_the_point_that_always_kills_them(pipeline):
    cases = [{"number": number} for number in range(12)]
    cases[7]["does"], cases[9]["does"] = "kill_worker_once", "kill_worker"
    pipeline.run(pipeline.toy(cases=cases))
    results = pipeline.load().results
    assert results["number"].tolist() == list(range(12))
    assert results.query("status != 'optimal'")["number"].tolist() == [9]
    assert "worker died" in results["message"][9]
    assert pipeline.starts("solve-7") >= 2
    assert_whole(pipeline.store, ["v0001"])


def test_a_corrupt_cache_entry_is_solved_again(pipeline, monkeypatch):
    monkeypatch.setenv("HEADWAY_CACHE_DIR", str(pipeline.folder / "cache"))
    study = pipeline.toy(sweep={"number": [1, 2, 3]})
    pipeline.run(study)
    entries = sorted((pipeline.folder / "cache" / "results").iterdir(), key=os.path.getsize)
    entries[-1].write_bytes(entries[-1].read_bytes().replace(b"optimal", b"optimum"))
    entries[-2].write_bytes(b"")
    run = pipeline.run(study, store=pipeline.folder / "other")
    assert (run.solved_points, run.statuses) == (2, {"optimal": 3})


@pytest.fixture(params=["folder", "s3"])
def store(request, pipeline, monkeypatch):
    monkeypatch.setenv("HEADWAY_LEASE_SECONDS", "6")
    return pipeline.store if request.param == "folder" else request.getfixturevalue("bucket")


def test_runs_at_once_get_a_version_each_unless_they_are_twins(pipeline, store):
    study = pipeline.toy(parameters={"seconds": 1})

    def run(number):
        found = pipeline.run(study, store=store, overrides={"number": number})
        return found.version, found.published

    with ThreadPoolExecutor() as pool:
        assert sorted(pool.map(run, [1, 1])) == [("v0001", False), ("v0001", True)]
        assert sorted(pool.map(run, [2, 3])) == [("v0002", True), ("v0003", True)]
    assert_whole(store, ["v0001", "v0002", "v0003"])


DIE_WHILE_PUBLISHING = """
import os, signal
from headway.cli import main
from headway.store.commits.local import LocalCommit
from headway.store.commits.remote import RemoteCommit

def finish(commit):
    if isinstance(commit, RemoteCommit):
        commit.upload()
    os.kill(os.getpid(), signal.SIGKILL)

LocalCommit.finish = RemoteCommit.finish = finish
main()
"""


def test_a_run_killed_while_publishing_shows_nothing_and_is_cleared_up(pipeline, store):
    study = pipeline.toy(sweep={"number": [1, 2]})
    arguments = ("run", study, "--store", store, "--scheduler", pipeline.scheduler)
    with python("-c", DIE_WHILE_PUBLISHING, *arguments) as process:
        assert process.wait() == -signal.SIGKILL
    assert any(name.endswith("report.html") for name in Store(store).files.find(Store(store).root))
    with pytest.raises(headway.StoreError, match="no study 'toy'"):
        headway.load(store, "toy")
    run = pipeline.run(study, store=store)
    assert (run.solved_points, run.statuses) == (0, {"optimal": 2})
    assert_whole(store, [run.version])


def test_a_pointer_left_behind_by_a_killed_run_is_mended(pipeline):
    pipeline.run(pipeline.toy())
    Path(pipeline.store, "toy", "latest").unlink()
    assert not pipeline.run(pipeline.toy()).published
    assert_whole(pipeline.store, ["v0001"])


def test_a_full_disk_loses_nothing(pipeline):
    disk = Path(pipeline.store)
    disk.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=8m", "tmpfs", disk]).returncode:
        pytest.skip("mounting a small disk needs root")
    try:
        pipeline.run(pipeline.toy())
        # This leaves room to start a version but not to finish one, whatever a report's size.
        (disk / "ballast").write_bytes(bytes(shutil.disk_usage(disk).free - 100_000))
        study = pipeline.toy(parameters={"number": 5})
        with pytest.raises(headway.StoreError, match="No space left"):
            pipeline.run(study)
        assert_whole(disk, ["v0001"])
        subprocess.run(["mount", "-o", "remount,size=32m", disk], check=True)
        assert pipeline.run(study).solved_points == 0
        assert_whole(disk, ["v0001", "v0002"])
    finally:
        subprocess.run(["umount", "--lazy", disk], check=True)


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_run_stopped_in_mid_sweep_leaves_no_process_and_resumes(pipeline, stop, status):
    """With nothing configured, so on the embedded server and a local cluster."""
    study = pipeline.toy(cases=[{"number": 1, "seconds": 1}, {"number": 2, "does": "hang_once"}])
    arguments = ("-m", "headway", "run", study, "--store", pipeline.store, "--workers", "1")
    with python(*arguments, env={"PREFECT_API_URL": ""}, stderr=subprocess.PIPE) as process:
        wait_for(lambda: pipeline.starts("solve-2"))
        family = [run := psutil.Process(process.pid), *run.children(recursive=True)]
        sockets = [each for member in family for each in member.net_connections()]
        assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}
        process.send_signal(stop)
        assert process.wait(60) == status
        assert "Traceback" not in process.stderr.read()
    wait_for(lambda: all_ended(family), 60)
    assert not Path(pipeline.store).exists()

    run = pipeline.run(study)
    assert (run.solved_points, run.statuses, pipeline.starts("solve-1")) == (1, {"optimal": 2}, 1)
    assert_whole(pipeline.store, ["v0001"])


@pytest.mark.parametrize(
    ("status", "code"), [(409, "ConditionalRequestConflict"), (412, "PreconditionFailed")]
)
def test_a_claim_that_loses_a_race_is_tried_again(
    pipeline, bucket, s3_server, monkeypatch, status, code
):
    monkeypatch.setattr("headway.tasks.stage.RETRY_SECONDS", [])
    with gateway(s3_server) as front:
        monkeypatch.setenv("AWS_ENDPOINT_URL", front.url)
        fsspec.get_filesystem_class("s3").clear_instance_cache()
        body = f"<Error><Code>{code}</Code><Message>Lost.</Message></Error>"
        front.refuse(r"(?is)PUT \S*/\.claims/.*if-none-match", status, body, times=2)
        run = pipeline.run(pipeline.toy(), store=bucket)
        assert (run.version, run.published, front.refused) == ("v0001", True, 2)
        assert_whole(bucket, ["v0001"])
    fsspec.get_filesystem_class("s3").clear_instance_cache()


@pytest.mark.parametrize("step", ["finish", "point_latest_at"])
def test_publishing_is_tried_again_after_a_passing_fault(pipeline, monkeypatch, step):
    """Whether or not the version was whole by then, there is one, and it counts as published."""
    monkeypatch.setattr("headway.tasks.stage.RETRY_SECONDS", [0.01])
    sound = getattr(LocalCommit, step)

    def failing_once(commit, *arguments):
        monkeypatch.setattr(LocalCommit, step, sound)
        raise OSError(errno.ESTALE, "Stale file handle")

    monkeypatch.setattr(LocalCommit, step, failing_once)
    run = pipeline.run(pipeline.toy(), fresh=True)
    assert (run.version, run.published, run.approved) == ("v0001", True, True)
    assert_whole(pipeline.store, ["v0001"])


def test_fetching_is_tried_again_after_a_passing_fault_only(
    pipeline, bucket, s3_server, monkeypatch
):
    monkeypatch.setattr("headway.tasks.stage.RETRY_SECONDS", [0.01])
    monkeypatch.setattr("headway.data.fetching.web.WAIT_SECONDS", ())
    Store(bucket).files.pipe_file(f"{bucket}/prices.csv", b"price\n4\n", ACL="public-read")
    with gateway(s3_server) as front:
        address = f"{front.url}/{bucket.removeprefix('s3://')}/prices.csv"
        study = pipeline.toy(inputs={"prices": address})
        front.refuse("GET", 404, times=1)
        with pytest.raises(headway.InputError, match="404"):
            pipeline.run(study)
        front.refuse("GET", 503, times=1)
        assert pipeline.run(study).published
        assert front.refused == 2
