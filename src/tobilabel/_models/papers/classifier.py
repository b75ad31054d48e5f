"""Maximum entropy classifiers and CRFs over a chosen set of features."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from tobilabel._models.names import FEATURE_GROUPS, MAXENT_FEATURES, ORDERS, WINDOWS
from tobilabel._models.observation import Observation
from tobilabel._models.papers.features import BINS, MEASUREMENTS, FeatureSet
from tobilabel._models.stream import Scores, joined, parts
from tobilabel._models.views import VIEWS
from tobilabel._text.arrays import Arrays, checked, nested, within
from tobilabel._text.linear import Linear
from tobilabel._viterbi import best_path


@dataclass(frozen=True)
class ClassifierStream:
    """A maximum entropy classifier is the chain whose transitions are all zero."""

    kind: ClassVar[str] = "classifier"

    features: FeatureSet
    chains: Mapping[str, Linear]  # by view
    sees_boundaries: bool = False  # the boundaries are found first, and are features for the other views

    @property
    def listens(self) -> bool:
        return self.features.order > 0

    @property
    def views(self) -> Collection[str]:
        return self.chains.keys()

    def score(self, observation: Observation) -> dict[str, Scores]:
        result: dict[str, Scores] = {}
        boundaries: list[int] = []
        for view in sorted(self.chains, key=lambda view: view != "boundary"):
            chain = self.chains[view]
            words = chain.scores(self.features.of(observation, boundaries))
            result[view] = Scores(words, chain.transitions)
            if view == "boundary" and self.sees_boundaries:
                boundaries = best_path(words, chain.transitions).tolist()
        return result

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        return {
            "groups": np.array(self.features.groups, dtype=np.str_),
            "window": np.array(self.features.window),
            "order": np.array(self.features.order),
            "sees_boundaries": np.array(self.sees_boundaries),
            **nested("edges", self.features.edges),
            **nested("chains", joined({view: chain.to_arrays() for view, chain in self.chains.items()})),
        }

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        groups = tuple(checked(arrays, "groups", np.str_, None).tolist())
        window, order = (int(checked(arrays, name, np.integer)) for name in ("window", "order"))
        binned = MEASUREMENTS if set(groups) - set(MAXENT_FEATURES) else ()
        edges = {name: checked(arrays, f"edges/{name}", np.floating, BINS - 1) for name in binned}
        chains = {view: Linear.from_arrays(part) for view, part in parts(within("chains", arrays)).items()}
        if not set(groups) <= set(FEATURE_GROUPS) or window not in WINDOWS or order not in (0, *ORDERS):
            raise ValueError("a classifier has unknown features")
        if any(chain.labels != VIEWS[view].classes for view, chain in chains.items()):
            raise ValueError("a classifier's labels are not those of its view")
        sees_boundaries = bool(checked(arrays, "sees_boundaries", np.bool_))
        return cls(FeatureSet(groups, window, order, edges), chains, sees_boundaries)
