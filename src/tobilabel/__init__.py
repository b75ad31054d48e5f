"""ToBI tones and break indices for Praat TextGrids. Start with `annotate`."""

import importlib
from typing import TYPE_CHECKING

from tobilabel._errors import InputError, MissingDependencyError, ModelError, TobilabelError

if TYPE_CHECKING:
    from tobilabel._api import annotate, annotate_textgrid, evaluate
    from tobilabel._batch.summary import Summary
    from tobilabel._evaluation.results import Estimate, Evaluation, Measure
    from tobilabel._training.api import Training, train
    from tobilabel._validation import Validation, validate

    __version__: str

__all__ = [
    "Estimate",
    "Evaluation",
    "InputError",
    "Measure",
    "MissingDependencyError",
    "ModelError",
    "Summary",
    "TobilabelError",
    "Training",
    "Validation",
    "annotate",
    "annotate_textgrid",
    "evaluate",
    "train",
    "validate",
]

# Imported on first use, so that the command line can set NumPy's threads before NumPy loads.
_HOMES = {
    "Estimate": "_evaluation.results",
    "Evaluation": "_evaluation.results",
    "Measure": "_evaluation.results",
    "Summary": "_batch.summary",
    "Training": "_training.api",
    "Validation": "_validation",
    "annotate": "_api",
    "annotate_textgrid": "_api",
    "evaluate": "_api",
    "train": "_training.api",
    "validate": "_validation",
}

if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return importlib.import_module("importlib.metadata").version(__name__)
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
