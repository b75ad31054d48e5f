"""Word frequencies, bigrams and word classes, read off PocketSphinx's language model."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
import pocketsphinx
from numpy.typing import NDArray
from sklearn.cluster import KMeans

from tobilabel._text.arrays import hashed
from tobilabel._text.statistics import SENTENCE_EDGE, STEP_NATS, WordStatistics

VOCABULARY_SIZE = 45_000
# The model can be asked about a pair, but cannot list its pairs. These bound the pairs that are asked about.
CONTEXT_WORDS = 80  # the commonest words, before and after every other
COMMON_WORDS = 1500  # with each other
KEPT_PAIRS = 200_000
CLASS_COUNTS = (48, 250)
CLUSTERED_WORDS = 15_000


class Bigrams:
    """The model's commonest words, most frequent first, and their probabilities in nats."""

    def __init__(self) -> None:
        folder = Path(pocketsphinx.get_model_path("en-us"))
        self._log_math = pocketsphinx.LogMath()
        self._model = pocketsphinx.NGramModel(
            pocketsphinx.Config(), self._log_math, str(folder / "en-us.lm.bin")
        )
        self._nats = self._log_math.log_to_ln(1)
        listed = re.findall(
            r"^[a-z']+(?= )", (folder / "cmudict-en-us.dict").read_text("utf-8"), re.MULTILINE
        )
        scores = {word: self._model.prob([word]) * self._nats for word in listed}
        scores[SENTENCE_EDGE] = self._model.prob(["</s>"]) * self._nats
        self.words = sorted(scores, key=lambda word: (-scores[word], word))[:VOCABULARY_SIZE]
        self.unigram = np.array([scores[word] for word in self.words])
        self._as_second = ["</s>" if word == SENTENCE_EDGE else word for word in self.words]

    def conditional(self, firsts: NDArray[np.intp], seconds: NDArray[np.intp]) -> NDArray[np.float64]:
        """ln p(second | first), for indices that broadcast against each other."""
        firsts, seconds = np.broadcast_arrays(firsts, seconds)
        pairs = zip(firsts.ravel().tolist(), seconds.ravel().tolist(), strict=True)
        scores = (self._model.prob([self._as_second[second], self.words[first]]) for first, second in pairs)
        return np.fromiter(scores, np.float64).reshape(firsts.shape) * self._nats


def build_statistics(texts: Iterable[Sequence[str]], *, seed: int) -> WordStatistics:
    """`texts` only suggest further pairs to ask about; every probability is the model's."""
    model = Bigrams()
    size = len(model.words)
    every = np.arange(size)[:, None]
    contexts, common = np.arange(CONTEXT_WORDS), np.arange(CONTEXT_WORDS, COMMON_WORDS)
    rank = {word: i for i, word in enumerate(model.words)}
    written = np.array(
        [(rank[a], rank[b]) for text in texts for a, b in pairwise(text) if a in rank and b in rank]
    )
    asked = [(contexts, every), (every, contexts), (common[:, None], common), (written[:, 0], written[:, 1])]
    answers = [model.conditional(firsts, seconds) for firsts, seconds in asked]
    codes, places = np.unique(np.concatenate([(a * size + b).ravel() for a, b in asked]), return_index=True)
    firsts, seconds = np.divmod(codes, size)
    conditional = np.concatenate([answer.ravel() for answer in answers])[places]

    # A pair that the model lacks gets its first word's back-off weight, the least that any pair gets.
    lift = conditional - model.unigram[seconds]
    floor = np.zeros(size)
    np.minimum.at(floor, firsts, lift)
    gain = np.exp(model.unigram[firsts] + conditional) * (lift - floor[firsts])
    kept = np.argsort(-gain, kind="stable")[:KEPT_PAIRS]
    firsts, seconds, conditional = firsts[kept], seconds[kept], conditional[kept]
    left = [1 - np.bincount(firsts, np.exp(p), size) for p in (conditional, model.unigram[seconds])]
    backoff = np.log(np.maximum(left[0], 1e-3) / np.maximum(left[1], 1e-3))

    neighbours = np.hstack(
        [
            answers[0] - model.unigram[:, None] - floor[contexts],
            answers[1] - model.unigram[contexts] - floor[:, None],
        ]
    )
    words, word_rows = np.unique(hashed(model.words), return_index=True)
    names = (f"{model.words[a]} {model.words[b]}" for a, b in zip(firsts, seconds, strict=True))
    pairs, pair_rows = np.unique(hashed(names), return_index=True)
    return WordStatistics(
        words,
        _steps(model.unigram)[word_rows],
        _steps(backoff)[word_rows],
        _classes(neighbours, seed)[word_rows],
        pairs,
        _steps(conditional)[pair_rows],
    )


def _classes(neighbours: NDArray[np.float64], seed: int) -> NDArray[np.uint8]:
    """Words that favour the same neighbours, on the left and on the right, mostly share a part of speech."""
    sides = [side / (np.linalg.norm(side, axis=1, keepdims=True) + 0.1) for side in np.hsplit(neighbours, 2)]
    profiles = np.hstack(sides)
    fitted = [
        KMeans(n, n_init=1, max_iter=30, random_state=seed).fit(profiles[:CLUSTERED_WORDS])
        for n in CLASS_COUNTS
    ]
    return np.column_stack([clusters.predict(profiles) for clusters in fitted]).astype(np.uint8)


def _steps(nats: NDArray[np.float64]) -> NDArray[np.uint8]:
    return np.clip(np.round(-nats / STEP_NATS), 0, 255).astype(np.uint8)
