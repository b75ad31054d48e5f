"""A pool on a Dask scheduler, whose workers share a file system with this process."""

import pickle
import time
import uuid
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

from tobilabel._batch.pool import TRIES, WorkerDiedError
from tobilabel._errors import TobilabelError, require

T = TypeVar("T")

_CONNECT_S = 10.0
_POLL_S = 2.0
# Long enough for a batch queue to replace a worker. A run that gives up can be started again at no loss.
_PATIENCE_S = 300.0


class ClusterError(TobilabelError):
    """The cluster cannot do the work, whichever file it is given."""


@cache
def _installed_version() -> str:
    return version("tobilabel")


class ClusterPool:
    """`folder` is the run's scratch folder, which every worker must be able to see."""

    def __init__(self, address: str, context: object, folder: Path, notify: Callable[[str], None]) -> None:
        distributed = require("distributed", extra="cluster")
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise ClusterError(
                f"No Dask scheduler answers at {address} ({error}). "
                "Use the address that `dask scheduler` printed, such as tcp://HOST:8786."
            ) from error
        self._address, self._folder, self._notify = address, folder, notify
        self._context, self._version = pickle.dumps(context), _installed_version()
        self._executor = self._client.get_executor(pure=False)
        self._deserted_at: float | None = None
        self._count_workers()

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        # As bytes, the task is opaque to Dask, which would otherwise search its arguments for futures.
        task = pickle.dumps((function, arguments))
        record = str(self._folder / f"tries-{uuid.uuid4().hex}")
        try:
            future: Future[T] = self._executor.submit(run_task, self._version, record, self._context, task)
        except Exception as error:
            raise self._lost() from error
        return future

    def wait(self, future: Future[T]) -> None:
        while True:
            if time.monotonic() - self._counted_at > _POLL_S:
                self._count_workers()
            if future.done():
                break
            wait([future], timeout=_POLL_S / 2)
        if future.cancelled():
            raise self._lost()
        error = future.exception()
        if isinstance(error, ClusterError):
            raise error
        if isinstance(error, ModuleNotFoundError):
            raise ClusterError(f"A Dask worker lacks {error.name}. Install tobilabel for every worker.")

    def close(self) -> None:
        self._client.close()  # the scheduler forgets the tasks of a client that has gone

    def _count_workers(self) -> None:
        try:
            threads = sum(self._client.nthreads().values())
        except Exception as error:
            raise self._lost() from error
        self.size, self._counted_at = max(threads, 1), time.monotonic()
        if threads:
            self._deserted_at = None
        elif self._deserted_at is None:
            self._deserted_at = self._counted_at
            self._notify(
                f"{self._address} has no workers. Waiting up to {_PATIENCE_S / 60:g} minutes for one."
            )
        elif self._counted_at - self._deserted_at > _PATIENCE_S:
            raise ClusterError(
                f"{self._address} still has no workers. Start some with `dask worker {self._address}`, "
                "then run the same command again to carry on."
            )

    def _lost(self) -> ClusterError:
        return ClusterError(
            f"The Dask scheduler at {self._address} has gone. Start it again, then run the same command "
            "to carry on."
        )


def run_task(client_version: str, record: str, context: bytes, task: bytes) -> Any:
    """On a worker: check that it can give the same answer as the client would, then run one task."""
    if (own_version := _installed_version()) != client_version:
        raise ClusterError(
            f"A Dask worker has tobilabel {own_version}, and this is {client_version}. Install the same one."
        )
    tries = Path(record)
    if not tries.parent.is_dir():
        raise ClusterError(
            f"A Dask worker cannot see {tries.parent.parent}. "
            "The corpus, the output and the model must be on a file system that all the workers share."
        )
    # Dask hands a dead worker's task to another. Count the tries, so that one file cannot kill them all.
    with suppress(OSError), tries.open("ab") as file:
        if file.tell() >= TRIES:
            raise WorkerDiedError("on the cluster")
        file.write(b".")
    try:
        function, arguments = pickle.loads(task)
        return function(pickle.loads(context), *arguments)
    finally:
        with suppress(OSError):
            tries.unlink()
