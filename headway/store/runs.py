"""A run's outcome is given alike to the terminal, to Prefect and by `headway.run`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from headway.schemas.errors import counted
from headway.store.aliases.state import APPROVED, read_state
from headway.store.load import read_table
from headway.store.versions import Version

NAMED_ERRORS = 3


@dataclass(frozen=True)
class Run:
    """What `headway.run` returns."""

    study: str
    version: str
    path: str
    """The version's folder or URL."""
    report: str
    published: bool
    """This is false when nothing had changed, and `version` is then the existing one."""
    statuses: Mapping[str, int]
    solved_points: int
    """How many points this run solved. The others came from the cache."""
    approved: bool = False
    """Whether the alias `approved` names this version."""
    failed_gates: Sequence[str] = ()
    """A sentence for each gate that rejects the version. There is none once a person has approved
    it in spite of them."""
    exported: Sequence[str] = ()
    """The versions that this run wrote to the study's `export` database."""
    failed_export: str = ""
    """Why that database lacks an approved version, if it does. The next run tries again."""

    @classmethod
    def of(cls, version: Version, *, published: bool, solved: int) -> "Run":
        manifest = version.manifest
        approved = read_state(version.store, version.study).aliases.get(APPROVED) == version.name
        failed = [] if approved else [each.summary() for each in manifest.gates if not each.passed]
        return cls(
            study=version.study,
            version=version.name,
            path=version.location(),
            report=version.location("report.html"),
            published=published,
            statuses=manifest.statuses,
            solved_points=solved,
            approved=approved,
            failed_gates=tuple(failed),
        )

    def summary(self) -> str:
        counts = ", ".join(f"{count:,} {status}" for status, count in self.statuses.items())
        cached = sum(self.statuses.values()) - self.solved_points
        opening = "Published" if self.published else "Nothing changed since"
        exported = f" Exported {', '.join(sorted(self.exported))}." if self.exported else ""
        if self.failed_export:
            exported += f"\nThe export failed, and the next run tries again. {self.failed_export}"
        return (
            f"{opening} {self.study} {self.version}: {counts} "
            f"({self.solved_points:,} solved, {cached:,} reused).{exported}"
        )


def explain_approval(run: Run, version: Version) -> str:
    """Say why the run's version is not the approved one. Return an empty text if it is."""
    if run.approved:
        return ""
    store, manifest = version.store, version.manifest
    approved = read_state(store, run.study).aliases.get(APPROVED)
    standing = f"{approved} stays approved." if approved else "No version is approved."
    if run.failed_gates:
        gates = "".join(f"\n  {each}" for each in run.failed_gates)
        return f"{run.study} {run.version} is rejected by its gates. {standing}{gates}"
    if not manifest.earns_approval:
        reason = "a point ended in error" if "error" in run.statuses else "no point has a plan"
        return f"{run.version} is not approved, since {reason}. {standing}"
    other = store.named(run.study, approved) if approved else None
    if other and other.exists() and other.manifest.day > manifest.day:
        days = f"{run.version} is for {manifest.day}, and {approved} for {other.manifest.day}."
        return f"{days} {standing}"
    return f"The alias was moved away from {run.version}. {standing}"


def explain_errors(version: Version) -> str:
    """Name the points that ended in error, with their causes. Return an empty text if none did."""
    manifest = version.manifest
    if not (count := manifest.statuses.get("error")):
        return ""
    results = read_table(version, "results.parquet")
    failed = results[results["status"] == "error"].drop_duplicates("message")
    lines = [f"{counted(count, 'point')} ended in error."]
    for row in failed.head(NAMED_ERRORS).to_dict("records"):
        values = ", ".join(f"{key}={row[key]}" for key in manifest.swept)
        lines.append(f"  {row['point_id']}{f' ({values})' if values else ''}: {row['message']}")
    if count > len(lines) - 1:
        lines.append("  The report lists the others.")
    return "\n".join(lines)
