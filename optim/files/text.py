"""The one place where a user's file becomes text."""

import codecs
import re
import warnings
from pathlib import Path

from optim.errors import InputError, unknown
from optim.files.code_pages import WESTERN, code_page

MEGABYTE = 1_000_000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]")


def read_bytes(path: Path, most: int = 500 * MEGABYTE) -> bytes:
    try:
        if path.stat().st_size <= most:
            with path.open("rb") as file:
                data = file.read() if path.is_file() else file.read(most + 1)  # a pipe has no size to ask for
            if len(data) <= most:
                return data
    except FileNotFoundError:
        siblings = [p.name for p in path.parent.glob("*") if p.suffix == path.suffix or p.stem == path.name]
        _, found, hint = unknown("file", path.name, siblings).partition(" Did you mean")
        raise InputError(f"{path}: no such file.{found}{hint if found else ''}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}.") from None
    raise InputError(f"{path}: is larger than {most // MEGABYTE} MB, the limit for this kind of file.")


def _code_page(data: bytes, path: Path) -> str:
    if b"\0" in data:  # no text, which decoding will say
        return WESTERN
    first = _BEYOND_ASCII.search(data)
    start = data.rfind(b"\n", 0, first.start()) + 1 if first else 0  # a long table's first note may come late
    end = data.find(b"\n", start + MEGABYTE)
    guess = code_page(data[start:] if end < 0 else data[start:end])
    if guess != WESTERN:
        warnings.warn(
            f"{path}: is not UTF-8, and is read as {guess}. If words look wrong, save it as UTF-8.", stacklevel=1
        )
    return guess


def decode(data: bytes, path: Path) -> str:
    """By its byte-order mark; else as UTF-16 if half its bytes are 0, as UTF-8 if it is that, or in a code page."""
    marked = [encoding for mark, encoding in _MARKS.items() if data.startswith(mark)][:1]
    if not marked and data[:400].count(0) > len(data[:400]) / 4:
        marked = ["utf-16-be" if data[:400:2].count(0) > data[1:400:2].count(0) else "utf-16-le"]
    for encoding in marked or ["utf-8", ""]:
        try:
            encoding = encoding or _code_page(data, path)
            text = data.decode(encoding)
        except (UnicodeDecodeError, LookupError) as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            continue
        text = text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if "\0" not in text:
            return text
        line = text.count("\n", 0, text.index("\0")) + 1
    raise InputError(f"{path}, line {line}: not text in UTF-8, UTF-16 or a known code page. Save it as UTF-8.")


def read_text(path: Path, most: int = 500 * MEGABYTE) -> str:
    return decode(read_bytes(path, most), path)
