"""A run's findings become the study's next version, whole or not at all."""

import json
import shutil
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from pathlib import Path

from headway.cache.digests import digest_file
from headway.data.datasets import Dataset, InputSets
from headway.engine.aggregate import Aggregate
from headway.engine.gathering.spool import Spool, log_of
from headway.engine.outcomes import UNSETTLED
from headway.engine.study.job import Job
from headway.schemas.manifest import Manifest
from headway.store.aliases.journal import log_approval
from headway.store.aliases.state import APPROVED, approved_day, read_state
from headway.store.commits.local import LocalCommit, local_commit
from headway.store.commits.remote import RemoteCommit, remote_commit
from headway.store.gates import judge
from headway.store.model_source import source_file
from headway.store.provenance import fingerprint, seal_of
from headway.store.runs import Run
from headway.store.spreadsheet import write_csv
from headway.store.versions import LATEST, MANIFEST, Store, Version

Documents = Mapping[str, Callable[[], bytes]]  # Each file's content is listed under its path.


def to_repeat(job: Job, store: Store) -> Version | None:
    """Return the version that a run is compared with: the newest, or in a backfill its day's."""
    if job.resumes and (own := store.named(job.study.name, job.resumes)).exists():
        return own
    return store.newest(job.study.name)


def may_repeat(job: Job, version: Version) -> bool:
    """Say whether a run could repeat a version, as far as can be told without its inputs.

    A point that ended in error, or ran out of time with no plan, earns another try.
    """
    manifest = version.manifest
    if job.fresh or manifest.statuses.keys() & set(UNSETTLED):
        return False
    if job.names_its_day and job.as_of != manifest.day:
        return False
    points = sum(manifest.statuses.values())
    return manifest.model_sha256 == job.code.digest and points == len(job.points)


def find_unchanged(job: Job, inputs: InputSets, store: Store) -> Run | None:
    """Return the version that this run would only repeat, if there is one."""
    earlier = to_repeat(job, store)
    if earlier is None or not may_repeat(job, earlier):
        return None
    digest, newest = fingerprint(job, inputs), store.newest(job.study.name)
    if newest is None or earlier != newest:  # The backfill has been past this day before.
        is_same = earlier.manifest.fingerprint == digest
        return Run.of(earlier, published=False, solved=0) if is_same else None
    if not _repeats(job, digest, newest):
        return None
    with store.failing_clearly("write to"):
        pointer = store.path(newest.study, LATEST)
        if not store.files.exists(pointer) or store.files.cat_file(pointer) != newest.name.encode():
            with _commit(store, newest.study) as commit:  # Its run died just before this step.
                commit.point_latest_at(store.version(newest.study).name)
    log_approval(store, newest.study)
    return Run.of(newest, published=False, solved=0)


def publish_version(
    store: Store,
    job: Job,
    found: Aggregate,
    manifest: Manifest,
    datasets: Mapping[str, Dataset],
    draw_report: Callable[[Manifest], str],
    tried: set[str] | None = None,
) -> Run:
    """Hold a run to its gates and commit it, unless the newest version says all that it would.

    `tried` gains the name that is being committed. A second try thereby knows its own version, if
    the first failed only after that was whole.
    """
    tried = set() if tried is None else tried
    study, documents = job.study.name, _documents(job, found, datasets)

    def judged_against(approved: Version | None) -> Manifest:
        return judge(job.study.gates, manifest, found, approved)

    baseline = _baseline(job, store)
    judged = judged_against(baseline)  # This is slow, so it is done before taking a turn.
    with store.failing_clearly("write to"), _commit(store, study) as commit:
        newest = store.newest(study)
        if newest and newest.manifest.fingerprint == judged.fingerprint:
            is_own = newest.name in tried
            # A twin run may have got here first, or another run may have ended as the last did.
            if is_own or (_repeats(job, judged.fingerprint, newest) and _no_better(judged, newest)):
                commit.point_latest_at(newest.name)
                log_approval(store, study)
                return Run.of(newest, published=is_own, solved=found.solved)
        if (approved := _baseline(job, store)) != baseline:
            judged = judged_against(approved)
        named = judged.model_copy(update={"version": commit.name})
        _write_draft(commit.draft, found, documents, datasets)
        (commit.draft / "report.html").write_bytes(draw_report(named).encode())
        _seal(commit.draft, named)
        tried.add(commit.name)
        commit.finish()
        commit.point_latest_at(commit.name)
        log_approval(store, study)
        return Run.of(store.named(study, commit.name), published=True, solved=found.solved)


def _commit(store: Store, study: str) -> AbstractContextManager[LocalCommit | RemoteCommit]:
    return local_commit(store, study) if store.is_local else remote_commit(store, study)


def _baseline(job: Job, store: Store) -> Version | None:
    """Return the approved version, if there is one and a gate measures changes from it."""
    compares = any(gate.compares for gate in job.study.gates)
    if compares and APPROVED in read_state(store, job.study.name).aliases:
        return store.version(job.study.name, APPROVED)
    return None


def _repeats(job: Job, digest: str, newest: Version) -> bool:
    """Say whether a run with this fingerprint would fare just as the newest version did."""
    manifest = newest.manifest
    if job.fresh or manifest.fingerprint != digest:
        return False
    if job.names_its_day and job.as_of != manifest.day:
        return False
    aliases = read_state(newest.store, newest.study).aliases
    if aliases.get(APPROVED) == newest.name:
        return True
    if manifest.earns_approval:  # If it was a backfill, the same results may be approved today.
        return not manifest.day < approved_day(newest.store, newest.study, aliases) <= job.as_of
    compares = any(gate.compares for gate in job.study.gates)
    return not compares or aliases.get(APPROVED) == manifest.compared_with


def _no_better(new: Manifest, old: Version) -> bool:
    def failures(manifest: Manifest) -> tuple[int, int]:
        errors = manifest.statuses.get("error", 0)
        return errors + manifest.statuses.get("no_solution", 0), errors

    return failures(old.manifest) <= failures(new)


def _documents(job: Job, found: Aggregate, datasets: Mapping[str, Dataset]) -> Documents:
    """Make the files that are not tables, before this run takes its turn at the store."""
    spool, documents = Spool(), {}

    def add(name: str, content: bytes) -> None:
        documents[name] = spool.keep(content, len(content))

    for source in job.code.sources:
        add(source_file(source), source.text.encode())
    for folder, dataset in datasets.items():
        validation = json.dumps(dataset.validation, indent=1, default=str)
        add(f"validation/{Path(folder).name}.json", validation.encode())
    for point in found.points:
        if point.objective is not None:
            for name, content in job.model.files(point).items():
                add(f"files/{point.point_id}/{name}", content)
    return documents


def _write_draft(
    draft: Path, found: Aggregate, documents: Documents, datasets: Mapping[str, Dataset]
) -> None:
    for folder in {"tables", "logs", *datasets, *(str(Path(name).parent) for name in documents)}:
        (draft / folder).mkdir(parents=True, exist_ok=True)
    found.results.to_parquet(draft / "results.parquet", index=False)
    write_csv(found.results, draft / "results.csv")
    found.definitions.to_parquet(draft / "points.parquet", index=False)
    for name, stacked in found.plan_tables.items():
        stacked.write(draft / "tables" / f"{name}.parquet")
    for name, table in found.study_tables.items():
        table.to_parquet(draft / "tables" / f"{name}.parquet", index=False)
    for folder, dataset in datasets.items():
        for number, partition in enumerate(dataset.partitions):
            shutil.copyfile(partition, draft / folder / f"part-{number:05d}.parquet")
    for point_id, outcome in found.outcomes.items():
        if log := log_of(outcome):
            (draft / "logs" / f"{point_id}.log").write_bytes(log.encode())
    for name, content in documents.items():
        (draft / name).write_bytes(content())


def _seal(draft: Path, manifest: Manifest) -> None:
    paths = sorted(path for path in draft.rglob("*") if path.is_file())
    manifest.files = {path.relative_to(draft).as_posix(): digest_file(path) for path in paths}
    manifest.seal = seal_of(manifest.model_dump_json())
    (draft / MANIFEST).write_text(manifest.model_dump_json(indent=1), encoding="utf-8")
