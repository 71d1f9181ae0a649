"""These are the Prefect server and the Dask cluster that a run uses, or that several share."""

import os
import re
import sys
from contextlib import ExitStack, suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from headway.cache.digests import digest_value
from headway.cache.folders import cache_folder
from headway.flows.runtime.embedded_server import start_server
from headway.flows.runtime.service import Service
from headway.flows.runtime.standing import find_standing
from headway.observer import Observer
from headway.schemas.errors import HeadwayError

if TYPE_CHECKING:
    from headway.engine.execution.clusters import Clusters
    from headway.tasks.reporting.link import Link


class Servers(ExitStack):
    """Nothing is started until it is asked for, and what was is stopped when the block ends.

    The user's own come first, then those of `headway up`, and last the run's own.
    """

    def __init__(self, scheduler: str | None, workers: int | None, observer: Observer) -> None:
        super().__init__()
        self._scheduler, self._workers, self._observer = scheduler, workers, observer
        self._standing = find_standing(observer)
        self._is_users = _users_prefect_is_set()
        self._embedded: Service | None = None
        self._link: Link | None = None

    @property
    def has_prefect(self) -> bool:
        """Whether a server is running already, so that a flow run would start nothing."""
        return bool(self._is_users or self._standing or self._embedded)

    @cached_property
    def clusters(self) -> "Clusters":
        from headway.engine.execution.clusters import Clusters

        standing = self._standing.cluster if self._standing else None
        return self.enter_context(
            Clusters(self._scheduler, self._workers, standing, self._observer)
        )

    def start_prefect(self) -> None:
        """Start an embedded server if there is no other. This does not wait for it."""
        if not self.has_prefect:
            self._embedded = self.enter_context(start_server())

    def link(self, *, quietly: bool) -> "Link":
        """Point Prefect at the server until the block ends. `quietly` hides libraries' logs."""
        if self._link is None:
            self._link = self._open_link(quietly)
        return self._link

    def _open_link(self, quietly: bool) -> "Link":
        from prefect.settings import PREFECT_API_URL

        from headway.flows.runtime.prefect_api import quiet_console, reporting_to
        from headway.tasks.reporting.link import Link

        if quietly:
            self.enter_context(quiet_console())
        warn = self._observer.warn
        if self._is_users:
            name = digest_value(PREFECT_API_URL.value())[:12]
            return self.enter_context(reporting_to(None, name, warn))
        name = digest_value(str(cache_folder()))[:12]  # Each of Headway's own has one database.
        if self._standing:
            return self.enter_context(reporting_to(self._standing.api, name, warn))
        self.start_prefect()
        assert self._embedded is not None
        try:
            address = self._embedded.address()
        except HeadwayError as error:
            warn(f"The run goes on without Prefect, since {error}")
            return Link()
        return self.enter_context(reporting_to(address, name, warn, is_ending=True))


def _users_prefect_is_set() -> bool:
    """Say whether the user has a server. Prefect is imported only if a setting may name one."""
    if os.environ.get("PREFECT_API_URL"):
        return True
    if "prefect" not in sys.modules and not any(map(_may_name_a_server, _settings_files())):
        return False
    from prefect.context import FlowRunContext
    from prefect.settings import PREFECT_API_URL

    return FlowRunContext.get() is not None or bool(PREFECT_API_URL.value())


def _settings_files() -> list[Path]:
    home = Path(os.path.expanduser(os.environ.get("PREFECT_HOME") or "~/.prefect"))  # noqa: PTH111
    profiles = Path(os.environ.get("PREFECT_PROFILES_PATH") or home / "profiles.toml")
    return [profiles, *map(Path, (".env", "prefect.toml", "pyproject.toml"))]


def _may_name_a_server(file: Path) -> bool:
    with suppress(OSError):
        text = file.read_text(encoding="utf-8", errors="replace")
        return file.name == "prefect.toml" or bool(re.search(r"PREFECT_|tool\.prefect", text))
    return bool(os.environ.get("PREFECT_PROFILE"))  # Prefect's own profile `local` names one.
