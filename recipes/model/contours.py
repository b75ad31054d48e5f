"""Synthetic passages for the contour network: a drawn tune laid over a stretch of real speech.

The syllable times, loudness, voicing gaps and microprosody are the speaker's. The pitch is ours, so its
labels are exact. Accents and phrase ends mostly fall where the real speech has them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recipes.model.teacher import Opinion, sigmoid
from recipes.model.tunes import Melody, Site, Tune, draw_tune
from tobilabel._acoustics.frames import QUIETEST_DB, Frames, fill_pitch
from tobilabel._acoustics.spans import Floats, Mask, covered, frame_at, smooth
from tobilabel._acoustics.timing import Timing
from tobilabel._acoustics.track import FRAME_S
from tobilabel._models.contour import BREATH_S
from tobilabel._models.observation import Observation
from tobilabel._tobi import (
    ANY_ACCENT,
    ANY_BOUNDARY_TONE,
    ANY_PHRASE_ACCENT,
    INTERMEDIATE,
    INTONATIONAL,
    NO_EDGE,
    Label,
)
from tobilabel._training.contour import Passage, labelled_passages
from tobilabel._utterance import SONORANTS, VOWELS

_MARGIN_S = _PAUSE_S = 0.1
# This share keeps its own pitch, under automatic labels with no types, so that the network also meets
# the many real accents and boundaries that are less tidy than ours.
_UNTOUCHED = 0.1


@dataclass(frozen=True)
class Source:
    """A clip of real speech, reduced to what drawing needs."""

    timing: Timing
    frames: Frames
    sonorant: Mask
    opinion: Opinion
    cut: bool

    @classmethod
    def of(cls, observation: Observation, opinion: Opinion, *, cut: bool) -> "Source":
        assert observation.frames is not None
        phones = (phone for word in observation.utterance.words for phone in word.phones)
        sonorants = [phone for phone in phones if phone.symbol in VOWELS | SONORANTS]
        sonorant = covered(sonorants, len(observation.frames.voiced))
        return cls(observation.timing, observation.frames, sonorant, opinion, cut)


class Stretch(NamedTuple):
    timing: Timing
    frames: Frames
    sonorant: Mask

    def resampled(self, taken: NDArray[np.intp], sounding: Mask) -> "Stretch":
        """With these of its frames, of which only the `sounding` ones keep their voice."""
        series = {name: values[taken] for name, values in vars(self.frames).items() if np.ndim(values) == 1}
        series |= {name: series[name] & sounding for name in ("voiced", "creak")}
        return Stretch(self.timing, replace(self.frames, **series), self.sonorant[taken] & sounding)


@dataclass(frozen=True)
class Phrase:
    words: range
    accented: list[int]
    tune: Tune


def draw_passages(task: tuple[int, Sequence[Source]], *, per_word: float) -> list[Passage]:
    """Passages from a share of the clips, under a seed."""
    seed, sources = task
    chance, noise = Random(seed), np.random.default_rng(seed)
    return [
        passage
        for source in sources
        for _ in range(round(per_word * len(source.timing.first)))
        if (drawn := draw(source, chance, noise))
        for passage in labelled_passages(*drawn)
    ]


def draw(
    source: Source, chance: Random, noise: np.random.Generator
) -> tuple[Timing, Frames, list[Label]] | None:
    untouched = chance.random() < _UNTOUCHED
    lively = not untouched and chance.random() < 0.55
    excerpt = _excerpt(source, chance, noise, lively=lively)
    if excerpt is None:
        return None
    words, levels = excerpt
    focus = 0 if untouched else 0.5 if lively else 0.04
    phrases = list(_phrases(source, words, levels, chance, lively=lively, focus=focus))
    stretch = _retimed(source, words, phrases, chance)
    if not lively and chance.random() < 0.18:
        stretch = _hesitant(stretch, levels, source.opinion.accent[words], chance)
    timing, real, sonorant = stretch
    labels = [Label()] * len(words)
    for phrase in phrases:
        for word, accent in zip(phrase.accented, phrase.tune.accents, strict=True):
            labels[word] = Label(ANY_ACCENT if untouched else accent)
        last = phrase.words[-1]
        edge = (ANY_PHRASE_ACCENT, ANY_BOUNDARY_TONE)[levels[last] - 1] if untouched else phrase.tune.edge
        labels[last] = Label(labels[last].accent, edge)
    if untouched:
        return timing, real, labels

    voiced = real.voiced | real.creak
    if chance.random() < 0.7:
        voiced = voiced | (sonorant & (real.energy_db > chance.uniform(-32, -18)))
    if voiced.sum() < 8:
        return None
    pitch_st = _melody(timing, phrases, voiced, chance, lively=lively)
    gain_db = _gain_db(timing, phrases, len(voiced), chance)
    return timing, _performed(pitch_st, voiced, real, gain_db, chance, noise), labels


def _excerpt(
    source: Source, chance: Random, noise: np.random.Generator, *, lively: bool
) -> tuple[range, list[int]] | None:
    """Words that end where an intonational phrase does, and the level of phrase that each ends."""
    opinion, pause_s = source.opinion, source.timing.pause_after_s
    luck = noise.logistic(0, 0.8, len(pause_s))
    levels = (opinion.phrase + luck > 0).astype(int) + (opinion.boundary + luck > 0)
    levels[-1] = NO_EDGE if source.cut else INTONATIONAL
    ends = np.flatnonzero((levels == INTONATIONAL) & (pause_s > _PAUSE_S))
    if not len(ends):
        return None
    last = int(chance.choice(ends))
    length = chance.choice(
        [chance.randint(1, 4), chance.randint(3, 10), chance.randint(5, 12 if lively else 22)]
    )
    first = max(last + 1 - length, 0)
    if len(breaths := np.flatnonzero(pause_s[first:last] >= BREATH_S)):
        first += int(breaths[-1]) + 1
    if lively and chance.random() < 0.7:  # one long tune, as in a sentence read for an experiment
        if len(pauses := np.flatnonzero(pause_s[first:last] > 0.08)):
            first += int(pauses[-1]) + 1
        levels[first:last] = NO_EDGE
    return range(first, last + 1), levels[first : last + 1].tolist()


def _phrases(
    source: Source, excerpt: range, levels: list[int], chance: Random, *, lively: bool, focus: float
) -> Iterator[Phrase]:
    """`focus` is the chance of narrow focus in a long phrase."""
    chances = sigmoid(1.2 * source.opinion.accent[excerpt]).tolist()
    run_on = (source.timing.pause_after_s[excerpt] <= _PAUSE_S).tolist()
    for first, stop in pairwise([0, *(i + 1 for i, level in enumerate(levels) if level >= INTERMEDIATE)]):
        words = range(first, stop)
        accented = [i for i in words if chance.random() < chances[i]] or [max(words, key=chances.__getitem__)]
        focused = len(words) > 1 and chance.random() < (focus if len(words) > 4 else focus / 2)
        if focused:
            nucleus = chance.choices(words, [0.4 + chances[i] for i in words])[0]
            kept = chance.choice([0, 0.5, 1])
            accented = [*(i for i in accented if i < nucleus and chance.random() < kept), nucleus]
        intonational = levels[stop - 1] == INTONATIONAL
        yield Phrase(
            words,
            accented,
            draw_tune(
                len(accented),
                chance,
                intonational=intonational,
                run_on=run_on[stop - 1],
                lively=lively,
                focused=focused,
            ),
        )


def _retimed(source: Source, words: range, phrases: Sequence[Phrase], chance: Random) -> Stretch:
    """The excerpt at another rate, with a focused word drawn out and the words after it hurried."""
    timing = source.timing
    offset = timing.first[words[0]]
    syllables = slice(offset, timing.last[words[-1]] + 1)
    first, stressed, last = (
        places[words] - offset for places in (timing.first, timing.stressed, timing.last)
    )
    marks_s = timing.marks_s[syllables]
    factors = np.full(len(marks_s), np.exp(chance.gauss(-0.03, 0.13)))
    factors[last[-1]] *= np.exp(chance.gauss(0, 0.15))
    for phrase in (phrase for phrase in phrases if phrase.tune.focused):
        focus = stressed[phrase.accented[-1]]
        factors[focus] *= chance.uniform(1, 1.25) * max(
            0.16 / max(marks_s[focus, 3] - marks_s[focus, 0], 0.08), 1
        )
        factors[focus + 1 : last[phrase.words[-1]] + 1] *= chance.uniform(0.85, 1.05)
    old_s = np.concatenate([[marks_s[0, 0] - _MARGIN_S], marks_s[:, 0], [marks_s[-1, 3] + _MARGIN_S]])
    new_s = np.concatenate([[0], np.cumsum(np.diff(old_s) * np.append(1, factors))])
    taken = frame_at(np.interp(np.arange(0, new_s[-1], FRAME_S), new_s, old_s), len(source.sonorant))
    marks_s = np.interp(marks_s, old_s, new_s)
    inside = np.zeros(len(taken), dtype=bool)
    inside[slice(*frame_at([marks_s[0, 0], marks_s[-1, 3]], len(taken)))] = True
    retimed = Timing(marks_s, timing.stress[syllables], timing.typical_s[syllables], first, stressed, last)
    return Stretch(retimed, source.frames, source.sonorant).resampled(taken, inside)


def _hesitant(stretch: Stretch, levels: list[int], accent_odds: Floats, chance: Random) -> Stretch:
    """With a word in mid-phrase drawn out, or followed by silence, or both. Readers hardly ever do this."""
    timing = stretch.timing
    candidates = [i for i, level in enumerate(levels) if level == NO_EDGE]
    if not candidates:
        return stretch
    syllable = timing.last[
        chance.choices(candidates, (0.04 + sigmoid(-1.5 * accent_odds[candidates])).tolist())[0]
    ]
    _, from_s, _, to_s = timing.marks_s[syllable]
    longer_s = chance.choice([0, chance.uniform(0.03, 0.25)])
    pause_s = chance.uniform(0.1, 0.8) if chance.random() < 0.8 else 0
    marks_s = timing.marks_s.copy()
    marks_s[syllable, 2:] += longer_s * (marks_s[syllable, 2:] - from_s) / max(to_s - from_s, FRAME_S)
    marks_s[syllable + 1 :] += longer_s + pause_s
    total_s = len(stretch.sonorant) * FRAME_S
    new_s = [0, from_s, to_s + longer_s, to_s + longer_s + pause_s, total_s + longer_s + pause_s]
    times_s = np.arange(0, new_s[-1], FRAME_S)
    taken = frame_at(np.interp(times_s, new_s, [0, from_s, to_s, to_s, total_s]), len(stretch.sonorant))
    sounding = (times_s < new_s[2]) | (times_s >= new_s[3])
    return stretch._replace(timing=replace(timing, marks_s=marks_s)).resampled(taken, sounding)


def _melody(
    timing: Timing, phrases: Sequence[Phrase], voiced: Mask, chance: Random, *, lively: bool
) -> Floats:
    melody = Melody(chance, float(np.clip(np.exp(chance.gauss(2.0 if lively else 1.8, 0.4)), 2, 16)))
    voiced_s, marks_s = np.flatnonzero(voiced) * FRAME_S, timing.marks_s.tolist()
    for phrase in phrases:
        _, vowel_start_s, vowel_end_s, end_s = marks_s[timing.last[phrase.words[-1]]]
        last_voiced_s = voiced_s[max(np.searchsorted(voiced_s, end_s) - 1, 0)]
        end_s = last_voiced_s if last_voiced_s > (vowel_start_s + vowel_end_s) / 2 else vowel_end_s
        sites = [Site(*marks_s[timing.stressed[word]][:3]) for word in phrase.accented]
        melody.add_phrase(phrase.tune, sites, marks_s[timing.first[phrase.words[0]]][0], float(end_s))
    straight = np.interp(np.arange(len(voiced)) * FRAME_S, melody.times_s, melody.pitches_st)
    return smooth(straight, chance.choice([5, 7, 9, 11, 13]))


def _gain_db(timing: Timing, phrases: Sequence[Phrase], frames: int, chance: Random) -> Floats:
    """A focused word is louder. After it the voice drops, unless it stays high."""
    gain_db = np.zeros(frames)
    for phrase in phrases:
        if phrase.tune.edge.endswith("H%"):  # the real phrase most likely fell, and faded as it did
            end_s = timing.end_s[phrase.words[-1]]
            gain_db[slice(*frame_at([end_s - 0.2, end_s], frames))] += chance.uniform(0, 4)
        if not phrase.tune.focused or chance.random() < 0.25:
            continue
        start_s, _, _, end_s = timing.marks_s[timing.stressed[phrase.accented[-1]]]
        first, stop, last = frame_at([start_s, end_s, timing.end_s[phrase.words[-1]]], frames)
        gain_db[first:stop] += chance.uniform(-1, 4)
        gain_db[stop:last] -= (
            chance.uniform(0, 6) if phrase.tune.edge.startswith("L") else chance.uniform(-1, 2)
        )
    return smooth(gain_db, 11)


def _performed(
    pitch_st: Floats, voiced: Mask, real: Frames, gain_db: Floats, chance: Random, noise: np.random.Generator
) -> Frames:
    """The melody as a tracker would find it: with microprosody, creak, dropouts and errors."""
    count, every = len(pitch_st), np.arange(len(pitch_st))
    # Loudness follows pitch, so it has to follow the new pitch rather than the old.
    change_st = pitch_st - smooth(real.pitch_st, 15)
    gain_db = gain_db + np.clip(chance.uniform(0.1, 0.9) * (change_st - change_st[voiced].mean()), -8, 7)
    own_db = np.sort((real.vowel_band_db + gain_db)[voiced])[int(0.87 * voiced.sum())]
    gain_db += chance.gauss(0, 1.5) - chance.random() * own_db

    knots = np.arange(0, count + 25, chance.randint(10, 24))
    wander_st = np.interp(every, knots, noise.normal(0, chance.uniform(0.15, 0.85), len(knots)))
    micro_st = np.clip(real.pitch_st - smooth(real.pitch_st, 21), -1.8, 1.8) * real.voiced
    pitch_st = pitch_st + smooth(wander_st, 7) + chance.uniform(0.5, 1.3) * micro_st

    creak = real.creak & (chance.random() < 0.5) & (pitch_st < 4)
    if chance.random() < 0.5:
        creak = creak | (voiced & (pitch_st < chance.uniform(-1, 2) - 1.5 * (1 - every / count)))
        if (lag := chance.randint(-6, 8)) > 0:  # a tracker is slow to find the voice again after creak
            creak = creak | (voiced & np.append(np.zeros(lag, bool), creak[:-lag]))
    heard = np.flatnonzero(voiced)
    voiced = voiced & ~creak
    if chance.random() < 0.3:
        creak = creak & (every < heard[-1] - chance.randint(5, 25))  # the voice fades before it creaks
    if chance.random() < 0.2:
        voiced[max(heard[-1] - chance.randint(1, 6), 0) :] = False
    if chance.random() < 0.25 and creak[heard[-8:]].any():  # creak often ends in a few frames of nonsense
        blip = heard[-chance.randint(3, 7) :]
        voiced[blip], creak[blip], pitch_st[blip] = True, False, chance.triangular(0, 6, 2)
    elif (
        chance.random() < 0.15 and pitch_st[heard[-12:]].max() < 1.5
    ):  # or the voice gives out and comes back
        blip = heard[-chance.randint(3, 6) :]
        gap = slice(max(blip[0] - chance.randint(6, 20), 0), blip[0])
        creak[gap], voiced[gap] = voiced[gap] & (chance.random() < 0.5), False
        voiced[blip], pitch_st[blip] = True, chance.triangular(0, 5, 2.5)
    if chance.random() < 0.06:
        first = int(chance.choice(heard))
        pitch_st[first : first + chance.randint(3, 10)] += chance.choice([-7, 7, 12])

    # The bottom of the range is estimated from the speaker's other speech, or else from this passage alone.
    alone = chance.random() < 0.35 and voiced.any()
    low_st = np.sort(pitch_st[voiced])[int(0.08 * voiced.sum())] if alone else chance.gauss(0.7, 1.3)
    return replace(
        real,
        pitch_st=fill_pitch(pitch_st - low_st, voiced, creak),
        voiced=voiced,
        creak=creak,
        energy_db=np.maximum(real.energy_db + gain_db, QUIETEST_DB),
        vowel_band_db=np.maximum(real.vowel_band_db + gain_db, QUIETEST_DB),
    )
