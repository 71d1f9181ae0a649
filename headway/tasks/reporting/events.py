"""Events trigger other deployments, so each waits in the store until the server has taken it."""

import json
import uuid
from collections.abc import Mapping
from typing import Any

from prefect.context import FlowRunContext, SyncClientContext
from prefect.events import Event

from headway.schemas.errors import StoreError
from headway.store.outbox import Outbox
from headway.store.versions import Store
from headway.tasks.reporting.link import Link


class Events:
    """The events of one study that are meant for one server."""

    def __init__(self, link: Link, store: Store, study: str) -> None:
        self._link = link
        self._outbox = Outbox(store, study, link.name)
        # A trigger can match on these labels, though not on an event's payload.
        self._resource = {
            "prefect.resource.id": f"headway.study.{study}",
            "prefect.resource.name": study,
            "headway.store": store.location,
        }

    def emit(
        self, name: str, payload: Mapping[str, object], labels: Mapping[str, str] | None = None
    ) -> None:
        """Add an event to those that `flush` will send."""
        event = {
            "id": str(uuid.uuid4()),
            "event": name,
            "resource": {**self._resource, **(labels or {})},
            "related": _this_flow_run(),
            "payload": dict(payload),
        }
        if not self._link.name:
            return
        try:
            self._outbox.add(json.dumps(event).encode())
        except StoreError:  # A run that only reads may have no right to write there.
            self._link.send("an event", lambda: _post(event))

    def flush(self) -> None:
        """Send all that is waiting, oldest first, including what earlier runs could not."""
        if not self._link.name:
            return

        def send() -> None:
            for name, content in self._outbox.waiting():
                _post(json.loads(content))
                self._outbox.remove(name)

        self._link.send("an event, which will go with the next run", send)


def _this_flow_run() -> list[dict[str, str]]:
    if not (context := FlowRunContext.get()) or not context.flow_run:
        return []
    return [
        {
            "prefect.resource.id": f"prefect.flow-run.{context.flow_run.id}",
            "prefect.resource.role": "flow-run",
            "prefect.resource.name": context.flow_run.name,
        }
    ]


def _post(event: Mapping[str, Any]) -> None:
    """Unlike `emit_event`, this learns whether the server has the event.

    It is stamped now, since a trigger passes over an event that occurred long ago. The server
    knows one that is sent twice by its id.
    """
    body = [Event.model_validate(event).model_dump(mode="json")]
    with SyncClientContext.get_or_create() as context:
        context.client.request("POST", "/events", json=body)
