import signal
import subprocess
import sys

PROGRAM = """
import signal, time
from tobilabel._batch.signals import unwind_on

class Finalised:
    def __del__(self):
        signal.raise_signal(signal.SIGTERM)

unwind_on(signal.SIGTERM)
Finalised()
for _ in range(1000):
    time.sleep(0.01)
"""


def test_a_kill_that_lands_in_a_finaliser_still_stops_the_process_quietly():
    run = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (128 + signal.SIGTERM, "")
