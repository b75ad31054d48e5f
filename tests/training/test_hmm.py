import numpy as np
import pytest
import torch

from tobilabel._training.hmm import as_pomegranate, fit_hmms

RAMP = np.linspace(-1, 1, 20)[:, None] * [1, 0, 0, 0, 0, 0]


def rises_and_falls(count, seed=0):
    noise = np.random.default_rng(seed).normal(0, 0.6, (2, count, 20, 6))
    return [noise[0] + RAMP, noise[1] - RAMP]


def test_numpy_scores_equal_pomegranates():
    hmms = fit_hmms(rises_and_falls(80), "end", states=3, components=2)
    sequences = np.concatenate(rises_and_falls(10, seed=1)).astype(np.float32)
    for c in range(2):
        model = as_pomegranate(hmms.means[c], hmms.variances[c], np.exp(hmms.log_weights[c]), hmms.stay[c])
        expected = model.log_probability(torch.from_numpy(sequences)).numpy()
        assert hmms.log_likelihoods(sequences)[:, c] == pytest.approx(expected, rel=1e-5)


def test_left_to_right_states_tell_a_rise_from_a_fall_and_one_state_cannot():
    def accuracy(states):
        hmms = fit_hmms(rises_and_falls(80), "end", states=states, components=1)
        guesses = [hmms.log_likelihoods(each).argmax(axis=1) for each in rises_and_falls(100, seed=1)]
        return np.mean([guesses[0] == 0, guesses[1] == 1])

    assert accuracy(3) > 0.97
    assert accuracy(1) < 0.65


def test_a_constant_dimension_a_nan_frame_and_a_class_with_no_examples_leave_the_models_finite():
    by_class = rises_and_falls(60)
    for sequences in by_class:
        sequences[:, :, 3] = 2.0
    by_class[0][5, 7, 0] = np.nan
    hmms = fit_hmms([*by_class, np.zeros((0, 20, 6))], "end", states=3, components=2)
    scores = hmms.log_likelihoods(by_class[1])
    assert np.isfinite(scores).all()
    assert scores.mean(axis=0).argmax() == 1
