"""A good night, a bad night and a rollback, on a real Prefect server."""

from pathlib import Path

import pytest
import yaml

import headway
from headway.flows.deployed import run_study
from tests.services import wait_for, with_services
from tests.shared_data import ROOT

pytestmark = with_services


def deploy_with_the_shipped_trigger(pipeline, name, upstream):
    """No worker serves this deployment, so the runs that it is given stay to be counted."""
    shipped = (ROOT / "deployments" / "prefect.yaml").read_text()
    shipped = shipped.replace("{{ $HEADWAY_STORE }}", pipeline.store)
    deployments = yaml.safe_load(shipped.replace("slots-newest", upstream))["deployments"]
    (trigger,) = next(each for each in deployments if each["name"] == "after-approval")["triggers"]
    flow = pipeline.post("flows/", {"name": name})
    deployment = pipeline.post("deployments/", {"name": name, "flow_id": flow["id"]})
    action = {
        "type": "run-deployment",
        "deployment_id": deployment["id"],
        "parameters": {"after": "{{ event.payload.version }}"},
    }
    trigger |= {"type": "event", "posture": "Reactive", "threshold": 1}
    pipeline.post("automations/", {"name": name, "trigger": trigger, "actions": [action]})

    def started():
        runs = pipeline.read("flow_runs", deployments={"name": {"any_": [name]}})
        return sorted(run["parameters"]["after"] for run in runs)

    return started


def test_a_chained_study_runs_only_after_a_good_night(pipeline, command):
    started = deploy_with_the_shipped_trigger(pipeline, "morning", upstream="night")
    gates = [{"statuses": ["optimal"]}, {"input": "prices", "max_row_change": 0.2}]
    night = pipeline.toy("night", gates=gates)
    approved = {"prices": {"study": "night", "version": "approved"}}
    morning = pipeline.toy("morning", inputs=approved, parameters={"number": 1})
    where = ["--store", pipeline.store]

    def run_night(rows, number, *options, status=0):
        (pipeline.folder / "prices.csv").write_text("price\n" + "1\n" * rows)
        line = ["run", str(night), *where, "--scheduler", pipeline.scheduler, *options]
        with pipeline.connected():
            return command([*line, "--set", f"number={number}"], status)

    def run_morning():
        """The cost of the morning's plan is the number that the night was run with."""
        return pipeline.load("morning", pipeline.run(morning).version).results["objective"].item()

    assert run_night(10, 1, "--as-of", "2026-07-01", "--json")["approved"]
    assert pipeline.load("night").manifest["as_of"] == "2026-07-01"
    assert (wait_for(started), run_morning()) == (["v0001"], 1)

    said = run_night(4, 2, status=3)
    assert "night v0002 is rejected by its gates. v0001 stays approved." in said
    assert "The row count of prices is 4, and was 10 in v0001" in said
    assert pipeline.load("night").version == "v0002"
    report = Path(pipeline.store, "night", "v0002", "report.html").read_text()
    assert "The row count of prices is 4, and was 10 in v0001" in report
    with pipeline.connected(), pytest.raises(headway.HeadwayError, match=r"(?s)Nothing.*rejected"):
        run_study(str(night), pipeline.store, {"number": 2}, scheduler=pipeline.scheduler)
    assert not pipeline.run(morning).published

    assert "Published night v0003" in run_night(11, 3)
    wait_for(lambda: "v0003" in started())
    assert (started(), run_morning()) == (["v0001", "v0003"], 3)
    command(["alias", "night/v0001", "approved", *where])
    assert run_morning() == 1

    tagged = {"tags": {"all_": ["study:night"]}}
    runs = pipeline.read("flow_runs", flow_runs=tagged, sort="START_TIME_ASC")
    assert [each["state_type"] for each in runs] == ["COMPLETED", "FAILED", "FAILED", "COMPLETED"]
    wait_for(lambda: len(pipeline.events("headway.study.night")) == 4)
    events = pipeline.events("headway.study.night")
    assert [(each["event"], each["payload"]["version"]) for each in events] == [
        ("headway.version.published", "v0001"),
        ("headway.version.rejected", "v0002"),
        ("headway.version.rejected", "v0002"),
        ("headway.version.published", "v0003"),
    ]
    assert {each["payload"]["store"] for each in events} == {pipeline.store}
