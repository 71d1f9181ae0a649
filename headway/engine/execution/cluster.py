"""A run connects to a Dask cluster, whose workers need share no disk with it."""

import io
import pickle
import threading
import uuid
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Self, TypeVar

import dask
from distributed import Client, Future, Security
from distributed.versions import VersionMismatchWarning

from headway.engine.execution.batches import end_run
from headway.engine.execution.messages import Parcel
from headway.engine.installation import Installation, survey_installation
from headway.schemas.errors import HeadwayError

if TYPE_CHECKING:
    import dask.dataframe as dd
    import pandas as pd

    from headway.data.datasets import Dataset
    from headway.engine.study.job import Job

Held = TypeVar("Held")


class Cluster:
    """One run's use of a Dask cluster. Leaving its `with` block ends all that the run has there."""

    def __init__(self, client: Client, most_slots: int | None = None) -> None:
        self.client = client
        self.most_slots = most_slots
        self.study = ""
        self.uses_one_slot = False
        """Whether calls go one at a time, until they prove to be worth another solver process."""
        self.run_id = uuid.uuid4().hex
        self._lock = threading.Lock()
        self._shared: dict[int, tuple[object, Future[Parcel]]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self._shared.clear()
        with suppress(Exception):  # The cluster may be gone already.
            if self.client.status == "running":
                self.client.cancel([Future(key, self.client) for key in list(self.client.futures)])
                self.client.run(end_run, self.run_id, on_error="ignore", callback_timeout=3)

    def slots(self) -> int:
        """Return how many calls can run at once, now."""
        return sum(self.client.nthreads().values())

    def is_lost(self) -> bool:
        """Say whether the scheduler has stopped answering."""
        try:
            self.client.nthreads(callback_timeout=5)
        except Exception:
            return True
        return False

    def share(self, value: object) -> Future[Parcel]:
        """Send an object once, however often it is asked for."""
        with self._lock:
            if id(value) not in self._shared:
                parcel = Parcel(uuid.uuid4().hex, pickle.dumps(value, pickle.HIGHEST_PROTOCOL))
                # The value is kept as well, so that no other object can take its id.
                self._shared[id(value)] = (value, self._send(parcel))
            return self._shared[id(value)][1]

    def frame(self, dataset: "Dataset") -> "dd.DataFrame":
        """Return a lazy frame whose partitions wait on the cluster, still compressed."""
        import dask.dataframe as dd

        decode = dask.delayed(_decode)
        parts = [
            decode(self._send(each.read_bytes()), dask_key_name=self.key_for("features"))
            for each in dataset.partitions
        ]
        frame: dd.DataFrame = dd.from_delayed(parts, meta=dataset.empty_frame(), verify_meta=False)
        return frame

    def key_for(self, label: str) -> str:
        """Return a new task's key. The dashboard groups tasks by what precedes the first dash."""
        group = f"{self.study}:{label}".replace("-", "_").replace(" ", "_")
        return f"{group}-{uuid.uuid4().hex}"

    def installation_for(self, job: "Job") -> Installation:
        """Return what the workers will solve with, and refuse any whose Headway is not this one."""
        ours = job.installation
        asked = (job.code.libraries, job.study.solver.name)
        found = self.client.run(survey_installation, *asked, on_error="return")
        if others := {
            address: each.headway if isinstance(each, Installation) else each
            for address, each in found.items()
            if not isinstance(each, Installation) or each.headway != ours.headway
        }:
            listed = "\n".join(f"  {address}: {each}" for address, each in others.items())
            raise HeadwayError(
                f"this is {ours.headway}, but some workers differ. Install the same on them.\n"
                + listed
            )
        return Installation.of_all(list(found.values())) if found else ours

    def _send(self, value: Held) -> Future[Held]:
        # It goes as a task rather than as scattered data, so that the scheduler can make it again
        # when the worker that held it dies.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self.client.submit(_hold, value, key=self.key_for("shared"))


@contextmanager
def connect(address: str, seconds: float, security: Security | None = None) -> Iterator[Client]:
    """A scheduler that does not answer within so many seconds counts as gone."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", VersionMismatchWarning)
            client = Client(address, set_as_default=False, timeout=seconds, security=security)
    except (OSError, ValueError) as error:
        raise HeadwayError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    try:
        yield client
    finally:
        with suppress(Exception):
            client.close(timeout=3)


def _hold(value: Held) -> Held:
    return value


def _decode(parquet: bytes) -> "pd.DataFrame":
    import pandas as pd

    return pd.read_parquet(io.BytesIO(parquet))
