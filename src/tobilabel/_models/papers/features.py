"""The features of Rangarajan Sridhar et al. and of Gregory & Altun. Saved models depend on their names."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from tobilabel._acoustics.spans import Floats, frame_at
from tobilabel._models.observation import Observation

BINS = 5
_PROBABILITIES = ("unigram", "bigram", "reverse_bigram", "joint", "reverse_joint")
MEASUREMENTS = (*_PROBABILITIES, "position", "length", "duration", "rate")
# Gregory & Altun cut utterances at the longer pause, and measure speech rate between the shorter ones.
_UTTERANCE_PAUSE_S, _RATE_PAUSE_S = 0.5, 0.3
_SILENCE_S = 0.05
# The step to which each of f0, its delta and its acceleration, then energy likewise, is rounded.
_QUANTA = np.array([0.5, 0.05, 0.02, 0.5, 0.1, 0.05])
_MAX_LEVEL = 6
_MAX_FRAMES = 300
_EDGE = "#"

Columns = dict[str, Sequence[object]]  # by name, a value for each word


@dataclass(frozen=True)
class FeatureSet:
    groups: tuple[str, ...]  # of `names.FEATURE_GROUPS`
    window: int  # words, centred
    order: int  # of the n-grams of pitch and energy; 0 for none
    edges: Mapping[str, Floats]  # for each of `measurements`, what divides the training data into BINS

    def of(self, observation: Observation, boundaries: Sequence[object] = ()) -> Iterator[list[str]]:
        """Each word's features. `boundaries` say which words end an intonational phrase, if that is known."""
        columns = self._columns(observation)
        if len(boundaries):
            columns["boundary"] = boundaries
        reach = self.window // 2
        padded = {name: [*[_EDGE] * reach, *values, *[_EDGE] * reach] for name, values in columns.items()}
        slots = [
            (f"{name}{n - reach:+}=", values, n)
            for name, values in padded.items()
            for n in range(self.window)
        ]
        contours = _contour_ngrams(observation, self.order)
        for i in range(len(observation.utterance.words)):
            features = ["bias", *(f"{prefix}{values[i + n]}" for prefix, values, n in slots)]
            if "words" in self.groups and observation.text.punctuation[i]:
                features.append(f"mark={observation.text.punctuation[i]}")
            yield features + next(contours) if self.order else features

    def _columns(self, observation: Observation) -> Columns:
        text, words = observation.text, observation.utterance.words
        measured = measurements(observation) if self.edges else {}
        bins = {name: np.searchsorted(edges, measured[name]).tolist() for name, edges in self.edges.items()}
        columns: Columns = {}
        for group in self.groups:
            match group:
                case "words":
                    columns["word"] = text.tokens
                case "pos":
                    columns["pos"] = text.pos
                case "function":
                    columns["function"] = text.is_function
                case "supertags":
                    columns["supertag"] = text.supertags
                case "class":
                    columns["class"] = _classes(observation)
                case "unigram":
                    columns["unigram"] = bins["unigram"]
                    if "class" in self.groups:
                        columns["class+unigram"] = list(
                            zip(_classes(observation), bins["unigram"], strict=True)
                        )
                case "bigrams":
                    columns |= {name: bins[name] for name in _PROBABILITIES[1:]}
                case "text":
                    columns["syllables"] = [min(len(word.syllables), 5) for word in words]
                    columns["phones"] = [min(len(word.phones), 10) for word in words]
                    columns |= {name: bins[name] for name in ("position", "length")}
                case "timing":
                    columns |= {name: bins[name] for name in ("duration", "rate")}
                    columns["pause"] = (observation.timing.pause_after_s >= _SILENCE_S).tolist()
                    columns["filled_pause"] = (*text.is_filler[1:], False)
        return columns


def measurements(observation: Observation) -> dict[str, Floats]:
    """Gregory & Altun's continuous variables, before they are put in bins."""
    text, timing = observation.text, observation.timing
    count = len(text.tokens)
    position, length, rate = np.zeros((3, count))
    for start, stop in _between_pauses(observation, _UTTERANCE_PAUSE_S):
        position[start:stop], length[start:stop] = np.arange(stop - start), stop - start
    for start, stop in _between_pauses(observation, _RATE_PAUSE_S):
        syllables = timing.last[stop - 1] - timing.first[start] + 1
        rate[start:stop] = syllables / max(timing.end_s[stop - 1] - timing.start_s[start], 0.01)
    phones = np.array([len(word.phones) for word in observation.utterance.words])
    return {
        **{name: getattr(text, name) for name in _PROBABILITIES},
        "position": position,
        "length": length,
        "duration": (timing.end_s - timing.start_s) / phones,
        "rate": rate,
    }


def _between_pauses(observation: Observation, pause_s: float) -> Iterator[tuple[int, int]]:
    pauses_s = observation.timing.pause_after_s
    return pairwise([0, *(np.flatnonzero(pauses_s[:-1] > pause_s) + 1).tolist(), len(pauses_s)])


def _classes(observation: Observation) -> list[str]:
    text = observation.text
    return [
        "function" if function or filler else {"NN": "noun", "VB": "verb"}.get(pos[:2], "other")
        for pos, function, filler in zip(text.pos, text.is_function, text.is_filler, strict=True)
    ]


def _contour_ngrams(observation: Observation, order: int) -> Iterator[list[str]]:
    """For each word, the n-grams that occur in each quantised dimension of its frames.

    A run of equal levels counts once, so that three symbols span a rise or a fall and not 30 ms of a level.
    """
    assert observation.frames is not None
    dynamic, timing = observation.frames.dynamic, observation.timing
    levels = (
        np.clip(np.round(dynamic / _QUANTA), -_MAX_LEVEL, _MAX_LEVEL).astype(np.int8) + _MAX_LEVEL + ord("a")
    )
    for first, last in frame_at(np.column_stack([timing.start_s, timing.end_s]), len(dynamic)).tolist():
        grams: dict[str, None] = {}
        for dimension, column in enumerate(levels[max(first, last - _MAX_FRAMES) : last + 1].T):
            symbols = f"<{bytes(level for level, _ in groupby(column.tobytes())).decode()}>"
            spans = (symbols[i : i + n] for n in range(1, order + 1) for i in range(len(symbols) - n + 1))
            grams |= dict.fromkeys(f"{dimension}{span}" for span in spans)
        yield list(grams)
