"""Softmax regression that can start from known weights and is drawn back towards them."""

from collections.abc import Callable

import numpy as np

from tobilabel._acoustics.spans import Floats
from tobilabel._errors import require
from tobilabel._models.stream import log_softmax


def one_hot(classes: np.ndarray, count: int) -> Floats:
    """[items, count]. An UNKNOWN class gives a row of zeros, which takes no part in a fit."""
    return (classes[:, None] == np.arange(count)).astype(np.float64)  # type: ignore[no-any-return]


def minimise_cross_entropy(
    logits: Callable[[Floats], Floats],
    gradient: Callable[[Floats], Floats],
    targets: Floats,
    prior: Floats,
    strength: float | Floats,
    lowest: Floats | None = None,
) -> Floats:
    """The parameters that best predict `targets`, [items, classes], at a cost for leaving the prior.

    `logits` is linear in the parameters, and `gradient` is its transpose.
    """
    mass = targets.sum(axis=1, keepdims=True)

    def loss(flat: Floats) -> tuple[float, Floats]:
        parameters = flat.reshape(prior.shape)
        log_p, pull = log_softmax(logits(parameters)), strength * (parameters - prior)
        value = 0.5 * (pull * (parameters - prior)).sum() - (targets * log_p).sum()
        return float(value), (gradient(mass * np.exp(log_p) - targets) + pull).ravel()

    bounds = None if lowest is None else [(low, None) for low in lowest.ravel()]
    optimize = require("scipy.optimize", extra="train")
    found = optimize.minimize(loss, prior.ravel(), jac=True, method="L-BFGS-B", bounds=bounds)
    return np.asarray(found.x).reshape(prior.shape)


def fit_softmax(inputs: Floats, targets: Floats, *, strength: float, prior: Floats | None = None) -> Floats:
    """Weights [inputs, classes]. Targets may be probabilities."""
    start = np.zeros((inputs.shape[1], targets.shape[1])) if prior is None else prior.astype(np.float64)
    return minimise_cross_entropy(
        lambda w: inputs @ w, lambda error: inputs.T @ error, targets, start, strength
    )
