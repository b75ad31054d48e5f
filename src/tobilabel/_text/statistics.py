"""How frequent and how predictable words are, from a pruned back-off bigram model."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from tobilabel._text.arrays import Arrays, checked, checked_keys, find

SENTENCE_EDGE = "<s>"
# A log probability is kept in one byte, as a count of these steps below zero.
STEP_NATS = 0.1
UNSEEN_NATS = -18.0


@dataclass(frozen=True, eq=False)
class WordStatistics:
    words: NDArray[np.uint32]  # hashes, in order
    unigram_steps: NDArray[np.uint8]
    backoff_steps: NDArray[np.uint8]
    classes: NDArray[np.uint8]  # [words, 2]: a coarse and a fine class of words with like neighbours
    pairs: NDArray[np.uint32]  # hashes of "first second", in order
    bigram_steps: NDArray[np.uint8]

    def log_probabilities(self, words: Sequence[str]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """ln p(word) for each word, and ln p(word | the word before) for each but the first."""
        rows = find(self.words, words)
        unigram = np.where(rows >= 0, -STEP_NATS * self.unigram_steps[rows], UNSEEN_NATS)
        backoff = np.where(rows >= 0, -STEP_NATS * self.backoff_steps[rows], 0.0)
        pairs = find(self.pairs, map(" ".join, pairwise(words)))
        return unigram, np.where(
            pairs >= 0, -STEP_NATS * self.bigram_steps[pairs], backoff[:-1] + unigram[1:]
        )

    def word_classes(self, words: Sequence[str]) -> list[tuple[str, str]]:
        rows = find(self.words, words)
        found = zip(rows.tolist(), self.classes[rows].tolist(), strict=True)
        return [(str(coarse), str(fine)) if row >= 0 else ("?", "?") for row, (coarse, fine) in found]

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        words, pairs = checked_keys(arrays, "words"), checked_keys(arrays, "pairs")
        if not len(words) or not len(pairs):
            raise ValueError("the word statistics are empty")
        return cls(
            words,
            checked(arrays, "unigram_steps", np.uint8, len(words)),
            checked(arrays, "backoff_steps", np.uint8, len(words)),
            checked(arrays, "classes", np.uint8, len(words), 2),
            pairs,
            checked(arrays, "bigram_steps", np.uint8, len(pairs)),
        )
