"""The store holds numbered versions of studies, in a folder or at any fsspec URL."""

import glob
import os
import re
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TypeVar
from urllib.parse import urlsplit

from fsspec import AbstractFileSystem
from fsspec.core import url_to_fs
from fsspec.implementations.local import LocalFileSystem

from headway.schemas.errors import HeadwayError, StoreError, suggestion
from headway.schemas.manifest import Manifest, read_manifest
from headway.schemas.study import check_study_name
from headway.store.aliases.state import read_state
from headway.threads import each_in_threads

MANIFEST = "manifest.json"
LATEST = "latest"
REMOTE_READERS = 16  # An object store takes long to answer, but answers many requests at once.

Item = TypeVar("Item")
Value = TypeVar("Value")


class Store:
    """Reads a store. A version exists once it has a manifest, which is always written last."""

    def __init__(self, location: str | os.PathLike[str]) -> None:
        self.files: AbstractFileSystem
        if (url := urlsplit(os.fspath(location))).password:
            raise StoreError(
                f"the store's URL holds a password. Give {url.scheme} its credentials through "
                "the environment or fsspec's configuration."
            )
        try:
            self.files, root = url_to_fs(os.fspath(location), use_listings_cache=False)
        except (ImportError, ValueError) as error:
            extra = " Run: pip install s3fs" if url.scheme == "s3" else ""
            raise StoreError(f"cannot open the store {location}: {error}.{extra}") from None
        self.root: str = root.rstrip("/")
        self.is_local = isinstance(self.files, LocalFileSystem)

    def path(self, study: str, *parts: str) -> str:
        try:
            return "/".join((self.root, check_study_name(study), *parts))
        except ValueError as error:
            raise StoreError(f"'{study}' names no study: {error}.") from None

    def shown(self, path: str) -> str:
        """Return a path in this store as a user would type it."""
        return str(Path(path)) if self.is_local else str(self.files.unstrip_protocol(path))

    @property
    def location(self) -> str:
        """The store's absolute path or URL."""
        return self.shown(self.root)

    def each(self, read: Callable[[Item], Value], items: Iterable[Item]) -> list[Value]:
        """Call a function that reads this store for every item, keeping their order."""
        return each_in_threads(read, list(items), 1 if self.is_local else REMOTE_READERS)

    def studies(self) -> list[str]:
        names = [name for name in self.names_in(self.root) if re.fullmatch(r"\w[\w.-]*", name)]
        return [name for name in names if self.newest(name)]

    def versions(self, study: str) -> list["Version"]:
        """Whole versions, oldest first."""
        found = self.each(partial(self._whole, study), self.numbers_in(self.path(study)))
        return [version for version in found if version]

    def newest(self, study: str) -> "Version | None":
        numbers = reversed(self.numbers_in(self.path(study)))
        return next(filter(None, (self._whole(study, number) for number in numbers)), None)

    def version(self, study: str, name: str | int = LATEST) -> "Version":
        """Return a version by its name (`v0002`), its number, an alias, or `latest`."""
        if name == LATEST:
            found = self.newest(study)
        elif number := re.fullmatch(r"v?(\d+)", str(name)):
            found = self._whole(study, int(number[1]))
        else:
            found = self._aliased(study, str(name))
        if found:
            return found
        if names := [each.name for each in self.versions(study)]:
            aliases = ", ".join([LATEST, *read_state(self, study).aliases])
            hint = f"It has {names[0]} to {names[-1]}, and these aliases: {aliases}."
            raise StoreError(f"'{study}' in {self.location} has no version '{name}'. {hint}")
        raise self.no_such_study(study)

    def named(self, study: str, name: str) -> "Version":
        """Return where a version is, or would be."""
        return Version(self, self.path(study, name), study, name)

    def numbered(self, study: str, number: int) -> "Version":
        return self.named(study, version_name(number))

    def no_such_study(self, study: str) -> StoreError:
        hint = suggestion(study, self.studies())
        return StoreError(f"{self.location} has no study '{study}'. {hint}")

    def numbers_in(self, folder: str) -> list[int]:
        """Return the numbers of the entries that are named like versions, whole or not, in
        order.
        """
        return sorted(int(n[1:]) for n in self.names_in(folder) if re.fullmatch(r"v\d{4,}", n))

    def names_in(self, folder: str) -> list[str]:
        with self.failing_clearly("read"):
            try:
                paths = self.files.ls(folder, detail=False)
            except FileNotFoundError:
                return []
        return sorted(path.rstrip("/").rpartition("/")[2] for path in paths)

    def remove_folder(self, folder: str) -> None:
        if self.is_local:
            shutil.rmtree(folder)
        elif glob.has_magic(folder):  # fsspec's `rm` would take `store [2026]` for a glob.
            self.each(self.files.rm_file, self.files.find(folder))
        else:
            self.files.rm(folder, recursive=True)

    @contextmanager
    def failing_clearly(self, verb: str) -> Iterator[None]:
        try:
            yield
        except HeadwayError:
            raise
        except Exception as error:
            if self.is_local and not isinstance(error, OSError):
                raise
            # Remote file systems raise their own libraries' errors, which share no base class.
            raise StoreError(f"cannot {verb} the store {self.location}: {error}") from error

    def _whole(self, study: str, number: int) -> "Version | None":
        version = self.numbered(study, number)
        return version if version.exists() else None

    def _aliased(self, study: str, alias: str) -> "Version | None":
        missing = None
        while name := read_state(self, study).aliases.get(alias):
            if (version := self.named(study, name)).exists():
                return version
            if name == missing:
                raise StoreError(
                    f"{study}/{alias} names {name}, which has been removed from {self.location}. "
                    f"Name another version: headway alias {study}/VERSION {alias}"
                )
            missing = name  # The alias may just have moved on, and its old version been pruned.
        return None


@dataclass(frozen=True)
class Version:
    store: Store
    folder: str
    study: str
    name: str

    @classmethod
    def copied_to(cls, folder: Path) -> "Version":
        """Open a version's folder under any name, as when it has been sent to someone."""
        store = Store(folder)
        found = cls(store, store.root, "", "")
        return replace(found, study=found.manifest.study["name"], name=found.manifest.version)

    @cached_property
    def manifest(self) -> Manifest:
        return read_manifest(self.read(MANIFEST), self.location(MANIFEST))

    @property
    def tables(self) -> dict[str, str]:
        """Each table's file, by its name."""
        return {Path(file).stem: file for file in self.files_under("tables")}

    def holds_plans(self, table: str, columns: Iterable[str]) -> bool:
        """Say whether a table is the points' plans, one under another, rather than the study's
        own.
        """
        return next(iter(columns)) == "point_id" and table not in self.manifest.study_tables

    def location(self, *parts: str) -> str:
        return self.store.shown("/".join((self.folder, *parts)))

    def read(self, file: str) -> bytes:
        with self.store.failing_clearly("read"):
            return bytes(self.store.files.cat_file(f"{self.folder}/{file}"))

    def read_if_present(self, file: str) -> bytes | None:
        with self.store.failing_clearly("read"), suppress(FileNotFoundError, NotADirectoryError):
            return bytes(self.store.files.cat_file(f"{self.folder}/{file}"))
        return None

    def exists(self) -> bool:
        """Say whether the version is whole: its upload has ended, and it has not been pruned."""
        with self.store.failing_clearly("read"):
            return bool(self.store.files.exists(f"{self.folder}/{MANIFEST}"))

    def files_under(self, folder: str) -> list[str]:
        return sorted(file for file in self.manifest.files if file.startswith(f"{folder}/"))


def version_name(number: int) -> str:
    return f"v{number:04d}"
