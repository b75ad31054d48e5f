"""The default system: its streams put together, and their weights.

The weights are among the few settings that were chosen by looking at the reference sets. They were not
optimised on them: that gives a labeller that reads the text and does not listen.
"""

from collections.abc import Mapping

import numpy as np

from tobilabel._models.contour import HEADS, ContourStream
from tobilabel._models.store import DEFAULT, Model
from tobilabel._models.stream import Stream
from tobilabel._models.system import Mix, System
from tobilabel._models.views import VIEWS
from tobilabel._text import bundled_language

MIX = Mix(
    weights={
        "text": {"accent": 0.5, "phrasing": 0.3, "boundary": 0.3},
        "hmm": {"accent": 1.2, "boundary": 0.5},
        "words": {"accent": 0.3, "phrasing": 0.55},
        "contour": {
            "role": 0.8,
            "phrasing": 0.45,
            "accent_type": 1,
            "phrase_accent_type": 1,
            "boundary_type": 1,
        },
    },
    bias={
        # Every stream has learnt that most words end no phrase, and their sum would count that several times.
        "phrasing": (0, 0.9, 1.5),
        # The text and the word measures expect an accent on every content word, even after a focus.
        "role": (0, 0, 0, 0.4),
    },
)
MIX_WITHOUT_AUDIO = Mix(
    weights={
        "text": {"accent": 0.7, "phrasing": 0.4, "boundary": 0.4},
        "timing": {"accent": 0.5, "phrasing": 0.7},
    },
    bias={"accent": (0, -0.3), "phrasing": (0, 0.8, 1.3)},
)

# The network meets rare tunes far more often than speech has them. These log odds go into its last layer,
# where training on a user's labels can undo them.
TYPE_PRIORS = {"H*": 1.2, "!H*": 1.5, "L+H*": 1.2, "L+!H*": 1.2, "L-L%": 1.2, "H-L%": -0.5}

PROVENANCE = {
    "made_by": "recipes/model",
    "trained_on": "LibriSpeech, LibriTTS, CMU ARCTIC, Kathleen, the Helsinki Prosody Corpus, UD English EWT",
    "labels": "automatic and synthetic; it saw no human ToBI labels",
    "licence": "CC BY-SA 4.0; see docs/model-card.md",
}


def with_type_priors(stream: ContourStream) -> ContourStream:
    priors = [TYPE_PRIORS.get(name, 0) for view in HEADS for name in VIEWS[view].classes]
    bias = stream.parameters["output.bias"] + np.array(priors, dtype=np.float32)
    return ContourStream({**stream.parameters, "output.bias": bias})


def assemble(streams: Mapping[str, Stream]) -> Model:
    system = System(streams, MIX, MIX_WITHOUT_AUDIO, typed=True, grammar=True)
    return Model(bundled_language(), {DEFAULT: system}, PROVENANCE)
