"""The manual's pages, and the commands that they show."""

import re
import shlex

from tests.shared_data import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def headway_commands(page):
    """The arguments of each `headway` in the page's shell blocks."""
    lines = (line for block in blocks(page, "sh") for line in block.splitlines())
    commands = (
        shlex.split(line.removeprefix("python3 scripts/with_venv.py "), True) for line in lines
    )
    return [words[1:] for words in commands if words[:1] == ["headway"]]
