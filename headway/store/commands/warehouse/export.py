"""Versions are exported to a database: one that is asked for, or all that a study owes it.

The database itself says what it holds, so nothing is noted in the store. An export that failed,
or that never began because its run was killed, is therefore made good by the next run. SQLAlchemy
is imported only for a study that exports.
"""

from dataclasses import replace
from pathlib import Path

from headway.engine.study.job import Job
from headway.schemas.errors import HeadwayError, StoreError
from headway.schemas.text.secrets import FindSecret, nowhere_else
from headway.store.aliases.journal import read_journal
from headway.store.aliases.state import APPROVED, read_state
from headway.store.runs import Run
from headway.store.versions import Store, Version


def export_version(version: Version, address: str, find_secret: FindSecret = nowhere_else) -> bool:
    """Write a version to the database at a URL. Return False if it was there already."""
    from headway.data.databases.connection import connected
    from headway.store.commands.warehouse.versions import write_version

    with connected(address, Path.cwd(), find_secret, StoreError, writing=True) as connection:
        return write_version(connection, version)


def export_approved(
    run: Run, job: Job, store: Store, find_secret: FindSecret = nowhere_else
) -> Run:
    """Give a study's database each version that has been approved, if it lacks any.

    Call this after every run, whether or not that published. A failure raises nothing, since the
    version is safe in the store: it is returned in `Run.failed_export`.
    """
    if not job.study.export:
        return run
    from headway.data.databases.connection import connected
    from headway.store.commands.warehouse.versions import (
        listed_versions,
        refuse_namesake,
        write_version,
    )

    study, exported = job.study.name, []
    try:
        approved = read_state(store, study).aliases.get(APPROVED)
        if not (names := _ever_approved(store, study, approved)):
            return run
        with connected(job.study.export, job.folder, find_secret, StoreError, writing=True) as link:
            listed = listed_versions(link, study)
            link.rollback()
            for name in names:
                version = store.named(study, name)
                is_marked = name in listed and listed[name][1]
                if name in listed and is_marked == (name == approved):
                    if is_marked:
                        refuse_namesake(version, listed[name][0])
                elif version.exists() and write_version(link, version):
                    exported.append(name)
    except HeadwayError as error:
        return replace(run, exported=tuple(exported), failed_export=str(error))
    return replace(run, exported=tuple(exported))


def _ever_approved(store: Store, study: str, approved: str | None) -> list[str]:
    """The present one is first, so that no fault in an older one can keep it out."""
    earlier = (entry.version for entry in read_journal(store, study) if entry.alias == APPROVED)
    kept = set(store.names_in(store.path(study)))
    names = dict.fromkeys([approved, *reversed(list(earlier))])
    return [name for name in names if name and name in kept]
