"""The inventory is published once for the study, rather than once for each point."""

from collections.abc import Sequence
from io import BytesIO

import pandas as pd

from headway.models.common.scenarios import by_scenario
from headway.models.contract import PlanTables, Workers
from headway.models.network.features.instance import Point
from headway.models.network.parameters import InventoryParameters


def publish_inventory(points: Sequence[Point], workers: Workers) -> PlanTables:
    distinct = by_scenario(points, InventoryParameters.model_fields)
    parts = []
    for label, (point, *_) in distinct.items():
        parts.append(pd.read_parquet(BytesIO(point.instance.inventory)))
        parts[-1].insert(0, "scenario", label)
    return {"emissions": pd.concat(parts, ignore_index=True)}
