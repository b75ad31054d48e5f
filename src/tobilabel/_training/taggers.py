"""Fit the part-of-speech tagger and the supertagger to a treebank."""

import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from tobilabel._text.linear import Linear
from tobilabel._text.statistics import WordStatistics
from tobilabel._text.tagging import pos_features, supertag_features
from tobilabel._training.crf import fit_crf

_RUN_LENGTHS = (1, 1, 2, 3, 5)
_RARE_COUNT = 150


class Tagged(NamedTuple):
    word: str
    pos: str
    supertag: str


def fit_taggers(
    sentences: Sequence[Sequence[Tagged]], statistics: WordStatistics, *, seed: int = 0, iterations: int = 60
) -> tuple[Linear, Linear]:
    """The POS tagger and the supertagger, from sentences run together as in a transcript."""
    runs = list(_run_together(sentences, random.Random(seed)))
    words = [[tagged.word for tagged in run] for run in runs]
    features = [list(pos_features(run, statistics.word_classes(run))) for run in words]
    pos = _without_rare([[tagged.pos for tagged in run] for run in runs], "NN")
    pos_tagger = fit_crf(features, pos, l1=0.15, l2=0.05, iterations=iterations)
    supertagger = fit_crf(
        map(supertag_features, words, map(pos_tagger.tag, features)),
        _without_rare([[tagged.supertag for tagged in run] for run in runs], "dep"),
        l1=0.4,
        l2=0.3,
        iterations=iterations,
    )
    return pos_tagger, supertagger


def _run_together(sentences: Sequence[Sequence[Tagged]], rng: random.Random) -> Iterator[list[Tagged]]:
    start = 0
    while start < len(sentences):
        end = start + rng.choice(_RUN_LENGTHS)
        yield [tagged for sentence in sentences[start:end] for tagged in sentence]
        start = end


def _without_rare(sequences: Sequence[Iterable[str]], substitute: str) -> list[list[str]]:
    """Fitting and tagging take time with the square of the number of tags, and the rarest are never right."""
    counts = Counter(tag for sequence in sequences for tag in sequence)
    enough = min(_RARE_COUNT, counts.total() // 1000)
    return [[tag if counts[tag] >= enough else substitute for tag in sequence] for sequence in sequences]
