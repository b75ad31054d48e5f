"""Whether a transcript fits its audio. An aligner always finds some path, even through the wrong words."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from tobilabel._alignment.sphinx import Stretch

# The right words score about 30 in clear speech and up to 70 in noise or creak; wrong ones about 95.
_POOR = 75.0
_CONTEXT_S = 0.75  # one word's score says little, so it is averaged with those this close
_MOST_SUSPECT = 0.5  # of the speech
_SHORTEST_REPORTED_S = 0.6
_SAME_PLACE_S = 1.0


@dataclass(frozen=True)
class Fit:
    refusal: str = ""  # why the alignment is of no use, if it is not
    doubts: tuple[str, ...] = ()  # places to check in one that is


def judge(stretches: Sequence[Stretch], words: Sequence[str]) -> Fit:
    placed = [part for part in stretches if part.word is not None]
    strays = [part for part in stretches if part.is_stray]
    poor = [part for part, misfit in zip(placed, _smoothed(placed), strict=True) if misfit > _POOR]
    if len(placed) < len(words) or _seconds(poor + strays) > _MOST_SUSPECT * _seconds(placed + strays):
        return Fit(refusal=_refusal(placed, poor, strays, words))
    doubts = []
    for run in _runs(poor + strays):
        where = f"from {run[0].start_s:.1f} to {run[-1].end_s:.1f} s"
        first = next((part.word for part in run if part.word is not None), None)
        if first is None or _seconds(part for part in run if part.is_stray) > _seconds(run) / 2:
            doubts.append(f"{where} there seems to be speech that is not in the transcript")
        else:
            doubts.append(f"{where} the words fit poorly, near {_quoted(words, first)}")
    return Fit(doubts=tuple(doubts))


def _refusal(placed: list[Stretch], poor: list[Stretch], strays: list[Stretch], words: Sequence[str]) -> str:
    runs = _runs(poor + strays)
    trouble_s = max(runs, key=_seconds)[0].start_s if runs else np.inf
    good = sum(part.end_s <= trouble_s for part in placed)
    if good < 3:
        return "the words do not fit the audio"
    if good == len(words):
        return f"the words end at {placed[-1].end_s:.1f} s, and the speech goes on"
    return f"the words do not fit the audio after {placed[good - 1].end_s:.1f} s, near {_quoted(words, good)}"


def _smoothed(placed: Sequence[Stretch]) -> list[float]:
    start_s, end_s, misfit = np.array([(p.start_s, p.end_s, p.misfit) for p in placed]).reshape(-1, 3).T
    totals, seconds = (np.append(0, np.cumsum(weight * (end_s - start_s))) for weight in (misfit, 1))
    first, stop = np.searchsorted(end_s, start_s - _CONTEXT_S), np.searchsorted(start_s, end_s + _CONTEXT_S)
    return list((totals[stop] - totals[first]) / (seconds[stop] - seconds[first]))


def _runs(suspects: Iterable[Stretch]) -> list[list[Stretch]]:
    runs: list[list[Stretch]] = []
    for part in sorted(suspects, key=lambda part: part.start_s):
        if not runs or part.start_s - runs[-1][-1].end_s > _SAME_PLACE_S:
            runs.append([])
        runs[-1].append(part)
    return [run for run in runs if _seconds(run) >= _SHORTEST_REPORTED_S]


def _seconds(stretches: Iterable[Stretch]) -> float:
    return sum(part.end_s - part.start_s for part in stretches)


def _quoted(words: Sequence[str], first: int) -> str:
    return f'"{" ".join(words[first : first + 5])}"'
