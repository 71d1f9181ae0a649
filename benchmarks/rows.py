"""What a benchmark yields: rows of its own table, and its model's row of the summary."""

from dataclasses import dataclass

HEADER = ("Instance", "Result", "Time, memory", "Baseline in the same run", "Paper", "Target")
SUMMARY_HEADER = (
    *("Model", "Instance", "Size", "Result", "Gap", "Time", "Memory"),
    *("Baseline in the same run", "Paper", "How its data differ", "Targets"),
)
MET, MISSED = "Met: ", "**Missed**: "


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
        verdict = {True: MET, False: MISSED, None: ""}[self.met]
        return [
            self.instance,
            self.result,
            self.cost,
            self.baseline,
            self.paper,
            verdict + self.target,
        ]


@dataclass(frozen=True)
class Headline:
    model: str
    instance: str = ""
    size: str = ""
    result: str = ""
    gap: str = ""
    time: str = ""
    memory: str = ""
    baseline: str = ""
    paper: str = ""
    data: str = ""  # how the paper's differ
