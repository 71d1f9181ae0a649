"""Deployments on a real Prefect server, run by a real worker."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import httpx
from prefect.flows import load_flow_from_entrypoint

from headway.flows.deployed import refresh_inputs
from tests.manual import blocks
from tests.services import python, wait_for, with_services
from tests.shared_data import ROOT

pytestmark = with_services
SERVE, WORK_POOL = blocks(ROOT / "docs" / "deploying.md", "sh")


def deployment(pipeline, name):
    found = wait_for(lambda: pipeline.read("deployments", deployments={"name": {"any_": [name]}}))
    return found[0]


def send(pipeline, method, path, body):
    wait_for(
        lambda: httpx.request(method, f"{pipeline.api}/{path}", json=body, timeout=60).is_success,
        30,
    )


def finished_run(pipeline, name):
    ended = {"state": {"type": {"any_": ["COMPLETED", "FAILED", "CRASHED"]}}}
    filters = {"deployments": {"name": {"any_": [name]}}, "flow_runs": ended}
    run, *_ = wait_for(lambda: pipeline.read("flow_runs", **filters), 300)
    assert run["state_type"] == "COMPLETED", run["state"]["message"]
    return {"flow_runs": {"id": {"any_": [run["id"]]}}}


def test_a_schedule_a_trigger_and_a_form_each_start_a_run(pipeline):
    studies = shutil.copytree(ROOT / "deployments", pipeline.folder / "deployments") / "studies"
    *deploy, start_worker = WORK_POOL.replace("/srv/headway", pipeline.store).splitlines()
    programs = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(
        ["sh", "-ec", "\n".join(deploy)],
        cwd=pipeline.folder,
        env={**os.environ, **programs},
        stdin=subprocess.DEVNULL,
        check=True,
    )
    shuttle = studies / "shuttle" / "study.yaml"
    shuttle.write_text(shuttle.read_text().replace("hub: R", "hub: R\n  simulate: false"))
    triggered = pipeline.toy("slots-newest").replace(studies / "slots-newest.yaml")
    approved = {"prices": {"study": "slots-newest", "version": "approved"}}
    pipeline.toy("bus-after-slots", inputs=approved).replace(studies / "bus-after-slots.yaml")
    shutil.copy(pipeline.folder / "prices.csv", studies)

    names = ("nightly", "on-new-data", "after-approval", "what-if")
    found = {name: deployment(pipeline, name) for name in names}
    assert (
        deployment(pipeline, "monthly-refresh")["schedules"][0]["schedule"]["cron"] == "0 5 20 * *"
    )
    grid = found["what-if"]["parameter_openapi_schema"]["definitions"]["Grid"]["properties"]
    assert grid["max_routes"]["items"] == {"type": "integer", "minimum": 1}
    for each in found.values():
        each["parameters"]["scheduler"] = pipeline.scheduler
        send(pipeline, "PATCH", f"deployments/{each['id']}", {"parameters": each["parameters"]})

    soon = datetime.now(UTC) + timedelta(seconds=10)
    zone = "Pacific/Kiritimati" if soon.hour >= 11 else "Etc/GMT+12"  # It is another day there.
    soon = soon.astimezone(ZoneInfo(zone))
    rule = f"DTSTART:{soon:%Y%m%dT%H%M%S}\nRRULE:FREQ=DAILY;COUNT=1"
    once = {"schedule": {"rrule": rule, "timezone": zone}}
    send(pipeline, "POST", f"deployments/{found['nightly']['id']}/schedules", [once])
    worker = ("-m", *start_worker.split())
    with python(*worker, env={"PREFECT_WORKER_QUERY_SECONDS": "2"}, stdin=subprocess.DEVNULL):
        with pipeline.connected():
            assert refresh_inputs(str(triggered), pipeline.store) is True
        nightly = finished_run(pipeline, "nightly")
        finished_run(pipeline, "on-new-data")
        finished_run(pipeline, "after-approval")
        # Task states travel as events, so they are recorded a little after the flow's own.
        completed = {**nightly, "task_runs": {"state": {"type": {"any_": ["COMPLETED"]}}}}
        wait_for(lambda: len(pipeline.read("task_runs", **completed)) == 7)

    (night,) = pipeline.read("flow_runs", **nightly)
    assert (night["auto_scheduled"], night["name"]) == (True, f"shuttle-nightly-{soon:%Y-%m-%d}")
    assert {"study:shuttle-nightly", f"as-of:{soon:%Y-%m-%d}"} <= set(night["tags"])
    manifest = pipeline.load("shuttle-nightly", "approved").manifest
    assert (manifest["verdict"], manifest["as_of"]) == ("passed", f"{soon:%Y-%m-%d}")
    assert pipeline.load("bus-after-slots").manifest["inputs"][0]["lineage"]["version"] == "v0001"
    artifacts = {each["type"] for each in pipeline.read("artifacts", **nightly)}
    assert artifacts == {"progress", "table", "markdown"}
    with pipeline.connected():
        load_flow_from_entrypoint(found["what-if"]["entrypoint"])(**found["what-if"]["parameters"])
        assert set(pipeline.load("shuttle-example").results["max_headway_minutes"]) == {6, 8, 12}
        assert refresh_inputs(str(triggered), pipeline.store) is False


def test_a_served_study_says_when_nothing_changed(pipeline):
    pipeline.run(pipeline.toy("a"))
    pipeline.toy("b")
    serve = shlex.split(SERVE.replace("/srv/headway", pipeline.store))
    serve += ["--scheduler", pipeline.scheduler]
    settings = {"PREFECT_RUNNER_POLL_FREQUENCY": "1"}
    with python("-m", *serve, cwd=pipeline.folder, env=settings) as process:
        served = deployment(pipeline, "a")
        assert served["schedules"][0]["schedule"]["cron"] == "0 2 * * *"
        send(pipeline, "POST", f"deployments/{served['id']}/create_flow_run", {})
        shown = pipeline.read("artifacts", **finished_run(pipeline, "a"))
        (artifact,) = (each for each in shown if each["key"] == "a-summary")
        process.send_signal(signal.SIGINT)
        process.wait(60)
    assert artifact["data"].startswith("Nothing changed since a v0001")
    assert pipeline.load("a").version == "v0001"
