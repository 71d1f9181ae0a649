"""Time and memory of a command, counting every process that it starts.

python benchmarks/measure.py headway run benchmarks/shuttle-dfw.yaml
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

FOLDER = Path(__file__).parent
DATA = FOLDER.parents[1] / "shared" / "data"


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_gigabytes: float  # the largest sum of resident memory, which counts shared pages twice
    exit_status: int
    own_gigabytes: float  # of the first process alone, as is the next
    own_cpu_seconds: float

    @property
    def memory(self) -> str:
        return f"{self.peak_gigabytes:.2f} GB"

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.memory}"


def measure(command: Sequence[str], environment: Mapping[str, str] | None = None) -> Measured:
    began, peak, own, cpu = time.monotonic(), 0, 0, 0.0
    process = psutil.Popen(command, env={**os.environ, **(environment or {})})
    while True:
        with suppress(psutil.NoSuchProcess):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
            own, cpu = max(own, process.memory_info().rss), sum(process.cpu_times()[:2])
        with suppress(psutil.TimeoutExpired, subprocess.TimeoutExpired):
            status = process.wait(0.1)
            return Measured(time.monotonic() - began, peak / 1e9, status, own / 1e9, cpu)


@dataclass(frozen=True)
class Bench:
    """A store and a cache that start empty."""

    store: Path
    cache: Path

    def run(self, study: str | Path, *arguments: str) -> Measured:
        command = [sys.executable, "-m", "headway", "run", str(study), "--store", str(self.store)]
        return measure([*command, *arguments], {"HEADWAY_CACHE_DIR": str(self.cache)})


@contextmanager
def empty_bench() -> Iterator[Bench]:
    """Set HEADWAY_STORE to keep the versions and their reports, in a new folder inside it.

    In a store that already had its study, a run would solve nothing, and seem fast.
    """
    with tempfile.TemporaryDirectory() as scratch:
        parent = Path(os.environ.get("HEADWAY_STORE") or scratch)
        parent.mkdir(parents=True, exist_ok=True)
        store = tempfile.mkdtemp(prefix="store-", dir=parent)
        yield Bench(Path(store), Path(scratch, "cache"))


if __name__ == "__main__":
    measured = measure(sys.argv[1:])
    print(measured)
    sys.exit(measured.exit_status)
