"""Models run from Headway's wheel, and from a package of their own that has an entry point."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from hatchling.builders.wheel import WheelBuilder

from tests.interface.models import source, write_study
from tests.services import python, with_services
from tests.shared_data import ROOT, shared

pytestmark = with_services

PROJECT = """
[project]
name = "buying-models"
version = "1.0"
[project.entry-points."headway.models"]
buying = "buying_models.buy:Buy"
"""
FROM_THE_WHEEL = """
import sys, headway
from headway.cli import main
assert headway.__file__.startswith(sys.argv.pop())
main()
"""


def install(project, site):
    (wheel,) = WheelBuilder(str(project)).build(directory=f"{site}-wheels", versions=["standard"])
    options = ["--quiet", "--no-deps", "--no-index", "--no-compile", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, wheel], check=True)


def write_cap41(folder):
    numbers = np.array(shared("orlib/cap41.txt").read_text().split(), dtype=float)
    sites, customers = numbers[:2].astype(int)
    table = pd.DataFrame(
        numbers[2:][: 2 * sites].reshape(-1, 2), columns=["capacity", "fixed_cost"]
    )
    table.to_csv(folder / "sites.csv", index_label="site")
    rows = numbers[2 + 2 * sites :].reshape(customers, sites + 1)
    lanes = [(s, c, row[0], row[1 + s]) for c, row in enumerate(rows) for s in range(sites)]
    columns = ["site", "customer", "demand", "cost"]
    pd.DataFrame(lanes, columns=columns).to_csv(folder / "lanes.csv", index=False)


def test_cap41_from_the_wheel_on_a_cluster_that_lacks_its_file(pipeline):
    folder, site = pipeline.folder, pipeline.folder / "site"
    install(ROOT, site)
    write_cap41(folder)
    model = Path(shutil.copy(Path(__file__).with_name("cap41.py"), folder))
    assert len(model.read_text().splitlines()) <= 30
    study = {
        "name": "cap41",
        "model": "cap41.py:Cap41",
        "inputs": {"sites": "sites.csv", "lanes": "lanes.csv"},
        "sweep": {"capacity_scale": [1, 0.9, 0.8, 0.7]},
        "solver": {"gap": 0},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(study))
    words = ("run", ".", "--store", pipeline.store, "--scheduler", pipeline.scheduler, site)
    with python("-c", FROM_THE_WHEEL, *words, cwd=folder, env={"PYTHONPATH": str(site)}) as run:
        assert run.wait() == 0
    results = pipeline.load("cap41").results
    assert results["status"].tolist() == ["optimal"] * 3 + ["infeasible"]
    assert results["objective"][0] == pytest.approx(1_040_444.375, abs=1e-3)
    assert results["objective"][:3].is_monotonic_increasing
    assert all(
        part in results["message"][3] for part in ("cannot all hold", "served[", "capacity[")
    )


def test_a_model_in_another_package_is_found_by_its_entry_point(pipeline, command, monkeypatch):
    from headway.flows import forms

    project, site = pipeline.folder / "project", pipeline.folder / "site"
    (project / "buying_models").mkdir(parents=True)
    (project / "pyproject.toml").write_text(PROJECT)
    (project / "buying_models" / "__init__.py").touch()
    (project / "buying_models" / "buy.py").write_text(source())
    install(project, site)
    monkeypatch.syspath_prepend(site)

    study = write_study(pipeline.folder, "", model="buying")
    with pipeline.connected():
        forms.buying(str(study), {"least": [1, 5]}, pipeline.store, scheduler=pipeline.scheduler)
    assert pipeline.load("buy").results["objective"].tolist() == [3, 15]
    assert command(f"verify buy --store {pipeline.store} --json")["plans"] == 2
    covered = json.loads(command("schema"))["allOf"]
    assert {"const": "buying"} in [
        each["if"].get("properties", {}).get("model") for each in covered
    ]


def test_init_writes_a_model_whose_own_test_passes(tmp_path, command):
    command(f"init model {tmp_path}")
    with python("-m", "pytest", "-q", "-p", "no:cacheprovider", cwd=tmp_path) as tests:
        assert tests.wait() == 0
