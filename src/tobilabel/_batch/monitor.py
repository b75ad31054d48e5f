"""Who hears about a run while it goes on."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path


def to_logger(message: str) -> None:
    """Python shows this on standard error, unless the program has set up logging of its own."""
    import logging

    logging.getLogger("tobilabel").warning(message)


@dataclass(frozen=True)
class Monitor:
    progress: Callable[[float], None] = lambda fraction: None  # called with the fraction done
    warn: Callable[[str], None] = to_logger
    complain: Callable[[str], None] = to_logger  # of a file that failed


@dataclass(frozen=True)
class Log:
    """Passes warnings and failures on to the monitor as they come, and keeps them for the result."""

    monitor: Monitor
    warnings: list[str] = field(default_factory=list)
    failed: dict[Path, str] = field(default_factory=dict)

    def warn(self, message: str) -> None:
        self.warnings.append(message)
        self.monitor.warn(message)

    def fail(self, path: Path, message: str) -> None:
        self.failed[path] = message
        self.monitor.complain(message)
