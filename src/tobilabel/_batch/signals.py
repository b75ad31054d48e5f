"""Stopping by unwinding, which, unlike a signal's default action, removes drafts and ends the workers."""

import signal
import sys
import threading

_RETRY_S = 0.01


def unwind_on(number: int) -> None:
    """Make this signal raise SystemExit, with the shell's usual status."""
    signal.signal(number, lambda received, _: sys.exit(128 + received))
    sys.unraisablehook = _try_again


def _try_again(lost: "sys.UnraisableHookArgs") -> None:
    """Python discards an exception that is raised in a finaliser, so a signal that lands in one is resent."""
    error = lost.exc_value
    if isinstance(error, KeyboardInterrupt):
        number = int(signal.SIGINT)
    elif isinstance(error, SystemExit) and isinstance(error.code, int) and error.code > 128:
        number = error.code - 128
    else:
        sys.__unraisablehook__(lost)
        return
    timer = threading.Timer(_RETRY_S, signal.raise_signal, [number])
    timer.daemon = True
    timer.start()
