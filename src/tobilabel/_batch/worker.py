"""A worker process: reads pickled tasks from its parent on standard input, and answers on standard output."""

import os
import pickle
import signal
import sys
import traceback
from typing import IO, Any


def send(stream: IO[bytes], message: bytes) -> None:
    pickle.dump(message, stream)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes:
    """The next message. Raises EOFError if the other side has gone, even in the middle of one."""
    try:
        message: bytes = pickle.load(stream)
    except pickle.UnpicklingError as error:
        raise EOFError from error
    return message


def _answer(request: bytes, context: Any) -> bytes:
    try:
        function, arguments = pickle.loads(request)
        return pickle.dumps((function(context, *arguments), None), pickle.HIGHEST_PROTOCOL)
    except Exception as error:
        error.add_note("In a worker process:\n" + "".join(traceback.format_tb(error.__traceback__)))
        try:
            answer = pickle.dumps((None, error))
            pickle.loads(answer)
        except Exception:
            return pickle.dumps((None, RuntimeError(f"{type(error).__name__}: {error}")))
        return answer


def serve() -> None:
    """Take the context, then run tasks until the parent closes the pipe or dies."""
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # unwind out of a write
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not land among the answers
    try:
        context = pickle.loads(receive(sys.stdin.buffer))
        while True:
            send(answers, _answer(receive(sys.stdin.buffer), context))
    except (EOFError, BrokenPipeError):
        os._exit(0)  # nothing is left to flush, and tearing down numpy only delays the parent
