"""A line of the table in docs/benchmarks.md."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Row:
    instance: str  # what was run, with its size
    result: str = ""  # what came out, with the gap
    cost: str = ""  # time and memory
    baseline: str = ""  # the baseline's figure from the same run, and the ratio
    paper: str = ""  # the paper's figure, with a word on how its data differ
    target: str = ""
    met: bool | None = None  # computed from the measurements; None where there is no target

    def cells(self) -> list[str]:
        verdict = {True: "Met: ", False: "**Missed**: ", None: ""}[self.met]
        return [
            self.instance,
            self.result,
            self.cost,
            self.baseline,
            self.paper,
            verdict + self.target,
        ]
