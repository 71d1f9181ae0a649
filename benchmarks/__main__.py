"""Run benchmarks and rewrite their sections of docs/benchmarks.md.

    python -m benchmarks [NAME...]

A benchmark is a module `bench_NAME.py` here. Its docstring is its method, and its function
`benchmark` yields rows. Run them with nothing else using the cores.
"""

import re
import sys
from importlib import import_module

from benchmarks.measure import FOLDER
from scripts.write_reference import DOCS, markdown_table

PAGE = DOCS / "benchmarks.md"
HEADER = ("Instance", "Result", "Time, memory", "Baseline in the same run", "Paper", "Target")


def section(name: str) -> str:
    module = import_module(f"benchmarks.bench_{name}")
    rows = [row.cells() for row in module.benchmark()]
    used = [column for column in zip(HEADER, *rows, strict=True) if any(column[1:])]
    header, *lines = zip(*used, strict=True)
    return f"## {name}\n\n{module.__doc__.strip()}\n\n{markdown_table(header, lines)}"


def replace_section(name: str, text: str) -> None:
    opening, *sections = re.split(r"^(?=## )", PAGE.read_text(encoding="utf-8"), flags=re.MULTILINE)
    others = [each for each in sections if not each.startswith(f"## {name}\n")]
    parts = [opening, *sorted([*others, text])]
    PAGE.write_text("\n\n".join(part.strip() for part in parts) + "\n", encoding="utf-8")


if __name__ == "__main__":
    known = sorted(path.stem.removeprefix("bench_") for path in FOLDER.glob("bench_*.py"))
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from: {', '.join(known)}")
    for name in sys.argv[1:] or known:
        text = section(name)
        print(text, flush=True)
        replace_section(name, text)
