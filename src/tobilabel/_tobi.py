"""The MAE-ToBI label inventory and its rules of well-formedness."""

from collections.abc import Sequence
from dataclasses import dataclass

ACCENTS = ("H*", "!H*", "L*", "L+H*", "L+!H*", "L*+H", "L*+!H", "H+!H*")
PHRASE_ACCENTS = ("L-", "H-", "!H-")
BOUNDARY_TONES = ("L-L%", "L-H%", "H-L%", "H-H%", "!H-L%")

# The event is there, and its type is not given.
ANY_ACCENT, ANY_PHRASE_ACCENT, ANY_BOUNDARY_TONE = "X*?", "X-?", "X%?"
# The event may not be there at all.
MAYBE_ACCENT, MAYBE_PHRASE_ACCENT, MAYBE_BOUNDARY_TONE = "*?", "-?", "%?"

NO_EDGE, INTERMEDIATE, INTONATIONAL = 0, 1, 2


@dataclass(frozen=True, slots=True)
class Confidence:
    """Posterior probabilities of the decisions made for one word."""

    accent: float  # that it is accented, or unaccented, as labelled
    edge: float  # that it ends a phrase of the labelled level, or none
    accent_type: float | None = None  # of this type, given an accent
    edge_type: float | None = None  # of these tones, given an edge of this level


@dataclass(frozen=True, slots=True)
class Label:
    """The prosody of one word, spelt as in a ToBI tier. An empty string is no event."""

    accent: str = ""
    edge: str = ""  # a phrase accent, alone or with its boundary tone: "L-", "L-H%"
    break_index: str = ""
    accent_time_s: float | None = None
    confidence: Confidence | None = None

    @property
    def phrasing(self) -> int:
        """The level of the phrase that the word ends: NO_EDGE, INTERMEDIATE or INTONATIONAL."""
        return INTONATIONAL if "%" in self.edge else INTERMEDIATE if self.edge else NO_EDGE


def without_downstep(tone: str) -> str:
    return tone.replace("!", "")


def needs_earlier_high(tone: str) -> bool:
    """Whether the tone's first H is downstepped, and so must follow another H in its phrase."""
    return "!" in tone and "H" not in tone[: tone.index("!")]


def violations(labels: Sequence[Label]) -> list[tuple[int, str]]:
    """Each breach of ToBI's grammar, as (word index, what is wrong). Uncertain marks get the benefit."""
    found = []
    accented = high = False
    for i, label in enumerate(labels):
        for tone in (label.accent, label.edge):
            if needs_earlier_high(tone) and not high:
                found.append((i, f"{tone} is downstepped, but is the first high tone of its phrase"))
            high = high or "H" in tone or (bool(tone) and "L" not in tone)
        accented = accented or bool(label.accent)
        level = {"3": INTERMEDIATE, "4": INTONATIONAL}.get(label.break_index[:1], NO_EDGE)
        # Break 2 is ToBI's own mark for a mismatch between tones and disjuncture.
        checkable = label.break_index[:1] in ("0", "1", "3", "4")
        doubted = label.edge.endswith((MAYBE_PHRASE_ACCENT, MAYBE_BOUNDARY_TONE)) and "X" not in label.edge
        if checkable and not doubted and level != label.phrasing:
            found.append((i, f"break {label.break_index} does not go with {label.edge or 'no edge tone'}"))
        if label.edge:
            if not accented and not doubted:
                found.append((i, f"the phrase that ends in {label.edge} has no pitch accent"))
            if not doubted:
                accented = high = False
    return found
