"""The report's importances, rules and scatter plots, in a real browser."""

import pytest

import headway
from headway.report.page import Report
from headway.report.stored import material_of_version
from headway.store.commands.verify import verify_version
from tests.browser import PHONE, accessibility_faults, opened, settled
from tests.report.depot import HOSTILE, drawn, written
from tests.store.nights import Nights


def cells(page):
    return [row.split("\t") for row in page.locator("#importances tr").all_inner_texts()]


def marks(page, chart):
    return page.evaluate(
        f"document.getElementById('{chart}').data.map((t) => [t.name, t.x.length])"
    )


@pytest.mark.parametrize("width", [1280, PHONE])
def test_a_sample_has_scatter_plots_in_place_of_the_heat_map(tmp_path, width):
    ranges = {
        "slack_minutes": {"low": 0.1, "high": 9, "log": True},
        "buses": {"low": 0, "high": 9},
        "note": ["plain", HOSTILE],
    }
    report = drawn(sample={"points": 100, "ranges": ranges})
    with opened(written(tmp_path, report), width) as page:
        assert page.locator("#sensitivity .rule").all_inner_texts() == [
            "Infeasible when fleet is 0. All 10 such points are proven to have no plan, and there "
            "is a plan at 1.",
            "Cost depends most on fleet. It shows no effect of slack or note.",
        ]
        assert cells(page)[0] == ["Result", "Fleet", "Slack", "Note", "Fit"]
        assert cells(page)[3] == ["Unserved", "none", "100%", "none", "100%"]
        assert page.locator("#heat-map").is_hidden()
        assert marks(page, "scatter") == [["Cost", 90]]
        assert marks(page, "scatter-map") == [["Plan", 90], ["Infeasible", 10]]
        assert page.evaluate("document.getElementById('scatter-map').layout.yaxis.type") == "log"
        assert accessibility_faults(page) == []

        page.select_option("#scatter-across", "note")
        page.wait_for_function(
            "document.getElementById('scatter').layout.xaxis.type === 'category'"
        )
        page.locator("#scatter .point").first.click(force=True)
        assert "#point=" in settled(page).url


def test_a_stored_grid_keeps_its_table_and_is_drawn_again_without_its_model(tmp_path):
    nights = Nights(tmp_path, str(tmp_path / "store"))
    nights.run(sweep={"number": [1, 2, 3, 4, 500], "size": [1, 2]})
    version = nights.store.version("basket")
    table = headway.load(nights.location, "basket").tables["sensitivity"]
    assert table.values.tolist()[:2] == [["objective", "number", 1, 1], ["objective", "size", 0, 1]]
    assert verify_version(version, trust_code=True).problems == []
    with opened(written(tmp_path, Report.of(material_of_version(version)))) as page:
        assert cells(page)[1:] == [["Objective", "100%", "none"], ["Dearest", "100%", "none"]]
        assert "Infeasible when number is 500" in page.inner_text("#sensitivity")
        assert (page.locator("#heat-map").is_visible(), page.locator("#scatter").count()) == (
            True,
            0,
        )
