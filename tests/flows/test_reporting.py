"""What the person on call sees in Prefect, and that no fault there stops the work."""

import json
from dataclasses import replace

import pytest

import headway
from tests.gateway import gateway
from tests.services import free_port, wait_for, with_services

pytestmark = with_services


def of_study(study):
    return {"flow_runs": {"tags": {"all_": [f"study:{study}"]}}}


def log_of(pipeline, study):
    (run,) = pipeline.read("flow_runs", **of_study(study))

    def lines():
        found = pipeline.read("logs", logs={"flow_run_id": {"any_": [run["id"]]}})
        last = [each for each in found if not each["task_run_id"] and "Finished" in each["message"]]
        return last and found

    return run, wait_for(lines)


def test_a_run_is_named_and_each_stage_says_what_it_did(pipeline, monkeypatch):
    monkeypatch.setenv("HEADWAY_STORE_URL", "https://plans.example/store/")
    study = pipeline.toy("seen", sweep={"number": [1, 2]}, gates=[{"statuses": ["optimal"]}])
    pipeline.run(study, as_of="2026-07-01")
    run, lines = log_of(pipeline, "seen")
    assert (run["name"], run["tags"]) == ("seen-2026-07-01", ["as-of:2026-07-01", "study:seen"])
    said = [each["message"] for each in lines if each["task_run_id"]]
    said = [each for each in said if not each.startswith("Finished")]
    assert len(said) == 7
    assert {"prices: 2 rows", "Solved 2 points and reused 0: 2 optimal."} < set(said)

    pipeline.run(study, overrides={"sweep.number": [3]})
    keys = [each["key"] for each in pipeline.read("artifacts", **of_study("seen")) if each["key"]]
    kinds = ("gates", "report", "results", "summary", "validation")
    assert sorted(keys) == sorted([f"seen-{kind}" for kind in kinds] * 2)
    newest = {e["key"]: e["data"] for e in pipeline.read("artifacts/latest", **of_study("seen"))}
    assert "(https://plans.example/store/seen/v0002/report.html)" in newest["seen-report"]
    assert json.loads(newest["seen-gates"])[0]["passed"] is True
    assert json.loads(newest["seen-validation"])[0]["rows"] == 2


def test_chained_studies_show_their_lineage_as_assets(pipeline):
    pipeline.run(pipeline.toy("source"))
    pipeline.run(pipeline.toy("sink", inputs={"prices": {"study": "source"}}))

    def materialised(study):
        events = wait_for(lambda: pipeline.events(f"file://{pipeline.store}/{study}"))
        assert events[0]["event"] == "prefect.asset.materialization.succeeded"
        assets = [e for e in events[0]["related"] if e["prefect.resource.role"] == "asset"]
        return events[0]["payload"]["version"], [each["prefect.resource.id"] for each in assets]

    assert materialised("source") == ("v0001", [f"file://{pipeline.folder}/prices.csv"])
    assert materialised("sink") == ("v0001", [f"file://{pipeline.store}/source"])


def test_bad_input_is_logged_once_with_no_traceback(pipeline):
    study = pipeline.toy("bad-input")
    (pipeline.folder / "prices.csv").write_text("price\n1\n-2\n")
    with pytest.raises(headway.InputError):
        pipeline.run(study)
    run, lines = log_of(pipeline, "bad-input")
    assert "at least 0" in run["state"]["message"]
    assert not any("Traceback" in each["message"] for each in lines)
    assert sum(each["message"].startswith(str(pipeline.folder)) for each in lines) == 1
    (shown,) = (each for each in pipeline.read("artifacts", **of_study("bad-input")) if each["key"])
    assert "(1 of 2 rows do not)" in shown["data"]


def test_a_failure_names_its_point_and_its_cause(pipeline):
    found = pipeline.run(pipeline.toy("failing", sweep={"does": ["solve", "raise"]}))
    point = pipeline.load("failing").results["point_id"][1]
    run, _ = log_of(pipeline, "failing")
    assert (found.published, run["state_type"]) == (True, "FAILED")
    assert f"{point} (does=raise): " in run["state"]["message"]
    assert "ZeroDivisionError: on purpose" in run["state"]["message"]


def test_refused_reports_cost_nothing_and_the_event_goes_with_the_next_run(pipeline):
    study = pipeline.toy("refused", sweep={"number": [1, 2]})
    briefly = {"env": {"PREFECT_CLIENT_MAX_RETRIES": "0"}}
    with gateway(pipeline.api) as front:
        behind = replace(pipeline, api=front.url)
        front.refuse(r"(?s)\w+ /api/(artifacts|events )", 504)
        said = behind.printed(study, "--scheduler", pipeline.scheduler, **briefly)
        assert "Published refused v0001: 2 optimal" in said
        for what in ("the progress", "the summary", "an event, which will go with the next run"):
            assert f"Warning: Prefect did not take {what} (it answered 504)." in said
        assert pipeline.events("headway.study.refused") == []

        front.refuse("", 0, times=0)
        for _ in range(2):
            assert not behind.run(study).published
    (event,) = wait_for(lambda: pipeline.events("headway.study.refused"))
    assert (event["event"], event["payload"]["version"]) == ("headway.version.published", "v0001")


def test_a_server_that_is_down_from_the_start_is_only_a_warning(pipeline):
    down = replace(pipeline, api=f"http://127.0.0.1:{free_port()}/api")
    said = down.printed(pipeline.toy(), "--scheduler", pipeline.scheduler)
    assert "does not answer (ConnectError). The run goes on without it." in said
    assert "Published toy v0001" in said
