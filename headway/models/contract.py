"""These are the values that pass between a model and the pipeline.

`interface.Model` says when each is asked for. Instances, prepared values and the functions given
to `Workers.map` cross between processes, so they must pickle, as frozen dataclasses and
module-level functions do.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any, Generic, Literal, Protocol, TypeAlias

from typing_extensions import TypeVar

from headway.schemas.strict import Strict

if TYPE_CHECKING:
    import dask.dataframe as dd
    import pandas as pd
    from plotly.graph_objects import Figure

    from headway.models.context import Context

P = TypeVar("P", bound=Strict, default=Any)
Instance = TypeVar("Instance", default=Any)
Shared = TypeVar("Shared")
Item = TypeVar("Item")
Value = TypeVar("Value")

Status = Literal["optimal", "feasible", "infeasible", "no_solution", "error"]
Better = Literal["lower", "higher"]
InputTables: TypeAlias = "Mapping[str, dd.DataFrame]"  # An optional input may be absent.
PlanTables: TypeAlias = "Mapping[str, pd.DataFrame]"


class Infeasible(Exception):
    """It is proven that no plan exists. The message names the flight, stop or limit at fault."""


class NoSolution(Exception):
    """The search ended with no plan, and no proof that there is none."""


@dataclass(frozen=True)
class Plan:
    """A model's answer for one point.

    The pipeline, not the model, calls a plan optimal: when it passes its check, is `proven`, and
    lies within the study's gap of `bound`.
    """

    tables: PlanTables
    objective: float
    metrics: Mapping[str, float] = field(default_factory=dict)
    bound: float | None = None
    """This must be a valid bound on the whole problem, never on a part or a restriction of it."""
    gap_scale: float | None = None
    """The gap is divided by this, if given. It suits an objective that can cross zero."""
    proven: bool = True
    """This is false while a claim besides the objective, such as a tie-break, is open."""
    message: str = ""
    better: Better | None = None
    """The objective's sense, if it is not the one that the model declares."""


@dataclass(frozen=True)
class Audit:
    """What a checker recomputed from a plan's tables.

    Each violation is a phrase that names what is broken, as in "depot 3 ships 40 over its
    capacity". The objective and any `metrics` must match the plan's to one part in a million.
    """

    objective: float
    violations: Sequence[str] = ()
    metrics: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Metric:
    """A number that describes a plan: a column of the results, and an axis of the report."""

    name: str
    label: str
    unit: str = ""
    """The report shows the unit "fraction" in per cent."""
    better: Better = "lower"
    description: str = ""
    simulated: bool = False
    """A simulated figure is labelled as one, since no checker can recompute it exactly."""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


@dataclass(frozen=True)
class Note:
    """Something that a reader must know about the data. It goes in the manifest and the report."""

    text: str
    estimated: tuple[str, ...] = ()
    """These are the columns that were estimated, as in "flights.fare"."""


@dataclass(frozen=True)
class Balance:
    """A total that is worked out twice: from the input tables, and from the instance.

    A checker reads the same instance as the solver, so it cannot see a fault in the features. A
    balance can: what was `given` must equal what was `kept` plus what was knowingly `set_aside`.
    """

    what: str
    """The quantity, with its unit, as in "passengers a day"."""
    given: float
    kept: float
    set_aside: Mapping[str, float] = field(default_factory=dict)
    """The amounts that the features leave out, each under its reason."""
    tolerance: float = 1e-6

    @property
    def holds(self) -> bool:
        accounted = self.kept + sum(self.set_aside.values())
        return math.isclose(self.given, accounted, rel_tol=self.tolerance, abs_tol=1e-9)

    def summary(self) -> str:
        parts = [(self.given, "given"), (self.kept, "kept")]
        parts += [
            (amount, f"set aside ({why})") for why, amount in self.set_aside.items() if amount
        ]
        shown = (f"{f'{n:,.2f}'.rstrip('0').rstrip('.')} {word}" for n, word in parts)
        return f"{self.what}: {', '.join(shown)}"


@dataclass(frozen=True)
class Chart:
    """A picture for the report. The report sets its fonts, colours and width.

    `layout.meta` may ask for the page's whole width (`wide`), and for a `min_width` in pixels,
    below which the chart scrolls.
    """

    title: str
    figure: Figure
    caption: str = ""


@dataclass(frozen=True)
class SolvedPoint(Generic[P, Instance]):
    """A point after the sweep. Without a plan, `objective` is None and `tables` is empty."""

    point_id: str
    swept: Mapping[str, Any]
    """The swept values, as the results' columns show them."""
    parameters: P
    instance: Instance
    status: Status
    objective: float | None
    metrics: Mapping[str, float]
    tables: PlanTables
    better: Better | None = None
    """The objective's sense, if the plan gave one."""

    def link(self, words: str) -> str:
        """Mark words in a finding or a caution as a link that opens this point's plan."""
        return f"[{words}](#point={self.point_id})"


@dataclass(frozen=True)
class Findings:
    """What a model says of a study as a whole. The sentences open the report."""

    sentences: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    recommended: Sequence[str] = ()
    """The ids of the points to act on, at most one a scenario. The report opens on the first."""
    cautions: Sequence[str] = ()
    """These sentences give reasons to doubt the study as a whole."""
    knee: str | None = None
    """If a sentence names a knee, this is its point's id. The report then marks no other."""
    planned_for: str = ""
    """Words such as "all 7 days of flights", if the plans' own dates would name the wrong days."""


@dataclass(frozen=True)
class Change:
    """One figure as it is today and as it would be under a plan, whether a gain or a cost."""

    label: str
    today: float
    planned: float
    unit: str = ""
    better: Better | None = "lower"
    """This is None for a figure that is neither good nor bad in itself."""


@dataclass(frozen=True)
class Briefing:
    """What the person who must run one plan needs to know before anything else."""

    changes: Sequence[Change] = ()
    cautions: Sequence[str] = ()
    """These sentences give reasons why this plan may not work as its figures say."""
    today: PlanTables = field(default_factory=dict)
    """Today's operation, under the names and columns of the plan's tables, to lay beside them."""


class Workers(Protocol):
    """The cluster, as a model sees it."""

    def map(
        self,
        function: Callable[[Shared, Item, Context], Value],
        shared: Shared,
        items: Sequence[Item],
        label: str,
    ) -> list[Value]:
        """Call `function(shared, item, context)` for every item, in parallel, keeping order.

        `shared` is sent once. Each call has a point's time limit: one that overruns gives the
        last value that it offered, or raises `NoSolution`. What a call raises is raised here.
        """


def __getattr__(name: str) -> object:
    """The released form of a model was imported from here, and still can be."""
    if name not in ("AnyModel", "Model", "Preparation"):
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return getattr(import_module("headway.models.loading.released"), name)
