"""Pruning deletes a study's old versions, apart from those that something still needs.

The versions are first marked in the journal, after which no alias can be moved to them. Each then
loses its manifest, which hides it whole, and last its other files. If this is killed, the next
prune finds the marks and finishes. A run that is publishing has a number above all of them.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from headway.schemas.errors import HeadwayError
from headway.schemas.manifest import Manifest, read_manifest
from headway.store.aliases.journal import Change, amend
from headway.store.aliases.state import AliasState, read_state
from headway.store.holds import held_versions
from headway.store.versions import MANIFEST, Store, Version


@dataclass(frozen=True)
class Pruning:
    deleted: list[str]
    """The versions that were deleted, or that would be in a dry run."""
    spared: dict[str, str]
    """The versions that were old enough to go, each with the reason why it stays."""


def prune_study(
    store: Store, study: str, keep: int | None, older_than_days: float | None, dry_run: bool = False
) -> Pruning:
    """Delete the versions that are both outside the newest `keep` and older than the given age."""
    if keep is None and older_than_days is None:
        raise HeadwayError("say what to prune, with --keep N, --older-than DAYS or both.")
    store.version(study)
    plan = Pruning([], {})

    def decide(state: AliasState) -> Change | None:
        nonlocal plan
        plan = _plan(store, study, state, keep or 1, older_than_days or 0)
        marks = [name for name in plan.deleted if name not in state.deleting]
        return Change(pruned=marks) if marks else None

    if dry_run:
        decide(read_state(store, study))
        return plan
    amend(store, study, decide)
    with store.failing_clearly("write to"):
        store.each(_delete, [store.named(study, name) for name in plan.deleted])
    return plan


def _plan(store: Store, study: str, state: AliasState, keep: int, days: float) -> Pruning:
    # Holds are read before manifests: a run releases its hold only once it has published.
    reasons = dict.fromkeys(held_versions(store, study), "a running study is chained from it")
    own = {name: each for name, each in _manifests(store, study) if name not in state.deleting}
    for other in store.studies():
        for name, manifest in _manifests(store, other) if other != study else ():
            for source in _sources(manifest, study):
                reasons[source] = f"{other} {name} is chained from it"
    reasons |= {name: f"it is '{alias}'" for alias, name in state.aliases.items()}

    now = datetime.now(UTC)
    # A version that is newer than the state might be approved, without the state's knowing.
    old = [
        name
        for name in list(own)[:-keep]
        if int(name[1:]) <= state.newest and (now - own[name].created) / timedelta(1) >= days
    ]
    _spare_own_sources(study, own, old, reasons)
    return Pruning(
        deleted=[*state.deleting, *(name for name in old if name not in reasons)],
        spared={name: reasons[name] for name in old if name in reasons},
    )


def _spare_own_sources(
    study: str, own: Mapping[str, Manifest], old: Sequence[str], reasons: dict[str, str]
) -> None:
    """A study may be chained from its own earlier versions, so the newest are settled first."""
    going = set(old)
    for name in reversed(list(own)):
        if name not in going or name in reasons:
            for source in _sources(own[name], study):
                reasons.setdefault(source, f"{study} {name} is chained from it")


def _manifests(store: Store, study: str) -> Iterator[tuple[str, Manifest]]:
    versions = [store.numbered(study, number) for number in store.numbers_in(store.path(study))]
    contents = store.each(lambda version: version.read_if_present(MANIFEST), versions)
    for version, content in zip(versions, contents, strict=True):
        if content is not None:
            yield version.name, read_manifest(content, version.location(MANIFEST))


def _sources(manifest: Manifest, study: str) -> list[str]:
    lineages = (record.lineage for record in manifest.inputs if record.lineage)
    return [lineage["version"] for lineage in lineages if lineage["study"] == study]


def _delete(version: Version) -> None:
    files = version.store.files
    with suppress(FileNotFoundError):
        files.rm_file(f"{version.folder}/{MANIFEST}")
    with suppress(FileNotFoundError):  # Another prune may be deleting it too, and will finish.
        version.store.remove_folder(version.folder)
