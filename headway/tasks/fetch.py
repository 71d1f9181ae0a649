"""The fetch stage: bring each input's files to this machine."""

from collections.abc import Mapping
from pathlib import Path

from headway.schemas.errors import InputError
from headway.schemas.inputs import Input
from headway.tasks.datasets import Fetched, File
from headway.tasks.digests import digest_file
from headway.tasks.observer import Observer


def fetch_inputs(
    specs: Mapping[str, Input], folder: Path, *, offline: bool, observer: Observer
) -> dict[str, Fetched]:
    """Relative paths start from `folder`."""
    return {name: Fetched(spec, (_find(name, spec, folder),)) for name, spec in specs.items()}


def _find(name: str, spec: Input, folder: Path) -> File:
    if spec.path is None or spec.source or spec.options:
        raise InputError(f"input '{name}': give the path of a CSV or Parquet file.")
    path = (folder / Path(spec.path).expanduser()).resolve()
    if not path.is_file():
        raise InputError(f"input '{name}': there is no file at {path}.")
    return File(str(path), path, digest_file(path))
