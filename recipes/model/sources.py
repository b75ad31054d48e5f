"""Readers of the training data: the speech manifest, the Helsinki text and the treebank."""

import csv
import gzip
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from pathlib import Path

from praatio import textgrid

from tobilabel._text.normalise import normalise
from tobilabel._utterance import Phone, Utterance, Word


@dataclass(frozen=True)
class Clip:
    """A row of the speech manifest."""

    path: Path  # without its suffix
    speaker: str
    duration_s: float
    cut: bool  # it stops in mid-sentence, so its end is not a phrase boundary
    text: str

    @property
    def audio_path(self) -> Path:
        return self.path.with_name(f"{self.path.name}.opus")

    @property
    def grid_path(self) -> Path:
        return self.path.with_name(f"{self.path.name}.TextGrid")

    def utterance(self) -> Utterance:
        """The aligned words, without punctuation, and their phones."""
        grid = textgrid.openTextgrid(str(self.grid_path), includeEmptyIntervals=False)
        phones = [
            Phone(label.rstrip("012"), start, end, int(label[-1]) if label[-1].isdigit() else None)
            for start, end, label in grid.getTier("phones").entries
        ]
        words = (
            Word(label, start, end, tuple(p for p in phones if start < (p.start_s + p.end_s) / 2 < end))
            for start, end, label in grid.getTier("words").entries
        )
        return Utterance(tuple(words), self.speaker)

    def punctuation(self, utterance: Utterance) -> list[str]:
        """The mark after each word of the utterance in the manifest's text. LibriSpeech has none."""
        written = self.text.split()
        marks = [""] * len(utterance.words)
        for spoken, source in matching_words([word.text for word in utterance.words], written):
            marks[spoken] = normalise(written[source]).punctuation
        return marks


@dataclass(frozen=True)
class HelsinkiWord:
    """The labels were computed from the audio by a wavelet method. A few words have none."""

    text: str
    prominence: int | None  # 0 to 2
    boundary: int | None  # 0 to 2
    prominence_strength: float  # NaN where there is no label
    boundary_strength: float
    punctuation: str = ""


@dataclass(frozen=True)
class HelsinkiSentence:
    name: str  # in the test part, the name of a LibriTTS clip
    words: tuple[HelsinkiWord, ...]

    def utterance(self, *, punctuated: bool) -> Utterance:
        """The words with all times 0."""
        words = (Word(word.text + word.punctuation * punctuated, 0.0, 0.0) for word in self.words)
        return Utterance(tuple(words), self.name.partition("_")[0])


@dataclass(frozen=True)
class TreebankWord:
    text: str
    pos: str  # Penn
    head: int  # the index of its head in the sentence, or -1 for the root
    relation: str


def read_manifest(shared: Path) -> list[Clip]:
    folder = shared / "speech"
    with (folder / "manifest.tsv").open(encoding="utf-8", newline="") as file:
        return [
            Clip(folder / row["path"], row["speaker"], float(row["seconds"]), row["cut"] == "1", row["text"])
            for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        ]


def read_helsinki(shared: Path, part: str) -> Iterator[HelsinkiSentence]:
    """The sentences of "dev" or "test". Each punctuation mark is kept with the word before it."""
    for block in _unzipped(shared / "text" / f"helsinki-{part}.txt.gz").split("<file>\t")[1:]:
        name, *rows = block.strip().splitlines()
        words: list[HelsinkiWord] = []
        for text, *values in (row.split("\t") for row in rows):
            if re.search(r"\w", text):
                levels = [None if value == "NA" else int(value) for value in values[:2]]
                strengths = [math.nan if value == "NA" else float(value) for value in values[2:]]
                words.append(HelsinkiWord(text, *levels, *strengths))
            elif words and text != "'":
                words[-1] = replace(words[-1], punctuation=words[-1].punctuation or text)
        if words:
            yield HelsinkiSentence(name.removesuffix(".txt"), tuple(words))


def read_treebank(shared: Path, part: str) -> Iterator[tuple[TreebankWord, ...]]:
    """The sentences of "train", "dev" or "test", with their punctuation and with clitics apart."""
    for block in _unzipped(shared / "treebank" / f"ewt-{part}.conllu.gz").strip().split("\n\n"):
        rows = (line.split("\t") for line in block.split("\n"))
        yield tuple(TreebankWord(row[1], row[4], int(row[6]) - 1, row[7]) for row in rows if row[0].isdigit())


def matching_words(first: list[str], second: list[str]) -> list[tuple[int, int]]:
    """The pairs of indices at which two transcripts of the same speech have the same word."""
    tokens = [[normalise(text).text for text in texts] for texts in (first, second)]
    blocks = SequenceMatcher(None, *tokens, autojunk=False).get_matching_blocks()
    return [(block.a + n, block.b + n) for block in blocks for n in range(block.size)]


def _unzipped(path: Path) -> str:
    return gzip.decompress(path.read_bytes()).decode("utf-8")
