"""The fetch stage: bring each input's files to this machine."""

from collections.abc import Mapping
from pathlib import Path

from headway.schemas.errors import InputError
from headway.schemas.inputs import Input
from headway.tasks.datasets import Fetched
from headway.tasks.fetching.local import find_files, local_file
from headway.tasks.observer import Observer
from headway.tasks.sources.registry import resolve


def fetch_inputs(
    specs: Mapping[str, Input], folder: Path, *, offline: bool, observer: Observer
) -> dict[str, Fetched]:
    """Relative paths start from `folder`."""
    fetched = {}
    for name, spec in specs.items():
        source, _ = resolve(spec, name)
        if spec.path is not None:
            files = find_files(spec.path, folder)
        elif source and source.installed:
            files = [local_file(path) for path in source.installed()]
        else:
            raise InputError(f"input '{name}': give a `path`.")
        fetched[name] = Fetched(spec, tuple(files))
    return fetched
