"""`headway up` keeps its servers for the user's runs, which can also do without them."""

import json
import signal
import subprocess
from contextlib import contextmanager
from dataclasses import replace

import httpx
import psutil
import pytest
import yaml
from distributed import Client

from headway.cache.folders import cache_folder
from headway.engine.execution.local_cluster import security_of
from tests.services import all_ended, python, wait_for

pytestmark = pytest.mark.xdist_group("own servers")

MODEL = """
import os
import headway

class Own(headway.Model):
    def solve(self, tables, parameters, context):
        with open("solvers", "a") as file:
            print(os.getpid(), os.path.samestat(os.fstat(0), os.stat(os.devnull)), file=file)
        return headway.Plan({}, COST)

    def check(self, tables, parameters, plan):
        return headway.Audit(COST)
"""


@contextmanager
def up():
    with python("-m", "headway", "up", stdout=subprocess.PIPE) as process:
        prefect, dask = (process.stdout.readline().split()[-1] for _ in range(2))
        yield process, prefect, dask


def test_runs_use_it_and_notice_an_edited_model(alone, monkeypatch):
    monkeypatch.chdir(alone.folder.parent)
    study = alone.folder / "own.yaml"
    study.write_text(yaml.safe_dump({"name": "my-own", "model": "own.py:Own"}))
    with up() as (process, prefect, dask):
        monkeypatch.chdir(alone.folder)
        for cost in (1, 2):
            (alone.folder / "own.py").write_text(MODEL.replace("COST", str(cost)))
            alone.printed(study)
            assert alone.load("my-own").results["objective"].item() == cost
        family = psutil.Process(process.pid).children(recursive=True)
        (solver,) = set((alone.folder / "solvers").read_text().splitlines())
        pid, has_empty_input = solver.split()
        assert int(pid) in {each.pid for each in family}
        assert has_empty_input == "True"

        theirs = replace(alone, api=f"{prefect}/api")
        runs = theirs.read("flow_runs", flow_runs={"name": {"like_": "my-own-"}})
        assert [each["state_type"] for each in runs] == ["COMPLETED"] * 2
        for page, title in ((prefect, "Prefect"), (dask, "Dask")):
            shown = httpx.get(page, follow_redirects=True, headers={"Accept": "text/html"})
            assert title in shown.raise_for_status().text

        note = cache_folder() / "up.json"
        assert note.stat().st_mode & 0o077 == 0
        access = json.loads(note.read_text())["cluster"]
        assert access["address"].startswith("tls://127.0.0.1:")
        security = security_of(access["certificate"], access["key"])
        with Client(access["address"], security=security, set_as_default=False) as client:
            named = client.run_on_scheduler(lambda dask_scheduler: [*dask_scheduler.task_prefixes])
        assert "my_own:solve" in named

        with python("-m", "headway", "up", stderr=subprocess.PIPE) as second:
            assert "is running already" in second.communicate(timeout=60)[1]
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
    wait_for(lambda: all_ended(family), 30)
    assert not note.exists()


def test_a_run_falls_back_if_it_goes_in_mid_sweep_or_has_gone(alone):
    study = alone.toy("fallen", cases=[{"number": 1}, {"number": 2, "does": "hang_once"}])
    with up() as (process, *_), alone.started(study, "--workers", "1") as run:
        wait_for(lambda: alone.starts("solve-2"))
        process.kill()
        said = run.communicate(timeout=120)[0]
    assert run.returncode == 0, said
    assert "The cluster of `headway up` has gone" in said
    assert "Published fallen v0001: 2 optimal" in said
    assert (alone.starts("solve-1"), alone.starts("solve-2")) == (1, 2)

    assert (cache_folder() / "up.json").exists()
    said = alone.printed(study, "--set", "label=again")
    assert "Published fallen v0002" in said
    assert "Warning" not in said
