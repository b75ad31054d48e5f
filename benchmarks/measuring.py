"""Timing a whole process, and the floor that it is compared with."""

import json
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pyworld
import soundfile
import soxr

# A child's peak memory starts from its parent's, so a small process in between does the measuring.
_METER = """
import json, os, sys, time
start = time.perf_counter()
child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=[(os.POSIX_SPAWN_DUP2, 2, 1)])
_, status, used = os.wait4(child, 0)
peak_bytes = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(json.dumps([time.perf_counter() - start, used.ru_utime + used.ru_stime, peak_bytes / 1e6]))
sys.exit(bool(status))
"""


@dataclass(frozen=True)
class Cost:
    wall_s: float
    cpu_s: float  # of the process and its workers
    peak_mb: float  # of the largest of them


def run_python(*arguments: str | Path) -> Cost:
    command = [sys.executable, "-S", "-c", _METER, sys.executable, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"python {' '.join(map(str, arguments))} failed:\n{done.stderr}")
    return Cost(*json.loads(done.stdout))


def floor_s(paths: Sequence[Path]) -> float:
    """The CPU time to read the audio, resample it to 8 kHz, and run DIO with StoneMask every 10 ms."""
    start = time.process_time()
    for path in paths:
        samples, rate_hz = soundfile.read(path)
        samples = soxr.resample(samples, rate_hz, 8000)
        f0_hz, times_s = pyworld.dio(samples, 8000, frame_period=10.0)
        pyworld.stonemask(samples, f0_hz, times_s, 8000)
    return time.process_time() - start
