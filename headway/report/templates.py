"""The pages are filled in from the templates, styles and scripts in `assets/`."""

import base64
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from headway.models.common.scenarios import show
from headway.schemas.errors import counted

ASSETS = Path(__file__).parent / "assets"


def fill_template(name: str, **values: Any) -> str:
    pages = Environment(loader=FileSystemLoader(ASSETS), autoescape=True, undefined=StrictUndefined)
    pages.filters.update(show=show, count="{:,}".format, counted=counted, by_table=_by_table)
    pages.globals.update(style=_style)
    return pages.get_template(name).render(**values)


def import_map() -> dict[str, dict[str, str]]:
    """Return the script's modules as data URLs, by which one file holds them with no bundler."""
    folder = ASSETS / "script"
    return {
        "imports": {
            f"report/{path.relative_to(folder).as_posix()}": "data:text/javascript;base64,"
            + base64.b64encode(path.read_bytes()).decode()
            for path in sorted(folder.rglob("*.js"))
        }
    }


def _by_table(columns: Iterable[str]) -> str:
    """Put names such as `flights.fare` and `flights.seats` in words: "flights (fare, seats)"."""
    tables: dict[str, list[str]] = {}
    for name in columns:
        table, _, column = name.replace("_", " ").partition(".")
        tables.setdefault(table, []).append(column)
    listed = (f"{table} ({', '.join(own)})" if any(own) else table for table, own in tables.items())
    return "; ".join(listed)


def _style(name: str) -> Markup:
    return Markup((ASSETS / name).read_text(encoding="utf-8"))
