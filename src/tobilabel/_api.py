"""The functions for scripts and notebooks. Their keywords are the flags of the commands."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Unpack

from tobilabel._batch.annotation import annotate_corpus, annotate_grid
from tobilabel._batch.destination import Destination
from tobilabel._batch.labeller import Labeller
from tobilabel._batch.monitor import Monitor
from tobilabel._batch.reading import ReadingKeywords, ReadingOptions
from tobilabel._batch.summary import Summary
from tobilabel._evaluation.comparison import evaluate_corpus
from tobilabel._evaluation.results import Evaluation
from tobilabel._pipeline import Settings

if TYPE_CHECKING:
    from praatio.textgrid import Textgrid

PathLike = str | os.PathLike[str]


def _path(path: PathLike | None) -> Path | None:
    return None if path is None else Path(path)


def annotate(
    path: PathLike,
    output: PathLike | None = None,
    *,
    overwrite: bool = False,
    tier_prefix: str = "",
    csv: PathLike | None = None,
    detail: Literal["full", "binary"] = "full",
    mark_uncertain: bool = False,
    confidence_tier: bool = False,
    acoustic_weight: float = 1.0,
    model: PathLike | None = None,
    system: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], None] | None = None,
    **reading: Unpack[ReadingKeywords],
) -> Summary:
    """Add tones and breaks tiers to the TextGrids under `path`: in place, or in copies under `output`.

    A file that cannot be labelled does not raise: it is logged, and listed in the summary's `failed`.
    `progress` is called with the fraction done. `reading` takes words_tier, phones_tier, audio_dir,
    no_audio, channel, speaker_by, pitch_floor_hz and pitch_ceiling_hz.
    """
    return annotate_corpus(
        Path(path),
        Labeller.load(_path(model), system, Settings(acoustic_weight, detail, mark_uncertain)),
        Destination(
            folder=_path(output),
            overwrite=overwrite,
            tier_prefix=tier_prefix,
            confidence_tier=confidence_tier,
        ),
        ReadingOptions.of(reading),
        Monitor(progress) if progress else Monitor(),
        csv=_path(csv),
        jobs=jobs,
        scheduler=scheduler,
    )


def annotate_textgrid(
    textgrid: "Textgrid",
    audio: PathLike | None,
    *,
    overwrite: bool = False,
    tier_prefix: str = "",
    detail: Literal["full", "binary"] = "full",
    mark_uncertain: bool = False,
    confidence_tier: bool = False,
    acoustic_weight: float = 1.0,
    model: PathLike | None = None,
    system: str | None = None,
    words_tier: str | None = None,
    phones_tier: str | None = None,
    channel: int | None = None,
    pitch_floor_hz: float | None = None,
    pitch_ceiling_hz: float | None = None,
) -> "Textgrid":
    """A copy of a praatio Textgrid with tones and breaks tiers added. No file is written.

    `audio` is the recording's file, or None to label from the words and times alone. The speaker's pitch
    range comes from this recording only, so `annotate` does better on a folder of short ones.
    """
    from tobilabel._batch.praatio_grids import from_praatio, with_tiers_of

    reading = ReadingOptions(
        words_tier=words_tier,
        phones_tier=phones_tier,
        no_audio=audio is None,
        channel=channel,
        pitch_floor_hz=pitch_floor_hz,
        pitch_ceiling_hz=pitch_ceiling_hz,
    )
    labelled = annotate_grid(
        from_praatio(textgrid),
        _path(audio),
        Labeller.load(_path(model), system, Settings(acoustic_weight, detail, mark_uncertain)),
        Destination(overwrite=overwrite, tier_prefix=tier_prefix, confidence_tier=confidence_tier),
        reading,
    )
    return with_tiers_of(textgrid, labelled)


def evaluate(
    reference: PathLike,
    predicted: PathLike | None = None,
    *,
    tier_prefix: str = "",
    model: PathLike | None = None,
    system: str | None = None,
    jobs: int | None = None,
    **reading: Unpack[ReadingKeywords],
) -> Evaluation:
    """Compare the ToBI tiers under `reference` with those under `predicted`.

    With no `predicted`, compare them with the same files' tiers that start with `tier_prefix`, or else with
    the labels that `model` gives. No file is written. `reading` is as for `annotate`.
    """
    return evaluate_corpus(
        Path(reference),
        _path(predicted),
        ReadingOptions.of(reading),
        Monitor(),
        tier_prefix=tier_prefix,
        model=_path(model),
        system=system,
        jobs=jobs,
    )
