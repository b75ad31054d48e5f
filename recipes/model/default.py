"""The default system: its streams put together, and their weights.

The weights are among the few settings that were chosen by looking at the reference sets. They were not
optimised on them: that gives a labeller that reads the text and does not listen.
"""

from collections.abc import Mapping

from tobilabel._models.store import DEFAULT, Model
from tobilabel._models.stream import Stream
from tobilabel._models.system import Mix, System
from tobilabel._text import bundled_language

MIX = Mix(
    weights={
        "text": {"accent": 0.3, "phrasing": 0.3, "boundary": 0.3},
        "hmm": {"accent": 0.5, "boundary": 0.5},
        "words": {"accent": 0.3, "phrasing": 0.5},
        "contour": {
            "role": 0.8,
            "phrasing": 0.5,
            "accent_type": 1,
            "phrase_accent_type": 1,
            "boundary_type": 1,
        },
    },
)
MIX_WITHOUT_AUDIO = Mix(
    weights={
        "text": {"accent": 0.7, "phrasing": 0.3, "boundary": 0.3},
        "timing": {"accent": 0.5, "phrasing": 0.8},
    },
    bias={"accent": (0, -0.3), "phrasing": (0, 1, 1)},
)

PROVENANCE = {
    "made_by": "recipes/model",
    "trained_on": "LibriSpeech, LibriTTS, CMU ARCTIC and Kathleen; the Helsinki Prosody Corpus; UD English EWT",
    "labels": "automatic and synthetic; it saw no human ToBI labels",
    "licence": "CC BY-SA 4.0; see docs/model-card.md",
}


def assemble(streams: Mapping[str, Stream]) -> Model:
    system = System(streams, MIX, MIX_WITHOUT_AUDIO, typed=True, grammar=True)
    return Model(bundled_language(), {DEFAULT: system}, PROVENANCE)
