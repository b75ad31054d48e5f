"""Penn part-of-speech tags and supertags for lower-case, unpunctuated words."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from tobilabel._text.normalise import CLITICS

_FUSED = {
    "cannot": ("can", "not"),
    "gonna": ("gon", "na"),
    "wanna": ("wan", "na"),
    "gotta": ("got", "ta"),
    "gimme": ("give", "me"),
    "lemme": ("let", "me"),
    "dunno": ("do", "n't", "know"),
    "kinda": ("kind", "of"),
    "sorta": ("sort", "of"),
    "outta": ("out", "of"),
    "y'know": ("you", "know"),
    "y'all": ("you", "all"),
}
_CLOSED_TAGS = frozenset(
    ("CC", "DT", "EX", "IN", "MD", "PDT", "POS", "PRP", "PRP$", "TO", "WDT", "WP", "WP$", "WRB")
)
_BE = frozenset(("be", "am", "is", "are", "was", "were", "been", "being", "ai", "'s", "'re", "'m"))
_EDGE = "#"


@lru_cache(maxsize=1 << 14)
def treebank_words(token: str) -> tuple[tuple[str, ...], int]:
    """A token split as the treebank splits it, and which piece speaks for it: the last word's host."""
    pieces: list[str] = []
    head = 0
    for word in token.split():
        head = len(pieces)
        clitics: list[str] = []
        while clitic := next((c for c in CLITICS if word.endswith(c) and word != c), ""):
            word = word.removesuffix(clitic)
            clitics.insert(0, clitic)
        pieces += [*_FUSED.get(word, (word,)), *clitics]
    return tuple(pieces), head


def is_function_word(word: str, pos: str, supertag: str) -> bool:
    """Whether a treebank word is of a closed class. Penn tags do not tell auxiliaries from main verbs."""
    return pos in _CLOSED_TAGS or word in _BE or (pos.startswith("VB") and supertag.startswith("aux"))


def pos_features(words: Sequence[str], classes: Sequence[tuple[str, str]]) -> Iterator[list[str]]:
    """`classes` are each word's coarse and fine distributional class, which stand in for unseen words."""
    w = [_EDGE, _EDGE, *words, _EDGE, _EDGE]
    c = [(_EDGE, _EDGE), *classes, (_EDGE, _EDGE)]
    for i, word in enumerate(words):
        before, after = w[i + 1], w[i + 3]
        yield [
            "bias",
            f"w {word}",
            *(f"s{n} {word[-n:]}" for n in range(1, min(len(word), 5))),
            f"p2 {word[:2]}",
            f"p3 {word[:3]}",
            f"w-2 {w[i]}",
            f"w-1 {before}",
            f"w+1 {after}",
            f"w+2 {w[i + 4]}",
            f"w-1w {before} {word}",
            f"ww+1 {word} {after}",
            f"s+1 {after[-2:]}",
            f"c {c[i + 1][0]}",
            f"f {c[i + 1][1]}",
            f"c-1 {c[i][0]}",
            f"c+1 {c[i + 2][0]}",
            f"f+1 {c[i + 2][1]}",
            f"wc+1 {word} {c[i + 2][0]}",
        ]


def supertag_features(words: Sequence[str], pos: Sequence[str]) -> Iterator[list[str]]:
    """A supertag is a word's dependency relation and the side that its head is on: "nsubj>", "<obj"."""
    w = [_EDGE, *words, _EDGE]
    t = [_EDGE, _EDGE, *pos, _EDGE, _EDGE, _EDGE]
    left, right = _landmarks(words, pos), _landmarks(words[::-1], pos[::-1])[::-1]
    for i, word in enumerate(words):
        before, tag, after = t[i + 1 : i + 4]
        kind = tag[:2]
        yield [
            "bias",
            f"w {word}",
            f"t {tag}",
            f"wt {word} {tag}",
            f"w-1 {w[i]} {kind}",
            f"w+1 {w[i + 2]} {kind}",
            f"t-1 {before} {tag}",
            f"t+1 {tag} {after}",
            f"t-2 {t[i][:2]} {before[:2]} {kind}",
            f"t+2 {kind} {after[:2]} {t[i + 4][:2]}",
            f"t+3 {kind} {t[i + 5][:2]}",
            f"around {before[:2]} {kind} {after[:2]}",
            f"wt+1 {word} {after[:2]}",
            f"left {left[i][0]} {kind}",
            f"lefts {left[i][1]} {kind}",
            f"right {right[i][0]} {kind}",
            f"rights {right[i][1]} {kind}",
        ]


def _landmarks(words: Sequence[str], pos: Sequence[str]) -> list[tuple[str, str]]:
    """For each word, the last verb or linking word before it, and the tags of the last two.

    They show what a noun phrase or clause hangs on, however many modifiers lie between.
    """
    found = []
    word = last = earlier = _EDGE
    for text, tag in zip(words, pos, strict=True):
        found.append((word, f"{earlier} {last}"))
        if tag.startswith(("VB", "W")) or tag in ("IN", "TO", "CC", "MD"):
            word = tag if tag.startswith("VB") and text not in _BE else text
            last, earlier = tag, last[:2]
    return found
