"""From a word as it was transcribed to the token that the lexicon and the models know."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from tobilabel._text.numerals import spell_numerals

UNKNOWN = "<unk>"
SENTENCE_ENDS = (".", "?", "!")
CLITICS = ("n't", "'s", "'re", "'ve", "'ll", "'d", "'m")

# No word is this long. The rest of such a label is ignored, which bounds the work for any one interval.
_MAX_CHARACTERS = 200
_PLAIN = str.maketrans(
    dict.fromkeys("’‘ʼ`´′", "'")
    | dict.fromkeys("‐‑−", "-")
    | dict.fromkeys("–—―", "--")
    | {"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "th", "þ": "th", "ı": "i", "⁄": "/"}
    | {"&": " and ", "%": " percent "}
)
_UNKNOWN_MARK = re.compile(r"[<\[{(]+ ?(unk|unknown|oov|unintelligible|inaudible|unclear) ?[>\]})]+|unk|xxx+")
_VARIANT = re.compile(r"(?<=[a-z'.])(\([0-9]+\)|_[0-9]\b)")
_LAUGHED = re.compile(r"\[laughter-([^\]]+)\]")
_UNSPOKEN = re.compile(r"(?<=[a-z'])\[[a-z']+\](?=-)|(?<=^-)\[[a-z']+\]")
_FRAGMENT = re.compile(r"[a-z'][-~](?![-\w])\W*$|^-[a-z]")
_PARTS = re.compile(r"[^\W_]+(?:'[^\W_]+)*")
_ABBREVIATION = re.compile(r"\W*(mr|mrs|ms|dr|st|jr|sr|prof|vs|mt|etc|(?:[a-z]\.)+[a-z])\.")
_FILLERS = {
    "uh": re.compile("u+h+|e+h{2,}"),
    "um": re.compile("u+h*m+"),
    "er": re.compile("er|errr+"),
    "erm": re.compile("e+[rh]+m+"),
    "mm": re.compile("mm+"),
    "hmm": re.compile("h+m+"),
}
# Only spellings that are not also another word: "well", "were", "its" and "ill" stay as they are.
_RESPELT = {
    word.replace("'", ""): word
    for word in (  # noqa: SIM905
        "ain't aren't couldn't didn't doesn't don't hadn't hasn't haven't isn't shouldn't wasn't weren't "
        "wouldn't i'm i've you're you've you'll they're they've we've that's there's what's he's she's"
    ).split()
} | {"ok": "okay", "o k": "okay", "mister": "mr", "mhm": "mm hmm", "mm hm": "mm hmm", "um hum": "mm hmm"}


@dataclass(frozen=True, slots=True)
class Token:
    text: str  # lower-case words with a space between them, or UNKNOWN
    punctuation: str = ""  # the mark that follows: one of . ? ! , ; : - or none
    is_filler: bool = False  # a filled pause
    is_fragment: bool = False  # a word that was broken off


@lru_cache(maxsize=1 << 14)
def normalise(text: str) -> Token:
    """The token of one interval's label: "Twenty-one," and "21" both give "twenty one"."""
    plain = _plain(text.strip()[:_MAX_CHARACTERS])
    plain = _UNSPOKEN.sub("", _VARIANT.sub("", _LAUGHED.sub(r"\1", plain)))
    punctuation = _following_mark(plain)
    bare = plain.strip('.?!,;:" ')
    parts = _PARTS.findall(spell_numerals(plain))
    if not parts or _UNKNOWN_MARK.fullmatch(bare):
        return Token(UNKNOWN, punctuation if parts else "")
    if bare in CLITICS:
        return Token(bare, punctuation)
    words = " ".join(parts)
    for filler, spellings in _FILLERS.items():
        if spellings.fullmatch(words):
            return Token(filler, punctuation, is_filler=True)
    return Token(_RESPELT.get(words, words), punctuation, is_fragment=bool(_FRAGMENT.search(plain)))


def _plain(text: str) -> str:
    """Lower case, without diacritics, invisible characters or typographic variants."""
    # The acute accent that stands in for an apostrophe would decompose into a space and a diacritic.
    decomposed = unicodedata.normalize("NFKD", text.replace("´", "'")).casefold()
    return "".join(c for c in decomposed if unicodedata.category(c) not in ("Mn", "Cf")).translate(_PLAIN)


def _following_mark(plain: str) -> str:
    abbreviation = _ABBREVIATION.match(plain)
    end = max((match.end() for match in _PARTS.finditer(plain)), default=0)
    tail = plain[max(end, abbreviation.end() if abbreviation else 0) :]
    # Dots of hesitation and a dash both interrupt a sentence without ending it.
    tail = re.sub(r"\.{2,}|--+| -", "\0", tail)
    return next((mark for mark in "?!.;:,\0" if mark in tail), "").replace("\0", "-")
