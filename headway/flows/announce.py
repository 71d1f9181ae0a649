"""A flow ends by telling Prefect what it did: in its log, artifacts, events and state."""

from headway.schemas.errors import HeadwayError
from headway.store.runs import Run, explain_approval, explain_errors
from headway.tasks.reporting.artifacts import report_address, show_summary, show_version
from headway.tasks.reporting.events import Events
from headway.tasks.stage import Workspace


class Faulty(HeadwayError):
    """The run's version is published, but a gate, a point or the export has failed."""

    def __init__(self, message: str, run: Run) -> None:
        super().__init__(message)
        self.run = run

    def __reduce__(self) -> tuple[type["Faulty"], tuple[str, Run]]:
        return Faulty, (str(self), self.run)  # Prefect may pickle what a flow raises.


def announce(run: Run, workspace: Workspace) -> Run:
    """Log a run and emit its event. Then raise `Faulty`, if that is what it is."""
    store, link = workspace.store, workspace.link
    version = store.named(run.study, run.version)
    errors = explain_errors(version)
    account = "\n".join(filter(None, [errors, run.summary(), explain_approval(run, version)]))

    events = Events(link, store, run.study)
    labels = {"headway.approved": str(run.approved).lower()}
    payload = {
        "version": run.version,
        "path": run.path,
        "report": report_address(version) or run.report,
        "store": store.location,
        "as_of": version.manifest.day.isoformat(),
    }
    if run.failed_gates:  # A run that repeats a rejected version is as much a cause for alarm.
        gates = {"failed_gates": list(run.failed_gates)}
        events.emit("headway.version.rejected", {**payload, **gates}, labels)
    elif run.published:
        events.emit("headway.version.published", payload, labels)
    events.flush()

    show_summary(link, version, account)
    if run.published:
        show_version(link, version)
    if run.failed_gates or run.failed_export or errors:
        raise Faulty(account, run)
    workspace.observer.log(account)
    return run
