"""Conkie et al.'s two streams: n-grams of (POS, accent) pairs, and accent HMMs in context."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from tobilabel._acoustics.spans import Floats
from tobilabel._models.hmm import Hmms, HmmStream
from tobilabel._models.names import ORDERS
from tobilabel._models.observation import Observation
from tobilabel._models.papers.history import HISTORIES
from tobilabel._models.stream import Scores
from tobilabel._models.views import HISTORY
from tobilabel._text.arrays import Arrays, checked

Codes = NDArray[np.int64]

CONTEXTS = 8  # whether the word before, the word and the word after are accented, as a binary number
MAX_TAGS = 1000
_START, _UNSEEN, _FIRST_TAG = range(3)


def ngram_codes(pos: Sequence[str], histories: Codes, tags: Sequence[str], order: int) -> Codes:
    """Each word's last `order` (tag, accent) pairs as the digits of one number, the word's own lowest.

    `histories` are classes of the history view, and broadcast against [words, 1].
    """
    index = {tag: i for i, tag in enumerate(tags, _FIRST_TAG)}
    symbols = 2 * np.array([_START] * (order - 1) + [index.get(tag, _UNSEEN) for tag in pos], dtype=np.int64)
    codes = np.zeros((len(pos), 1), dtype=np.int64)
    for i, back in enumerate(reversed(range(order))):
        codes = codes * _base(tags) + symbols[i : i + len(pos), None] + (histories >> back) % 2
    return codes


def _base(tags: Sequence[str]) -> int:
    return 2 * (len(tags) + _FIRST_TAG)


@dataclass(frozen=True)
class TransducerStream:
    """log P(tag, accent | the pairs before), smoothed by Witten-Bell interpolation."""

    kind: ClassVar[str] = "transducer"
    listens: ClassVar[bool] = False
    views: ClassVar[tuple[str, ...]] = (HISTORY,)

    tags: tuple[str, ...]
    order: int
    codes: Codes  # each n-gram of the training data
    counts: Codes

    @cached_property
    def _tables(self) -> list[tuple["_Sums", "_Sums", "_Sums"]]:
        """For each order: how often an n-gram occurs, how often its history, and with how many sequels."""
        base, tables = _base(self.tags), []
        for n in range(1, self.order + 1):
            grams = _Sums(self.codes % base**n, self.counts)
            histories = grams.keys // base
            tables.append((grams, _Sums(histories, grams.sums), _Sums(histories, np.ones(len(histories)))))
        return tables

    def score(self, observation: Observation) -> dict[str, Scores]:
        codes = ngram_codes(observation.text.pos, HISTORIES, self.tags, self.order)
        base = _base(self.tags)
        probability = np.full(codes.shape, 1 / base)
        for n, (grams, totals, sequels) in enumerate(self._tables, 1):
            gram = codes % base**n
            trust = np.maximum(sequels.at(gram // base), 1)
            probability = (grams.at(gram) + trust * probability) / (totals.at(gram // base) + trust)
        return {HISTORY: Scores(np.log(probability))}

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        return {name: np.asarray(getattr(self, name)) for name in ("tags", "order", "codes", "counts")}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        tags, order = checked(arrays, "tags", np.str_, None), int(checked(arrays, "order", np.integer))
        codes = checked(arrays, "codes", np.int64, None)
        counts = checked(arrays, "counts", np.int64, len(codes))
        if order not in ORDERS or len(tags) > MAX_TAGS or not len(codes) or counts.min() < 1:
            raise ValueError("a transducer has impossible counts")
        return cls(tuple(tags.tolist()), order, codes, counts)


class _Sums:
    """The total of some values for each distinct key."""

    def __init__(self, keys: Codes, values: NDArray[np.number]) -> None:
        self.keys, groups = np.unique(keys, return_inverse=True)
        self.sums = np.bincount(groups, values.astype(np.float64))

    def at(self, keys: Codes) -> Floats:
        places = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        return np.where(self.keys[places] == keys, self.sums[places], 0.0)


@dataclass(frozen=True)
class ContextHmmStream:
    """An HMM for an accented and an unaccented syllable in each context of accents."""

    kind: ClassVar[str] = "context-hmm"
    listens: ClassVar[bool] = True
    views: ClassVar[tuple[str, ...]] = (HISTORY,)

    hmms: Hmms  # one for each of CONTEXTS

    def score(self, observation: Observation) -> dict[str, Scores]:
        by_context = HmmStream({HISTORY: self.hmms}).score(observation)[HISTORY].words
        # A word's context is complete one word later. The last word has no accent after it.
        scores = np.zeros((len(by_context), len(HISTORIES)))
        scores[1:] = by_context[:-1, HISTORIES % CONTEXTS]
        scores[-1] += by_context[-1, 2 * HISTORIES % CONTEXTS]
        return {HISTORY: Scores(scores)}

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        return self.hmms.to_arrays()

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        return cls(Hmms.from_arrays(arrays, CONTEXTS))
