"""A pool of local processes in which a death costs one task.

The standard library's pools fail every waiting task when one worker dies, and their workers run the caller's
script again, which breaks any script without a `__main__` guard. So each worker here is a plain subprocess,
looked after by a thread of its own.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

from tobilabel._batch.pool import TRIES, WorkerDiedError
from tobilabel._batch.worker import receive, send
from tobilabel._threads import ONE_THREAD

T = TypeVar("T")

# Ctrl-C reaches the whole process group, and only the parent should answer it.
_WORKER = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    "from tobilabel._batch.worker import serve; serve()"
)
_GRACE_S = 5.0


class ProcessPool:
    """Up to `size` workers, each started when there is first a task for it."""

    def __init__(self, size: int, context: object) -> None:
        self.size = size
        self._context = pickle.dumps(context, pickle.HIGHEST_PROTOCOL)
        self._threads = ThreadPoolExecutor(size)
        self._workers: dict[int, subprocess.Popen[bytes]] = {}  # by the thread that looks after each
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        return self._threads.submit(self._run, pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL))

    def wait(self, future: Future[T]) -> None:
        future.exception()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            workers = list(self._workers.values())
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.terminate()
        for worker in workers:
            _reap(worker)
        self._threads.shutdown()
        for worker in workers:
            _close_pipes(worker)

    def _run(self, request: bytes) -> Any:
        for _ in range(TRIES):
            worker, is_new = self._own_worker()
            assert worker.stdin and worker.stdout
            try:
                if is_new:
                    send(worker.stdin, self._context)
                send(worker.stdin, request)
                answer = receive(worker.stdout)
            except (EOFError, OSError):
                _reap(worker)
                _close_pipes(worker)
                with self._lock:
                    del self._workers[threading.get_ident()]
                continue
            result, error = pickle.loads(answer)
            if error is not None:
                raise error
            return result
        status = worker.returncode
        raise WorkerDiedError(signal.strsignal(-status) if status < 0 else f"exit status {status}")

    def _own_worker(self) -> tuple[subprocess.Popen[bytes], bool]:
        with self._lock:
            if self._closed:
                raise CancelledError
            is_new = threading.get_ident() not in self._workers
            if is_new:
                self._workers[threading.get_ident()] = subprocess.Popen(
                    [sys.executable, "-P", "-c", _WORKER],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                )
            return self._workers[threading.get_ident()], is_new


def _reap(worker: subprocess.Popen[bytes]) -> None:
    try:
        worker.wait(_GRACE_S)
    except subprocess.TimeoutExpired:
        worker.kill()
        worker.wait()


def _close_pipes(worker: subprocess.Popen[bytes]) -> None:
    for pipe in filter(None, (worker.stdin, worker.stdout)):
        with suppress(OSError):
            pipe.close()
