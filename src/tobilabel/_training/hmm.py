"""Baum-Welch training of the left-to-right HMMs, with pomegranate behind guards.

pomegranate ignores `min_cov`, and turns NaN without a word on a constant dimension, a NaN frame or an
empty component. So the data are standardised and dithered, and each step is floored and checked here.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tobilabel._acoustics.spans import Floats
from tobilabel._errors import require
from tobilabel._models.hmm import Hmms, HmmStream, windows
from tobilabel._models.observation import Example
from tobilabel._models.views import VIEWS, targets
from tobilabel._training.threads import one_thread

_LEAST_VARIANCE = 0.02
_FEWEST_SEQUENCES, _MOST_SEQUENCES = 8, 4000
_SEQUENCES_PER_COMPONENT = 25
_STEPS = 6

Parameters = tuple[Floats, Floats, Floats, Floats]  # means, variances, component weights, chances of staying


def fit_hmm_stream(
    examples: Sequence[Example], anchors: Mapping[str, str], *, states: int = 5, components: int = 4
) -> HmmStream:
    """`anchors` names the views to model, and the stretch of the word that each listens to."""
    heard = [example for example in examples if example.observation.frames is not None]
    models = {}
    for view, anchor in anchors.items():
        sequences = np.concatenate([windows(example.observation, anchor) for example in heard])
        classes = np.concatenate([targets(example.labels, view) for example in heard])
        by_class = [sequences[classes == c] for c in range(len(VIEWS[view].classes))]
        models[view] = fit_hmms(by_class, anchor, states=states, components=components)
    return HmmStream(models)


def fit_hmms(by_class: Sequence[Floats], anchor: str, *, states: int, components: int) -> Hmms:
    """From each class's [sequences, steps, 6]. A class too rare to learn gets the model of all the data."""
    random = np.random.default_rng(0)
    by_class = [sequences[np.isfinite(sequences).all(axis=(1, 2))] for sequences in by_class]
    pooled = np.concatenate(by_class)
    centre, scale = pooled.mean(axis=(0, 1)), pooled.std(axis=(0, 1))
    scale[scale < 1e-3] = 1
    usable = [sequences if len(sequences) >= _FEWEST_SEQUENCES else pooled for sequences in by_class]
    components = max(min(components, min(map(len, usable)) // _SEQUENCES_PER_COMPONENT), 1)
    fitted = []
    for sequences in usable:
        chosen = sequences[random.permutation(len(sequences))[:_MOST_SEQUENCES]]
        data = (chosen - centre) / scale + random.normal(0, 0.05, chosen.shape)
        fitted.append(_baum_welch(data.astype(np.float32), _even_start(data, states, components, random)))
    means, variances, weights, stay = (np.stack(values) for values in zip(*fitted, strict=True))
    arrays = (means * scale + centre, variances * scale**2, np.log(weights), stay)
    return Hmms(anchor, *(array.astype(np.float32) for array in arrays))


def _even_start(data: Floats, states: int, components: int, random: np.random.Generator) -> Parameters:
    """Each state takes an equal share of each sequence, and its components are scattered about its mean."""
    shares = [share.reshape(-1, data.shape[2]) for share in np.array_split(data, states, axis=1)]
    mean = np.stack([share.mean(axis=0) for share in shares])[:, None]
    variance = np.maximum(np.stack([share.var(axis=0) for share in shares]), _LEAST_VARIANCE)[:, None]
    scatter = random.normal(0, 0.5 * (components > 1), (states, components, data.shape[2]))
    return (
        mean + scatter * np.sqrt(variance),
        np.repeat(variance, components, axis=1),
        np.full((states, components), 1 / components),
        np.full(states, np.clip(1 - states / data.shape[1], 0.05, 0.95)),
    )


@one_thread()
def _baum_welch(data: Floats, parameters: Parameters) -> Parameters:
    sequences = require("torch", extra="train").from_numpy(data)
    for _ in range(_STEPS):
        model = as_pomegranate(*parameters)
        model.summarize(sequences)
        model.from_summaries()
        means, variances = (
            np.array(
                [[getattr(c, name).numpy() for c in state.distributions] for state in model.distributions]
            )
            for name in ("means", "covs")
        )
        weights = np.maximum([state.priors.numpy() for state in model.distributions], 1e-3)
        stay = np.clip(np.exp(np.diag(model.edges.numpy())), 0.02, 0.98)
        updated = (
            means,
            np.maximum(variances, _LEAST_VARIANCE),
            weights / weights.sum(1, keepdims=True),
            stay,
        )
        if not all(np.isfinite(values).all() for values in updated):
            break
        parameters = updated
    return parameters


def as_pomegranate(means: Floats, variances: Floats, weights: Floats, stay: Floats) -> Any:
    """One class's HMM as a pomegranate model."""
    normal = require("pomegranate.distributions", extra="train").Normal
    mixture = require("pomegranate.gmm", extra="train").GeneralMixtureModel

    def f32(values: Floats) -> Floats:
        return np.array(values, dtype=np.float32)

    states = [
        mixture(
            [
                normal(f32(m), f32(v), covariance_type="diag")
                for m, v in zip(means[i], variances[i], strict=True)
            ],
            priors=f32(weights[i] / weights[i].sum()),
            check_data=False,
        )
        for i in range(len(stay))
    ]
    first, last = np.eye(len(stay))[[0, -1]]
    return require("pomegranate.hmm", extra="train").DenseHMM(
        states,
        edges=f32(np.diag(stay) + np.diag(1 - stay[:-1], k=1)),
        starts=f32(first),
        ends=f32(last * (1 - stay[-1])),
        check_data=False,
    )
