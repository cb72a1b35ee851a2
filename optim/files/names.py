"""File names for things that users have named."""

import hashlib
import re
import unicodedata
from collections.abc import Iterable

MOST_CHARACTERS, MOST_BYTES = 100, 200  # a file system allows 255 bytes, with all that is put around the name
CHECKSUM_DIGITS = 8


def file_name(name: str, others: Iterable[str]) -> str:
    """`name` in characters that any file system takes. It gets a checksum if it would share a file with another.

    >>> file_name("Mk 2/3", []), file_name("Mk 2/3", ["Mk 2.3"]) == file_name("Mk 2.3", ["Mk 2/3"])
    ('Mk_2_3', False)
    """
    sharing = {other for other in (name, *others) if _as_compared(other) == _as_compared(name)}
    unchanged = [other for other in sharing if _safe(other) == other]
    if len(sharing) == 1 or unchanged == [name]:
        return _safe(name)
    checksum = hashlib.sha256(name.encode(errors="surrogatepass")).hexdigest()[:CHECKSUM_DIGITS]
    return f"{_safe(name)}.{checksum}"


def _safe(name: str) -> str:
    letters = re.sub(r"[^\w-]", "_", name)[:MOST_CHARACTERS]
    return letters.encode()[:MOST_BYTES].decode(errors="ignore")


def _as_compared(name: str) -> str:
    """Windows and macOS do not tell capitals from small letters."""
    return unicodedata.normalize("NFC", _safe(name)).casefold()
