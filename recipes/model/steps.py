"""The order in which the bundled files are made."""

import multiprocessing
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from recipes.model import language, papers, teacher, trees
from recipes.model.contours import Source, draw_passages
from recipes.model.default import assemble, with_type_priors
from recipes.model.sources import Clip
from recipes.model.speech import read_speaker, speakers, tracks_of
from recipes.model.text import fit_text
from tobilabel._models.observation import Example
from tobilabel._models.store import DATA, save_model
from tobilabel._training.contour import fit_contour
from tobilabel._training.fit import ANCHORS
from tobilabel._training.hmm import fit_hmm_stream
from tobilabel._training.rehearsal import save_rehearsal

_PASSAGES_PER_WORD = 2.5
_EPOCHS = 6
_SHARES = 16  # each drawn under its own seed, so the number of cores makes no difference
_REHEARSED = 1500


def build(shared: Path, cache: Path) -> Iterator[str]:
    """Yields a line as each step ends."""
    clips = speakers(shared)
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        lexicon = pool.submit(_build_language, shared)
        list(pool.map(partial(_warm, cache=cache), clips))
        lexicon.result()
        yield "lexicon, taggers and pitch tracks"

        fitting = pool.submit(fit_text, shared)
        speech = [each for found in pool.map(partial(read_speaker, cache=cache), clips) for each in found]
        text = fitting.result()
        yield "text CRFs and measurements"

        opinions, words = teacher.teach(speech, text, shared)
        examples = teacher.examples(speech, opinions)
        yield f"automatic labels for {sum(len(each.labels) for each in examples):,} words"

        sources = [
            Source.of(example.observation, opinion, cut=each.clip.cut)
            for example, opinion, each in zip(examples, opinions, speech, strict=True)
        ]
        shares = [(seed, sources[seed::_SHARES]) for seed in range(_SHARES)]
        drawn = pool.map(partial(draw_passages, per_word=_PASSAGES_PER_WORD), shares)
        passages = [passage for share in drawn for passage in share]
        save_rehearsal(passages[:: len(passages) // _REHEARSED], DATA / "rehearsal.npz")
        yield f"{len(passages):,} passages for the contour network"

        others = pool.submit(_build_papers, examples, shared)
        network = fit_contour(passages, epochs=_EPOCHS, batch_size=64, learning_rate=4e-3, noise=0.15)
        streams = {
            "text": text,
            "hmm": fit_hmm_stream(examples, ANCHORS),
            "words": words,
            "timing": teacher.fit_timing(speech, opinions),
            "contour": with_type_priors(network),
        }
        save_model(assemble(streams), DATA / "default.npz", with_language=False)
        yield "the default system"
        others.result()
        yield "the papers' systems"


def _build_language(shared: Path) -> None:
    language.build(shared, DATA / "english.npz")


def _warm(clips: Sequence[Clip], cache: Path) -> None:
    tracks_of(clips, cache)


def _build_papers(examples: Sequence[Example], shared: Path) -> None:
    model = papers.build(examples, DATA / "papers.npz")
    trees.build(shared, model.system("trees"), DATA / "bracketing.npz")
