"""`${secret:NAME}` stays as it is written until the moment that its address is opened.

So no job, point or manifest holds a secret's value. The values that this process has looked up are
remembered, so that they can be taken out of whatever a server or a library says.
"""

import os
import re
from collections.abc import Callable
from urllib.parse import quote, unquote

from headway.schemas.errors import StudyError

FindSecret = Callable[[str], str | None]
"""Looks up a secret that the environment lacks, by its name in the study."""

SECRET = re.compile(r"(?P<escape>\$?)\$\{secret:(?P<name>\w[\w-]*)\}")
# A value shorter than this is hidden only as a whole word, or it would riddle every message.
_SHORT_CHARACTERS = 6

_names_by_value: dict[str, str] = {}


def nowhere_else(name: str) -> None:
    """Stand in for a `FindSecret` where the environment is the only place to look."""


def block_name(name: str) -> str:
    """Return the name of a secret's Prefect block, which may hold no capital or underscore."""
    return name.lower().replace("_", "-")


def reveal(address: str, find_secret: FindSecret = nowhere_else) -> str:
    """Return an address with its secrets in it. Use the result at once, and keep it nowhere."""

    def replacement(found: re.Match[str]) -> str:
        if found["escape"]:
            return found[0][1:]
        value = _look_up(found["name"], find_secret)
        before, after = address[: found.start()], address[found.end() :]
        is_login = re.search(r"://[^/?#]*$", before) and re.match(r"[^/?#]*@", after)
        return quote(value, safe="") if is_login or before.endswith("=") else value

    return SECRET.sub(replacement, address)


def hide_secrets(text: str) -> str:
    """Return `text` with `${secret:NAME}` in place of each secret that has been looked up."""
    known = dict(_names_by_value)
    patterns = [
        re.escape(value) if len(value) >= _SHORT_CHARACTERS else rf"\b{re.escape(value)}\b"
        for value in sorted(known, key=len, reverse=True)
    ]

    def placeholder(found: re.Match[str]) -> str:
        return f"${{secret:{known[found[0]]}}}" if found[0] in known else found[0]

    return re.sub("|".join([SECRET.pattern, *patterns]), placeholder, text) if known else text


def _look_up(name: str, find_secret: FindSecret) -> str:
    # A secret that was read from a file often ends with that file's line break.
    value = (os.environ.get(name) or find_secret(name) or "").rstrip("\r\n")
    if not value:
        raise StudyError(
            f"the secret {name} is not set. Set the environment variable {name}, or save a Secret "
            f"block named '{block_name(name)}' on the Prefect server."
        )
    parts = [value]
    if "://" in value:  # A library may quote a whole address in pieces.
        parts += [*value.split("?", 1), *re.findall(r"://[^/:@]*:([^/]*)@", value)]
    for part in filter(None, parts):
        spellings = (part, unquote(part), quote(part), quote(part, safe=""))
        _names_by_value.update(dict.fromkeys(spellings, name))
    return value
