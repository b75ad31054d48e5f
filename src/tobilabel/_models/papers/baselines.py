"""The two baselines of Rangarajan Sridhar et al. that learn nothing: lexical stress, and Festival."""

import re
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from tobilabel._errors import MissingDependencyError
from tobilabel._models.observation import Observation
from tobilabel._models.stream import Scores
from tobilabel._text.arrays import Arrays
from tobilabel._text.normalise import SENTENCE_ENDS

_INSTALL = (
    "On Debian or Ubuntu, run: sudo apt-get install festival festvox-kallpc16k. "
    "Elsewhere, see https://www.cstr.ed.ac.uk/projects/festival/"
)
# Festival's time grows faster than the length of a sentence.
_MAX_SENTENCE_WORDS = 200
_START_S, _WORD_S = 60.0, 0.1
# The front end of its text-to-speech system, as far as the tones. It prints a line for each token.
_PROGRAM = """
(voice_kal_diphone)
(define (children item relation)
  (if (item.relation item relation) (item.relation.daughters item relation)))
(define (print_tones word)
  (mapcar
    (lambda (syllable)
      (mapcar (lambda (tone) (format t " %s" (item.name tone))) (children syllable 'Intonation)))
    (children word 'SylStructure)))
(define (predict text)
  (let ((utt (eval (list 'Utterance 'Text text))) (token nil))
    (mapcar (lambda (module) (module utt))
            (list Initialize Text Token_POS Token POS Phrasify Word Pauses Intonation))
    (set! token (utt.relation.first utt 'Token))
    (while token
      (format t "tones:")
      (mapcar print_tones (item.daughters token))
      (format t "\\n")
      (set! token (item.next token)))))
"""


@dataclass(frozen=True)
class _Rule:
    """A stream with no parameters."""

    listens: ClassVar[bool] = False

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        return {}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        return cls()


def _certain(events: Sequence[bool]) -> Scores:
    return Scores(np.where(np.array(events)[:, None] == [False, True], 0.0, -20.0))


class StressStream(_Rule):
    """A word is accented if it has a syllable with primary stress."""

    kind: ClassVar[str] = "stress"
    views: ClassVar[tuple[str, ...]] = ("accent",)

    def score(self, observation: Observation) -> dict[str, Scores]:
        words = observation.utterance.words
        return {"accent": _certain([word.syllables[word.stressed].stress == 1 for word in words])}


class FestivalStream(_Rule):
    """The accents and boundary tones with which Festival would read the words aloud."""

    kind: ClassVar[str] = "festival"
    views: ClassVar[tuple[str, ...]] = ("accent", "boundary")

    def require(self) -> str:
        """The program's path, or an error that says how to get it."""
        if (program := shutil.which("festival")) is None:
            raise MissingDependencyError(
                f'The system "festival" needs the Festival speech synthesiser. {_INSTALL}'
            )
        return program

    def score(self, observation: Observation) -> dict[str, Scores]:
        count = len(observation.text.tokens)
        script = _PROGRAM + "".join(f'(predict "{sentence}")\n' for sentence in _sentences(observation))
        try:
            run = subprocess.run(
                [self.require(), "--heap", "1000000", "--pipe"],
                input=script,
                capture_output=True,
                text=True,
                errors="replace",
                timeout=_START_S + _WORD_S * count,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise MissingDependencyError(f"Festival did not run ({error}). {_INSTALL}") from error
        tones = [line for line in run.stdout.splitlines() if line.startswith("tones:")]
        if len(tones) != count:
            cause = run.stderr.strip().partition("\n")[0] or "no message"
            raise MissingDependencyError(f"Festival failed ({cause}). It needs its kal voice. {_INSTALL}")
        return {
            view: _certain([mark in line for line in tones])
            for view, mark in zip(self.views, "*%", strict=True)
        }


def _sentences(observation: Observation) -> Iterator[str]:
    """One token for each word. Only letters, ' and - get through, so no label can be read as Scheme."""
    text, pauses_s = observation.text, observation.timing.pause_after_s
    tokens = [
        ("-".join(re.findall("[a-z]+(?:'[a-z]+)*", token)) or "something") + mark.replace("-", ",")
        for token, mark in zip(text.tokens, text.punctuation, strict=True)
    ]
    start = 0
    for stop in range(1, len(tokens) + 1):
        if text.punctuation[stop - 1] in SENTENCE_ENDS or stop == len(tokens):
            cut = stop
        elif stop - start == _MAX_SENTENCE_WORDS:
            cut = stop - int(pauses_s[(start + stop) // 2 : stop][::-1].argmax())
        else:
            continue
        yield " ".join(tokens[start:cut])
        start = cut
