import itertools
from dataclasses import replace

import numpy as np
import pytest

from tobilabel._models.hmm import HmmStream
from tobilabel._models.observation import Example
from tobilabel._models.papers.history import history_lattice
from tobilabel._models.stream import Scores
from tobilabel._models.system import Mix, System
from tobilabel._models.views import HISTORY
from tobilabel._pipeline import best_labelling, label
from tobilabel._tobi import Label
from tobilabel._training.papers.streams import fit_context_hmms, fit_transducer


def path_score(scores, accents):
    histories = [int("".join(map(str, accents[max(i - 3, 0) : i + 1])), 2) for i in range(len(accents))]
    return scores[np.arange(len(accents)), histories].sum()


def tagged(example, pos, accents=""):
    text = replace(example.observation.text, pos=tuple(pos))
    return Example(replace(example.observation, text=text), tuple(Label("H*" * int(a)) for a in accents))


@pytest.mark.parametrize("words", [1, 2, 7])
def test_search_over_accent_histories_matches_brute_force(words):
    scores = np.random.default_rng(words).normal(0, 2, (words, 16))
    mix = Mix({"s": {HISTORY: 1.0}})
    decoding = best_labelling({"s": {HISTORY: Scores(scores)}}, System({}, mix), mix, words)
    paths = list(itertools.product((0, 1), repeat=words))
    weights = np.exp([path_score(scores, path) for path in paths])
    assert tuple(int(bool(state.accent)) for state in decoding.states) == paths[weights.argmax()]
    assert decoding.probabilities("accent")[:, 1] == pytest.approx(weights @ paths / weights.sum())


def test_remembering_accents_keeps_what_the_grammar_forbids():
    states = history_lattice(typed=False, grammar=True)
    assert all("%" in state.edge for state, end in zip(states.states, states.end, strict=True) if end == 0)


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_the_probabilities_of_all_next_pairs_sum_to_one(examples, order):
    stream = fit_transducer(examples, order)
    for history in (0b0000, 0b0100, 0b1110):
        total = 0
        # The alphabet also has a symbol for the start, which is as improbable as an unseen tag.
        for tag in (*stream.tags, "unseen", "unseen"):
            scores = stream.score(tagged(examples[0], ["DT", "NN", "VBD", tag]).observation)[HISTORY].words
            total += np.exp(scores[-1, [history, history + 1]]).sum()
        assert total == pytest.approx(1)


@pytest.mark.parametrize(("order", "learnt"), [(2, False), (3, True), (4, True)])
def test_only_a_long_enough_history_learns_an_accent_on_every_third_noun(examples, order, learnt):
    example = tagged(examples[0], ["NN"] * 10, "1001001001")
    system = System({"text": fit_transducer([example] * 5, order)}, Mix({"text": {HISTORY: 1.0}}))
    found = "".join(str(int(bool(each.accent))) for each in label(example.observation, system))
    assert (found == "1001001001") == learnt


def test_each_word_is_scored_once_by_the_hmm_of_its_own_context(examples):
    stream, observation = fit_context_hmms(examples, 2), examples[0].observation
    by_context = HmmStream({"any": stream.hmms}).score(observation)["any"].words
    accents = [1, 0, 0, 1, 1, 1, 0, 1, 0, 1]
    padded = [0, *accents, 0]
    expected = sum(by_context[i, 4 * padded[i] + 2 * padded[i + 1] + padded[i + 2]] for i in range(10))
    assert path_score(stream.score(observation)[HISTORY].words, accents) == pytest.approx(expected)
