"""Veilleux & Ostendorf's four trees: acoustic and prosody/syntax, for breaks and for prominence.

A break tree is asked about each word, and a prominence tree about each syllable. Saved trees name their
features, so a feature that changes its meaning needs a new name.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from tobilabel._acoustics.measures import timing_measures
from tobilabel._acoustics.spans import Floats, max_over, mean_over, min_over
from tobilabel._acoustics.timing import Timing
from tobilabel._models.observation import Observation
from tobilabel._models.papers.tree import Features, Tree
from tobilabel._models.stream import Scores, joined
from tobilabel._models.views import VIEWS
from tobilabel._text.analysis import TextAnalysis
from tobilabel._text.arrays import Arrays, checked, within

ACOUSTIC, SYNTAX = "acoustics", "text"  # the streams' names in the system
_EDGE = "#"
_FAR_WORDS = 6  # a training file may be one sentence or an hour, so only nearness to its ends means anything
_AROUND_S = 0.6


@dataclass(frozen=True)
class TreeStream:
    kind: ClassVar[str] = "trees"

    listens: bool
    breaks: Tree  # its classes are those of the view "phrasing"
    prominence: Tree

    @property
    def views(self) -> Collection[str]:
        return ("accent", "phrasing")

    def evidence(self, observation: Observation) -> tuple[Floats, Floats]:
        """[words, break levels] and [syllables, 2].

        The syntax trees give p(label | text). The acoustic trees give p(label | sound) / p(label), which is
        the likelihood of the sound but for a factor that no label changes.
        """
        of_words, of_syllables = tree_features(observation, listens=self.listens)
        breaks, prominence = self.breaks.posteriors(of_words), self.prominence.posteriors(of_syllables)
        if self.listens:
            return breaks / self.breaks.prior, prominence / self.prominence.prior
        return breaks, prominence

    def score(self, observation: Observation) -> dict[str, Scores]:
        breaks, prominence = self.evidence(observation)
        return {
            "accent": Scores(np.log(prominence[observation.timing.stressed])),
            "phrasing": Scores(np.log(breaks)),
        }

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        trees = {"breaks": self.breaks.to_arrays(), "prominence": self.prominence.to_arrays()}
        return {"listens": np.array(self.listens), **joined(trees)}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        return cls(
            bool(checked(arrays, "listens", np.bool_)),
            Tree.from_arrays(within("breaks", arrays), len(VIEWS["phrasing"].classes)),
            Tree.from_arrays(within("prominence", arrays), len(VIEWS["accent"].classes)),
        )


def tree_features(observation: Observation, *, listens: bool) -> tuple[Features, Features]:
    """Those of each word, for the break tree, and those of each syllable, for the prominence tree."""
    if listens:
        return timing_measures(observation.timing), _syllable_sound(observation)
    words = word_text(observation.text)
    return words, _syllable_text(observation.timing, words)


def word_text(text: TextAnalysis) -> Features:
    """With no bracketing, the supertags stand in for the syntax."""
    supertags = {"supertag": text.supertags, "next_supertag": _next(text.supertags)}
    return {**word_classes(text.pos, text.is_function), **supertags}


def word_classes(pos: Sequence[str], is_function: Sequence[bool]) -> Features:
    """What is known of each word and its neighbours, with or without a bracketing."""
    function, place = np.array(is_function, dtype=float), np.arange(len(pos), dtype=float)
    return {
        "pos": pos,
        "previous_pos": [_EDGE, *pos[:-1]],
        "next_pos": _next(pos),
        "function": function,
        "previous_function": np.append(0, function[:-1]),
        "next_function": np.append(function[1:], 0),
        "words_before": np.minimum(place, _FAR_WORDS),
        "words_after": np.minimum(place[::-1], _FAR_WORDS),
    }


def _next(categories: Sequence[str]) -> list[str]:
    return [*categories[1:], _EDGE]


def _syllable_text(timing: Timing, of_words: Features) -> Features:
    word = np.repeat(np.arange(len(timing.first)), timing.last - timing.first + 1)
    syllable = np.arange(len(word), dtype=float)
    return {
        **{
            name: values[word] if isinstance(values, np.ndarray) else [values[i] for i in word.tolist()]
            for name, values in of_words.items()
        },
        "stress": [str(stress) for stress in timing.stress.tolist()],
        "main_stress": (syllable == timing.stressed[word]).astype(float),
        "syllables_before": syllable - timing.first[word],
        "syllables_after": timing.last[word] - syllable,
    }


def _syllable_sound(observation: Observation) -> Features:
    timing, frames = observation.timing, observation.frames
    assert frames is not None
    start_s, vowel_start_s, vowel_end_s, end_s = timing.marks_s.T
    around = (vowel_start_s - _AROUND_S, vowel_end_s + _AROUND_S)
    pitch = frames.pitch_st / frames.voice.spread_st
    peak = max_over(pitch, vowel_start_s, end_s)
    level_db = max_over(frames.vowel_band_db, vowel_start_s, vowel_end_s)
    own = {
        "stretch": timing.stretch(0, 3) - timing.rate,
        "vowel_length": np.log(np.maximum(vowel_end_s - vowel_start_s, 0.01)) - timing.rate,
        "peak": peak - mean_over(pitch, *around),
        "loudness": level_db - max_over(frames.vowel_band_db, *around),
    }
    return {
        **own,
        **{f"{name}_over_previous": np.diff(values, prepend=values[0]) for name, values in own.items()},
        **{f"{name}_over_next": -np.diff(values, append=values[-1]) for name, values in own.items()},
        "length": np.log(np.maximum(end_s - start_s, 0.01)) - timing.rate,
        "onset_stretch": timing.stretch(0, 1) - timing.rate,
        "vowel_stretch": timing.stretch(1, 2) - timing.rate,
        "pause": np.append(np.clip(start_s[1:] - end_s[:-1], 0, 1), 1),
        "height": peak,
        "range": max_over(pitch, start_s, end_s) - min_over(pitch, start_s, end_s),
        "rise": peak - min_over(pitch, start_s - 0.08, vowel_end_s),
        "fall": peak - min_over(pitch, vowel_end_s, vowel_end_s + 0.25),
        "level": level_db,
        "energy": mean_over(frames.energy_db, vowel_start_s, vowel_end_s),
    }
