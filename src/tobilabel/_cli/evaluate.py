"""`tobilabel evaluate`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from tobilabel._cli import console, options

if TYPE_CHECKING:
    from tobilabel._batch.reading import ReadingOptions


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
@options.system_option
@options.reading_options()
@options.jobs_option
def command(
    *,
    reference: Path,
    predicted: Path | None,
    tier_prefix: str,
    as_json: bool,
    model: Path | None,
    system: str | None,
    reading: "ReadingOptions",
    jobs: int | None,
) -> None:
    """Measure how well two sets of ToBI labels agree.

    REFERENCE is a folder of labelled TextGrids, or one file. PREDICTED has the same files, labelled by
    `tobilabel annotate` or by a second transcriber. Without it, the reference recordings are labelled
    first, and no file is changed.
    """
    if (predicted or tier_prefix) and (model or system):
        raise click.UsageError("--model and --system label afresh, so leave out PREDICTED and --tier-prefix.")
    from tobilabel._evaluation import printing
    from tobilabel._evaluation.comparison import evaluate_corpus

    with console.monitoring("Evaluating") as monitor:
        evaluation = evaluate_corpus(
            reference,
            predicted,
            reading,
            monitor,
            tier_prefix=tier_prefix,
            model=model,
            system=system,
            jobs=jobs,
        )
    click.echo(printing.as_json(evaluation) if as_json else evaluation)
    if evaluation.failed:
        raise SystemExit(1)
