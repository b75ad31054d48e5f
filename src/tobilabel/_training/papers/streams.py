"""Fitting the papers' streams."""

from collections.abc import Sequence

import numpy as np

from tobilabel._models.hmm import HmmStream, windows
from tobilabel._models.names import MAXENT_FEATURES
from tobilabel._models.observation import Example
from tobilabel._models.papers.classifier import ClassifierStream
from tobilabel._models.papers.features import BINS, MEASUREMENTS, FeatureSet, measurements
from tobilabel._models.papers.history import HISTORIES
from tobilabel._models.papers.transducer import CONTEXTS, ContextHmmStream, TransducerStream, ngram_codes
from tobilabel._models.views import VIEWS, targets
from tobilabel._training.crf import fit_crf
from tobilabel._training.hmm import fit_hmm_stream, fit_hmms

_L1, _L2, _ITERATIONS = 2.0, 0.5, 60
_WORD_COMPONENTS, _CONTEXT_COMPONENTS = 4, 8
_FEWEST_IN_CONTEXT = 50


def fit_classifier(
    examples: Sequence[Example],
    views: tuple[str, ...],
    groups: tuple[str, ...],
    window: int,
    order: int,
    chained: bool,
) -> ClassifierStream:
    """A CRF if `chained`, else maximum entropy. `order` is that of the acoustic n-grams, or 0."""
    edges = {}
    if set(groups) - set(MAXENT_FEATURES):
        measured = [measurements(example.observation) for example in examples]
        shares = np.arange(1, BINS) / BINS
        edges = {
            name: np.quantile(np.concatenate([m[name] for m in measured]), shares) for name in MEASUREMENTS
        }
    features = FeatureSet(groups, window, order, edges)
    sees_boundaries = chained and "timing" in groups
    chains = {}
    for view in views:
        classes = VIEWS[view].classes
        shown = sees_boundaries and view != "boundary"
        items = (
            features.of(e.observation, targets(e.labels, "boundary").tolist() if shown else ())
            for e in examples
        )
        labels = ([classes[c] for c in targets(example.labels, view)] for example in examples)
        chains[view] = fit_crf(
            items if chained else ([item] for sequence in items for item in sequence),
            labels if chained else ([label] for sequence in labels for label in sequence),
            labels=classes,
            l1=_L1,
            l2=_L2,
            iterations=_ITERATIONS,
        )
    return ClassifierStream(features, chains, sees_boundaries)


def fit_word_hmms(examples: Sequence[Example], views: tuple[str, ...], states: int) -> HmmStream:
    return fit_hmm_stream(examples, dict.fromkeys(views, "word"), states=states, components=_WORD_COMPONENTS)


def fit_transducer(examples: Sequence[Example], order: int) -> TransducerStream:
    tags = tuple(sorted({tag for example in examples for tag in example.observation.text.pos}))
    digits = 2 ** np.arange(len(HISTORIES).bit_length() - 1)
    seen = []
    for example in examples:
        accents = targets(example.labels, "accent")
        histories = np.convolve(accents, digits)[: len(accents), None]
        seen.append(ngram_codes(example.observation.text.pos, histories, tags, order))
    codes, counts = np.unique(np.concatenate(seen), return_counts=True)
    return TransducerStream(tags, order, codes, counts.astype(np.int64))


def fit_context_hmms(examples: Sequence[Example], states: int) -> ContextHmmStream:
    """A context with too few words borrows those that are accented, or unaccented, in any context."""
    sequences = np.concatenate([windows(example.observation, "stressed") for example in examples])
    contexts = np.concatenate([np.convolve(targets(e.labels, "accent"), [1, 2, 4])[1:-1] for e in examples])
    by_context = []
    for context in range(CONTEXTS):
        own = contexts == context
        by_context.append(sequences[own if own.sum() >= _FEWEST_IN_CONTEXT else contexts & 2 == context & 2])
    return ContextHmmStream(fit_hmms(by_context, "stressed", states=states, components=_CONTEXT_COMPONENTS))
