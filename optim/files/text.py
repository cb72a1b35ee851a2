"""Reads a user's file as text, in whatever encoding it was saved. Every such file becomes text here."""

import codecs
import re
import warnings
from pathlib import Path

from optim.errors import InputError, unknown_name
from optim.files.code_pages import WESTERN, code_page

MEGABYTE = 1_000_000
USUAL_SIZE_LIMIT = 500 * MEGABYTE
UTF16_SAMPLE_BYTES = 400  # at the start of a file, which are looked at to recognize UTF-16 that has no byte-order mark

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_ENCODING_BY_MARK = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]")


def read_text(path: Path, most: int = USUAL_SIZE_LIMIT) -> str:
    """Return a file's text. Raises `InputError` if it cannot be read, or has more than `most` bytes."""
    return decode(read_bytes(path, most), path)


def read_bytes(path: Path, most: int = USUAL_SIZE_LIMIT) -> bytes:
    """Return a file's contents. Raises `InputError` if it cannot be read, or has more than `most` bytes."""
    try:
        if path.stat().st_size <= most:
            with path.open("rb") as file:
                data = file.read() if path.is_file() else file.read(most + 1)  # a pipe has no size to ask for
            if len(data) <= most:
                return data
    except FileNotFoundError:
        raise InputError(f"{path}: no such file.{_suggestion(path)}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}.") from None
    raise InputError(f"{path}: is larger than {most // MEGABYTE} MB, the limit for this kind of file.")


def _suggestion(missing: Path) -> str:
    """Return a sentence that suggests a file with a similar name in the same folder, or nothing if there is none."""
    neighbours = missing.parent.glob("*")
    similar = [path.name for path in neighbours if path.suffix == missing.suffix or path.stem == missing.name]
    _, opening, rest = unknown_name("file", missing.name, similar).partition(" Did you mean")
    return opening + rest


def decode(data: bytes, path: Path) -> str:
    """Return the contents of a file as text, with plain line feeds. `path` is only for messages.

    A byte-order mark settles the encoding. Without one, the file is read as UTF-16 if it has many zero bytes, as UTF-8
    if it is valid in that, and otherwise in the code page that fits it best.
    """
    evident_encoding = _encoding_by_mark(data) or _unmarked_utf16(data)
    # None stands for a code page, which is guessed only once UTF-8 has failed.
    attempts: list[str | None] = [evident_encoding] if evident_encoding else ["utf-8", None]

    for encoding in attempts:
        try:
            text = _tidied(data.decode(encoding or _guess_code_page(data, path)))
        except (UnicodeDecodeError, LookupError) as error:
            bad_line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            continue
        if "\0" not in text:
            return text
        bad_line = text.count("\n", 0, text.index("\0")) + 1
    raise InputError(f"{path}, line {bad_line}: not text in UTF-8, UTF-16 or a known code page. Save it as UTF-8.")


def _encoding_by_mark(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _ENCODING_BY_MARK.items() if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    """Return "utf-16-be" or "utf-16-le" if the data seems to be UTF-16 in that byte order, or else None.

    In UTF-16, every other byte of ASCII text is 0. Over a quarter of the bytes being 0 is taken as enough.
    """
    sample = data[:UTF16_SAMPLE_BYTES]
    if sample.count(0) <= len(sample) / 4:
        return None
    zeros_come_first = sample[0::2].count(0) > sample[1::2].count(0)
    return "utf-16-be" if zeros_come_first else "utf-16-le"


def _guess_code_page(data: bytes, path: Path) -> str:
    """Return the likeliest code page of a file, with a warning unless that is the Western one."""
    if b"\0" in data:  # it is no text, which `decode` will say
        return WESTERN

    # About a megabyte of whole lines is judged. It starts at the first line that is not ASCII, since a long table may
    # have only plain numbers until far down.
    first_sign = _BEYOND_ASCII.search(data)
    start = data.rfind(b"\n", 0, first_sign.start()) + 1 if first_sign else 0
    end = data.find(b"\n", start + MEGABYTE)
    guess = code_page(data[start:] if end < 0 else data[start:end])

    if guess != WESTERN:
        warnings.warn(
            f"{path}: is not UTF-8, and is read as {guess}. If words look wrong, save it as UTF-8.", stacklevel=1
        )
    return guess


def _tidied(text: str) -> str:
    """Strip byte-order marks, end-of-file marks and padding from a text, and end each line with a line feed."""
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
