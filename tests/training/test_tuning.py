from dataclasses import dataclass, replace

import numpy as np

from tests.builders import timed
from tests.listening import utterance_of
from tobilabel._models.observation import Example
from tobilabel._models.stream import Scores
from tobilabel._models.system import Mix, System
from tobilabel._pipeline import observe
from tobilabel._text import bundled_language
from tobilabel._tobi import Label
from tobilabel._training.tuning import split, tune


def example(speaker, accents):
    utterance = replace(utterance_of(timed("la " * len(accents))), speaker=speaker)
    return Example(observe(utterance, bundled_language()), tuple(Label("H*" * int(a)) for a in accents))


@dataclass
class Fixed:
    log_odds: np.ndarray
    listens = False

    def score(self, observation):
        return {"accent": Scores(np.column_stack([0 * self.log_odds, self.log_odds]))}


def test_tuning_gives_the_weight_to_the_stream_that_knows():
    truth, noise = np.random.default_rng(0).logistic(size=(2, 1500))
    accents = truth + np.random.default_rng(1).logistic(size=1500) > 0
    mix = Mix({"good": {"accent": 0.5}, "bad": {"accent": 0.5}})
    weights = tune(
        System({"good": Fixed(truth), "bad": Fixed(noise)}, mix), [example("a", accents)]
    ).mix.weights
    assert 0.85 < weights["good"]["accent"] < 1.15
    assert 0 <= weights["bad"]["accent"] < 0.1


def test_a_speaker_is_never_on_both_sides_of_a_split():
    examples = [example(speaker, [1]) for speaker in "abcabcadd"]
    groups = [{"abcabcadd"[i] for i in group} for group in split(examples, 3)]
    assert sorted(speaker for group in groups for speaker in group) == list("abcd")
    assert len(groups) == 3
    assert len(split([example("a", [1])] * 5, 3)) == 3
