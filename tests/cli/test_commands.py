"""The commands that need no server, on a store that format 1 wrote."""

import json
import shutil
import subprocess
from dataclasses import replace

import highspy
import pandas as pd
import pytest

import headway
from headway.cache.digests import digest_file
from headway.models import shuttle
from headway.schemas.tables import Column
from tests.services import python
from tests.shared_data import ROOT

FIRST = [280, 219]  # the objectives of its first version


@pytest.fixture
def store(tmp_path, monkeypatch):
    """Two versions of the shuttle example: the second has a wider grid and thirstier buses."""
    shutil.unpack_archive(ROOT / "tests" / "stores" / "format-1.tar.xz", tmp_path / "headway-store")
    monkeypatch.chdir(tmp_path)
    return tmp_path / "headway-store"


def test_help_imports_nothing_heavy():
    script = "import sys, headway.cli; print(*sys.modules)"
    with python("-c", script, stdout=subprocess.PIPE) as process:
        loaded = set(process.stdout.read().split())
    assert "typer" in loaded
    assert not loaded & {"numpy", "pandas", "pydantic", "prefect", "dask", "pyomo"}


def test_a_format_1_store_opens_whole(store, command):
    first = headway.load(store, "fixture", "v0001")
    assert first.results["objective"].tolist() == FIRST
    assert set(first.tables) == {"routes", "simulation", "waits", "weekly_plans"}
    assert headway.load(store, "fixture").version == "v0002"
    for version in ("v0001", "v0002"):
        found = command(f"verify fixture/{version} --json")
        assert (found["problems"], found["plans"] > 0) == ([], True)


def test_a_stored_input_gains_the_columns_that_its_contract_has_gained(store, command, monkeypatch):
    added, seen = Column("colour", "text", "", required=False), []
    declared = shuttle.Shuttle().input_tables
    tables = {
        name: replace(each, columns=(*each.columns, added)) for name, each in declared.items()
    }
    original = shuttle.Shuttle().features

    def features(self, tables, parameters):
        seen.append(tables["bus_types"]["colour"].compute())
        return original(tables, parameters)

    monkeypatch.setattr(shuttle.Shuttle, "input_tables", property(lambda self: tables))
    monkeypatch.setattr(shuttle.Shuttle, "features", features)
    monkeypatch.chdir(store / "fixture")
    assert "files are intact" in command("verify ./v0001")
    assert seen[0].isna().all()


def test_a_versions_folder_opens_under_any_name(store, command):
    shutil.copytree(store / "fixture" / "v0001", "for the board")
    shown = command(["show", "for the board", "--json"])
    assert (shown["study"], shown["version"]) == ("fixture", "v0001")
    assert "files are intact" in command(["verify", "for the board"])


def test_list_and_show(store, command):
    assert "fixture  v0002" in command("list")
    assert [each["version"] for each in command("list fixture --json")] == ["v0001", "v0002"]
    assert "synthetic: true" in command("show fixture")
    assert command(f"show {store}/fixture/v0001 --json")["statuses"] == {"optimal": 2}
    assert "Did you mean 'fixture'" in command("show fixtur", status=2)
    assert "It has v0001 to v0002" in command("show fixture/v0007", status=2)


def test_diff_names_the_inputs_settings_results_and_plans_that_changed(store, command):
    found = command("diff fixture/1 fixture/2 --json")
    assert list(found["inputs"]) == ["bus_types"]
    assert found["settings"] == {"sweep.max_headway_minutes": [[5, 10], [5, 10, 20]]}
    assert found["added_points"] == ["max_headway_minutes=20.0"]
    changed = found["changed_points"]["max_headway_minutes=5.0"]
    assert (changed["objective"][0], changed["tables"]) == (FIRST[0], ["routes"])
    assert "simulation" in found["changed_tables"]
    assert "none" in command("diff fixture fixture/2")


def test_verify_finds_a_changed_file_and_a_broken_plan(store, command):
    folder = store / "fixture" / "v0002"
    routes = folder / "tables" / "routes.parquet"
    pd.read_parquet(routes).assign(buses=1).to_parquet(routes)
    assert "routes.parquet has changed" in command("verify fixture", status=1)
    with pytest.raises(headway.StoreError, match="has changed"):
        headway.load(store, "fixture")

    manifest = json.loads((folder / "manifest.json").read_text())
    manifest["files"]["tables/routes.parquet"] = digest_file(routes)
    (folder / "manifest.json").write_text(json.dumps(manifest))
    assert "over max_headway_minutes" in command("verify fixture", status=1)

    (folder / "manifest.json").write_text(json.dumps(manifest | {"format": 2}))
    assert "Upgrade Headway" in command("show fixture", status=2)


@pytest.mark.parametrize("ending", ["mps", "lp"])
def test_an_exported_model_has_readable_names_and_the_same_optimum(store, command, ending):
    point = headway.load(store, "fixture").results.iloc[0]
    command(f"export fixture model.{ending} --point {point.point_id[:6]}")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.readModel(f"model.{ending}")
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(point.objective)
    assert "terminal_coverage(A)" in " ".join(highs.getLp().row_names_)
    assert "Give --point" in command(f"export fixture model.{ending}", status=2)


def test_tables_are_exported_for_spreadsheets(store, command):
    published = headway.load(store, "fixture")
    command("export fixture all.xlsx")
    command("export fixture routes.csv --table routes")
    sheets = pd.read_excel("all.xlsx", sheet_name=None, engine="openpyxl")
    assert set(sheets) == {"results", *published.tables}
    assert sheets["routes"]["route"].equals(published.tables["routes"]["route"])
    assert pd.read_csv("routes.csv")["buses"].equals(published.tables["routes"]["buses"])


def test_check_passes_a_new_example_and_explains_an_edit(tmp_path, command):
    command(f"init shuttle {tmp_path}")
    assert "is valid, with 30 points" in command(f"check {tmp_path}/study.yaml")
    found = command(f"check {tmp_path} --json")
    assert found["points"] == 30
    assert {"name": "bus_types", "rows": 2, "set_aside": {}} in found["inputs"]
    assert "no stop in demand" in command(f"check {tmp_path} --set hub=Z", status=2)
    (tmp_path / "bus_types.csv").write_text("bus_type,seats,energy_per_hour\nlarge,0,45\n")
    message = command(f"check {tmp_path}", status=2)
    assert all(part in message for part in ("bus_types.csv", "row 2", "seats", "above 0"))


def test_clearing_the_cache_spares_what_is_not_headways(tmp_path, command, monkeypatch):
    from headway.cache.folders import ResultCache

    monkeypatch.setenv("HEADWAY_CACHE_DIR", str(tmp_path))
    (tmp_path / "holiday").mkdir()
    ResultCache().put("key", "value")
    assert command("cache --json")["bytes"]["results"] > 0
    command("cache --clear")
    assert ResultCache().get("key") is None
    assert (tmp_path / "holiday").exists()


def test_a_control_character_in_a_users_file_does_not_reach_the_terminal(command, tmp_path):
    command(["init", "shuttle", str(tmp_path / "study")])
    demand = tmp_path / "study" / "demand.csv"
    demand.write_text(demand.read_text().replace("passengers", "\x1b]0;owned\x07\x9b2J", 1))
    said = command(["check", str(tmp_path / "study")], status=2)
    assert "]0;owned" in said
    assert not set(said) & set("\x1b\x07\x9b")
    assert r"\x1b[2J" in command(["init", "shuttle", str(tmp_path / "\x1b[2J")])
