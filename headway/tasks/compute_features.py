"""The features stage turns the tables into the instances that the model solves."""

from headway.data.datasets import InputSets
from headway.engine import features
from headway.engine.execution.cluster_executor import ClusterExecutor
from headway.schemas.errors import counted
from headway.tasks.stage import Handle, Workspace, stage


@stage("features")
def compute_features(
    workspace: Workspace, tables: Handle[InputSets], executor: ClusterExecutor
) -> Handle[features.Features]:
    found = features.compute_features(workspace.job, tables.value, executor.cluster_for_features())
    instances = counted(len(set(map(id, found.instances.values()))), "instance")
    lines = [f"Made {instances} for {counted(len(found.instances), 'point')}."]
    lines += [balance.summary() for balance in found.balances]
    workspace.observer.log("\n".join(lines))
    for warning in found.warnings:
        workspace.observer.warn(warning)
    return Handle(found)
