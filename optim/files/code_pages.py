"""Guesses the code page of a file that is not Unicode.

A study has few words, and statistics alone cannot tell dozens of code pages apart by them. So a page is judged first by
whether it makes units and well-formed words of the bytes. Among equals, the confidence of the library chardet decides,
and Windows' own pages are preferred to rare ones.
"""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from itertools import pairwise

WESTERN = "cp1252"
# Windows' own code pages. Of two that are judged equal in every way, the earlier is taken.
_WINDOWS_PAGES = [
    WESTERN,
    "cp1250",  # Central European
    "cp1251",  # Cyrillic
    "cp1253",  # Greek
    "cp1254",  # Turkish
    "cp1257",  # Baltic
    "cp932",  # Japanese
    "cp936",  # simplified Chinese
    "cp949",  # Korean
    "cp950",  # traditional Chinese
    "cp1255",  # Hebrew
    "cp1256",  # Arabic
    "cp874",  # Thai
]
# Pages that chardet may name, each with the one of Windows' own that stands for it if that can decode the words.
_WINDOWS_COUNTERPARTS = {
    "shift_jis": "cp932",
    "shift_jis_2004": "cp932",
    "gb18030": "cp936",
    "gb2312": "cp936",
    "gbk": "cp936",
    "euc_kr": "cp949",
    "big5": "cp950",
    "big5hkscs": "cp950",
    "tis-620": "cp874",
}

_MOST_BYTES = 10_000  # of the words that are judged
_MOST_GUESSES = 8  # of chardet's likeliest pages, which are judged beside Windows' own
_RARE_WEIGHT = 0.4  # multiplies chardet's confidence in a page that is not Windows' own
_UNIT_WEIGHT = 2  # a unit counts for a page as much as so many malformed words count against it

# A word with a byte beyond ASCII. The second byte of a Chinese or Japanese sign may be a letter or one of @[\]^_`{|}~.
_WORD = re.compile(rb"(?<![A-Za-z0-9])[A-Za-z0-9]{0,40}[\x80-\xff][\x80-\xff@-~]{0,200}")
# A unit with a sign beyond ASCII.
_UNIT = re.compile(
    r"°[CFKR]\b"  # a temperature
    r"|(?<=\d)°"  # an angle, as in 4°
    r"|(?<![^\s\d])[℃℉㎡㎜](?!\S)"  # a unit that is a single sign in East Asian text
    r"|(?<![^\W\d])(?:[µμ](?:m|s|F|H|in|Ω)[²³]?|(?:[ckm]?m|in|ft)[²³]K?)(?![^\W\d])"  # µm or m², beside no letter
)
# What Windows-1252 makes of other alphabets.
_NOT_WESTERN = re.compile(
    r"[À-ÖØ-öø-ÿ]{3}"  # three accented letters in a row
    r"|[¡-©¬-¯±-´¶¸¹¼-¿][À-ÿ]|[À-ÿ][¡-©¬-¯±-´¶¸¹¼-¿]"  # a symbol that touches an accented letter
    r"|[a-z][¹³¿±¶¼][a-z]"  # a symbol inside a word
    r"|[ÐÞðþý¤¦¨¬¯¸ƒ\ufffd]"  # a rare sign, or a byte that the page does not have
    r"|[À-Þ]{2}[ß-ÿ]|[ß-ÿ][À-Þ]"  # a small letter after two capitals, or a capital after a small letter
)
_SPANISH_OPENING = re.compile(r"(?<!\S)[¡¿](?=[ÁÉÍÓÚ][a-z])")  # as in ¡Éxito!, where a symbol may touch a letter
_SIGNS_IN_WORDS = "’‘“”„«»–—…·°×"  # these may touch a letter too
_NOT_IN_TEXT = ("Cc", "Co", "Cn")  # Unicode's categories for control, private and unassigned characters
_EAST_ASIAN = "wide"  # the name of the one script that stands for those of China, Japan and Korea


def code_page(data: bytes) -> str:
    """Return Python's name for the likeliest code page of some text.

    That is Windows-1252, unless it makes nonsense of the words or the units.

    >>> code_page("Température de 20 °C".encode("cp1252"))
    'cp1252'
    """
    words = _distinct_words(data)
    windows_texts = _readings(words, _WINDOWS_PAGES)
    most_units = max((_unit_count(text) for text in windows_texts.values()), default=0)

    western_text = _SPANISH_OPENING.sub("", words.decode(WESTERN, "replace"))
    if not _NOT_WESTERN.search(western_text) and _unit_count(western_text) >= most_units:
        return WESTERN

    confidences = _confidences(words)
    texts = windows_texts | _readings(words, list(confidences)[:_MOST_GUESSES])

    def merit(page: str) -> tuple[int, float]:
        sense = _UNIT_WEIGHT * _unit_count(texts[page]) - _malformed_word_count(texts[page])
        weight = 1 if page in _WINDOWS_PAGES else _RARE_WEIGHT
        return sense, weight * confidences.get(page, 0)

    return max(texts, key=merit, default=WESTERN)


def _distinct_words(data: bytes) -> bytes:
    """Return the distinct words that have a byte beyond ASCII, joined by spaces: as many as fit, and each whole."""
    words = b" ".join(dict.fromkeys(_WORD.findall(data)))
    if len(words) <= _MOST_BYTES:
        return words
    whole_words, _, _ = words[:_MOST_BYTES].rpartition(b" ")
    return whole_words


def _readings(words: bytes, pages: Iterable[str]) -> dict[str, str]:
    """Return the text that each of the `pages` makes of the words, if it can decode them."""
    texts = {page: _decoded(words, page) for page in pages}
    return {page: text for page, text in texts.items() if text is not None}


def _decoded(words: bytes, page: str) -> str | None:
    try:
        return words.decode(page)
    except (UnicodeDecodeError, LookupError):
        return None


def _confidences(words: bytes) -> dict[str, float]:
    """Return chardet's confidence in each page, by Python's name for it, with the likeliest first."""
    import chardet

    confidences: dict[str, float] = {}
    for guess in chardet.detect_all(words, ignore_threshold=True):
        try:
            page = codecs.lookup(guess["encoding"] or "").name
        except LookupError:
            continue

        keeps_ascii = _decoded(b"a = 1", page) == "a = 1"  # it must, since the rest of the file is ASCII
        if page.startswith("utf") or not keeps_ascii:
            continue
        counterpart = _WINDOWS_COUNTERPARTS.get(page, page)
        if _decoded(words, counterpart) is not None:
            page = counterpart
        confidences.setdefault(page, guess["confidence"])
    return confidences


def _unit_count(text: str) -> int:
    return len(_UNIT.findall(text))


def _malformed_word_count(text: str) -> int:
    """Return the number of words, units aside, that no language would have."""
    words = _UNIT.sub(" ", text).split()
    return sum(_is_malformed(word) for word in words)


def _is_malformed(word: str) -> bool:
    # The space in front lets the first character be judged too.
    return any(_cannot_follow(before, after) for before, after in pairwise(f" {word}"))


def _cannot_follow(before: str, after: str) -> bool:
    """Return whether these two characters, in this order, stand in no well-formed word."""
    if before.isascii() and after.isascii():
        return False
    if unicodedata.category(after) in _NOT_IN_TEXT or "HALFWIDTH" in unicodedata.name(after, ""):
        return True

    if not before.isalpha() and not after.isalpha():
        return False
    if before.isalpha() and after.isalpha():
        is_capital_after_small = before.islower() and after.isupper()
        return is_capital_after_small or _script(before) != _script(after)

    # One is a letter, and the other a sign.
    sign = after if before.isalpha() else before
    may_touch_letter = (
        sign.isascii() or sign in _SIGNS_IN_WORDS or _script(sign) == _EAST_ASIAN or unicodedata.combining(sign)
    )
    return not may_touch_letter


def _script(character: str) -> str:
    """Return a character's script, such as LATIN. Those of China, Japan and Korea mix freely, and count as one."""
    is_wide_or_full_width = unicodedata.east_asian_width(character) in "WF"
    if is_wide_or_full_width:
        return _EAST_ASIAN
    return unicodedata.name(character, "?").split()[0]
