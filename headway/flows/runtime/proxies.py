"""Prefect's clients take their proxy from the environment, but must reach loopback directly."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.request import getproxies

_lock = threading.Lock()
_users = 0  # Runs in several threads share the one environment.
_before: dict[str, str | None] = {}


@contextmanager
def bypassing_proxies_on_loopback() -> Iterator[None]:
    """Add loopback to `no_proxy` for a while, if there is a proxy at all."""
    global _users
    with _lock:
        if not _users:
            changes = _changes()
            _before.update({name: os.environ.get(name) for name in changes})
            os.environ.update(changes)
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            while _before and not _users:
                name, value = _before.popitem()
                if value is None:
                    os.environ.pop(name, None)
                else:
                    os.environ[name] = value


def _changes() -> dict[str, str]:
    proxies = getproxies()
    bypassed = proxies.pop("no", "")
    if not proxies or bypassed == "*":
        return {}
    # On macOS and Windows, Python asks the system for its proxies only while the environment
    # names none, and `no_proxy` counts. So they are all named. Desktops write SOCKS 5 as `socks`.
    named = {
        f"{kind}_proxy": url.replace("socks://", "socks5://", 1) for kind, url in proxies.items()
    }
    return {**named, "no_proxy": f"127.0.0.1,{bypassed}".rstrip(",")}
