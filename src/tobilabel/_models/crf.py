"""The syntactic stream: linear-chain CRFs over the words, their tags and their predictability."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from tobilabel._models.observation import Observation
from tobilabel._models.stream import Scores, joined, parts
from tobilabel._models.views import VIEWS
from tobilabel._text.arrays import Arrays
from tobilabel._text.linear import Linear

_EDGE = "#"


def text_features(observation: Observation) -> Iterator[list[str]]:
    """For each word, what holds of it and of the two words either side. Saved models depend on the names."""
    text = observation.text
    w, p, s = ((_EDGE, _EDGE, *column, _EDGE, _EDGE) for column in (text.tokens, text.pos, text.supertags))
    kinds = "".join(
        "u" if u else "f" if f else "c" for f, u in zip(text.is_function, text.is_filler, strict=True)
    )
    k = f"##{kinds}##"
    statistics = np.stack([text.unigram, text.bigram, text.reverse_bigram, text.joint, text.reverse_joint])
    bins = (np.maximum(statistics, -21) / -1.5).astype(int).T.tolist()
    for at, word in enumerate(observation.utterance.words):
        i = at + 2
        unigram, bigram, reverse, joint, reverse_joint = bins[at]
        syllables = min(len(word.syllables), 4)
        features = [
            "bias",
            f"w={w[i]}",
            f"w-={w[i - 1]}",
            f"w+={w[i + 1]}",
            f"p={p[i]}",
            f"p-={p[i - 1]}",
            f"p+={p[i + 1]}",
            f"p--={p[i - 2]}",
            f"p++={p[i + 2]}",
            f"p-p={p[i - 1]} {p[i]}",
            f"pp+={p[i]} {p[i + 1]}",
            f"p+p++={p[i + 1]} {p[i + 2]}",
            f"s={s[i]}",
            f"s-={s[i - 1]}",
            f"s+={s[i + 1]}",
            f"s++={s[i + 2]}",
            f"ss+={s[i]} {s[i + 1]}",
            f"k={k[i]}",
            f"kkk={k[i - 1 : i + 2]}",
            f"kkkkk={k[i - 2 : i + 3]}",
            f"syllables={syllables}{k[i]}",
            f"unigram={unigram}",
            f"bigram={bigram}",
            f"reverse={reverse}",
            f"joint={joint}",
            f"joint+={reverse_joint}",
            f"cohesion={max(min(reverse - unigram, 2), -4)}",
        ]
        if k[i] != "c":
            features += [f"wp={w[i]} {p[i]}", f"wp+={w[i]} {p[i + 1]}"]
        if k[i + 1] != "c":
            features.append(f"pw+={p[i]} {w[i + 1]}")
        # Only a mark that is there counts, so unpunctuated text does not read as one long sentence.
        if text.punctuation[at]:
            features += ["mark", f"mark={text.punctuation[at]}"]
        yield features


@dataclass(frozen=True)
class CrfStream:
    kind: ClassVar[str] = "crf"
    listens: ClassVar[bool] = False

    chains: Mapping[str, Linear]  # by view

    @property
    def views(self) -> Collection[str]:
        return self.chains.keys()

    def score(self, observation: Observation) -> dict[str, Scores]:
        return {
            view: Scores(chain.scores(text_features(observation)), chain.transitions)
            for view, chain in self.chains.items()
        }

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        return joined({view: chain.to_arrays() for view, chain in self.chains.items()})

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        chains = {view: Linear.from_arrays(part) for view, part in parts(arrays).items()}
        if any(chain.labels != VIEWS[view].classes for view, chain in chains.items()):
            raise ValueError("a CRF's labels are not those of its view")
        return cls(chains)
