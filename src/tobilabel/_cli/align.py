"""`tobilabel align`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from tobilabel._cli import console, options

if TYPE_CHECKING:
    from tobilabel._batch.reading import ReadingOptions

_GUESSES_SHOWN = 15
_NOT_READ = ("words_tier", "phones_tier", "no_audio", "speaker_by", "pitch_floor_hz", "pitch_ceiling_hz")


@click.command("align")
@click.argument("path", type=options.EXISTING_PATH)
@click.option(
    "-o",
    "--output",
    type=options.OUTPUT_FOLDER,
    help="Write the TextGrids under this folder. Default: beside the transcripts.",
)
@click.option(
    "--utterance-tier",
    "tiers",
    multiple=True,
    metavar="NAME",
    help="The tier of utterances, if it is not found. Repeat it for each speaker.",
)
@click.option(
    "--force", is_flag=True, help="Keep alignments that fit poorly. Word tiers are still never replaced."
)
@options.reading_options(without=_NOT_READ)
@options.jobs_option
def command(
    *,
    path: Path,
    output: Path | None,
    tiers: tuple[str, ...],
    force: bool,
    reading: "ReadingOptions",
    jobs: int | None,
) -> None:
    """Make word and phone tiers from transcripts.

    PATH is a folder, which is searched with its subfolders, or one recording. Each recording needs a .txt
    or .lab file of the same name with what is said, or a TextGrid with whole utterances in its intervals.
    A TextGrid that has a word tier already is skipped.
    """
    from tobilabel._alignment.corpus import align_corpus
    from tobilabel._batch.monitor import Log
    from tobilabel._batch.summary import count

    with console.monitoring("Aligning") as monitor:
        log = Log(monitor)
        outcome = align_corpus(path, reading, log, output=output, tiers=tiers, force=force, jobs=jobs)
    if outcome.guessed:
        shown = ", ".join(word for word, _ in outcome.guessed.most_common(_GUESSES_SHOWN))
        more = len(outcome.guessed) - _GUESSES_SHOWN
        click.echo(
            f"Pronunciations were guessed for: {shown}" + (f" and {more:,} more." if more > 0 else ".")
        )
    parts = [f"Aligned {count(len(outcome.aligned), 'file')} ({count(outcome.words, 'word')})."]
    if outcome.skipped:
        parts.append(f"Skipped {len(outcome.skipped):,} with a word tier already.")
    if log.failed:
        parts.append(f"{len(log.failed):,} failed.")
    if log.warnings:
        parts.append(f"{count(len(log.warnings), 'warning')}.")
    click.echo(" ".join(parts))
    if output and outcome.aligned:
        audio_dir = reading.audio_dir or (path if path.is_dir() else path.parent)
        click.echo(f'To label them: tobilabel annotate "{output}" --audio-dir "{audio_dir}"')
    if log.failed:
        raise SystemExit(1)
