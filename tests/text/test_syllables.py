import pickle
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tobilabel._text import Language, bundled_language, syllabify
from tobilabel._utterance import Phone, Utterance, Word


def spoken(text, phones=""):
    """The word after syllabification. Each phone lasts one second; "?" has no ARPAbet symbol."""
    timed = tuple(
        Phone(name.rstrip("012?"), i, i + 1, int(name[-1]) if name[-1].isdigit() else None)
        for i, name in enumerate(phones.split())
    )
    return syllabify(Utterance((Word(text, 0, len(timed) or 0.5, timed),)), bundled_language()).words[0]


def stresses(word):
    return "".join(str(syllable.stress) for syllable in word.syllables)


@pytest.mark.parametrize(
    ("text", "phones", "starts"),
    [
        ("extra", "EH1 K S T R AH0", [0, 2]),
        ("atlas", "AE1 T L AH0 S", [0, 2]),
        ("singer", "S IH1 NG ER0", [0, 3]),
        ("chaos", "K EY1 AA0 S", [0, 2]),
    ],
)
def test_a_syllable_takes_the_longest_onset_that_english_allows(text, phones, starts):
    assert [syllable.start_s for syllable in spoken(text, phones).syllables] == starts


@pytest.mark.parametrize(
    ("text", "phones", "expected"),
    [
        ("banana", "B AH N AE N AH", "010"),
        ("record", "R EH K ER D", "10"),
        ("record", "R IH K AO R D", "01"),
        ("and", "AH N D", "0"),
        ("and", "AE N D", "1"),
        ("probably", "P R AA B L IY", "10"),
        ("remembering", "R IY M EH M B R IH NG", "010"),
        ("banana", "B AH1 N AE N AH", "100"),
        ("<unk>", "B AH L OW", "01"),
    ],
)
def test_unmarked_stress_comes_from_the_variant_that_was_spoken(text, phones, expected):
    word = spoken(text, phones)
    assert stresses(word) == expected
    assert not word.estimated


def test_a_word_without_a_vowel_has_its_sonorant_as_nucleus():
    (syllable,) = spoken("hmm", "HH M").syllables
    assert (syllable.vowel_start_s, syllable.vowel_end_s) == (1, 2)


@pytest.mark.parametrize("phones", ["", "?"])
def test_without_phones_the_lexicon_fills_the_word_and_the_stressed_vowel_is_longest(phones):
    word = spoken("Banana,", phones)
    assert word.estimated
    assert [phone.symbol for phone in word.phones] == ["B", "AH", "N", "AE", "N", "AH"]
    assert max(word.phones, key=lambda phone: phone.end_s - phone.start_s).stress == 1


@pytest.mark.parametrize(
    ("text", "syllables", "stressed"),
    [
        ("blorfication", 4, 2),
        ("zibbleton", 3, 0),
        ("snarkology", 4, 1),
        ("phonetician's", 4, 2),
        ("unbananaish", 5, 2),
        ("77", 5, 3),
        ("XKCD", 4, 3),
        ("kind of", 2, 0),
        ("th-", 1, 0),
    ],
)
def test_unlisted_words_get_syllables_and_stress(text, syllables, stressed):
    word = spoken(text)
    assert (len(word.syllables), word.stressed) == (syllables, stressed)


def test_regular_endings_agree_with_their_stem():
    lexicon = bundled_language().lexicon
    assert not any(map(lexicon.knows, ["giraffe'd", "quiche's", "zucchini's"]))
    assert lexicon.pronunciations("giraffe'd")[0][-2:] == ("F", "T")
    assert lexicon.pronunciations("quiche's")[0][-3:] == ("SH", "IH0", "Z")
    assert lexicon.pronunciations("zucchini's")[0][-2:] == ("IY0", "Z")


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.text(max_size=12) | st.text("aehsty'- 1", max_size=12))
def test_the_syllables_of_any_word_tile_it(text):
    syllables = spoken(text).syllables
    assert (syllables[0].start_s, syllables[-1].end_s) == (0, 0.5)
    assert all(a.end_s == b.start_s for a, b in pairwise(syllables))
    assert all(s.start_s <= s.vowel_start_s < s.vowel_end_s <= s.end_s for s in syllables)


def test_a_language_survives_arrays_and_the_trip_to_a_worker():
    language = bundled_language()
    utterance = Utterance((Word("blorfication", 0, 1), Word("record", 1, 2)))
    for copy in (Language.from_arrays(language.to_arrays()), pickle.loads(pickle.dumps(language))):
        assert syllabify(utterance, copy) == syllabify(utterance, language)


def test_a_language_with_any_array_missing_or_cut_short_is_refused():
    arrays = bundled_language().to_arrays()
    for name, array in arrays.items():
        for damaged in ({k: v for k, v in arrays.items() if k != name}, arrays | {name: array[:-1]}):
            with pytest.raises(ValueError, match="array|labels"):
                Language.from_arrays(damaged)
