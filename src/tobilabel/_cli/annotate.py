"""`tobilabel annotate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Literal

import click

from tobilabel._cli import console, options

if TYPE_CHECKING:
    from tobilabel._batch.reading import ReadingOptions

_SKIPPED_SHOWN = 20


@click.command("annotate")
@click.argument("path", type=options.EXISTING_PATH)
@click.option(
    "-o", "--output", type=options.OUTPUT_FOLDER, help="Write copies under this folder. Default: in place."
)
@click.option("--overwrite", is_flag=True, help="Replace tones and breaks tiers that are already there.")
@click.option(
    "--tier-prefix", default="", metavar="TEXT", help="Start the new tiers' names with this, such as auto-."
)
@click.option("--csv", type=options.OUTPUT_FILE, help="Also write a table with a row for each word.")
@click.option(
    "--detail",
    type=click.Choice(["full", "binary"]),
    default="full",
    help="Name the tones (full, the default), or only mark where they are: X*?, X-? and X%?.",
)
@click.option("--mark-uncertain", is_flag=True, help="Write *?, X*?, -? and %? where the model is unsure.")
@click.option(
    "--confidence-tier", is_flag=True, help="Add a tier with the probability of each word's labels."
)
@click.option(
    "--acoustic-weight",
    type=float,
    default=1.0,
    metavar="W",
    help="How much the sound counts against the text: 0 not at all, 1 as trained (the default), 2 double.",
)
@options.model_option
@options.system_option
@options.reading_options()
@options.jobs_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
def command(
    *,
    path: Path,
    output: Path | None,
    overwrite: bool,
    tier_prefix: str,
    csv: Path | None,
    detail: Literal["full", "binary"],
    mark_uncertain: bool,
    confidence_tier: bool,
    acoustic_weight: float,
    model: Path | None,
    system: str | None,
    reading: "ReadingOptions",
    jobs: int | None,
    scheduler: str | None,
) -> None:
    """Add ToBI tones and breaks tiers to TextGrids.

    PATH is a folder, which is searched with its subfolders, or one file. Each TextGrid needs a tier of
    words, and a recording of the same name. Its other tiers stay as they are, and if it has tones or
    breaks already it is skipped.
    """
    if scheduler and jobs:
        raise click.UsageError("--jobs and --scheduler do not go together: a cluster uses all its workers.")
    from tobilabel._batch.annotation import annotate_corpus
    from tobilabel._batch.destination import Destination
    from tobilabel._batch.labeller import Labeller
    from tobilabel._pipeline import Settings

    try:
        settings = Settings(acoustic_weight=acoustic_weight, detail=detail, mark_uncertain=mark_uncertain)
    except ValueError as error:
        raise click.BadParameter(str(error), param_hint="--acoustic-weight") from error
    labeller = Labeller.load(model, system, settings)
    destination = Destination(
        folder=output, overwrite=overwrite, tier_prefix=tier_prefix, confidence_tier=confidence_tier
    )
    with console.monitoring("Labelling") as monitor:
        summary = annotate_corpus(
            path, labeller, destination, reading, monitor, csv=csv, jobs=jobs, scheduler=scheduler
        )
    if summary.skipped:
        click.echo("Skipped, because they have the tiers already:")
        for skipped in summary.skipped[:_SKIPPED_SHOWN]:
            click.echo(f"  {skipped}")
        if len(summary.skipped) > _SKIPPED_SHOWN:
            click.echo(f"  and {len(summary.skipped) - _SKIPPED_SHOWN:,} more")
        click.echo("Use --overwrite to replace those tiers, or --tier-prefix to write new ones beside them.")
    click.echo(summary)
    if summary.failed:
        raise SystemExit(1)
