"""What a model gives the pipeline, and what the pipeline gives back.

The pipeline calls a model's functions in this order:

    features   once for each distinct set of feature parameters, on lazy Dask frames
    screen     once a point, before anything is solved
    prepare    once for each distinct set of its own parameters; may fan out
    solve      once a point, on a worker, under a hard deadline
    check      once a plan, on a worker
    follow_up  once, after the sweep; may fan out
    figures    for the report

Instances, prepared values and the functions passed to `Workers.map` cross between processes, so
they must pickle: frozen dataclasses and module-level functions do.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, Literal, Protocol, TypeAlias, TypeVar

from headway.schemas.strict import Strict
from headway.schemas.tables import Table

if TYPE_CHECKING:
    import dask.dataframe as dd
    import pandas as pd
    from plotly.graph_objects import Figure
    from pyomo.core import ConcreteModel

    from headway.models.context import Context

P = TypeVar("P", bound=Strict)
Instance = TypeVar("Instance")
Shared = TypeVar("Shared")
Item = TypeVar("Item")
Value = TypeVar("Value")

Status = Literal["optimal", "feasible", "infeasible", "no_solution", "error"]
InputTables: TypeAlias = "Mapping[str, dd.DataFrame]"  # an optional input not given is absent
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
    bound: float | None = None  # only ever a valid bound on the whole problem
    gap_scale: float | None = None  # the gap's divisor, for an objective that can cross zero
    proven: bool = True  # false when a claim besides the objective, such as a tie-break, is open
    message: str = ""


@dataclass(frozen=True)
class Audit:
    """What a checker recomputed from a plan's tables. Any `metrics` must match the plan's too."""

    objective: float
    violations: Sequence[str] = ()
    metrics: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Metric:
    """A number that describes a plan: a column of the results, and an axis of the report."""

    name: str
    label: str
    unit: str = ""  # the report shows a "fraction" in per cent
    better: Literal["lower", "higher"] = "lower"

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


@dataclass(frozen=True)
class Note:
    """Something that a reader must know about the data. It goes in the manifest and the report."""

    text: str
    estimated: tuple[str, ...] = ()  # the columns that were estimated, as "flights.fare"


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
    swept: Mapping[str, Any]  # as in the results' columns
    parameters: P
    instance: Instance
    status: Status
    objective: float | None
    metrics: Mapping[str, float]
    tables: PlanTables


@dataclass(frozen=True)
class Findings:
    """What a model says of a study as a whole. The sentences open the report."""

    sentences: Sequence[str] = ()
    charts: Sequence[Chart] = ()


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


@dataclass(frozen=True)
class Preparation(Generic[Instance]):
    """Work that points share, such as a first stage or a calibration.

    `run` gets only the fields of `parameters`, a base class of the model's own. Its value is
    cached, and reaches `solve` as `context.prepared`. If it raises `Infeasible` or `NoSolution`,
    so does every point that needed it.
    """

    parameters: type[Strict]
    run: Callable[[Instance, Any, Workers], Any]


@dataclass(frozen=True, kw_only=True)
class Model(Generic[P, Instance]):
    """Everything that the pipeline knows about a model."""

    name: str
    question: str
    inputs: tuple[Table, ...]
    outputs: tuple[Table, ...]  # a plan's tables, then the follow-up's

    parameters: type[P]
    # A base class of `parameters`. `features` gets these fields alone, so it cannot come to
    # depend on a parameter that the pipeline does not recompute it for.
    feature_parameters: type[Strict]
    # Another base class, whose fields change no plan: altering one solves nothing again.
    follow_up_parameters: type[Strict] = Strict
    # Parameters that pose a different problem (a day, an airport) rather than offer a choice.
    # The report compares points only where these agree.
    scenario_parameters: tuple[str, ...] = ()

    # Named "objective"; a function where the parameters decide what is optimised.
    objective: Metric | Callable[[P], Metric]
    # Parameters that weigh the objective's terms. Across them, plans compare but objectives do not.
    objective_weights: tuple[str, ...] = ()
    metrics: tuple[Metric, ...]
    trade_off: tuple[str, str]  # across and up in the report's chart: metrics, or "objective"
    # A metric of work left undone. Doing less is cheaper, so only the plans with least compete.
    shortfall: str | None = None

    features: Callable[[InputTables, Any], Instance]  # may raise InputError or StudyError
    notes: Callable[[Instance], Sequence[Note]] | None = None
    screen: Callable[[Instance, P], None] | None = None  # raises StudyError; must be quick
    prepare: Preparation[Instance] | None = None
    solve: Callable[[Instance, P, Context], Plan]  # may raise Infeasible or NoSolution
    formulate: Callable[[Instance, P, Context], ConcreteModel]  # the model to export
    check: Callable[[Instance, P, PlanTables], Audit]
    follow_up: Callable[[Sequence[SolvedPoint[P, Instance]], Workers], PlanTables] | None = None

    # Files that a plan is also published as, such as a GTFS feed, by name.
    files: Callable[[SolvedPoint[P, Instance]], Mapping[str, bytes]] | None = None
    figures: Callable[[SolvedPoint[P, Instance]], Sequence[Chart]]  # of one plan
    # From all points and the follow-up's tables.
    findings: Callable[[Sequence[SolvedPoint[P, Instance]], PlanTables], Findings] | None = None

    def objective_for(self, parameters: P) -> Metric:
        return self.objective if isinstance(self.objective, Metric) else self.objective(parameters)


AnyModel: TypeAlias = Model[Any, Any]
