"""Numerals as the words that an American speaker would most likely say."""

import re

_SMALL = (  # noqa: SIM905
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen "
    "seventeen eighteen nineteen"
).split()
_TENS = dict(enumerate(("twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"), 2))
_POWERS = ((10**12, "trillion"), (10**9, "billion"), (10**6, "million"), (1000, "thousand"), (100, "hundred"))
_ORDINALS = {
    "one": "first",
    "two": "second",
    "three": "third",
    "five": "fifth",
    "eight": "eighth",
    "nine": "ninth",
    "twelve": "twelfth",
}
_CURRENCIES = {"$": "dollar", "£": "pound", "€": "euro"}
_FRACTIONS = {"1/2": "one half", "1/3": "one third", "2/3": "two thirds", "1/4": "one quarter"}
_MAX_DIGITS = 15
_NUMERAL = re.compile(
    r"(?P<fraction>\b(?:1/[234]|2/3)\b(?!/))"
    r"|(?P<hour>\b[0-9]{1,2}):(?P<minute>[0-9]{2})(?![0-9])"
    r"|(?P<currency>[$£€])?(?P<whole>[0-9]{1,3}(?:,[0-9]{3})+(?![0-9])|[0-9]+|(?<![\w.])(?=\.[0-9]))"
    r"(?:\.(?P<decimals>[0-9]+))?(?P<ending>(?:st|nd|rd|th|'?s)\b)?"
)


def spell_numerals(text: str) -> str:
    """Lower-case `text` with each count, year, ordinal, decimal, price and time of day in words."""
    return _NUMERAL.sub(lambda match: f" {_spell(match)} ", text)


def _spell(match: re.Match[str]) -> str:
    if match["fraction"]:
        return _FRACTIONS[match["fraction"]]
    if match["hour"]:
        return _in_pairs(int(match["hour"]), int(match["minute"]), even="o'clock")
    whole, decimals, ending = match["whole"], match["decimals"], match["ending"]
    digits = whole.replace(",", "")
    if not digits or len(digits) > _MAX_DIGITS or (digits.startswith("0") and len(digits) > 1):
        words = _one_by_one(digits)
    elif len(whole) == 4 and _could_be_year(int(digits)) and not (decimals or match["currency"]):
        words = _in_pairs(*divmod(int(digits), 100), even="hundred")
    else:
        words = _cardinal(int(digits))
    unit = f" {_CURRENCIES[match['currency']]}" if match["currency"] else ""
    if unit and decimals and len(decimals) == 2:
        cents = f" {_cardinal(int(decimals))}" if int(decimals) else ""
        return words + unit + "s" * (digits != "1") + cents
    if decimals:
        words += f" point {_one_by_one(decimals)}"
    if unit:
        return words + unit + "s" * (words != "one")
    return _inflected(words, ending) if ending else words


def _could_be_year(number: int) -> bool:
    return 1100 <= number < 2000 or 2010 <= number < 2100


def _cardinal(number: int) -> str:
    if number < 20:
        return _SMALL[number]
    power, name = next(((power, name) for power, name in _POWERS if number >= power), (10, ""))
    count, rest = divmod(number, power)
    head = f"{_cardinal(count)} {name}" if name else _TENS[count]
    return f"{head} {_cardinal(rest)}" if rest else head


def _in_pairs(first: int, second: int, *, even: str) -> str:
    return f"{_cardinal(first)} {'oh ' * (second < 10) + _cardinal(second) if second else even}"


def _one_by_one(digits: str) -> str:
    return " ".join(_SMALL[int(digit)] for digit in digits)


def _inflected(words: str, ending: str) -> str:
    head, space, last = words.rpartition(" ")
    stem = last[:-1] + "ie" if last.endswith("y") else last
    if ending in ("s", "'s"):
        return head + space + stem + ("es" if last == "six" else "s")
    return head + space + _ORDINALS.get(last, stem + "th")
