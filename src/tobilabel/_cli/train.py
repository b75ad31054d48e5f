"""tobilabel train"""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from tobilabel._cli import console, options
from tobilabel._cli.variants import variant_options
from tobilabel._models.names import Variant

if TYPE_CHECKING:
    from tobilabel._batch.reading import ReadingOptions


@click.command("train")
@click.argument("corpus", type=options.EXISTING_PATH)
@click.option("-o", "--output", type=options.OUTPUT_FILE, required=True, help="The model file to write.")
@click.option(
    "--from",
    "start_from",
    metavar="default|FILE",
    help="Adapt this model rather than start afresh. Best for a few minutes of corrected speech.",
)
@click.option(
    "--system",
    "systems",
    metavar="NAME",
    multiple=True,
    help="Another system than the default, such as maxent-hmm or crf. Repeat it to put several in one file.",
)
@variant_options
@click.option("--tier-prefix", default="", metavar="P", help="Learn from the tiers Ptones and Pbreaks.")
@options.reading_options()
@options.jobs_option
def command(
    corpus: Path,
    output: Path,
    start_from: str | None,
    systems: tuple[str, ...],
    variant: Variant,
    tier_prefix: str,
    reading: "ReadingOptions",
    jobs: int | None,
) -> None:
    """Make a model from your own ToBI labels.

    CORPUS is a folder of recordings whose TextGrids, or xwaves files, have words and tones. Use the model
    with `tobilabel annotate --model`. Needs the "train" extra.
    """
    from tobilabel._training.api import check_request, train_model

    names = list(dict.fromkeys(systems)) or ["default"]
    try:
        check_request(names, variant, start_from)
    except ValueError as error:
        raise click.UsageError(str(error)) from error
    with console.monitoring("Reading, then fitting") as monitor:
        training = train_model(
            corpus,
            output,
            reading,
            monitor,
            start_from=start_from,
            systems=names,
            variant=variant,
            tier_prefix=tier_prefix,
            jobs=jobs,
        )
    click.echo(training)
    if training.failed:
        raise SystemExit(1)
