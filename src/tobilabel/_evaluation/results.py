"""What an evaluation gives back."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, slots=True)
class Estimate:
    """A figure and its 95% confidence interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Measure:
    """Agreement on `n` decisions of one kind. Figures are percentages, but for kappa; None if undefined.

    For accent, boundary and phrase, precision, recall and F1 are those of finding the event. For the
    others they are means over the classes in the reference.
    """

    n: int
    accuracy: Estimate
    majority: float | None  # the accuracy of always answering with the reference's commonest class
    precision: Estimate | None
    recall: Estimate | None
    f1: Estimate | None
    kappa: Estimate | None  # Cohen's
    confusion: dict[str, dict[str, int]]  # [reference class][predicted class]


@dataclass(frozen=True, slots=True, kw_only=True)
class Evaluation:
    """The figures for the `files` that were compared. It prints as the tables of `tobilabel evaluate`."""

    measures: dict[str, Measure]
    files: int
    failed: dict[Path, str]  # the reference files that are left out of the figures, and why
    warnings: tuple[str, ...]

    def __str__(self) -> str:
        from tobilabel._evaluation.printing import as_text

        return as_text(self)


@dataclass(frozen=True, slots=True)
class Comparison:
    """The figures of several systems on the same words. It prints as one table."""

    systems: dict[str, dict[str, Measure]]
    files: int
    cv: int | str | None  # "speaker", or the number of folds that was asked for
    folds: int  # 0 without cross-validation
    settings: dict[str, object]
    failed: dict[Path, str]
    warnings: tuple[str, ...]

    def __str__(self) -> str:
        from tobilabel._evaluation.printing import side_by_side

        return side_by_side(self)
