"""ToBI tiers to one Label a word, and back."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from tobilabel import _tobi
from tobilabel._corpus.grid import Grid, Point, PointTier, Tier
from tobilabel._corpus.tier_names import BREAKS, TONES, WORDS, fold, tiers_called
from tobilabel._corpus.tiers import Talker
from tobilabel._tobi import Confidence, Label
from tobilabel._utterance import Word

_ACCENTS = frozenset({*_tobi.ACCENTS, _tobi.ANY_ACCENT, _tobi.MAYBE_ACCENT, "*", "!H+!H*"})
_EDGE = re.compile(r"(?:(?:L|!?H)-|X?-\??)?(?:[LH]%|X?%\??)?")
_EDGE_ENDINGS = ("%", "-", "%?", "-?")
_BREAK = re.compile(r"[0-4]-?p?-?\??|X")
# Part of ToBI, but no word's accent or edge: initial tones, restarts, the pitch peak, displaced peaks.
_OTHER_TONES = frozenset({"%H", "%r", "%e", "HiF0", "<", ">"})
_ACCENT_THEN_EDGE = re.compile(r"(?<=\*)(?=!?[LH][-%])|(?<=\*\+H)(?=!?[LH][-%])")
_OUR_CONFIDENCE = re.compile(r"accent [01]\.\d\d.* edge [01]\.\d\d.*")
_CLEARANCE_S = 0.001


@dataclass(frozen=True, slots=True)
class Transcription:
    """What a talker's ToBI tiers say."""

    labels: tuple[Label, ...]  # one a word
    unknown: tuple[Point, ...]  # labels that are not MAE-ToBI
    tones_tier: str | None
    breaks_tier: str | None


def read_labels(
    grid: Grid, talker: Talker, *, prefix: str = "", literal: bool = False
) -> Transcription | None:
    """The talker's labels, or None if the grid has neither a tones nor a breaks tier for them.

    An accent belongs to the word around it, and of two the later counts. An edge tone or a break belongs
    to the nearest word end. An unknown label that is shaped like one of these, such as H+L*, is kept.
    The Boston Radio News corpus spells X-? as -X?, which is read as meant unless `literal` is set.
    """
    tones, breaks = (_find(grid, talker, names, prefix) for names in (TONES, BREAKS))
    if tones is None and breaks is None:
        return None
    words = talker.utterance.words
    ends_s = [word.end_s for word in words]

    def near(time_s: float) -> range:
        i = bisect_left(ends_s, time_s)
        return range(max(i - 1, 0), min(i + 1, len(words)))

    def ending_at(time_s: float) -> int:
        return min(near(time_s), key=lambda i: abs(ends_s[i] - time_s))

    labels = [Label()] * len(words)
    unknown = []
    for time_s, tone in _tones(tones):
        if tone == "-X?" and not literal:
            tone = _tobi.ANY_PHRASE_ACCENT
        if "*" in tone:
            i = min(near(time_s), key=lambda i: max(words[i].start_s - time_s, time_s - ends_s[i], 0))
            labels[i] = replace(labels[i], accent=tone, accent_time_s=time_s)
        elif tone.endswith(_EDGE_ENDINGS):
            i = ending_at(time_s)
            second_half = labels[i].edge.endswith("-") and tone[1:] == "%"
            labels[i] = replace(labels[i], edge=labels[i].edge + tone if second_half else tone)
        if tone not in _ACCENTS and tone not in _OTHER_TONES and not _EDGE.fullmatch(tone):
            unknown.append(Point(time_s, tone))
    for _, time_s, index in _entries(breaks):
        i = ending_at(time_s)
        labels[i] = replace(labels[i], break_index=index)
        if not _BREAK.fullmatch(index):
            unknown.append(Point(time_s, index))
    tones_name, breaks_name = (tier.name if tier else None for tier in (tones, breaks))
    return Transcription(tuple(labels), tuple(unknown), tones_name, breaks_name)


def _find(grid: Grid, talker: Talker, names: Sequence[str], prefix: str) -> Tier | None:
    wanted = [fold(prefix + name) for name in names]
    found = tiers_called(grid, wanted, loose=bool(talker.name))
    own = [named for named in found if fold(named.speaker) == fold(talker.name)]
    if not own and len({fold(named.speaker) for named in tiers_called(grid, WORDS)}) == 1:
        own = [named for named in found if not named.speaker]
    return min(own, key=lambda named: named.rank).tier if own else None


def _entries(tier: Tier | None) -> list[tuple[float, float, str]]:
    """(middle, end, label) in time order. ELAN has no point tiers, so labels may be intervals."""
    if tier is None:
        return []
    if isinstance(tier, PointTier):
        entries = [(time_s, time_s, text.strip()) for time_s, text in tier.points]
    else:
        entries = [((start_s + end_s) / 2, end_s, text.strip()) for start_s, end_s, text in tier.intervals]
    return sorted((entry for entry in entries if entry[2]), key=lambda entry: entry[0])


def _tones(tier: Tier | None) -> Iterator[Point]:
    """Single tones. Praat allows one point at a time, so labellers put two in it: "H* L-L%"."""
    for middle_s, end_s, text in _entries(tier):
        for tone in _ACCENT_THEN_EDGE.sub(" ", re.sub(r" ?\+ ?", "+", text)).split():
            yield Point(middle_s if "*" in tone else end_s, tone)


def existing_tiers(
    grid: Grid, talkers: Sequence[Talker], *, prefix: str = "", confidence: bool = False
) -> list[str]:
    """The names of the tiers that `add_labels` would replace. They may be hours of someone's work."""
    kinds = ("tones", "breaks", "confidence") if confidence else ("tones", "breaks")
    ours = {fold(talker.tier_name(kind, prefix)) for talker in talkers for kind in kinds}
    return [tier.name for tier in grid.tiers if fold(tier.name) in ours]


def add_labels(
    grid: Grid, talker: Talker, labels: Sequence[Label], *, prefix: str = "", confidence: bool = False
) -> Grid:
    """The grid with the talker's tones and breaks: in the place of tiers of those names, or else last."""
    words = talker.utterance.words
    points: dict[str, list[Point]] = {"tones": [], "breaks": []} | ({"confidence": []} if confidence else {})
    for word, label in zip(words, labels, strict=True):
        if label.accent:
            points["tones"].append(Point(_accent_time_s(word, label), label.accent))
        if label.edge:
            points["tones"].append(Point(word.end_s, label.edge))
        if label.break_index:
            points["breaks"].append(Point(word.end_s, label.break_index))
        if confidence and label.confidence:
            points["confidence"].append(Point((word.start_s + word.end_s) / 2, _describe(label.confidence)))
    tiers = list(grid.tiers)
    if not confidence:
        # Our numbers for the labels that are being replaced would mislead.
        name = talker.tier_name("confidence", prefix)
        tiers = [tier for tier in tiers if not (tier.name == name and _is_our_confidence(tier))]
    start_s, end_s = min(grid.start_s, words[0].start_s), max(grid.end_s, words[-1].end_s)
    for kind, entries in points.items():
        new = PointTier(talker.tier_name(kind, prefix), start_s, end_s, tuple(entries))
        place = next((i for i, tier in enumerate(tiers) if fold(tier.name) == fold(new.name)), len(tiers))
        tiers = [tier for tier in tiers if fold(tier.name) != fold(new.name)]
        tiers.insert(place, new)
    return replace(grid, tiers=tuple(tiers))


def _accent_time_s(word: Word, label: Label) -> float:
    """Strictly inside the word: Praat keeps only one of two points at the same time."""
    time_s = (word.start_s + word.end_s) / 2 if label.accent_time_s is None else label.accent_time_s
    clearance_s = min(_CLEARANCE_S, (word.end_s - word.start_s) / 4)
    return min(max(round(float(time_s), 4), word.start_s + clearance_s), word.end_s - clearance_s)


def _describe(confidence: Confidence) -> str:
    def pair(name: str, event: float, kind: float | None) -> str:
        return f"{name} {event:.2f}" + ("" if kind is None else f" (type {kind:.2f})")

    accent = pair("accent", confidence.accent, confidence.accent_type)
    return f"{accent} {pair('edge', confidence.edge, confidence.edge_type)}"


def _is_our_confidence(tier: Tier) -> bool:
    entries = _entries(tier)
    return bool(entries) and all(_OUR_CONFIDENCE.fullmatch(text) for _, _, text in entries)
