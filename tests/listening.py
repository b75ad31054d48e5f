"""Observations and labels of audio held in memory."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import soundfile
import soxr

from tobilabel._acoustics.track import PitchRange, track
from tobilabel._acoustics.voice import Voice, VoiceStats
from tobilabel._corpus.textgrid import read_textgrid
from tobilabel._corpus.tiers import read_talkers
from tobilabel._models.store import load_model
from tobilabel._pipeline import Settings, label, observe
from tobilabel._text import bundled_language
from tobilabel._utterance import Utterance, Word

SAMPLE = Path(__file__).parents[1] / "data" / "sample"
RATE_HZ = 16000


def track_of(samples, **limits):
    narrow = soxr.resample(samples, RATE_HZ, 8000)

    def read(start_s, end_s, rate_hz):
        at = np.arange(round(start_s * rate_hz), round(end_s * rate_hz))
        return np.where((at >= 0) & (at < len(narrow)), narrow[np.clip(at, 0, len(narrow) - 1)], 0)

    return track(read, len(samples) / RATE_HZ, PitchRange(**limits))


def utterance_of(spans):
    return Utterance(tuple(Word(text, start_s, end_s) for start_s, end_s, text in spans))


def without_phones(utterance):
    return replace(utterance, words=tuple(Word(w.text, w.start_s, w.end_s) for w in utterance.words))


def heard(samples, utterance, *, language=None, **limits):
    found = track_of(samples, **limits)
    return observe(
        utterance, language or bundled_language(), found, Voice.fit(VoiceStats.of(found, utterance))
    )


def sample(name):
    """The audio and the words of one of the synthetic recordings."""
    talker = read_talkers(read_textgrid(SAMPLE / f"{name}.TextGrid"))[0]
    return soundfile.read(SAMPLE / f"{name}.wav")[0], talker.utterance


def labels_of(observation, **settings):
    return label(observation, load_model().system(), Settings(**settings))


def nucleus(labels):
    return max(i for i, each in enumerate(labels) if each.accent)
