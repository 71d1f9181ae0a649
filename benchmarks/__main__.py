"""Run benchmarks and rewrite their parts of docs/benchmarks.md, and the README's figures.

    python -m benchmarks [NAME...]

A benchmark is a module `bench_NAME.py` here. Its docstring is its method, and its function
`benchmark` yields rows and headlines. Run them with nothing else using the cores.
"""

import sys
from importlib import import_module

from benchmarks.measure import FOLDER
from benchmarks.page import with_benchmark
from scripts.write_reference import BENCHMARKS, README, refresh


def run(name: str) -> None:
    module = import_module(f"benchmarks.bench_{name}")
    found = list(module.benchmark())
    print(name, *found, sep="\n  ", flush=True)
    page = with_benchmark(BENCHMARKS.read_text(encoding="utf-8"), name, module.__doc__, found)
    BENCHMARKS.write_text(page, encoding="utf-8")
    refresh(README)


if __name__ == "__main__":
    known = sorted(path.stem.removeprefix("bench_") for path in FOLDER.glob("bench_*.py"))
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from: {', '.join(known)}")
    for name in sys.argv[1:] or known:
        run(name)
