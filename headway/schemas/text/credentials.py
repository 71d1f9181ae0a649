"""Credentials are taken out of text and settings, for messages, logs and manifests."""

import hashlib
import re
from collections.abc import Mapping
from typing import Any

from headway.schemas.text.secrets import SECRET, hide_secrets

HIDDEN = "***"

_URL = re.compile(r"""(?<=[A-Za-z0-9]://)(?:[^\s'"]|['"](?=[^\s,:\]})]*[@&\w]))+""")
_HOST = re.compile(r"(\[[^\]]*\]|[^:]*)(:\d*)?")
_SECRET_NAME = re.compile(r"token|secret|sig|pass|pw|auth|credential|jwt|pin|otp|^x-", re.I)
_PLAIN_NAMES = {"format", "output", "export", "lang", "sheet", "gid", "file", "table", "version"}
_PLAIN_VALUE = re.compile(r"true|false|\d{0,4}|\d{4}-\d\d(-\d\d)?", re.I)


def redact(text: str) -> str:
    """Return `text` without any study's secrets, and without the credentials of its URLs."""
    return _redact_urls(hide_secrets(text))


def redact_url(url: str) -> str:
    """Redact text that is one URL, in which a password may hold spaces or quotes."""
    return shown_url(hide_secrets(url))


def shown_url(url: str) -> str:
    """Redact a URL as the study wrote it, which holds no secret's value.

    The result is the same whichever secrets have been looked up, so it may go into a point's id.
    """
    scheme, separator, address = url.partition("://")
    return scheme + separator + _redact_address(address) if separator else url


def redact_values(value: Any) -> Any:
    """Nested plain values, with URLs redacted and the values of keys like `password` hidden."""
    if isinstance(value, Mapping):
        return {
            key: HIDDEN if _names_a_secret(key) else redact_values(each)
            for key, each in value.items()
        }
    if isinstance(value, list | tuple):
        return [redact_values(each) for each in value]
    if isinstance(value, str):
        return shown_url(value) if re.match(r"\s*[\w+:]+://", value) else _redact_urls(value)
    return value


def _redact_urls(text: str) -> str:
    return _URL.sub(lambda url: _redact_address(url[0]), text)


def _names_a_secret(key: Any) -> bool:
    return bool(re.search(r"password|secret|token|credential|api_?key|^key$", str(key), re.I))


def _redact_address(address: str) -> str:
    authority = re.split(r"[/?#]", address, maxsplit=1)[0]
    if "@" in authority or not _HOST.fullmatch(SECRET.sub("0", authority)):
        # A password may hold a bare / ? # or @, so it is taken to run as far as it can.
        before_query = address.partition("?")[0]
        address = address[(before_query if "@" in before_query else address).rfind("@") + 1 :]
    place = re.split(r"[?#]", address, maxsplit=1)[0]
    return place + re.sub(r"(?<=[?&#])([^=&#]*=)?([^&#]+)", _redact_field, address[len(place) :])


def _redact_field(field: re.Match[str]) -> str:
    """Any field may be a secret, so only the plainly harmless ones stay.

    One that may not be a secret leaves a few digits of its digest: addresses that differ only
    there must stay different, or a sweep over them would collapse into one point.
    """
    prefix, value = field[1] or "", field[2]
    name = prefix.removesuffix("=").lower()
    if _SECRET_NAME.search(name):
        return prefix + HIDDEN
    if (
        name in _PLAIN_NAMES
        or (_PLAIN_VALUE.fullmatch(value) and "key" not in name)
        or value.startswith(HIDDEN)
    ):
        return field[0]
    return prefix + HIDDEN + hashlib.sha256(value.encode(errors="replace")).hexdigest()[:6]
