"""PyTorch on one thread."""

from collections.abc import Iterator
from contextlib import contextmanager

from tobilabel._errors import require


@contextmanager
def one_thread() -> Iterator[None]:
    """Our tensors are too small to gain from more, and on a busy machine the others only spin."""
    torch = require("torch", extra="train")
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(threads)
