import shutil
from dataclasses import replace

import numpy as np
import pytest

from tests.papers.corpus import VERBS
from tobilabel._errors import InputError, MissingDependencyError, ModelError
from tobilabel._models.names import SYSTEM_NAMES, Variant
from tobilabel._models.observation import Example
from tobilabel._models.store import Model, load_model, save_model
from tobilabel._pipeline import label, observe
from tobilabel._text import bundled_language
from tobilabel._training.papers import Fitter
from tobilabel._utterance import Utterance, Word

PAPER_SYSTEMS = [name for name in SYSTEM_NAMES if name not in ("default", "festival")]
LISTENING = ["maxent-acoustic", "maxent-combined", "hmm", "maxent-hmm", "transducer-hmm"]
READING = ["maxent-syntax", "crf", "pos-transducer"]
needs_festival = pytest.mark.skipif(not shutil.which("festival"), reason="Festival is not installed")


@pytest.fixture(scope="module")
def fitter(examples):
    return Fitter(examples[:12])


@pytest.fixture(scope="module")
def new_speaker(examples):
    return examples[12:]


def accuracy(system, examples, event, among=lambda word: True):
    return np.mean(
        [
            bool(getattr(found, event)) == bool(getattr(wanted, event))
            for e in examples
            for word, found, wanted in zip(
                e.observation.text.tokens, label(e.observation, system), e.labels, strict=True
            )
            if among(word)
        ]
    )


def unheard(words):
    timed = (Word(word, 0.3 * i, 0.3 * (i + 1)) for i, word in enumerate(words))
    return observe(Utterance(tuple(timed)), bundled_language())


@pytest.mark.parametrize("name", LISTENING)
def test_systems_that_listen_hear_which_verbs_are_accented(fitter, new_speaker, name):
    assert accuracy(fitter.system(name, Variant()), new_speaker, "accent", VERBS.__contains__) > 0.9


@pytest.mark.parametrize("name", READING)
def test_systems_that_read_learn_to_accent_nouns_and_ignore_the_audio(fitter, new_speaker, name):
    system = fitter.system(name, Variant())
    assert accuracy(system, new_speaker, "accent", lambda word: word not in VERBS) == 1
    heard = new_speaker[0].observation
    assert [w.accent for w in label(replace(heard, frames=None), system)] == [
        w.accent for w in label(heard, system)
    ]


@pytest.mark.parametrize("name", ["maxent-syntax", "maxent-combined", "maxent-hmm", "crf"])
def test_boundaries_are_learnt(fitter, new_speaker, name):
    assert accuracy(fitter.system(name, Variant()), new_speaker, "edge") > 0.95


def test_saved_systems_label_as_before_with_unspecified_marks(fitter, new_speaker, tmp_path):
    systems = {name: fitter.system(name, Variant()) for name in PAPER_SYSTEMS}
    save_model(Model(bundled_language(), systems, {}), tmp_path / "model", with_language=False)
    loaded = load_model(tmp_path / "model")
    for name, system in systems.items():
        labels = label(new_speaker[0].observation, loaded.system(name))
        assert labels == label(new_speaker[0].observation, system)
        assert {tone for each in labels for tone in (each.accent, each.edge)} <= {"", "X*?", "X-?", "X%?"}


@pytest.mark.parametrize("accent", ["", "H*"])
def test_majority_gives_every_word_the_commonest_class(examples, accent):
    relabelled = [
        Example(e.observation, (*(replace(each, accent=accent) for each in e.labels[:7]), *e.labels[7:]))
        for e in examples
    ]
    labels = label(examples[0].observation, Fitter(relabelled).system("majority", Variant()))
    assert {(bool(each.accent), each.edge) for each in labels} == {(bool(accent), "")}


def test_lexical_stress_accents_the_words_that_have_it(fitter):
    labels = label(unheard(["the", "banana", "and", "a", "pear"]), fitter.system("lexical-stress", Variant()))
    assert [bool(each.accent) for each in labels] == [False, True, False, False, True]


@pytest.mark.parametrize(("labels", "medial"), [("separate", ""), ("joint", ""), ("three-way", "X-?")])
def test_only_the_three_way_task_finds_intermediate_phrases(examples, labels, medial):
    phrased = [
        Example(e.observation, (*e.labels[:4], replace(e.labels[4], edge="L-"), *e.labels[5:]))
        for e in examples
    ]
    found = label(
        examples[0].observation, Fitter(phrased).system("maxent-hmm", Variant(labels=labels, states=1))
    )
    assert [each.edge for each in found] == ["", "", "", "", medial, "", "", "", "", "X%?"]


@pytest.mark.parametrize(
    ("window", "features", "learnt"), [(3, "words", True), (1, "words", False), (3, "function", False)]
)
def test_window_and_features_decide_what_can_be_learnt(examples, window, features, learnt):
    def after_saw(e):
        before = zip(e.labels, ("", *e.observation.text.tokens), strict=False)
        return tuple(replace(each, accent="H*" * (word == "saw")) for each, word in before)

    relabelled = [Example(e.observation, after_saw(e)) for e in examples] * 10
    system = Fitter(relabelled).system("maxent-syntax", Variant(window=window, features=features))
    assert (accuracy(system, relabelled[: len(examples)], "accent") == 1) == learnt


def test_hmms_that_mislead_on_another_speaker_get_no_weight_for_that_task(examples):
    def flipped(e):
        return Example(
            e.observation, tuple(replace(each, accent="H*" * (not each.accent)) for each in e.labels)
        )

    mixed = [*examples[:6], *map(flipped, examples[6:12])]
    weights = Fitter(mixed).system("maxent-hmm", Variant()).mix.weights["hmm"]
    assert weights["accent"] == 0 < weights["boundary"]


def test_without_audio_combined_systems_read_and_acoustic_ones_refuse(fitter, new_speaker):
    deaf = replace(new_speaker[0].observation, frames=None)
    syntax = label(deaf, fitter.system("maxent-syntax", Variant()))
    for name in ("maxent-combined", "maxent-hmm"):
        assert label(deaf, fitter.system(name, Variant())) == syntax
    for name in ("maxent-acoustic", "hmm"):
        with pytest.raises(ModelError, match="audio"):
            label(deaf, fitter.system(name, Variant()))
        with pytest.raises(InputError, match="learns from audio"):
            Fitter([Example(deaf, new_speaker[0].labels)]).system(name, Variant())


@pytest.mark.parametrize("name", PAPER_SYSTEMS)
def test_one_recording_with_no_events_is_enough_to_fit(examples, name):
    plain = Example(
        examples[0].observation, tuple(replace(each, accent="", edge="") for each in examples[0].labels)
    )
    labels = label(plain.observation, Fitter([plain]).system(name, Variant()))
    assert not any(each.edge for each in labels)
    assert name == "lexical-stress" or not any(each.accent for each in labels)


@needs_festival
def test_festival_reads_any_label_as_one_word(fitter, tmp_path):
    odd = [f'") (system "touch {tmp_path}/x") ("', "\\", "<unk>", "'s", "1984", "你好", "a"]
    words = ["the", "rain", "stopped.", *odd, *["the", "lion", "saw", "a", "widow"] * 45]
    labels = label(unheard(words), fitter.system("festival", Variant()))
    assert len(labels) == len(words)
    assert [each.edge for each in labels[:3]] == ["", "", "X%?"]
    assert (labels[0].accent, labels[-1].accent) == ("", "X*?")
    assert not (tmp_path / "x").exists()


def test_without_festival_the_error_says_how_to_get_it(fitter, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(MissingDependencyError, match="apt-get install festival"):
        label(unheard(["hello"]), fitter.system("festival", Variant()))


def test_a_setting_is_refused_unless_some_system_has_it():
    Variant(window=3).check(["hmm", "crf"])
    with pytest.raises(ValueError, match="--window is a setting of"):
        Variant(window=3).check(["hmm"])
    with pytest.raises(ValueError, match="Choose from: words"):
        Variant(features="pos,colour")


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("crf", {"window": np.array(10**9)}),
        ("crf", {"groups": np.array(["colour"])}),
        ("crf", {"edges/rate": np.full(4, np.nan)}),
        ("maxent-syntax", {"groups": np.array(["unigram"])}),
        ("pos-transducer", {"order": np.array(40)}),
        ("pos-transducer", {"counts": np.array([1])}),
    ],
)
def test_a_damaged_stream_is_refused_when_it_is_loaded(fitter, name, damage):
    stream = fitter.system(name, Variant()).streams["text"]
    with pytest.raises(ValueError, match="array|classifier|transducer"):
        stream.from_arrays(stream.to_arrays() | damage)
