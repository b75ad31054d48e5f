"""A real Dask scheduler and worker processes, reachable from this machine only."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from distributed import Client

from tobilabel._threads import ONE_THREAD

# Even without a dashboard Dask serves HTTP, and by default on every interface.
_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
_START_S = 120


@dataclass(frozen=True)
class Cluster:
    address: str
    scheduler: subprocess.Popen[bytes]
    workers: list[subprocess.Popen[bytes]]


@contextmanager
def loopback_cluster(folder: Path, *, workers: int = 2) -> Iterator[Cluster]:
    """Workers have one thread and no nanny, so one that is killed stays dead. Logs go to `folder`."""
    with ExitStack() as stack:
        log = stack.enter_context((folder / "dask.log").open("wb"))

        def start(*arguments: str) -> subprocess.Popen[bytes]:
            environment = {"PYTHONPATH": os.pathsep.join(sys.path), "DASK_TEMPORARY_DIRECTORY": str(folder)}
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *_LOOPBACK],
                cwd=folder,
                env=os.environ | ONE_THREAD | environment,
                stdout=log,
                stderr=log,
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        contact = folder / "scheduler.json"
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", str(contact))
        address = _address(contact, scheduler)
        processes = [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(workers)]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=_START_S)
        yield Cluster(address, scheduler, processes)


def _address(contact: Path, scheduler: subprocess.Popen[bytes]) -> str:
    deadline = time.monotonic() + _START_S
    while time.monotonic() < deadline and scheduler.poll() is None:
        try:
            return str(json.loads(contact.read_text())["address"])
        except (OSError, ValueError):
            time.sleep(0.05)
    raise RuntimeError(f"the scheduler did not start:\n{contact.with_name('dask.log').read_text()}")
