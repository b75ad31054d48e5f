"""Reading a user's text file, whatever it was saved as, and encoding it again."""

import codecs
import re
import stat
from pathlib import Path

from tobilabel._corpus import limits
from tobilabel._errors import InputError

CODE_PAGE = "cp1252"
# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = {
    "utf-32-le": codecs.BOM_UTF32_LE,
    "utf-32-be": codecs.BOM_UTF32_BE,
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
    "utf-8-sig": codecs.BOM_UTF8,
}
# Windows-1252 with its five holes filled from Latin-1, so that every byte survives a round trip.
_CODE_PAGE_CHARACTERS = "".join(bytes([i]).decode(CODE_PAGE, "ignore") or chr(i) for i in range(256))
# A control code, a word in another script, or UTF-8 that has been pasted in.
_NOT_LATIN_1 = re.compile(rb"[\x80-\x9f]|[\xa0-\xff]{3}|[\xc2-\xdf][\xa0-\xbf]")


def read_bytes(path: Path, count: int | None = None) -> bytes:
    """The first `count` bytes of a file, or the whole of one that is within the size limit for text."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path}: this is not an ordinary file. Give the path of a file.")
        if count is None and status.st_size > limits.MAX_TEXT_BYTES:
            raise InputError(
                f"{path}: the file is {status.st_size / limits.MEGABYTE:,.0f} MB, and the limit is "
                f"{limits.MAX_TEXT_BYTES // limits.MEGABYTE} MB. Split the recording into parts."
            )
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check that it is there and that you may open it."
        ) from error


def read_text(path: Path) -> str:
    """A text file in UTF-8, UTF-16, UTF-32, Latin-1 or Windows-1252, with its line ends as newlines."""
    return unify_newlines(decode(read_bytes(path), str(path))[0])


def unify_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def decode(data: bytes, source: str) -> tuple[str, str]:
    """The text, and the encoding to save it in.

    Latin-1 is saved as UTF-8, which more tools read. Other 8-bit text could be in any code page, so it
    is read as Windows-1252 and saved as the very same bytes: a wrong guess then does no harm.
    """
    encoding = next((name for name, mark in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and data[:4].count(0) == 2:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8").removeprefix("\ufeff"), encoding or "utf-8"
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"{source}: the text is damaged at byte {error.start:,}, where it stops being "
                f"{encoding.removesuffix('-sig').upper()}. Restore the file from a copy."
            ) from error
    text = codecs.charmap_decode(data, "strict", _CODE_PAGE_CHARACTERS)[0]
    return text, CODE_PAGE if _NOT_LATIN_1.search(data) else "utf-8"


def encode(text: str, encoding: str) -> bytes:
    """The inverse of `decode`. Text that no longer fits its code page becomes UTF-8."""
    if encoding == CODE_PAGE:
        try:
            return codecs.charmap_encode(text, "strict", codecs.charmap_build(_CODE_PAGE_CHARACTERS))[0]
        except UnicodeEncodeError:
            encoding = "utf-8"
    return _MARKS.get(encoding, b"") + text.encode(encoding.removesuffix("-sig"))
