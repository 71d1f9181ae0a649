from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from headway.models.transit import MODEL
from headway.schemas.errors import ModelError
from tests.models.transit.town import STREETS, instance_of, tables_of


@pytest.mark.parametrize(
    "damage",
    [lambda minutes: minutes / 2, lambda minutes: np.roll(minutes, 1, axis=1), np.flipud],
    ids=["the wrong unit", "another link's", "another hour's"],
)
def test_faulty_road_times_are_caught(monkeypatch, damage):
    rows = [(link, hour, 40 * hour + at) for hour in (7, 8, 9) for at, link in enumerate(STREETS)]
    times = pd.DataFrame(rows[1:], columns=["link", "hour", "seconds"])
    tables = tables_of(road_times=times)
    assert instance_of(tables, margin_minutes=30).observed.shape == (6, 4)

    def faulty(tables, parameters, sound=MODEL.features):
        instance = sound(tables, parameters)
        return replace(instance, observed=damage(instance.observed))

    monkeypatch.setattr(type(MODEL), "features", staticmethod(faulty))
    with pytest.raises(ModelError, match="observed minutes on the roads"):
        instance_of(tables, margin_minutes=30)
