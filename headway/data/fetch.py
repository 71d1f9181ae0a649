"""Each input's files are brought to this machine."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from headway.data.databases.options import SQL, Selection
from headway.data.datasets import Fetched, File
from headway.data.fetching.downloads import Missing
from headway.data.fetching.fetcher import Fetcher, check_pins
from headway.data.fetching.frames import DATAFRAME, frame_file
from headway.data.fetching.local import find_files, local_file
from headway.data.sources.contract import AnySource
from headway.data.sources.registry import resolve
from headway.observer import Observer
from headway.schemas.errors import InputError, StudyError
from headway.schemas.inputs import Input
from headway.schemas.text.secrets import FindSecret, hide_secrets, nowhere_else, reveal


def fetch_inputs(
    specs: Mapping[str, Input],
    folder: Path,
    *,
    offline: bool,
    observer: Observer,
    find_secret: FindSecret = nowhere_else,
) -> dict[str, Fetched]:
    """Relative paths start from `folder`. Every input's options are checked before any download."""
    resolved = {name: resolve(spec, name) for name, spec in specs.items()}
    fetched = {}
    with Fetcher(offline, observer) as fetcher:
        for name, spec in specs.items():
            try:
                source, options = resolved[name]
                if spec.source == DATAFRAME:
                    files = [frame_file(name, spec)]
                elif spec.source == SQL:
                    files = [_rows(spec, options, folder, find_secret, offline)]
                else:
                    url = spec.url and _file_address(reveal(spec.url, find_secret))
                    files = _files(spec, url, source, options, folder, fetcher)
                for file in files:
                    check_pins(file, spec.pins)
            except InputError as error:
                raise InputError(hide_secrets(f"input '{name}': {error}")) from None
            except StudyError as error:
                raise StudyError(f"input '{name}': {error}") from None
            fetched[name] = Fetched(spec, tuple(files))
    return fetched


def _rows(
    spec: Input, selection: Selection, folder: Path, find_secret: FindSecret, offline: bool
) -> File:
    if spec.url is None:
        example = f"sqlite:///{spec.path}" if spec.path else "postgresql://USER@HOST/DATABASE"
        raise StudyError(f"the source sql takes its database as a URL, as in `url: {example}`.")
    from headway.data.databases.rows import fetch_rows  # SQLAlchemy is slow to import.

    return fetch_rows(spec.url, selection, folder, find_secret, offline)


def _file_address(url: str) -> str:
    if re.match(r"(postgres(ql)?|sqlite|mysql|mariadb|mssql|oracle)(\+\w+)?://", url):
        raise StudyError("its url is a database's. Add `source: sql`, and a `query` or a `table`.")
    if "://" not in url:
        raise StudyError("its url should start with a scheme, such as https://.")
    return url


def _files(
    spec: Input,
    url: str | None,
    source: AnySource | None,
    options: Any,
    folder: Path,
    fetcher: Fetcher,
) -> list[File]:
    """`url` is the input's, with its secrets in it."""
    if spec.path is not None:
        return find_files(spec.path, folder)
    mirror, mark, query = (url or "").partition("?")
    if source and source.downloads and (not mirror or mirror.endswith("/")):
        files = []
        for each in source.downloads(options):
            urls = [
                (mirror or each.folder) + name + ("&" if query and "?" in name else mark) + query
                for name in (each.name, *each.alternatives)
            ]
            try:
                files.append(fetcher.first_of(urls, spec.pins, each.forbids_unpublished))
            except Missing as error:
                # The general advice still holds for a mirror that is given credentials.
                is_general = not source.advice or "@" in mirror or query
                raise InputError(
                    f"{error if is_general else error.cause} {source.advice}".rstrip()
                ) from None
        return files
    if url is not None:
        return fetcher.everything_at(url, spec.pins)
    if source and source.installed:
        return [local_file(path) for path in source.installed()]
    if source is None:
        raise StudyError("give a `path`, a `url` or a `source`.")
    cause = f"{source.name} has no address of its own: give a `path` or a `url`."
    raise StudyError(f"{cause} {source.advice}".rstrip())
