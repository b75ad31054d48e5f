"""Growing Veilleux & Ostendorf's decision trees with scikit-learn, and exporting them as arrays."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from tobilabel._acoustics.spans import Floats
from tobilabel._errors import InputError, require
from tobilabel._models.observation import Example
from tobilabel._models.papers.tree import LEAF, Features, Tree, as_table
from tobilabel._models.papers.trees import ACOUSTIC, SYNTAX, TreeStream, tree_features
from tobilabel._models.system import Mix, System
from tobilabel._models.views import VIEWS, targets
from tobilabel._training.softmax import one_hot

_MAX_DEPTH, _MAX_LEAVES = 24, 400


def fit_trees(examples: Sequence[Example]) -> System:
    """Both streams have weight 1, as in the paper: their product is the joint probability."""
    heard = [example for example in examples if example.observation.frames is not None]
    if not heard:
        raise InputError(
            'The system "trees" learns from audio, and the training files have none that can be used. '
            "Give it audio, or choose a system that reads the words alone, such as maxent-syntax or crf."
        )
    streams = {ACOUSTIC: _fit_stream(heard, listens=True), SYNTAX: _fit_stream(examples, listens=False)}
    return System(streams, Mix({name: dict.fromkeys(stream.views, 1.0) for name, stream in streams.items()}))


def _fit_stream(examples: Sequence[Example], *, listens: bool) -> TreeStream:
    features = [tree_features(example.observation, listens=listens) for example in examples]
    breaks = np.concatenate([targets(example.labels, "phrasing") for example in examples])
    prominent = np.concatenate([_prominent(example) for example in examples])
    return TreeStream(
        listens,
        fit_tree([words for words, _ in features], one_hot(breaks, len(VIEWS["phrasing"].classes))),
        fit_tree([syllables for _, syllables in features], one_hot(prominent, 2)),
    )


def _prominent(example: Example) -> Floats:
    """1 for the stressed syllable of each accented word, 0 for every other syllable."""
    timing = example.observation.timing
    result = np.zeros(len(timing.stress))
    result[timing.stressed] = targets(example.labels, "accent")
    return result


def fit_tree(utterances: Sequence[Features], wanted: Floats) -> Tree:
    """`wanted` is [items of all the utterances, classes]. Its rows may be probabilities."""
    features: Features = {
        name: np.concatenate([each[name] for each in utterances])
        if isinstance(first, np.ndarray)
        else list(chain.from_iterable(each[name] for each in utterances))
        for name, first in utterances[0].items()
    }
    names, codes = tuple(features), _category_codes(features, wanted)
    smallest_leaf = max(round(len(wanted) ** 0.5 / 3), 2)
    # Squared error on rows of probabilities is the Gini criterion.
    grower = require("sklearn.tree", extra="train").DecisionTreeRegressor(
        min_samples_leaf=smallest_leaf, max_depth=_MAX_DEPTH, max_leaf_nodes=_MAX_LEAVES, random_state=0
    )
    grown = grower.fit(as_table(features, names, codes), wanted).tree_
    children = np.column_stack([grown.children_left, grown.children_right]).astype(np.int32)
    asks = children[:, 0] >= 0

    # No leaf may rule a class out, or one word would outweigh the rest of a hypothesis. So each node's
    # distribution is drawn towards its parent's, which counts as much as the smallest leaf.
    counts = grown.value[:, :, 0] * grown.n_node_samples[:, None]
    chances = counts + 0.5
    chances[0] /= chances[0].sum()
    for node in np.flatnonzero(asks):  # parents come before their children
        mixed = counts[children[node]] + smallest_leaf * np.maximum(chances[node], 1e-3)
        chances[children[node]] = mixed / mixed.sum(axis=1, keepdims=True)
    feature = np.where(asks, grown.feature, LEAF).astype(np.int32)
    return Tree(names, codes, feature, grown.threshold.copy(), children, chances.astype(np.float32))


def _category_codes(features: Features, wanted: Floats) -> dict[str, float]:
    """Each category's mean class, less the overall mean. Breiman et al. sort categories so to split them."""
    level = wanted @ np.arange(wanted.shape[1])
    level = level - level.mean()
    codes: dict[str, float] = {}
    for name, values in features.items():
        if not isinstance(values, np.ndarray):
            categories, which = np.unique(values, return_inverse=True)
            means = np.bincount(which, level) / (np.bincount(which) + 5)
            codes |= {
                f"{name}={c}": mean for c, mean in zip(categories, means.round(5).tolist(), strict=True)
            }
    return codes
