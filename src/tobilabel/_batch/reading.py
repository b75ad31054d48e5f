"""How a corpus is to be read. The command line imports this at start, so it loads nothing heavy."""

from dataclasses import dataclass
from pathlib import Path

from tobilabel._errors import InputError

# What a pitch tracker can follow in speech sampled at 8 kHz.
LOWEST_PITCH_HZ, HIGHEST_PITCH_HZ = 30.0, 1500.0


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadingOptions:
    """Where the words and the audio are, and whose they are. `None` means: work it out from the files."""

    words_tier: str | None = None
    phones_tier: str | None = None
    audio_dir: Path | None = None
    no_audio: bool = False
    channel: int | None = None  # counted from 1, as in Praat
    speaker_by: str = "folder"  # or "file", or "prefix:N"
    pitch_floor_hz: float | None = None
    pitch_ceiling_hz: float | None = None

    def __post_init__(self) -> None:
        floor_hz, ceiling_hz = self.pitch_floor_hz, self.pitch_ceiling_hz
        for limit_hz in (floor_hz, ceiling_hz):
            if limit_hz is not None and not LOWEST_PITCH_HZ <= limit_hz <= HIGHEST_PITCH_HZ:
                raise InputError(
                    f"A pitch limit of {limit_hz:g} Hz cannot be used. "
                    f"Give one between {LOWEST_PITCH_HZ:g} and {HIGHEST_PITCH_HZ:g} Hz."
                )
        if floor_hz is not None and ceiling_hz is not None and floor_hz >= ceiling_hz:
            raise InputError(
                f"The pitch floor ({floor_hz:g} Hz) must be below the ceiling ({ceiling_hz:g} Hz)."
            )
        if self.channel is not None and self.channel < 1:
            raise InputError(f"There is no channel {self.channel}. Channels are counted from 1.")
        kind, _, length = self.speaker_by.partition(":")
        if self.speaker_by not in ("folder", "file") and not (
            kind == "prefix" and length.isdecimal() and int(length) > 0
        ):
            raise InputError(
                f'Speakers cannot be told apart by "{self.speaker_by}". Use folder, file or prefix:N '
                "(prefix:3 for names such as s01_story)."
            )
