"""YAML text to plain values."""

from pathlib import Path
from typing import Any

import yaml

from headway.schemas.errors import StudyError


def load_yaml(text: str, where: str) -> Any:
    try:
        return yaml.safe_load(text)
    except yaml.YAMLError as error:
        raise StudyError(f"{where}: not valid YAML: {error}") from None


def load_yaml_file(path: Path) -> Any:
    try:
        return load_yaml(path.read_text(encoding="utf-8-sig"), str(path))
    except (OSError, UnicodeDecodeError) as error:
        raise StudyError(f"{path}: cannot be read: {error}") from None
