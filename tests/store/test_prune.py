"""Pruning, in a folder and on an S3 server."""

import shutil
import signal
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest

import headway
from headway.schemas.inputs import Input
from headway.store.aliases import journal
from headway.store.aliases.moves import move_alias
from headway.store.chaining import fetch_published
from headway.store.commands.prune import prune_study
from headway.store.commands.verify import verify_version
from headway.store.commits.local import LocalCommit
from headway.store.commits.remote import RemoteCommit
from tests.services import python


def folders(nights):
    return nights.store.numbers_in(nights.store.path("basket"))


def test_aliased_versions_and_the_sources_of_kept_ones_stay(anywhere, command):
    for price in range(1, 5):
        anywhere.run([price])
    anywhere.run([5000])
    command("alias basket/v0001 prod")
    for version in ("v0002", "v0001"):
        anywhere.run(name="next", inputs={"prices": {"study": "basket", "version": version}})
    assert command("prune basket --keep 1 --dry-run").splitlines() == [
        "Would delete 1 version of basket: v0003.",
        "v0001 stays, since it is 'prod'.",
        "v0002 stays, since next v0001 is chained from it.",
        "v0004 stays, since it is 'approved'.",
    ]
    assert folders(anywhere) == [1, 2, 3, 4, 5]
    command("prune basket --keep 1")
    assert folders(anywhere) == [1, 2, 4, 5]
    command("prune next --keep 1")
    assert command("prune basket --keep 1 --json")["deleted"] == ["v0002"]
    assert "pruned v0002" in command("alias basket")


def test_a_study_that_is_chained_from_itself_keeps_its_line(nights):
    nights.run([1])
    nights.run([2])
    for source in ("v0001", "v0003"):
        own = {"prices": {"study": "basket", "version": source}}
        nights.run(inputs=own, parameters={"number": 3})
    assert prune_study(nights.store, "basket", 1, None).deleted == ["v0002"]


def test_a_version_that_a_running_study_reads_stays(anywhere):
    anywhere.run([1])
    with ExitStack() as holds:
        fetch_published("prices", Input(study="basket"), anywhere.store, holds)
        anywhere.run([2])
        assert "a running study" in prune_study(anywhere.store, "basket", 1, None).spared["v0001"]
    assert prune_study(anywhere.store, "basket", 1, None).deleted == ["v0001"]


def test_a_released_store_is_pruned_by_age(released, command):
    assert "say what to prune" in command("prune fixture", status=2)
    assert "Did you mean 'fixture'" in command("prune fixtur --keep 1", status=2)
    for limits in ("--older-than 36500", "--keep 2 --older-than 0", "--keep 1 --older-than 36500"):
        assert command(f"prune fixture {limits} --json")["deleted"] == []
    assert command("prune fixture --older-than 0.0001 --json")["deleted"] == ["v0001"]
    assert released.versions("fixture") == ["v0002"]


def test_the_studys_page_follows_its_aliases_and_its_pruning(released, command):
    page = Path(released.location, "fixture", "index.html")
    command("prune fixture --keep 1 --dry-run")
    assert not page.exists()
    command("alias fixture/v0002 for-the-board")
    assert "for-the-board" in page.read_text()
    assert "v0001/report.html" in page.read_text()
    command("prune fixture --keep 1")
    assert "v0001/report.html" not in page.read_text()


def test_a_number_is_never_used_twice(anywhere):
    def remove(name):
        anywhere.store.files.rm(anywhere.store.path("basket", name), recursive=True)

    anywhere.run([1])
    anywhere.run([2])
    remove(".claims")  # The first release left none in a folder.
    remove("v0002")
    assert anywhere.run([1]).version == "v0001"  # This points `latest` at it again.
    assert anywhere.run([3]).version == "v0003"
    remove("v0003")
    remove("latest")
    assert anywhere.run([4]).version == "v0004"


DIE_WHILE_DELETING = """
import os, signal, sys
from headway.store.commands.prune import prune_study
from headway.store.versions import Store

store = Store(sys.argv[1])
store.remove_folder = lambda *_, **__: os.kill(os.getpid(), signal.SIGKILL)
prune_study(store, "basket", 1, None)
"""


def test_a_killed_prune_shows_no_half_version_and_the_next_one_finishes(anywhere, command):
    for price in range(1, 4):
        anywhere.run([price])
    second = anywhere.store.version("basket", 2)
    with python("-c", DIE_WHILE_DELETING, anywhere.location) as process:
        assert process.wait() == -signal.SIGKILL
    assert (folders(anywhere), len(anywhere.versions()) < 3) == ([1, 2, 3], True)
    assert all(verify_version(each).problems == [] for each in anywhere.store.versions("basket"))
    assert set(headway.history(anywhere.location, "basket")["version"]) == {*anywhere.versions()}
    with pytest.raises(headway.StoreError, match="has been pruned"):
        move_alias(second, "prod")
    assert command("prune basket --keep 9 --json")["deleted"] == ["v0001", "v0002"]
    assert folders(anywhere) == [3]


def test_a_prune_in_the_middle_of_a_publish_harms_neither(anywhere, monkeypatch):
    anywhere.run([1])
    anywhere.run([2])
    kind, step = (LocalCommit, "finish") if anywhere.store.is_local else (RemoteCommit, "upload")
    original = getattr(kind, step)

    def between_prunes(commit):
        assert prune_study(anywhere.store, "basket", 1, None).deleted == ["v0001"]
        original(commit)
        prune_study(anywhere.store, "basket", 1, None)

    monkeypatch.setattr(kind, step, between_prunes)
    assert anywhere.run([3]).approved
    assert verify_version(anywhere.store.version("basket", 3)).problems == []


def test_an_alias_that_gets_in_just_before_the_prune_saves_its_version(anywhere, monkeypatch):
    anywhere.run([1])
    anywhere.run([2])
    create = journal.create_exclusively

    def after_a_rival(store, path, content):
        monkeypatch.setattr(journal, "create_exclusively", create)
        move_alias(store.version("basket", 1), "prod")
        return create(store, path, content)

    monkeypatch.setattr(journal, "create_exclusively", after_a_rival)
    assert prune_study(anywhere.store, "basket", 1, None).spared == {"v0001": "it is 'prod'"}


PRUNE_ON_A_SIGN = """
import sys
from headway.store.commands.prune import prune_study
from headway.store.versions import Store

store = Store(sys.argv[1])
store.version("basket")
print(flush=True)
input()
prune_study(store, "basket", 1, None)
"""


def test_a_process_that_races_a_prune_keeps_all_that_it_aliased(anywhere):
    anywhere.run([1])
    store, saved = anywhere.store, []
    first = store.version("basket")
    for number in range(2, 10):
        manifest = f"{store.numbered('basket', number).folder}/manifest.json"
        store.files.makedirs(manifest.rpartition("/")[0], exist_ok=True)
        store.files.pipe_file(manifest, first.read("manifest.json"))
    versions = store.versions("basket")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with python("-c", PRUNE_ON_A_SIGN, anywhere.location, **pipes) as process:
        process.stdout.readline()
        print(file=process.stdin, flush=True)
        for version in versions[1:-1]:
            try:
                saved.append(move_alias(version, f"keep-{version.name}").version)
            except headway.StoreError as error:
                assert "has been pruned" in str(error)  # noqa: PT017
        assert process.wait(120) == 0
    assert anywhere.versions() == [*saved, "v0009"]


def test_a_damaged_manifest_stops_the_prune_since_its_lineage_is_unknown(released, command):
    shutil.copytree(Path(released.location, "fixture"), Path(released.location, "other"))
    Path(released.location, "other", "v0001", "manifest.json").write_text("{")
    assert "manifest.json is damaged" in command("prune fixture --keep 1", status=2)
    assert released.versions("fixture") == ["v0001", "v0002"]
