"""The word streams: a logistic regression for each view, over measurements of the word and its neighbours."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from tobilabel._acoustics.measures import sound_measures, timing_measures
from tobilabel._acoustics.spans import Floats
from tobilabel._errors import ModelError
from tobilabel._models.observation import Observation
from tobilabel._models.stream import Scores, joined, log_softmax
from tobilabel._models.views import VIEWS
from tobilabel._text.arrays import Arrays, checked, within


def word_measures(observation: Observation, *, listens: bool) -> dict[str, Floats]:
    measures = timing_measures(observation.timing)
    if listens:
        assert observation.frames is not None
        measures |= sound_measures(observation.timing, observation.frames)
    return measures


@dataclass(frozen=True)
class MeasureStream:
    kind: ClassVar[str] = "measures"

    listens: bool  # if not, it has the times alone
    names: tuple[str, ...]
    weights: Mapping[str, Floats]  # by view, [names + 1, classes]; the last row is the intercept

    @property
    def views(self) -> Collection[str]:
        return self.weights.keys()

    def inputs(self, observation: Observation) -> Floats:
        """[words, names + 1]."""
        measures = word_measures(observation, listens=self.listens)
        if unknown := set(self.names) - set(measures):
            raise ModelError(f'The model needs the measure "{min(unknown)}". Upgrade tobilabel.')
        return np.stack([*(measures[name] for name in self.names), np.ones(len(observation.timing.first))], 1)

    def score(self, observation: Observation) -> dict[str, Scores]:
        inputs = self.inputs(observation)
        return {view: Scores(log_softmax(inputs @ weights)) for view, weights in self.weights.items()}

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        return {"listens": np.array(self.listens), "names": np.array(self.names)} | joined(
            {"weights": self.weights}
        )

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        names = tuple(checked(arrays, "names", np.str_, None).tolist())
        saved = within("weights", arrays)
        weights = {v: checked(saved, v, np.floating, len(names) + 1, len(VIEWS[v].classes)) for v in saved}
        return cls(bool(checked(arrays, "listens", np.bool_)), names, weights)
