import numpy as np
import pytest

from tests.listening import heard, sample
from tobilabel._acoustics.timing import Timing
from tobilabel._models.contour import HEADS, passages
from tobilabel._models.store import load_model
from tobilabel._tobi import Label
from tobilabel._training.contour import labelled_passages, relabelled


def test_the_network_gives_the_same_in_numpy_as_in_pytorch():
    observation, stream = heard(*sample("story")), load_model().system().streams["contour"]
    labels = [Label("H*", "L-L%")] * len(observation.utterance.words)
    data = relabelled(list(labelled_passages(observation.timing, observation.frames, labels)), stream)
    expected = np.concatenate([passage.targets for passage in data])
    scores = stream.score(observation)
    found = np.exp(np.hstack([scores[view].words for view in HEADS]))
    assert (expected > 0).mean() > 0.8
    assert found[expected > 0] == pytest.approx(expected[expected > 0], abs=2e-3)


def test_every_word_of_a_long_recording_is_labelled_once_in_a_short_passage():
    starts_s = np.arange(200) * 0.3 + (np.arange(200) >= 130)
    each = np.arange(200)
    timing = Timing(starts_s[:, None] + [0, 0.1, 0.2, 0.3], each * 0, np.zeros((200, 3)), each, each, each)
    found = list(passages(timing))
    assert [word for _, labelled in found for word in labelled] == list(range(200))
    assert all(len(context) <= 36 and not {129, 130} <= set(context) for context, _ in found)
