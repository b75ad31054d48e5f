"""`tobilabel report`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from tobilabel._cli import console, options

if TYPE_CHECKING:
    from tobilabel._batch.reading import ReadingOptions


@click.command("report")
@click.argument("path", type=options.EXISTING_PATH)
@click.option("-o", "--output", type=options.OUTPUT_FOLDER, required=True, help="The folder for the pages.")
@options.prefix_option
@options.model_option
@options.reading_options()
@options.jobs_option
def command(
    *,
    path: Path,
    output: Path,
    tier_prefix: str,
    model: Path | None,
    reading: "ReadingOptions",
    jobs: int | None,
) -> None:
    """Make web pages for checking labelled TextGrids by eye and ear.

    The pages show the labels that are in the TextGrids under PATH, with the f0 contour and the audio, and
    mark those that the model doubts. They open from the disk, with no server or network.
    """
    from tobilabel._batch.labeller import Labeller
    from tobilabel._batch.monitor import Log
    from tobilabel._batch.summary import count
    from tobilabel._pipeline import Settings
    from tobilabel._review.report import write_report

    labeller = Labeller.load(model, None, Settings())
    with console.monitoring("Drawing") as monitor:
        log = Log(monitor)
        index = write_report(path, output, labeller, reading, log, prefix=tier_prefix, jobs=jobs)
    click.echo(f"Open {index} in a web browser.")
    if log.failed:
        click.echo(f"Left out {count(len(log.failed), 'file')}.")
        raise SystemExit(1)
