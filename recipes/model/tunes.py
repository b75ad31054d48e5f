"""Drawing tunes from the ToBI grammar, and turning their tones into pitch targets.

Pitch is in semitones above the level of a final low. The ranges are wide on purpose: they stand for many
speakers and styles, and an accent may leave almost no mark on the pitch.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

from tobilabel._tobi import needs_earlier_high

_ORDINARY_ENDS = {"L-L%": 60, "L-H%": 23, "H-L%": 7, "!H-L%": 5, "H-H%": 5}
_RUN_ON_ENDS = {"L-L%": 32, "L-H%": 50, "H-L%": 7, "!H-L%": 6, "H-H%": 5}  # when no pause follows
_LIVELY_ENDS = {"L-L%": 42, "L-H%": 28, "H-L%": 2, "!H-L%": 1, "H-H%": 27}
_PHRASE_ACCENTS = {"L-": 55, "H-": 25, "!H-": 20}
_PRENUCLEAR = {"H*": 72, "L+H*": 16, "L*": 6, "L*+H": 3, "H+!H*": 3}
_NUCLEAR = {
    "L-": {"H*": 70, "L+H*": 23, "L*": 1, "L*+H": 1, "H+!H*": 5},
    "L-H%": {"H*": 34, "L+H*": 20, "L*": 34, "L*+H": 9, "H+!H*": 3},
    "H-": {"H*": 65, "L+H*": 12, "L*": 23},
    "H-L%": {"H*": 75, "L+H*": 15, "L*": 10},
    "H-H%": {"H*": 12, "L+H*": 3, "L*": 85},
    "!H-": {"H*": 75, "L+H*": 25},
}
_FOCUSED = {"L-": {"H*": 45, "L+H*": 55}, "L-H%": {"H*": 25, "L+H*": 55, "L*+H": 20}}
_DOWNSTEPPED = {"H*": "!H*", "L+H*": "L+!H*", "L*+H": "L*+!H"}


class Site(NamedTuple):
    """The stressed syllable of an accented word."""

    start_s: float
    vowel_start_s: float
    vowel_end_s: float


class Tune(NamedTuple):
    accents: list[str]
    edge: str
    focused: bool  # narrow focus on the nucleus: it is larger, and the accents before it smaller
    high_head: bool  # the contradiction contour: a high start that falls to L*, then L-H%


def draw_tune(
    accents: int, chance: Random, *, intonational: bool, run_on: bool, lively: bool, focused: bool
) -> Tune:
    def pick(weights: Mapping[str, int]) -> str:
        return chance.choices(list(weights), list(weights.values()))[0]

    ends = _RUN_ON_ENDS if run_on else _LIVELY_ENDS if lively else _ORDINARY_ENDS
    edge = pick(ends if intonational else _PHRASE_ACCENTS)
    family = edge if edge in _NUCLEAR else edge[:-2]
    nucleus = pick(_FOCUSED[family] if focused and family in _FOCUSED else _NUCLEAR[family])
    high_head = (nucleus, edge) == ("L*", "L-H%") and lively and chance.random() < 0.8
    tones = [*("H*" if high_head else pick(_PRENUCLEAR) for _ in range(accents - 1)), nucleus]
    high = False
    for i, tone in enumerate(tones):
        if high and not (focused and i == accents - 1) and chance.random() < (0.55 if tone == "H*" else 0.25):
            tones[i] = _DOWNSTEPPED.get(tone, tone)
        high = high or "H" in tone
    return Tune(tones, edge, focused and not high_head, high_head)


@dataclass
class Melody:
    """The targets of one speaker's passage, built up a phrase at a time."""

    chance: Random
    span_st: float  # the height of an ordinary first peak
    times_s: list[float] = field(default_factory=list)
    pitches_st: list[float] = field(default_factory=list)

    def add_phrase(self, tune: Tune, sites: Sequence[Site], start_s: float, end_s: float) -> None:
        """`end_s` is where the voice stops."""
        between, about = self.chance.uniform, self._about
        first, top = len(self.times_s), self.span_st * about(1, 0.2)
        rising = tune.accents[-1] == "L*" and tune.edge.startswith("H")
        base = top * (between(0.15, 0.9) if rising else between(0.1, 0.65))
        if tune.high_head:
            top = about(11.5, 0.32)
            base = top * between(0.3, 0.9)
        self._target(start_s, base * about(1, 0.25))
        if tune.high_head and (head_s := sites[0].start_s - start_s) > 0.12:
            self._target(start_s + min(between(0.05, 0.35), head_s - 0.05), top * between(0.8, 1))
        # A first accent often takes most of the range, and leaves the rest little room to move.
        opening = between(1.15, 1.7) if len(sites) > 1 and self.chance.random() < 0.3 else 1
        for i, (accent, site) in enumerate(zip(tune.accents, sites, strict=True)):
            nuclear = i == len(sites) - 1
            if needs_earlier_high(accent) or accent == "H+!H*":
                before, top = top, max(top * between(0.25, 0.8), min(0.85 * top, between(1, 2.5)))
            else:
                before = top = top * between(0.85, 1.12)
            base = min(base * between(0.6, 1.0), top * between(0.5, 0.95)) if i else base
            height = top * (opening if i == 0 else 1)
            if tune.focused and not rising:
                height = (
                    max(top * between(1.0, 1.5), base + 3.5)
                    if nuclear
                    else base + (top - base) * between(0.1, 0.7)
                )
            room_s = (end_s if nuclear else sites[i + 1].vowel_start_s) - site.vowel_start_s
            share = (0.35 if tune.edge == "L-H%" else 0.5) if nuclear else 0.7
            self._accent(accent, site, height, base, before, max(room_s * share, 0.02), nuclear=nuclear)
        # A final rise often droops as the voice stops.
        droop_s = between(0.03, 0.09) if tune.edge.endswith("H%") and self.chance.random() < 0.25 else 0
        droop_s = min(droop_s, 0.3 * max(end_s - self.times_s[-1], 0))
        self._edge(tune, end_s - droop_s, base, max(self.pitches_st[first:]))
        if droop_s:
            self._target(end_s, self.pitches_st[-1] - droop_s * between(5, 40))

    def _about(self, median: float, spread: float) -> float:
        return median * math.exp(self.chance.gauss(0, spread))

    def _target(self, time_s: float, pitch_st: float) -> None:
        """Targets keep their order, and a voice that has no time to reach one falls short of it."""
        if self.times_s:
            time_s = max(time_s, self.times_s[-1] + 0.02)
            reach_st = 95 * (time_s - self.times_s[-1])
            pitch_st = min(max(pitch_st, self.pitches_st[-1] - reach_st), self.pitches_st[-1] + reach_st)
        self.times_s.append(time_s)
        self.pitches_st.append(pitch_st)

    def _approach(self, time_s: float, pitch_st: float, *, straight: float) -> None:
        """Reach a valley before an accent: in a straight line, by that chance, or else by settling early."""
        gap_s = time_s - self.times_s[-1]
        if gap_s > 0.3 and self.chance.random() > straight:
            early_s = self.times_s[-1] + self.chance.uniform(0.15, min(gap_s - 0.1, 0.45))
            self._target(early_s, pitch_st + (self.pitches_st[-1] - pitch_st) * self.chance.uniform(0, 0.4))
        if gap_s > 0.02:
            self._target(time_s, pitch_st)

    def _accent(
        self,
        accent: str,
        site: Site,
        height: float,
        base: float,
        before: float,
        room_s: float,
        *,
        nuclear: bool,
    ) -> None:
        between, chance = self.chance.uniform, self.chance.random
        vowel_s, last = site.vowel_end_s - site.vowel_start_s, self.pitches_st[-1]

        def into_vowel(low: float, high: float) -> float:
            return site.vowel_start_s + min(vowel_s * between(low, high), room_s * between(0.75, 1.15))

        if accent.startswith("L*"):
            low = between(-1.5, 1.0) if nuclear else min(between(0, 0.6) * base, base - 1)
            if site.start_s - self.times_s[-1] > 0.2 and chance() < 0.7:
                self._target(site.start_s - between(0.03, 0.15), last * between(0.6, 1.0))
            self._target(into_vowel(0, 0.4), low + between(0, 1.2))
            if accent == "L*":
                self._target(into_vowel(0.4, 1.0), low)
            else:
                self._target(
                    site.vowel_start_s + min(vowel_s + between(0.05, 0.2), 1.4 * room_s), max(height, low + 3)
                )
        elif accent == "H+!H*":
            self._target(site.start_s - between(0, 0.08), max(before, height + 2.5))
            self._target(into_vowel(0.3, 0.8), height * between(0.5, 1.0))
        elif accent.startswith("L+"):
            valley = base * between(0.2, 1.0)
            self._approach(between(site.start_s, site.vowel_start_s + 0.15 * vowel_s), valley, straight=0.5)
            self._target(
                into_vowel(0.55, 1.15 if nuclear and chance() < 0.7 else 1.7),
                max(height * between(1, 1.3), valley + 3.5),
            )
        else:
            # The pitch sags between two highs, the more the further apart they are.
            gap_s = site.start_s - self.times_s[-1]
            sag = min(gap_s / 0.25, 1) * between(0.2, 1.1) if chance() < 0.8 else 0
            level = min(last, height)
            valley = level - sag * max(level - base, 0.8 * (last > base))
            valley = max(valley, height - between(2.5, 5.5)) if gap_s < 0.25 else valley
            if last > height and chance() < 0.3:  # a terrace: high until the step down
                valley = last - between(0.2, 0.9) * (last - height)
            self._approach(site.start_s - between(-0.02, 0.1), valley, straight=0.5)
            late = 1.0 if accent == "!H*" else 0.85 if nuclear and chance() < 0.6 else 2.0
            self._target(into_vowel(0.1 if nuclear or accent == "!H*" else 0.3, late), height)

    def _edge(self, tune: Tune, end_s: float, base: float, peak: float) -> None:
        between, about, chance = self.chance.uniform, self._about, self.chance.random
        from_s, level = self.times_s[-1], self.pitches_st[-1]
        room_s = max(end_s - from_s, 0.04)
        low_nucleus = tune.accents[-1] == "L*"
        # Where a boundary tone sets out.
        last_s = end_s - min(between(0.08, 0.25), room_s * between(0.3, 0.6))
        if tune.high_head:  # the rise may be as large as a question's, but stays under the head
            self._target(max(end_s - between(0.15, 0.4), from_s + between(0, 0.4) * room_s), level)
            self._target(
                end_s - between(0, 0.25) * min(room_s, 0.3), max(peak * between(0.35, 1.05), level + 3.5)
            )
            return
        if tune.edge.startswith("L-"):
            low = between(-1, 1.5) if "%" in tune.edge or tune.focused else between(0.2, 0.9) * base
            if tune.focused and tune.edge != "L-H%":  # what follows a focus is pressed to the floor
                low -= between(0, 2)
            if tune.edge == "L-H%" and room_s < 0.4:
                low = max(low, level - between(0.7, 9))
            elif not tune.focused and chance() < 0.25:  # a fall that stops short, as in mid-paragraph
                low = max(low, level * between(0.2, 0.55))
            low = min(low, level - (0 if low_nucleus else 1))
            elbow_s = from_s + between(0.13, 0.36)
            if elbow_s < last_s:
                remaining = between(0, 0.25) if chance() < 0.75 else between(0.25, 0.45)
                self._target(elbow_s, low + remaining * (level - low) + between(0, 1) * min(room_s, 1))
            if tune.edge == "L-H%":
                self._target(last_s, low)
                rise = about(4.5, 0.42) if chance() < 0.7 else max(peak * between(0.5, 1.1), 3)
                self._target(end_s - between(0, 0.12) * min(room_s, 0.4), low + rise)
            elif tune.edge == "L-L%" and room_s > 0.15 and chance() < 0.4:
                # At the bottom of its range a voice often springs back a little as it stops.
                self._target(end_s - min(between(0.05, 0.25), room_s / 2), low - between(0.5, 4))
                self._target(end_s - between(0, 0.04), max(low + between(-1.5, 1.8), self.pitches_st[-1]))
            else:
                self._target(end_s, low - between(0, 2.5) * ("%" in tune.edge))
            return
        if tune.edge.startswith("!H-"):
            plateau = max(level * between(0.5, 0.8), 1.5)
        else:
            plateau = (
                max(level + self.span_st * about(0.9, 0.35), peak * between(0.6, 1.1), level + 2)
                if low_nucleus
                else level * between(0.92, 1.2)
            )
        step_s = between(0.12, 0.38) if chance() < 0.75 else between(0.3, 1.0) * room_s
        if tune.edge != "H-H%":
            self._target(
                from_s + min(step_s, room_s * between(0.4, 1 if tune.edge == "H-" else 0.6)), plateau
            )
            self._target(end_s, plateau - between(-0.4, 1.2))
        elif from_s + step_s < last_s:
            self._target(from_s + step_s, plateau)
            self._target(last_s, plateau + between(-1, 1.2))
            self._target(end_s, self.pitches_st[-1] + (between(-0.3, 5) if low_nucleus else between(2, 7)))
        else:
            self._target(
                end_s - between(0, 0.25) * room_s,
                plateau + (between(0, 4) if low_nucleus else between(2.5, 7)),
            )
