"""Each report is opened from its file in headless Chromium, five times, and the medians are given. It
is usable once its cards, its first plan and its results are shown, and drawn once every chart is too.
The last point is then searched for by its id, and opened. The baseline is a page with nothing but
Plotly and a chart of three points. The 20,000 points are those of the toy model, and are synthetic.
"""

import shutil
import time
from statistics import median

import plotly.graph_objects as go
from playwright.sync_api import sync_playwright

import headway
from benchmarks.measure import FOLDER, empty_bench
from benchmarks.rows import Row
from benchmarks.toy_runs import run_toy

TRIES = 5
FLAGS = ("gpu", "quic", "background-networking", "component-update", "sync")


def benchmark():
    with empty_bench() as bench, sync_playwright() as playwright:
        bench.run(FOLDER / "shuttle-dfw.yaml")
        run_toy(bench, 20_000, 2)
        bare = bench.store / "bare.html"
        go.Figure(go.Scatter(y=[1, 3, 2])).write_html(bare)
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=[f"--disable-{each}" for each in FLAGS]
        )
        (baseline,) = seconds_until(browser, bare, lambda page: page.wait_for_selector(".point"))
        yield row(browser, bench.store, "DFW", "shuttle-dfw", baseline, limit=2)
        yield row(browser, bench.store, "The toy model", "toy-20000-2-0", baseline, limit=5)


def row(browser, store, name, study, baseline, limit):
    results, path = headway.load(store, study).results, store / study / "v0001" / "report.html"
    last = results["point_id"].iloc[-1]

    def open_last(page):
        page.get_by_label("Search Results").fill(last)
        page.get_by_label(f"Open {last}").dispatch_event("click")
        page.wait_for_function(
            "(id) => document.getElementById('plan').textContent.includes(id)", arg=last
        )
        until_drawn(page)

    usable, drawn, found = seconds_until(browser, path, until_usable, until_drawn, open_last)
    megabytes = path.stat().st_size / 1e6
    lacks_some = 'id="limits"' in path.read_text(encoding="utf-8")
    return Row(
        instance=f"{name}, {len(results):,} points",
        result=f"{megabytes:.1f} MB, with {'some charts left out' if lacks_some else 'every plan whole'}",
        cost=f"usable in {usable:.1f} s and drawn in {drawn:.1f} s; a search and its plan take {found - drawn:.1f} s",
        baseline=f"Plotly alone {baseline:.1f} s; ratio {drawn / baseline:.1f}",
        target=f"under 15 MB, and usable within {limit} s",
        met=megabytes < 15 and usable <= limit,
    )


def until_usable(page):
    page.wait_for_function(
        "() => ['.card', '#plan-tables td', '#points td'].every((s) => document.querySelector(s))"
    )


def until_drawn(page):
    page.locator("main[aria-busy=true]").wait_for(state="detached")


def seconds_until(browser, path, *steps):
    """Return the median time at which each step ends, from when the page was asked for."""
    tries = []
    for _ in range(TRIES):
        page = browser.new_page(viewport={"width": 1280, "height": 800}, offline=True)
        began, ends = time.monotonic(), []
        page.goto(path.as_uri(), wait_until="commit")
        for step in steps:
            step(page)
            ends.append(time.monotonic() - began)
        tries.append(ends)
        page.close()
    return [median(times) for times in zip(*tries, strict=True)]
