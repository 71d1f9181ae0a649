"""docs/benchmarks.md: an opening with a table row for each model, then each benchmark's section."""

import re
from collections.abc import Iterable
from dataclasses import astuple

from benchmarks.rows import HEADER, MET, MISSED, SUMMARY_HEADER, Headline, Row
from scripts.write_reference import markdown_table, table_rows


def with_benchmark(page: str, name: str, method: str, found: Iterable[Row | Headline]) -> str:
    """The page with a benchmark's section replaced, and the summary brought up to date."""
    found = list(found)
    opening, *sections = re.split(r"^(?=## )", page, flags=re.MULTILINE)
    sections = [each for each in sections if not each.startswith(f"## {name}\n")]
    sections.append(section(name, method, [each for each in found if isinstance(each, Row)]))
    headlines = [each for each in found if isinstance(each, Headline)]
    prose = re.sub(r"^\|.*\n", "", opening, flags=re.MULTILINE)
    parts = [prose, _summary(opening, headlines, sections), *sorted(sections)]
    return "\n\n".join(part.strip() for part in parts) + "\n"


def section(name: str, method: str, rows: list[Row]) -> str:
    columns = zip(HEADER, *(row.cells() for row in rows), strict=True)
    header, *lines = zip(*(column for column in columns if any(column[1:])), strict=True)
    return f"## {name}\n\n{method.strip()}\n\n{markdown_table(header, lines)}"


def _summary(opening: str, headlines: list[Headline], sections: list[str]) -> str:
    """A headline replaces only the cells that it fills, so two benchmarks can share a row."""
    blank = [""] * (len(SUMMARY_HEADER) - 2)
    cells = {row[0].strip("`"): row[1:-1] for row in table_rows(opening)}
    for headline in headlines:
        model, *given = astuple(headline)
        cells[model] = [new or old for new, old in zip(given, cells.get(model, blank), strict=True)]
    rows = ([f"`{model}`", *cells[model], _targets(model, sections)] for model in sorted(cells))
    return markdown_table(SUMMARY_HEADER, rows)


def _targets(model: str, sections: list[str]) -> str:
    """Counted over all the benchmarks whose names begin with the model's."""
    own = {each.split()[1]: each for each in sections if each.startswith(f"## {model}_")}
    met, missed = (sum(each.count(verdict) for each in own.values()) for verdict in (MET, MISSED))
    links = ", ".join(f"[{name}](#{name})" for name in sorted(own) if MISSED in own[name])
    return f"{met} of {met + missed} met" + (f". **Missed** in {links}" if missed else "")
