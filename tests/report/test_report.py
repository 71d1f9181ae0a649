"""What the report picks out, what it says that it lacks, and how it treats users' text."""

from copy import copy
from dataclasses import replace

from headway.models.contract import Findings
from headway.report.comparison import compare
from headway.report.contents import gather, plans
from headway.schemas.manifest import GateRecord
from tests.browser import PHONE, accessibility_faults, opened, settled
from tests.report.depot import HOSTILE, drawn, id_of, written


def highlights(report, knee=None, **declared):
    material = report.material
    model = copy(material.model)
    vars(model).update(declared)
    (scenario,) = compare(model, material.metrics, material.points, Findings(knee=knee))
    return {material.points[row].parameters.buses: why for row, why in scenario.highlights.items()}


def test_on_a_phone_users_text_stays_text_and_a_swipe_scrolls(tmp_path):
    gate = GateRecord(gate={"metric": "wait"}, passed=False, text=HOSTILE)
    report = drawn(
        sweep={"note": [HOSTILE, "plain"], "buses": [0, 1, 2]},
        parameters={"slack_minutes": 3},
        description=HOSTILE,
        recorded={"notes": [HOSTILE], "warnings": [HOSTILE], "estimated": ["trips.fare_usd"]}
        | {"verdict": "failed", "gates": [gate]},
    )
    address = f"#point={id_of(report, buses=2)}"
    with opened(written(tmp_path, report), PHONE, address) as page:
        parts = "header #rejection #warnings #gates #points #data #plan-summary #plan-tables"
        for part in (*parts.split(), "#heat-map", "#plan-charts .legend"):
            assert "<a href='x'>" in page.locator(part).text_content()
        assert page.locator("svg a, img, a[href=x]").count() == 0
        assert "Estimated: trips (fare usd)" in page.locator("#plan-summary").inner_text()
        assert "USD, estimated" in page.locator("#plan-tables thead").inner_text()

        chart = page.locator("#trade-off")
        chart.evaluate("(chart) => chart.scrollIntoView({block: 'center'})")
        state = "(chart) => [scrollY, chart.layout.yaxis.range]"
        top, axis = chart.evaluate(state)
        touch = page.context.new_cdp_session(page)
        for step, y in enumerate(range(450, 250, -20)):
            kind = "touchMove" if step else "touchStart"
            touch.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": 220, "y": y}]}
            )
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        page.wait_for_function(f"() => scrollY > {top + 100}")
        assert chart.evaluate(state)[1] == axis
        assert accessibility_faults(page) == []


def test_past_its_size_the_page_says_what_it_lacks_and_how_to_draw_it(tmp_path, monkeypatch):
    monkeypatch.setattr(gather, "MAX_PACKED_BYTES", 60_000)
    monkeypatch.setattr(plans, "BATCH_CELLS", 1000)
    report = drawn(asked=[2], sweep={"buses": [1, 2, 3]}, parameters={"trips": 3000})
    with opened(written(tmp_path, report)) as page:
        assert "1 to 12 of 3,000 rows" in page.locator("#plan-tables").inner_text()
        assert "Fleet\n3" in page.locator("#plan-summary").inner_text()
        assert "left out of 1 plan," in page.locator("#limits").inner_text()

        lacking = id_of(report, buses=2)
        page.evaluate(f"location.hash = 'point={lacking}&compare={id_of(report, buses=1)}'")
        command = f"headway report depot/v0007 plan.html --point {lacking}"
        assert settled(page).locator("#plan-tables .left-out code").inner_text() == command
        assert page.locator("#plan input[type=search]").count() == 0
        assert "not compared" in page.locator("#compare").inner_text()


def test_charts_past_their_limit_are_counted_as_left_out(monkeypatch):
    monkeypatch.setattr(plans, "MAX_CHARTS", 2)
    report = drawn(sweep={"buses": [1, 2, 3]}, parameters={"slack_minutes": 3})
    assert report.contents.partial_plans == 1


def test_a_study_with_no_plan_at_all_says_why(tmp_path):
    with opened(written(tmp_path, drawn(parameters={"buses": 0}))) as page:
        assert "1 infeasible: No bus for plain" in page.locator("#answer").inner_text()


def test_plans_from_before_a_correction_to_the_model_are_called_so():
    report = drawn()
    manifest = report.material.manifest
    assert 'id="revision"' not in report.html(manifest)
    corrected = copy(report.material.model)
    corrected.revision = 1
    redrawn = replace(report, material=replace(report.material, model=corrected))
    assert "headway rerun depot/v0007" in redrawn.html(manifest)


def test_a_mistake_in_a_chart_is_reported_and_costs_nothing_else():
    report = drawn(sweep={"note": ["plain", "broken"]})
    (fault,) = report.faults
    assert "could not give its charts" in fault
    assert "a chart's mistake" in fault
    assert report.contents.partial_plans == 0


def test_a_plan_that_leaves_more_undone_is_not_highlighted():
    report = drawn(cases=[{"buses": 1, "slack_minutes": 9}, {"buses": 2, "slack_minutes": 0}])
    assert list(highlights(report, shortfall="unserved")) == [2]


def test_objectives_under_other_weights_are_not_ranked():
    report = drawn(sweep={"buses": [1, 2]})
    found = highlights(report, objective_weights=("buses",), trade_off=("wait", "unserved"))
    assert found == {2: ["Lowest mean wait", "Lowest unserved"]}


def test_a_knee_that_the_model_names_is_the_only_one():
    report = drawn(sweep={"buses": [1, 2, 4, 8, 16]})
    for named, expected in ((None, 4), (id_of(report, buses=8), 8)):
        found = highlights(report, knee=named)
        assert [buses for buses in found if "Knee of the trade-off" in found[buses]] == [expected]
