"""What a worker does with one recording. Each task can be run again, anywhere, with the same result."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from tobilabel._acoustics.track import PitchRange, Track, chunks, join, track_chunk
from tobilabel._acoustics.voice import Voice, VoiceStats
from tobilabel._batch.reading import ReadingOptions
from tobilabel._batch.scratch import Scratch
from tobilabel._corpus.audio import Audio
from tobilabel._corpus.channels import talker_audio
from tobilabel._corpus.discovery import Recording
from tobilabel._corpus.grid import Grid
from tobilabel._corpus.tiers import Talker, read_talkers
from tobilabel._corpus.xwaves import read_grid
from tobilabel._errors import InputError
from tobilabel._models.observation import Observation
from tobilabel._pipeline import observe
from tobilabel._text import Language

T = TypeVar("T", covariant=True)

# A recording of more chunks than this is shared out among the workers.
_CHUNKS_IN_ONE_TASK = 2


@dataclass(frozen=True)
class Parsed:
    recording: Recording
    grid: Grid
    talkers: tuple[Talker, ...]


@dataclass(frozen=True)
class Observed(Parsed):
    """A recording with all that a model is shown of it, normalised by speaker."""

    observations: tuple[Observation, ...]  # one for each talker
    audio: tuple[Audio, ...]  # each talker's channel; empty without audio

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(
            f"{self.grid.source}{f' ({talker.name})' if talker.name else ''}: {warning}"
            for talker, observation in zip(self.talkers, self.observations, strict=True)
            for warning in observation.warnings
        )


class Job(Protocol[T]):
    """What is wanted of each recording. It is pickled, and runs in the workers."""

    @property
    def language(self) -> Language: ...

    def skip(self, parsed: Parsed) -> T | None:
        """The result for a recording that need not be observed. It still counts toward its speaker."""

    def finish(self, observed: Observed) -> T: ...


@dataclass(frozen=True)
class Context:
    job: Job[Any]
    reading: ReadingOptions
    scratch: Scratch


@dataclass(frozen=True)
class Survey:
    skipped: Any | None
    stats: Mapping[str, VoiceStats]  # by speaker, if they were quick to get and sure to be needed
    unheard: tuple[Audio, ...] = ()  # otherwise, the channels that are still to be tracked


def parse(recording: Recording, reading: ReadingOptions) -> Parsed:
    grid = read_grid(recording.grid_path)
    return with_talkers(recording, grid, reading)


def with_talkers(recording: Recording, grid: Grid, reading: ReadingOptions) -> Parsed:
    talkers = read_talkers(
        grid, words_tier=reading.words_tier, phones_tier=reading.phones_tier, speaker=recording.speaker
    )
    return Parsed(recording, grid, tuple(talkers))


def is_long(audio: Audio) -> bool:
    return len(chunks(audio.duration_s)) > _CHUNKS_IN_ONE_TASK


def survey(context: Context, key: int, recording: Recording) -> Survey:
    """First pass: read the recording, and measure its voices unless that is better left for later."""
    parsed = parse(recording, context.reading)
    skipped = context.job.skip(parsed)
    try:
        audio = _open(parsed, context.reading)
    except InputError:
        if skipped is None:
            raise
        return Survey(skipped, {})
    if skipped is not None or any(map(is_long, audio)):
        return Survey(skipped, {}, tuple(dict.fromkeys(audio)))
    return Survey(None, _stats(parsed, _tracks(context, key, audio)))


def track_ahead(context: Context, key: int, audio: Audio, frames: range) -> None:
    _chunk(context, key, audio, frames)


def measure(context: Context, key: int, recording: Recording, keep: bool) -> Mapping[str, VoiceStats]:
    """The rest of the first pass. `keep` says whether the second will want the tracks."""
    parsed = parse(recording, context.reading)
    audio = _open(parsed, context.reading)
    stats = _stats(parsed, _tracks(context, key, audio))
    if not keep:
        _forget(context, key, audio)
    return stats


def finish(context: Context, key: int, recording: Recording, voices: Mapping[str, Voice]) -> Any:
    """Second pass. The grid is read afresh, because someone may have edited it since the first."""
    return context.job.finish(observe_parsed(context, key, parse(recording, context.reading), voices))


def observe_parsed(context: Context, key: int, parsed: Parsed, voices: Mapping[str, Voice]) -> Observed:
    """A talker who is not in `voices` is measured against this recording alone."""
    audio = _open(parsed, context.reading)
    tracks = _tracks(context, key, audio)
    _forget(context, key, audio)
    observations = []
    for i, talker in enumerate(parsed.talkers):
        utterance, track, voice = talker.utterance, None, None
        if tracks:
            track = tracks[i]
            voice = voices.get(utterance.speaker) or Voice.fit(VoiceStats.of(track, utterance))
        observations.append(observe(utterance, context.job.language, track, voice))
    return Observed(parsed.recording, parsed.grid, parsed.talkers, tuple(observations), audio)


def _open(parsed: Parsed, reading: ReadingOptions) -> tuple[Audio, ...]:
    if reading.no_audio:
        return ()
    path = parsed.recording.require_audio()
    return tuple(talker_audio(path, parsed.grid, parsed.talkers, channel=reading.channel))


def _stats(parsed: Parsed, tracks: list[Track]) -> dict[str, VoiceStats]:
    return {
        talker.utterance.speaker: VoiceStats.of(track, talker.utterance)
        for talker, track in zip(parsed.talkers, tracks, strict=False)
    }


def _tracks(context: Context, key: int, audio: tuple[Audio, ...]) -> list[Track]:
    """A track for each talker. Those who share a channel share one."""
    by_channel = {
        channel: join([_chunk(context, key, channel, frames) for frames in chunks(channel.duration_s)])
        for channel in dict.fromkeys(audio)
    }
    return [by_channel[channel] for channel in audio]


def _chunk(context: Context, key: int, audio: Audio, frames: range) -> Track:
    name = _name(key, audio, frames)
    track: Track | None = context.scratch.get(name)
    if track is None:
        pitch_range = PitchRange(context.reading.pitch_floor_hz, context.reading.pitch_ceiling_hz)
        track = track_chunk(audio.read, frames, pitch_range)
        context.scratch.put(name, track)
    return track


def _forget(context: Context, key: int, audio: tuple[Audio, ...]) -> None:
    for channel in set(audio):
        for frames in chunks(channel.duration_s):
            context.scratch.drop(_name(key, channel, frames))


def _name(key: int, audio: Audio, frames: range) -> str:
    return f"{key}-{audio.channel}-{frames.start}-{frames.stop}"
