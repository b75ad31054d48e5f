"""`tobilabel export`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from tobilabel._cli import console, options

if TYPE_CHECKING:
    from tobilabel._batch.reading import ReadingOptions


@click.command("export")
@click.argument("path", type=options.EXISTING_PATH)
@click.option("-o", "--output", type=options.OUTPUT_FILE, required=True, help="The table, such as words.csv.")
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
    """Write a CSV table of labelled TextGrids, a row for each word.

    The labels are those in the TextGrids under PATH, with any corrections. Beside them are times, parts of
    speech, and f0, energy and duration measures. The model adds its confidence where it agrees.
    """
    from tobilabel._batch.labeller import Labeller
    from tobilabel._batch.monitor import Log
    from tobilabel._batch.summary import count
    from tobilabel._pipeline import Settings
    from tobilabel._review.export import export

    labeller = Labeller.load(model, None, Settings())
    with console.monitoring("Measuring") as monitor:
        log = Log(monitor)
        files, words = export(path, output, labeller, reading, log, prefix=tier_prefix, jobs=jobs)
    failed = f" {len(log.failed):,} failed." if log.failed else ""
    click.echo(f"Wrote {count(words, 'word')} from {count(files, 'file')} to {output}.{failed}")
    if log.failed:
        raise SystemExit(1)
