"""A binary decision tree with a distribution at each leaf, as plain arrays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from tobilabel._acoustics.spans import Floats
from tobilabel._errors import ModelError
from tobilabel._text.arrays import Arrays, checked

Features = Mapping[str, Floats | Sequence[str]]  # by name, a number or a category for each item
LEAF = -1
_MAX_DEPTH = 64


@dataclass(frozen=True, eq=False)
class Tree:
    """Node 0 is the root. An item goes to a node's first child if its feature is at most the threshold."""

    names: tuple[str, ...]
    # A number for each "name=category", so that a threshold parts the categories into two sets. One that
    # was not seen in training counts as 0, the average.
    codes: Mapping[str, float]
    feature: NDArray[np.integer]  # [nodes], an index of `names`, or LEAF
    threshold: Floats  # [nodes]
    children: NDArray[np.integer]  # [nodes, 2]
    chances: Floats  # [nodes, classes]

    @property
    def prior(self) -> Floats:
        """The share of each class in the training data."""
        return np.asarray(self.chances[0])

    def posteriors(self, features: Features) -> Floats:
        """[items, classes]: the distribution at each item's leaf."""
        if unknown := set(self.names) - set(features):
            raise ModelError(f'The model needs the feature "{min(unknown)}". Upgrade tobilabel.')
        table = as_table(features, self.names, self.codes)
        nodes = np.zeros(len(table), dtype=np.intp)
        while len(moving := np.flatnonzero(self.feature[nodes] != LEAF)):
            at = nodes[moving]
            above = table[moving, self.feature[at]] > self.threshold[at]
            nodes[moving] = self.children[at, above.astype(np.intp)]
        return self.chances[nodes]

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        return {
            "names": np.array(self.names, dtype=np.str_),
            "categories": np.array(list(self.codes), dtype=np.str_),
            "codes": np.array(list(self.codes.values()), dtype=np.float64),
            "feature": self.feature,
            "threshold": self.threshold,
            "children": self.children,
            "chances": self.chances,
        }

    @classmethod
    def from_arrays(cls, arrays: Arrays, classes: int) -> Self:
        """Raises ValueError unless every item reaches a leaf, and finds a distribution there."""
        names = checked(arrays, "names", np.str_, None).tolist()
        categories = checked(arrays, "categories", np.str_, None).tolist()
        codes = checked(arrays, "codes", np.floating, len(categories)).tolist()
        feature = checked(arrays, "feature", np.signedinteger, None)
        nodes = len(feature)
        threshold = checked(arrays, "threshold", np.floating, nodes)
        children = checked(arrays, "children", np.signedinteger, nodes, 2)
        chances = checked(arrays, "chances", np.floating, nodes, classes)
        if not nodes or not names or feature.min() < LEAF or feature.max() >= len(names):
            raise ValueError("a tree asks about a feature that it does not have")
        _check_branches(feature != LEAF, children)
        if chances.min() < 1e-12 or chances.max() > 1 or np.abs(chances.sum(axis=1) - 1).max() > 1e-3:
            raise ValueError("a tree's leaves are not probabilities")
        return cls(
            tuple(names), dict(zip(categories, codes, strict=True)), feature, threshold, children, chances
        )


def _check_branches(asks: NDArray[np.bool_], children: NDArray[np.integer]) -> None:
    if not np.array_equal(np.sort(children[asks].ravel()), np.arange(1, len(asks))):
        raise ValueError("a tree's nodes do not each have one parent")
    # With one parent each, nodes on a cycle are those that the root does not lead to.
    level, reached = np.zeros(1, dtype=np.intp), 0
    for _ in range(_MAX_DEPTH):
        reached += len(level)
        level = children[level[asks[level]]].ravel().astype(np.intp)
    if reached != len(asks):
        raise ValueError("a tree has a cycle, or is too deep")


def as_table(features: Features, names: Sequence[str], codes: Mapping[str, float]) -> Floats:
    """[items, names], in the single precision in which scikit-learn chose the thresholds."""
    columns = [
        values if isinstance(values, np.ndarray) else [codes.get(f"{name}={value}", 0.0) for value in values]
        for name, values in ((name, features[name]) for name in names)
    ]
    return np.array(columns, dtype=np.float32).T
