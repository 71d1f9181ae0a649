"""Reports in a real headless Chromium."""

from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.services import program

FLAGS = "gpu quic background-networking component-update sync"


@contextmanager
def opened(report, width=1280):
    """The page. A script error, a request for anything else, or sideways scrolling fails."""
    from playwright.sync_api import sync_playwright

    address, problems = Path(report).as_uri(), []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program("chromium"),
            args=[f"--disable-{flag}" for flag in FLAGS.split()],
        )
        page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
        page.on("pageerror", problems.append)
        page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.on("request", lambda each: each.url == address or problems.append(each.url))
        page.goto(address)
        yield page
        if page.evaluate("document.documentElement.scrollWidth") > width:
            pytest.fail(f"the page is wider than {width} pixels")
    assert problems == []
