"""The training speech as observations: with its phones, and again from its word tier alone."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

import numpy as np

from recipes.model.sources import Clip, read_manifest
from tobilabel._acoustics import hum
from tobilabel._acoustics import track as tracking
from tobilabel._acoustics.track import PitchRange, Track
from tobilabel._acoustics.voice import Voice, VoiceStats
from tobilabel._corpus.atomic import atomic_write
from tobilabel._corpus.audio import open_audio
from tobilabel._models.observation import Observation
from tobilabel._models.stream import joined, parts
from tobilabel._pipeline import observe
from tobilabel._text import bundled_language
from tobilabel._utterance import Word


@dataclass(frozen=True)
class Speech:
    clip: Clip
    aligned: Observation
    bare: Observation  # no phones tier
    punctuation: list[str]


def speakers(shared: Path) -> list[list[Clip]]:
    return [list(clips) for _, clips in groupby(read_manifest(shared), key=lambda clip: clip.speaker)]


def read_speaker(clips: Sequence[Clip], cache: Path) -> list[Speech]:
    language, tracks = bundled_language(), tracks_of(clips, cache)
    utterances = [clip.utterance() for clip in clips]
    voice = Voice.fit(sum(map(VoiceStats.of, tracks, utterances), VoiceStats()))
    result = []
    for clip, track, utterance in zip(clips, tracks, utterances, strict=True):
        bare = replace(utterance, words=tuple(Word(w.text, w.start_s, w.end_s) for w in utterance.words))
        observed = [observe(each, language, track, voice) for each in (utterance, bare)]
        if all(each.frames is not None for each in observed):
            result.append(Speech(clip, *observed, clip.punctuation(utterance)))
    return result


def tracks_of(clips: Sequence[Clip], cache: Path) -> list[Track]:
    """Cached for as long as the tracker and the list of clips stay the same."""
    key = b"".join(Path(module.__file__ or "").read_bytes() for module in (tracking, hum))
    key += " ".join(clip.path.name for clip in clips).encode()
    path = cache / f"{clips[0].speaker}-{hashlib.sha256(key).hexdigest()[:12]}.npz"
    if not path.exists():
        audios = (open_audio(clip.audio_path) for clip in clips)
        tracks = (tracking.track(audio.read, audio.duration_s, PitchRange()) for audio in audios)
        with atomic_write(path) as file:
            np.savez(file, **joined({str(i): track.to_arrays() for i, track in enumerate(tracks)}))
    with np.load(path) as saved:
        return [Track.from_arrays(arrays) for arrays in parts(dict(saved)).values()]
