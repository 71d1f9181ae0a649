"""`manifest.json` is the record of a run, and the index of its version."""

import json
from datetime import date, datetime
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from headway.schemas.errors import StoreError

FORMAT = 1


class Record(BaseModel):
    """Stored records only ever gain keys, so unknown ones are kept rather than refused."""

    model_config = ConfigDict(extra="allow", use_attribute_docstrings=True)


class FileRecord(Record):
    origin: str
    sha256: str
    stand_in: str | None = None
    """Why the cached copy stood in for a download, if it did."""


class InputRecord(Record):
    name: str
    """The input's name."""
    spec: dict[str, Any]
    """As the study gave it, without credentials."""
    files: list[FileRecord]
    """Each file's `origin` and `sha256`. Where a cached copy stood in for its download, `stand_in`
    says why."""
    rows: int
    """Rows that were kept."""
    sha256: str
    """A digest of the stored copy's bytes, which another release of pyarrow may write otherwise."""
    stored: str
    """The folder of that copy."""
    used_by: list[str]
    """The `inputs_id`, in `points.parquet`, of the points that read it."""
    set_aside: dict[str, int] = {}
    """Rows that were left out, by reason."""
    estimated: list[str] = []
    """Columns that its source estimated."""
    notes: list[str] = []
    """What had to be assumed in reading it."""
    warnings: list[str] = []
    """The study's own expectations that it did not meet, and that only warn."""
    synthetic: bool = False
    """Whether it is made up."""
    lineage: dict[str, Any] | None = None
    """For another study's table: `study`, `version`, `table`, `point_id`, `sha256`, `estimated`,
    and that study's own lineages as `upstream`."""

    @property
    def stand_ins(self) -> list[str]:
        """A sentence for each file that is a cached copy, and so may be out of date."""
        return [
            f"{self.name}: the cached copy of {file.origin} stood in for it. {file.stand_in}"
            for file in self.files
            if file.stand_in
        ]


class GateRecord(Record):
    gate: dict[str, Any]
    """The gate as the study gave it. This is empty for the two that every gated study has."""
    passed: bool
    """Whether the version passed it."""
    text: str
    """A sentence that gives the figures."""
    found: float | None = None
    """The figure at the worst point; or how many points or files were refused."""
    limit: float | None = None
    """The limit on that figure, or on its change."""
    approved: float | None = None
    """The approved version's figure at that point, for a limit on change."""
    point_id: str | None = None
    """The worst point, for a gate on a metric."""

    def summary(self) -> str:
        """Return the gate as a study would write it, followed by its figures."""
        written = json.dumps(self.gate, ensure_ascii=False).replace('"', "")
        return f"{written}: {self.text}" if self.gate else self.text


class ModelRecord(Record):
    name: str
    """The model's name."""
    revision: int = 0
    """How many times the model had been corrected."""
    check: Literal["independent", "rebuilt"]
    """Whether plans passed the model's own checker, or only a test against the rebuilt model."""
    metrics: dict[str, Literal["recomputed", "stated", "simulated"]]
    """For the objective and each metric: the checker `recomputed` it, or the solve only `stated`
    it, or it was `simulated`."""
    labels: dict[str, tuple[str, str]] = {}
    """The label and unit of the objective, of each metric and of each swept key."""
    balances: list[str] = []
    """Totals of the inputs, each beside what the features kept and set aside."""
    incomparable: list[str] = []
    """The parameters across which objectives do not compare."""
    shortfall: str | None = None
    """The metric of work left undone, if the model has one."""
    entry: str | None = None
    """For a user's model, its `module:Class` among the `sources`."""
    sources: dict[str, str] = {}
    """For a user's model, the file under `code/` that holds each of its modules."""


class SensitivityRecord(Record):
    method: Literal["exact", "surrogate"]
    """Importances are `exact` on a grid, and come from a fitted `surrogate` for a sample."""
    table: str | None = None
    """The table that holds them, if there are any."""
    rules: list[str] = []
    """Sentences that say where the points are infeasible."""
    notes: list[str] = []
    """What the points cannot tell."""


class Manifest(Record):
    format: int = FORMAT
    """The store format."""
    version: str = ""
    """This version's name."""
    created: datetime
    """When it was published, in UTC."""
    as_of: date | None = None
    """The day that the run was for. Older versions lack it, and count as of `created`."""
    verdict: Literal["passed", "failed", "ungated"] = "ungated"
    """What the study's gates made of it."""
    gates: list[GateRecord] = []
    """A record of each limit that the gates tested, as below."""
    compared_with: str | None = None
    """The approved version that the gates measured changes from."""
    fingerprint: str
    """A digest of the study, its inputs and the code. An equal one means that nothing changed."""
    study: dict[str, Any]
    """The study as it ran: after `--set`, and with defaults filled in."""
    swept: list[str]
    """The swept keys, which are columns of the results."""
    model_sha256: str
    """A digest of the model's code."""
    model: ModelRecord | None = None
    """What the model is and how far its plans were checked, as below. Older versions lack it."""
    inputs: list[InputRecord]
    """A record of each input, as below."""
    estimated: list[str] = []
    """Columns that were estimated rather than given, as `table.column`, or `... (in STUDY)`."""
    notes: list[str] = []
    """What the model says about its data."""
    warnings: list[str] = []
    """What may be wrong with the study: a swept value that has no effect, and all the inputs'
    `warnings` and stand-ins."""
    study_tables: list[str] = []
    """The tables that describe the study as a whole. The others hold the points' plans."""
    sensitivity: SensitivityRecord | None = None
    """[What matters](experiments.md#what-matters), if the study varies anything."""
    statuses: dict[str, int]
    """The number of points with each status."""
    solved_points: int
    """Points that this run solved. The others came from the cache."""
    libraries: dict[str, str]
    """Versions of Python, Headway, the solver and the libraries, as they solved the points."""
    stage_seconds: dict[str, float]
    """The time of each stage before publishing."""
    files: dict[str, str] = {}
    """The SHA-256 of every other file in the version."""
    seal: str | None = None
    """A digest of the rest of this manifest. Older versions lack it."""

    @property
    def day(self) -> date:
        """The day that the version is for, whether or not it has an `as_of`."""
        return self.as_of or self.created.date()

    @property
    def earns_approval(self) -> bool:
        """Whether the version is fit to be approved. A backfill may still be too old for it."""
        if self.verdict != "ungated":
            return self.verdict == "passed"
        return "error" not in self.statuses and bool(self.statuses.keys() & {"optimal", "feasible"})


def read_manifest(content: bytes, where: str) -> Manifest:
    try:
        values = json.loads(content)
        if values["format"] > FORMAT:
            raise StoreError(
                f"{where} has store format {values['format']}, and this Headway reads up to "
                f"{FORMAT}. Upgrade Headway."
            )
        return Manifest.model_validate(values)
    except (ValueError, KeyError, TypeError, ValidationError) as error:
        raise StoreError(f"{where} is damaged: {error}") from None
