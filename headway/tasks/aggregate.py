"""The aggregate stage gathers the outcomes into tables, and runs the model's follow-up."""

from headway.engine.aggregate import Aggregate, gather_outcomes
from headway.engine.execution.executor import Executor
from headway.engine.features import Features
from headway.engine.outcomes import Outcome
from headway.tasks.stage import Handle, Workspace, stage


@stage("aggregate")
def aggregate(
    workspace: Workspace,
    features: Handle[Features],
    outcomes: Handle[dict[str, Outcome]],
    executor: Executor,
) -> Handle[Aggregate]:
    found = gather_outcomes(workspace.job, features.value, outcomes.value, executor)
    tables = ", ".join(["results", *found.plan_tables, *found.study_tables])
    workspace.observer.log(f"Gathered these tables: {tables}.")
    return Handle(found)
