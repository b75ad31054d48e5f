"""A stream turns an utterance into log scores for each word, under one or more views."""

from collections.abc import Collection, Mapping
from typing import Any, ClassVar, NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from tobilabel._models.observation import Observation
from tobilabel._text.arrays import Arrays, nested, within


class Scores(NamedTuple):
    words: NDArray[np.floating]  # [words, classes of the view]
    moves: NDArray[np.floating] | None = None  # [class of one word, class of the next]


class Stream(Protocol):
    kind: ClassVar[str]  # its name in model files, listed in `store.STREAM_KINDS`

    @property
    def listens(self) -> bool:
        """Whether it needs `Observation.frames`."""

    @property
    def views(self) -> Collection[str]:
        """The views that it scores."""

    def score(self, observation: Observation) -> dict[str, Scores]:
        """By view. The utterance has at least one word."""

    def to_arrays(self) -> dict[str, NDArray[Any]]: ...

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        """Raises KeyError or ValueError if they are not what `to_arrays` gave."""


def parts(arrays: Arrays) -> dict[str, Arrays]:
    """Arrays named `part/name`, by part, in the order in which they were saved."""
    return {part: within(part, arrays) for part in dict.fromkeys(key.partition("/")[0] for key in arrays)}


def joined(by_part: Mapping[str, Arrays]) -> dict[str, NDArray[Any]]:
    """The inverse of `parts`."""
    return {key: array for part, arrays in by_part.items() for key, array in nested(part, arrays).items()}


def log_softmax(scores: NDArray[np.floating]) -> NDArray[np.floating]:
    """Log probabilities along the last axis."""
    return scores - log_sum_exp(scores)[..., None]


def log_sum_exp(scores: NDArray[np.floating]) -> NDArray[np.floating]:
    top = scores.max(axis=-1)
    return top + np.log(np.exp(scores - top[..., None]).sum(axis=-1))  # type: ignore[no-any-return]
