"""Phones and stress for a word that is in no dictionary, from its spelling."""

from dataclasses import dataclass
from itertools import groupby

from tobilabel._text.linear import Linear
from tobilabel._utterance import VOICED_OBSTRUENTS, VOICELESS

# ARPAbet, with a stress digit on each vowel: ("R", "EH1", "K", "ER0", "D").
Pronunciation = tuple[str, ...]

# How many letters to the left and right are looked at, from the narrowest view to the widest.
CONTEXTS = ((0, 0), (0, 1), (1, 1), (1, 2), (2, 2), (2, 3), (3, 3), (3, 4), (4, 4))
_MARGIN = max(map(max, CONTEXTS))
_SYLLABIC = {"L": ["AH0", "L"], "M": ["AH0", "M"], "N": ["AH0", "N"], "R": ["ER0"]}
_REDUCED = ("AH", "IH", "ER", "IY", "OW", "UW")


@dataclass(frozen=True)
class SpellingRules:
    letters: Linear  # a letter in context -> no phone, one or two; a wider context outweighs all narrower
    stress: Linear  # a word -> how many syllables follow its primary stress

    def guess(self, word: str) -> Pronunciation:
        """The likeliest pronunciation of lower-case letters. If it has vowels, one has primary stress."""
        phones = " ".join(self.letters.tag(letter_features(word))).split()
        phones = _speakable([phone for phone, _ in groupby(phones)])
        vowels = [i for i in reversed(range(len(phones))) if phones[i][-1].isdigit()]
        if not vowels:
            return tuple(phones)
        scores = dict(
            zip(self.stress.labels, self.stress.scores([stress_features(word, phones)])[0], strict=True)
        )
        primary = vowels[max(range(len(vowels)), key=lambda n: scores.get(str(n), -float("inf")))]
        for i in vowels:
            symbol, stress = phones[i][:-1], phones[i][-1]
            if i == primary:
                phones[i] = symbol + "1"
            elif stress == "1":
                phones[i] = symbol + ("0" if symbol in _REDUCED else "2")
        return tuple(phones)


def _speakable(phones: list[str]) -> list[str]:
    """Letters are guessed one by one, which can strand a sonorant between consonants. It is a syllable."""
    result = []
    for before, phone, after in zip(["#", *phones], phones, [*phones[1:], "#"], strict=False):
        stranded = before in VOICED_OBSTRUENTS | VOICELESS and not (after[-1].isdigit() or after in "WY")
        result += _SYLLABIC.get(phone, [phone]) if stranded else [phone]
    return result


def letter_features(word: str) -> list[list[str]]:
    """Each letter in each of CONTEXTS. Their lengths differ, so no two contexts can be confused."""
    padded = "#" * _MARGIN + word + "#" * _MARGIN
    places = range(_MARGIN, _MARGIN + len(word))
    return [[padded[i - left : i + right + 1] for left, right in CONTEXTS] for i in places]


def stress_features(word: str, phones: list[str]) -> list[str]:
    """What places the stress: the word's ending and beginning, and the vowels as guessed letter by letter."""
    vowels = [phone for phone in phones if phone[-1].isdigit()]
    count = len(vowels)
    return [
        f"pattern {''.join(vowel[-1] for vowel in vowels)}",
        *(f"end {word[-n:]}" for n in (2, 3, 4)),
        *(f"end {count} {word[-n:]}" for n in (1, 2, 3)),
        *(f"start {count} {word[:n]}" for n in (2, 3)),
        *(f"vowel {count} {i} {vowel}" for i, vowel in enumerate(vowels)),
    ]
