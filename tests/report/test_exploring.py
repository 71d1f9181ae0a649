"""A study of thousands of points, in a real browser."""

import pytest

from tests.browser import accessibility_faults, opened, settled
from tests.report.depot import ADVISED, FEED, drawn, id_of, written

pytestmark = pytest.mark.xdist_group("exploring")
SWEEP = {
    "date": ["2026-03-02", "2026-03-03"],
    "buses": list(range(1, 31)),
    "slack_minutes": list(range(40)),
}
TUESDAY = {"date": "2026-03-03"}


@pytest.fixture(scope="module")
def report():
    return drawn(sweep=SWEEP)


@pytest.fixture(scope="module")
def browser_page(report, tmp_path_factory):
    with opened(written(tmp_path_factory.mktemp("report"), report)) as page:
        yield page


@pytest.fixture
def page(browser_page):
    browser_page.evaluate("location.hash = ''")
    return settled(browser_page)


def open_point(page):
    return settled(page).locator("#plan-summary > p code").first.inner_text()


def rows(locator):
    return [line.split("\t") for line in locator.locator("tbody tr").all_inner_texts()]


def click_at(page, chart, x, y):
    """Click where a chart shows these values."""
    chart.scroll_into_view_if_needed()
    place = """(chart, [x, y]) => {
        const { xaxis, yaxis } = chart._fullLayout, box = chart.getBoundingClientRect();
        return [box.x + xaxis._offset + xaxis.d2p(x), box.y + yaxis._offset + yaxis.d2p(y)];
    }"""
    spot = chart.evaluate(place, [x, y])
    page.mouse.move(*spot)
    chart.locator(".hovertext").first.wait_for()
    page.mouse.click(*spot)


def test_it_opens_on_the_recommended_plan_with_its_gains_costs_and_cautions(page, report):
    assert open_point(page) == id_of(report, **TUESDAY, **ADVISED)
    assert page.locator("#day").inner_text() == "Planned for Tuesday 3 March 2026"
    assert "Fleet 7, slack 3 minutes" in page.locator("#advice").inner_text()
    assert rows(page.locator("#advice")) == [
        ["Cost", "900", "703", "\N{MINUS SIGN}197 (\N{MINUS SIGN}21.9%) better"],
        ["Mean wait (simulated)", "5", "11.57", "+6.57 (+131%) worse"],
    ]
    assert page.locator("#cautions li, #advice .cautions li").all_inner_texts() == [
        "Demand is a guess.",
        "Mind plain.",
    ]
    assert page.locator(".card h3").all_inner_texts() == [
        *("Recommended", "Lowest cost", "Lowest mean wait", "Knee of the trade-off")
    ]
    assert page.locator(".card .caution").all_inner_texts() == ["Mind plain."] * 3
    assert page.locator("table.changes:visible").count() == 1


def test_a_mark_a_cell_a_row_and_a_sentence_each_open_their_plan(page, report):
    click_at(page, page.locator("#trade-off"), 60, 100)
    assert open_point(page) == id_of(report, **TUESDAY, buses=1, slack_minutes=0)
    click_at(page, page.locator("#heat-map"), 31, 21)  # Its axes count cells from 0.
    assert open_point(page) == id_of(report, **TUESDAY, buses=22, slack_minutes=31)
    click_at(page, page.locator("#study .chart"), 1, 1)
    assert open_point(page) == report.material.points[0].point_id
    page.get_by_role("link", name="this one").click()
    assert open_point(page) == report.material.points[1].point_id

    page.get_by_label("Search Results").fill("fleet 2, slack 39 minutes, 03-02")
    page.locator("#points tbody td").nth(3).click()
    assert open_point(page) == id_of(report, buses=2, slack_minutes=39)
    assert [row[:3] for row in rows(page.locator("#plan-tables"))] == [
        *(["T0", "1", "05:00"], ["T1", "2", "05:00"], ["T2", "1", "05:01"])
    ]
    assert page.locator("#plan h2").bounding_box()["y"] < 100


def test_the_address_survives_a_reload_and_back(page, report):
    page.get_by_label("Scenario").select_option(label="Date 2026-03-02")
    assert open_point(page) == id_of(report, **ADVISED)
    page.get_by_role("link", name="Lowest cost").press("Enter")
    cheapest = open_point(page)
    page.get_by_label("Compare with").select_option("today")
    assert page.url.endswith(f"#point={cheapest}&compare=today")
    page.reload()
    assert (open_point(page), page.get_by_label("Compare with").input_value()) == (
        cheapest,
        "today",
    )
    page.go_back()
    page.go_back()
    assert open_point(page) == id_of(report, **ADVISED)
    assert "Monday" in page.locator("#day").inner_text()

    page.evaluate("location.hash = 'point=nowhere'")
    assert settled(page).get_by_role("alert").inner_text() == "This report has no point “nowhere”."


def test_any_two_plans_or_a_plan_and_today_lie_side_by_side(page, report):
    page.get_by_label("Compare with").select_option("today")
    assert rows(settled(page).locator("#compare")) == [["Only today", "T3", "4", ""]]

    page.get_by_label("Search Results").fill("buses:2 slack_minutes:3 03-03")
    page.get_by_role("button", name="Compare the open plan").click()
    figures, settings, trips = map(rows, settled(page).locator("#compare table").all())
    assert [row[:3] for row in figures] == [
        *(["Cost dollars", "203", "703"], ["Mean wait (simulated) minutes", "33", "11.57"])
    ]
    assert settings == [["Fleet", "2", "7"]]
    assert trips == [["Changed", "T2", "1", "3", "05:01", "1,002", "plain"]]
    assert accessibility_faults(page) == []


def test_a_plans_file_downloads_as_it_is(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="Download gtfs.zip").click()
    assert (download.value.suggested_filename, download.value.path().read_bytes()) == (
        "gtfs.zip",
        FEED,
    )
