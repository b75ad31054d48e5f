import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tobilabel._text.normalise import UNKNOWN, normalise


@pytest.mark.parametrize(
    ("clean", "decorated"),
    [
        ("hello", ["HELLO", "  Hello\t", "“Hello,”", "(hello)", "'hello'", "hello(2)", "hello_1", "hello--"]),
        ("hello", ["\ufeffhello\u00a0", "hel\u00adlo", "*hello*", "[laughter-hello]", "((hello))", "hello…"]),
        ("don't", ["DON’T", "donʼt", "don´t", "don`t", "dont", "don't(2)."]),
        ("cafe", ["café", "cafe\u0301", "CAFÉ!"]),
        ("well known", ["well-known", "Well‐Known", "well_known", "well \n known"]),
        ("twenty one", ["21", "Twenty-one,", "21."]),
        ("mr", ["Mr.", "mister"]),
        ("okay", ["OK", "o.k."]),
        ("um", ["Umm,", "UHM", "um..."]),
    ],
)
def test_decoration_does_not_change_the_token(clean, decorated):
    tokens = [normalise(text) for text in [clean, *decorated]]
    assert {(token.text, token.is_fragment) for token in tokens} == {(clean, False)}


@pytest.mark.parametrize(
    ("numeral", "words"),
    [
        ("0", "zero"),
        ("110", "one hundred ten"),
        ("1984", "nineteen eighty four"),
        ("1905", "nineteen oh five"),
        ("2005", "two thousand five"),
        ("1,984", "one thousand nine hundred eighty four"),
        ("3000000", "three million"),
        ("22nd", "twenty second"),
        ("40th", "fortieth"),
        ("1960s", "nineteen sixties"),
        ("3.14", "three point one four"),
        (".5", "point five"),
        ("007", "zero zero seven"),
        ("$1", "one dollar"),
        ("$2.50", "two dollars fifty"),
        ("50%", "fifty percent"),
        ("9:00", "nine o'clock"),
        ("10:30", "ten thirty"),
        ("½", "one half"),
        ("B12", "b twelve"),
    ],
)
def test_numerals_are_read_aloud(numeral, words):
    assert normalise(numeral).text == words


@pytest.mark.parametrize(
    ("text", "mark"),
    [
        ("end.", "."),
        ('end?!"', "?"),
        ("end ,", ","),
        ("end—", "-"),
        ("end…", "-"),
        ("Dr.", ""),
        ("U.S.", ""),
        ("U.S.,", ","),
        ("3.5", ""),
        ("“start", ""),
        ("sto-", ""),
    ],
)
def test_the_following_mark_is_kept_but_not_the_dot_of_an_abbreviation(text, mark):
    assert normalise(text).punctuation == mark


@pytest.mark.parametrize(
    ("text", "spoken"), [("th-", "th"), ("wh[at]-", "wh"), ("-[be]cause", "cause"), ("Sto~,", "sto")]
)
def test_a_fragment_is_what_was_said_of_the_word(text, spoken):
    assert (normalise(text).text, normalise(text).is_fragment) == (spoken, True)


def test_filled_pauses_are_told_from_words_and_backchannels():
    assert all(normalise(text).is_filler for text in ["uh", "Uhh", "um,", "er", "erm", "hmm", "mmm"])
    assert not any(normalise(text).is_filler for text in ["uh-huh", "mhm", "err", "m", "a", "hum"])


@pytest.mark.parametrize(
    "text", ["<unk>", "<UNK>", "[unk]", "<oov>", "xxx", "(())", "???", "[unintelligible]"]
)
def test_unknown_word_marks_share_a_token(text):
    assert normalise(text).text == UNKNOWN


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.text() | st.text("019.,:$/-'s ah[]()"))
def test_any_label_gives_a_token_of_single_spaced_words(text):
    token = normalise(text).text
    assert token
    assert token == " ".join(token.split())
    assert not set(token) & set("0123456789")
