"""The word table of a corpus that has been labelled already."""

from functools import partial
from pathlib import Path

from tobilabel._batch.corpus import Failure, Observed, map_corpus
from tobilabel._batch.labeller import Labeller
from tobilabel._batch.monitor import Log
from tobilabel._batch.reading import ReadingOptions
from tobilabel._errors import InputError
from tobilabel._review.opinion import review
from tobilabel._review.table import Row, open_table, word_rows


def export(
    path: Path,
    table: Path,
    labeller: Labeller,
    reading: ReadingOptions,
    log: Log,
    *,
    prefix: str = "",
    jobs: int | None = None,
) -> tuple[int, int]:
    """Write the table, and return how many files and words are in it."""
    task = partial(_rows, labeller, prefix)
    results = map_corpus(
        task, path, labeller.language, reading, jobs=jobs, progress=log.monitor.progress, warn=log.warn
    )
    files = words = 0
    with open_table(table) as write:
        for result in results:
            if isinstance(result, Failure):
                log.fail(result.recording.grid_path, result.message)
                continue
            rows, warnings = result
            write(rows)
            files, words = files + 1, words + len(rows)
            for warning in warnings:
                log.warn(warning)
        if not files:
            raise InputError(f"{path}: no file could be used, so {table} was not written.")
    return files, words


def _rows(labeller: Labeller, prefix: str, observed: Observed) -> tuple[list[Row], list[str]]:
    opinions, warnings = review(observed, labeller, prefix)
    file = observed.recording.relative_path.as_posix()
    rows = []
    for i, own in opinions.items():
        rows += word_rows(file, observed.observations[i], [opinion.label for opinion in own])
    return rows, warnings
