"""Build english.npz: the lexicon, spelling rules, phone durations, taggers and word statistics.

python -m recipes.model.language ../shared src/tobilabel/data/english.npz
"""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean

import numpy as np
from threadpoolctl import threadpool_limits

from recipes.model.pronunciations import fit_spelling_rules, mean_durations_s, read_dictionary, regular_words
from recipes.model.sources import TreebankWord, read_helsinki, read_manifest, read_treebank
from recipes.model.word_statistics import build_statistics
from tobilabel._text import Language, normalise
from tobilabel._text.lexicon import Lexicon
from tobilabel._text.normalise import UNKNOWN
from tobilabel._text.spelling import Pronunciation, SpellingRules
from tobilabel._text.tagging import pos_features, supertag_features
from tobilabel._training.taggers import Tagged, fit_taggers

SEED = 0
HELD_OUT_WORDS = 5000
UNSPOKEN_TAGS = ("ADD", "NFP", "SYM", "$", "LS", "GW", "HYPH", "XX")
KEPT_SUBTYPES = ("nmod:poss", "compound:prt", "acl:relcl", "aux:pass")


def build(shared: Path, output: Path) -> Language:
    """Write the language to `output`, and print how well it does on data that it was not fitted to."""
    sentences = [*spoken_sentences(shared, "train"), *spoken_sentences(shared, "dev")]
    texts = [[tagged.word for tagged in sentence] for sentence in sentences]
    texts += [[normalise(word.text).text for word in s.words] for s in read_helsinki(shared, "dev")]
    entries = read_dictionary()
    regular = regular_words(entries)
    with threadpool_limits(1):
        statistics = build_statistics(texts, seed=SEED)
        rules = fit_spelling_rules(regular[HELD_OUT_WORDS:])
        lexicon = Lexicon.of(entries, rules, mean_durations_s(c.utterance() for c in read_manifest(shared)))
        language = Language(lexicon, *fit_taggers(sentences, statistics, seed=SEED), statistics)
    with output.open("wb") as file:
        np.savez(file, allow_pickle=False, **language.to_arrays())
    test = list(spoken_sentences(shared, "test"))
    print("Taggers, by sentence:", tagging_accuracy(language, test))
    print("Taggers, as one run:", tagging_accuracy(language, [[word for s in test for word in s]]))
    print("Spelling rules:", spelling_accuracy(rules, regular[:HELD_OUT_WORDS]))
    return language


def spoken_sentences(shared: Path, part: str) -> Iterator[list[Tagged]]:
    """The treebank as it would be transcribed: lower case, numerals in words, no punctuation."""
    for sentence in read_treebank(shared, part):
        if spoken := [tagged for i, word in enumerate(sentence) for tagged in _spoken(word, i)]:
            yield spoken


def _spoken(word: TreebankWord, index: int) -> list[Tagged]:
    token = normalise(word.text).text
    if word.relation == "punct" or word.pos in UNSPOKEN_TAGS or token == UNKNOWN:
        return []
    relation = word.relation if word.relation in KEPT_SUBTYPES else word.relation.partition(":")[0]
    supertag = relation if word.head < 0 else f"{relation}>" if word.head > index else f"<{relation}"
    *modifiers, last = token.split()
    return [*(Tagged(text, word.pos, "compound>") for text in modifiers), Tagged(last, word.pos, supertag)]


def tagging_accuracy(language: Language, sentences: Sequence[Sequence[Tagged]]) -> str:
    right = []
    for sentence in sentences:
        words = [tagged.word for tagged in sentence]
        pos = language.pos_tagger.tag(pos_features(words, language.statistics.word_classes(words)))
        supertags = language.supertagger.tag(supertag_features(words, pos))
        right += [(a.pos == b, a.supertag == c) for a, b, c in zip(sentence, pos, supertags, strict=True)]
    pos_share, supertag_share = np.mean(right, axis=0)
    return f"POS {pos_share:.1%}, supertags {supertag_share:.1%} of {len(right)} words"


def spelling_accuracy(rules: SpellingRules, words: Sequence[tuple[str, Pronunciation]]) -> str:
    def bare(phones: Pronunciation) -> list[str]:
        return [phone.rstrip("012") for phone in phones]

    def rhythm(phones: Pronunciation) -> list[bool]:
        return [phone.endswith("1") for phone in phones if phone[-1].isdigit()]

    pairs = [(rules.guess(word), phones) for word, phones in words]
    shares = [fmean(view(guess) == view(phones) for guess, phones in pairs) for view in (bare, rhythm)]
    return (
        f"all phones {shares[0]:.1%}, syllable count and primary stress {shares[1]:.1%} of {len(words)} words"
    )


if __name__ == "__main__":
    build(*map(Path, sys.argv[1:]))
