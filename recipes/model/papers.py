"""Build papers.npz: every paper's system with its paper's settings, fitted to the automatic labels."""

from collections.abc import Sequence
from pathlib import Path

from threadpoolctl import threadpool_limits

from recipes.model import trees
from tobilabel._models.names import SYSTEM_NAMES, Variant
from tobilabel._models.observation import Example
from tobilabel._models.store import DEFAULT, Model, save_model
from tobilabel._text import bundled_language
from tobilabel._training.papers import Fitter


def build(examples: Sequence[Example], output: Path) -> Model:
    """`examples` are the training speech as `teacher.examples` labels it."""
    # Half of the clips is more than the papers had, and the acoustic n-grams of all would take minutes.
    fitter = Fitter(examples[::2])
    with threadpool_limits(1):
        systems = {
            name: trees.fit_bundled(examples) if name == "trees" else fitter.system(name, Variant())
            for name in SYSTEM_NAMES
            if name != DEFAULT
        }
    provenance = {
        "trained_on": {
            "corpus": "LibriSpeech, LibriTTS and ARCTIC, with automatic labels and no human ToBI labels",
            "clips": "every second one; for the trees, all but those of LibriTTS",
            "speakers": len({example.observation.utterance.speaker for example in examples}),
        }
    }
    model = Model(bundled_language(), systems, provenance)
    save_model(model, output, with_language=False)
    return model
