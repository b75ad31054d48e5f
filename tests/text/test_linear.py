import random

import numpy as np
import pytest
import sklearn_crfsuite

from tobilabel._text.linear import Linear
from tobilabel._training.crf import fit_crf, fit_maxent
from tobilabel._viterbi import posteriors


def noisy_sequences(seed):
    rng = random.Random(seed)
    labels = [[rng.choice("abc") for _ in range(rng.randint(1, 6))] for _ in range(60)]

    def features(label):
        return {rng.choice([label, label, "a", "b"]): 1.0, "size": rng.gauss("abc".index(label) - 1.5, 1)}

    return [[features(label) for label in sequence] for sequence in labels], labels


def test_exported_weights_give_the_labels_and_marginals_of_crfsuite():
    features, labels = noisy_sequences(0)
    ours = fit_crf(features, labels, l1=0.1, l2=0.5)
    theirs = sklearn_crfsuite.CRF(
        c1=0.1, c2=0.5, all_possible_transitions=True, min_freq=-1e9, max_iterations=100
    )
    theirs.fit(features, labels)
    for sequence in noisy_sequences(1)[0]:
        expected = [
            [row[label] for label in ours.labels] for row in theirs.predict_marginals_single(sequence)
        ]
        assert posteriors(ours.scores(sequence), ours.transitions) == pytest.approx(
            np.array(expected), abs=2e-3
        )
        assert ours.tag(sequence) == theirs.predict_single(sequence)


def test_any_string_can_be_a_feature_or_a_label():
    odd = ["a --> b: 1", "new\nline", "", "naïve\0", "\udc80"]
    model = fit_maxent([[name] for name in odd * 5], [f"({n}) -->\n" for n in range(5)] * 5)
    assert model.tag([[name] for name in odd]) == [f"({n}) -->\n" for n in range(5)]


def test_a_label_that_the_data_lack_keeps_its_column_and_is_not_chosen():
    features, labels = noisy_sequences(0)
    model = fit_crf(features, labels, labels=["z", "c", "b", "a"])
    assert model.labels == ("z", "c", "b", "a")
    assert "z" not in model.tag([["unseen"]] * 4)


def test_scores_do_not_depend_on_how_many_items_are_scored_together():
    features, labels = noisy_sequences(0)
    model = fit_crf(features, labels)
    items = [["a"], [], {"size": -2.0, "unseen": 1.0}] * 400
    assert np.array_equal(model.scores(iter(items)), np.tile(model.scores(items[:3]), (400, 1)))
    assert model.scores([]).shape == (0, 3)


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("keys", lambda keys: keys[::-1]),
        ("counts", lambda counts: counts + 1),
        ("columns", lambda columns: columns + 3),
        ("weights", lambda weights: weights * np.nan),
        ("transitions", lambda transitions: transitions[1:]),
        ("labels", lambda labels: np.arange(3)),
    ],
)
def test_damaged_weights_are_refused(name, damage):
    arrays = fit_crf(*noisy_sequences(0)).to_arrays()
    assert Linear.from_arrays(arrays).labels == ("a", "b", "c")
    with pytest.raises(ValueError, match="array|labels"):
        Linear.from_arrays(arrays | {name: damage(arrays[name])})
