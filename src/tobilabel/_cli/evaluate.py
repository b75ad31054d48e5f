"""`tobilabel evaluate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Literal

import click

from tobilabel._cli import console, options
from tobilabel._cli.variants import variant_options
from tobilabel._models.names import Variant

if TYPE_CHECKING:
    from tobilabel._batch.reading import ReadingOptions
    from tobilabel._evaluation.results import Comparison, Evaluation


def _folding(context: click.Context, parameter: click.Parameter, value: str | None) -> int | str | None:
    if value is None or value == "speaker":
        return value
    if not (value.isdecimal() and len(value) < 10 and int(value) >= 2):
        raise click.BadParameter('give "speaker", or a number of folds from 2 up, such as 10.')
    return int(value)


@click.command("evaluate")
@click.argument("reference", type=options.EXISTING_PATH)
@click.argument("predicted", type=options.EXISTING_PATH, required=False)
@click.option(
    "--tier-prefix",
    default="",
    metavar="TEXT",
    help="The predicted tiers' names start with this. Without PREDICTED, they are in the reference files.",
)
@options.json_option
@options.model_option
@click.option(
    "--system",
    "systems",
    metavar="NAME",
    multiple=True,
    help="Another system than the default, such as maxent-hmm or crf. Repeat it to compare several.",
)
@click.option(
    "--cv",
    callback=_folding,
    metavar="speaker|N",
    help='Cross-validate: train on all but one speaker, or one of N folds, in turn. Needs the "train" extra.',
)
@variant_options
@options.reading_options()
@options.jobs_option
def command(
    *,
    reference: Path,
    predicted: Path | None,
    tier_prefix: str,
    as_json: bool,
    model: Path | None,
    systems: tuple[str, ...],
    cv: int | Literal["speaker"] | None,
    variant: Variant,
    reading: "ReadingOptions",
    jobs: int | None,
) -> None:
    """Measure how well two sets of ToBI labels agree.

    REFERENCE is a folder of labelled TextGrids, or one file. PREDICTED has the same files, labelled by
    `tobilabel annotate` or by a second transcriber. Without it, the reference recordings are labelled
    first, and no file is changed.
    """
    names = list(dict.fromkeys(systems))
    if (predicted or tier_prefix) and (model or names or cv):
        raise click.UsageError(
            "--model, --system and --cv label afresh, so leave out PREDICTED and --tier-prefix."
        )
    if cv and model:
        raise click.UsageError("--cv trains a model for each fold, so leave out --model.")
    if variant.given and not cv:
        raise click.UsageError(f"--{next(iter(variant.given))} is a setting of training, so it needs --cv.")
    try:
        variant.check(names or ["default"])
    except ValueError as error:
        raise click.UsageError(str(error)) from error
    from tobilabel._evaluation import comparison, cross_validation, printing

    result: Comparison | Evaluation
    with console.monitoring("Evaluating") as monitor:
        if cv:
            result = cross_validation.cross_validate(
                reference, names or ["default"], cv, variant, reading, monitor, jobs=jobs
            )
        elif len(names) > 1:
            result = cross_validation.compare(reference, names, model, reading, monitor, jobs=jobs)
        else:
            result = comparison.evaluate_corpus(
                reference,
                predicted,
                reading,
                monitor,
                tier_prefix=tier_prefix,
                model=model,
                system=next(iter(names), None),
                jobs=jobs,
            )
    click.echo(printing.as_json(result) if as_json else result)
    if result.failed:
        raise SystemExit(1)
