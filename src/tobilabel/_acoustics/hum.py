"""Subtracting the harmonics of mains hum, which lie inside the range of the voice where no filter can go."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

_LINES_HZ = (100, 120, 150, 180, 200, 240, 250, 300, 350, 360, 420)
_BLOCK_S = 0.1  # a whole number of cycles of every line
_STRETCH_BLOCKS = 20  # short enough that the mains do not drift out of phase
_FEWEST_BLOCKS = 6


@cache
def _waves(rate_hz: int) -> NDArray[np.float32]:
    """[cosines then sines, samples of a block]."""
    phases = 2 * np.pi * np.outer(_LINES_HZ, np.arange(round(rate_hz * _BLOCK_S))) / rate_hz
    return np.concatenate([np.cos(phases), np.sin(phases)]).astype(np.float32)


def without_hum(samples: NDArray[np.float32], rate_hz: int) -> NDArray[np.float32]:
    """A line is hum if it keeps its size and phase from block to block, which no voice does."""
    waves = _waves(rate_hz)
    size = waves.shape[1]
    blocks = np.concatenate([samples, np.zeros(-len(samples) % size, np.float32)]).reshape(-1, size)
    found = blocks @ waves.T * (2 / size)
    power = np.einsum("ij,ij->i", blocks, blocks) / size
    # The first and last samples show the blocks that reach into the padding around the recording.
    inside = np.flatnonzero(blocks[:, :4].any(axis=1) & blocks[:, -4:].any(axis=1))
    if len(inside) < _FEWEST_BLOCKS:
        return samples
    hum = np.zeros_like(found)
    stretches = np.array_split(inside, max(len(inside) // _STRETCH_BLOCKS, 1))
    for stretch, after in zip(stretches, [*(each[0] for each in stretches[1:]), len(blocks)], strict=True):
        usual = np.sort(found[stretch], axis=0)[len(stretch) // 2]
        strength = (usual**2).reshape(2, -1).sum(axis=0)
        scatter = np.sort(((found[stretch] - usual) ** 2).reshape(len(stretch), 2, -1).sum(axis=1), axis=0)
        # A line as loud as the loudest sound is that sound: a test tone or a synthetic monotone.
        steady = (strength > 3 * scatter[len(stretch) // 2]) & (strength < 0.1 * power.max())
        hum[0 if stretch is stretches[0] else stretch[0] : after] = usual * np.tile(steady, 2)
    if not hum.any():
        return samples
    recorded = np.flatnonzero(samples)
    cleaned = samples.copy()
    cleaned[recorded[0] : recorded[-1]] -= (hum @ waves).ravel()[recorded[0] : recorded[-1]]
    return cleaned
