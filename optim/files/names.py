"""Makes file names for things that users have named, such as baselines."""

import hashlib
import re
import unicodedata
from collections.abc import Iterable

MOST_CHARACTERS = 100
MOST_BYTES = 200  # a file system allows 255 bytes, with all that is put around the name
CHECKSUM_DIGITS = 8


def file_name(name: str, others: Iterable[str]) -> str:
    """Return `name` in characters that any file system takes.

    If one of the `others` would get the same file name, a checksum is appended to tell them apart. Among such names,
    one goes without a checksum if it is the only one that was safe as it stood.

    >>> file_name("Mk 2/3", []), file_name("Mk 2/3", ["Mk 2.3"]) == file_name("Mk 2.3", ["Mk 2/3"])
    ('Mk_2_3', False)
    """
    sharing_a_file = {other for other in (name, *others) if _as_compared(other) == _as_compared(name)}
    already_safe = [other for other in sharing_a_file if _safe(other) == other]
    if len(sharing_a_file) == 1 or already_safe == [name]:
        return _safe(name)

    checksum = hashlib.sha256(name.encode(errors="surrogatepass")).hexdigest()[:CHECKSUM_DIGITS]
    return f"{_safe(name)}.{checksum}"


def _safe(name: str) -> str:
    """Return a name with an underscore for all but letters, digits and hyphens, and cut to a length that fits."""
    characters = re.sub(r"[^\w-]", "_", name)[:MOST_CHARACTERS]
    return characters.encode()[:MOST_BYTES].decode(errors="ignore")


def _as_compared(name: str) -> str:
    """Return a name as a file system may compare it. Windows and macOS do not tell capitals from small letters."""
    return unicodedata.normalize("NFC", _safe(name)).casefold()
