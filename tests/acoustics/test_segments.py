import numpy as np
import pytest

from tests.builders import voiced
from tests.listening import RATE_HZ, heard, utterance_of

SPOKEN = [(0.2, 0.6, "well"), (1.4, 1.8, "no")]
SWALLOWED = [(0.2, 1.4, "well"), (1.4, 1.8, "no")]


def test_a_pause_inside_a_word_is_found_from_the_audio():
    words = heard(voiced(SPOKEN, 2), utterance_of(SWALLOWED)).utterance.words
    assert words[0].end_s == pytest.approx(0.6, abs=0.06)
    assert (words[1].start_s, words[1].end_s) == (1.4, 1.8)


def test_a_breath_in_that_pause_is_not_the_word_going_on():
    samples = voiced(SPOKEN, 2)
    samples[round(0.9 * RATE_HZ) :][:6400] += np.random.default_rng(0).normal(0, 0.02, 6400)
    assert heard(samples, utterance_of(SWALLOWED)).utterance.words[0].end_s == pytest.approx(0.6, abs=0.06)


@pytest.mark.parametrize("vowel_start_s", [0.28, 0.44])
def test_without_phones_the_vowel_is_found_where_the_voice_is(vowel_start_s):
    samples = voiced([(vowel_start_s, 0.6)], 0.8)
    hiss = slice(round(0.2 * RATE_HZ), round(vowel_start_s * RATE_HZ))
    samples[hiss] += np.random.default_rng(0).normal(0, 0.006, hiss.stop - hiss.start)
    (syllable,) = heard(samples, utterance_of([(0.2, 0.6, "saw")])).utterance.words[0].syllables
    assert syllable.vowel_start_s == pytest.approx(vowel_start_s, abs=0.025)
