"""Guesses the code page of a file that is not Unicode.

A study has few words, and statistics alone cannot tell dozens of code pages apart by them. So a page is judged first by
whether it makes units and well-formed words of the bytes. Among equals, Windows' own are preferred to rare ones.
"""

import codecs
import re
import unicodedata
from itertools import pairwise

WESTERN = "cp1252"
_WINDOWS = [WESTERN, *(f"cp{n}" for n in (1250, 1251, 1253, 1254, 1257, 932, 936, 949, 950, 1255, 1256, 874))]
_MOST_BYTES = 10_000  # of the words that are judged
_MOST_GUESSES = 8  # of chardet's
_RARE_WEIGHT = 0.4  # on chardet's confidence in a page that is not Windows' own

# A word with a byte beyond ASCII. The second byte of a Chinese or Japanese sign may be a letter or one of @[\]^_`{|}~.
_WORD = re.compile(rb"(?<![A-Za-z0-9])[A-Za-z0-9]{0,40}[\x80-\xff][\x80-\xff@-~]{0,200}")
# °C, 4°, µm, m² and their like.
_UNIT = re.compile(
    r"°[CFKR]\b|(?<=\d)°|(?<![^\s\d])[℃℉㎡㎜](?!\S)"
    r"|(?<![^\W\d])(?:[µμ](?:m|s|F|H|in|Ω)[²³]?|(?:[ckm]?m|in|ft)[²³]K?)(?![^\W\d])"
)
# What Windows-1252 makes of other alphabets: three accented letters in a row, a symbol that is glued to one or stands
# inside a word, a rare sign, or a capital after a small letter.
_NOT_WESTERN = re.compile(
    r"[À-ÖØ-öø-ÿ]{3}|[¡-©¬-¯±-´¶¸¹¼-¿][À-ÿ]|[À-ÿ][¡-©¬-¯±-´¶¸¹¼-¿]|[a-z][¹³¿±¶¼][a-z]"
    r"|[ÐÞðþý¤¦¨¬¯¸ƒ\ufffd]|[À-Þ]{2}[ß-ÿ]|[ß-ÿ][À-Þ]"
)
_SPANISH_OPENING = re.compile(r"(?<!\S)[¡¿](?=[ÁÉÍÓÚ][a-z])")  # as in ¡Éxito!
_IN_WORDS = "’‘“”„«»–—…·°×"  # signs that may touch a letter


def code_page(data: bytes) -> str:
    """Windows-1252, unless that makes nonsense of the words or the units."""
    words = _sample(data)
    windows = {page: text for page in _WINDOWS if (text := _decoded(words, page)) is not None}
    most_units = max(map(_units, windows.values()), default=0)
    western = _SPANISH_OPENING.sub("", words.decode(WESTERN, "replace"))
    if not _NOT_WESTERN.search(western) and _units(western) >= most_units:
        return WESTERN
    confidence = _confidences(words)
    rare = {page: text for page in list(confidence)[:_MOST_GUESSES] if (text := _decoded(words, page)) is not None}
    texts = windows | rare

    def merit(page: str) -> tuple[int, float]:
        weight = 1 if page in _WINDOWS else _RARE_WEIGHT
        return 2 * _units(texts[page]) - _oddities(texts[page]), weight * confidence.get(page, 0)

    return max(texts, key=merit, default=WESTERN)


def _sample(data: bytes) -> bytes:
    """Each word once, and whole."""
    words = b" ".join(dict.fromkeys(_WORD.findall(data)))
    return words if len(words) <= _MOST_BYTES else words[:_MOST_BYTES].rpartition(b" ")[0]


def _decoded(words: bytes, page: str) -> str | None:
    try:
        return words.decode(page)
    except (UnicodeDecodeError, LookupError):
        return None


def _confidences(words: bytes) -> dict[str, float]:
    """By Python's name for each page, the likeliest first. A page that one of Windows' own contains counts as that."""
    import chardet

    contained = {"shift_jis": "cp932", "shift_jis_2004": "cp932", "gb18030": "cp936", "gb2312": "cp936", "gbk": "cp936"}
    contained |= {"euc_kr": "cp949", "big5": "cp950", "big5hkscs": "cp950", "tis-620": "cp874"}
    found: dict[str, float] = {}
    for guess in chardet.detect_all(words, ignore_threshold=True):
        try:
            page = codecs.lookup(guess["encoding"] or "").name
        except LookupError:
            continue
        if not page.startswith("utf") and _decoded(b"a = 1", page) == "a = 1":  # the rest of the file is ASCII
            wider = contained.get(page, page)
            found.setdefault(page if _decoded(words, wider) is None else wider, guess["confidence"])
    return found


def _units(text: str) -> int:
    return len(_UNIT.findall(text))


def _oddities(text: str) -> int:
    """The number of words that no language would have."""
    return sum(any(_clash(*pair) for pair in pairwise(f" {word}")) for word in _UNIT.sub(" ", text).split())


def _clash(before: str, after: str) -> bool:
    if before.isascii() and after.isascii():
        return False
    if unicodedata.category(after) in ("Cc", "Co", "Cn") or "HALFWIDTH" in unicodedata.name(after, ""):
        return True
    if not (before.isalpha() or after.isalpha()):
        return False
    if before.isalpha() and after.isalpha():
        return (before.islower() and after.isupper()) or _alphabet(before) != _alphabet(after)
    sign = after if before.isalpha() else before
    return not (sign.isascii() or sign in _IN_WORDS or _alphabet(sign) == "wide" or unicodedata.combining(sign))


def _alphabet(letter: str) -> str:
    """The scripts of China, Japan and Korea mix freely, and count as one."""
    return "wide" if unicodedata.east_asian_width(letter) in "WF" else unicodedata.name(letter, "?").split()[0]
