"""Sets one value in an XML file by splicing bytes, so that all else stays exactly as it was."""

import codecs
import re
from collections.abc import Callable, Sequence
from xml.parsers import expat

from optim.errors import InputError

_TAG = re.compile(rb"""<(?:[^>"']|"[^"]*"|'[^']*')*>""")


def as_ascii_compatible(data: bytes, file: str) -> tuple[bytes, Callable[[bytes], bytes]]:
    """Bytes in which ASCII is itself, and the way back."""
    for mark, encoding in ((codecs.BOM_UTF16_LE, "utf-16-le"), (codecs.BOM_UTF16_BE, "utf-16-be")):
        if data.startswith(mark):
            try:
                return data.decode(encoding).encode(), lambda text: text.decode().encode(encoding)  # noqa: B023
            except UnicodeError:
                raise InputError(f"{file}: its UTF-16 text is damaged.") from None
    return data, lambda text: text


class Document:
    def __init__(self, data: bytes, file: str) -> None:
        self.file = file
        self.text, self._restore = as_ascii_compatible(data, file)
        self._encoding = None if self.text == data else "utf-8"

    def bytes(self) -> bytes:
        return self._restore(self.text)

    def find(self, path: Sequence[str]) -> list[tuple[int, int]]:
        """Where the start tag and the end tag begin, for each element on `path` that exists."""
        parser = expat.ParserCreate(self._encoding)
        spans: dict[int, tuple[int, int]] = {}
        names: list[str] = []
        starts: list[int] = []

        def start(name: str, _: object) -> None:
            names.append(name)
            starts.append(parser.CurrentByteIndex)

        def end(_: str) -> None:
            if len(names) <= len(path) and names == list(path[: len(names)]):
                if len(names) in spans:
                    raise InputError(f"{self.file}: has more than one {'/'.join(names)}, so which to set is unclear.")
                spans[len(names)] = (starts[-1], parser.CurrentByteIndex)
            del names[-1], starts[-1]

        def refuse(*_: object) -> None:
            raise InputError(
                f"{self.file}, line {parser.CurrentLineNumber}: declares an XML entity, which is not read."
            )

        parser.StartElementHandler, parser.EndElementHandler, parser.EntityDeclHandler = start, end, refuse
        try:
            parser.Parse(self.text, True)
        except (expat.ExpatError, LookupError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{self.file}: not XML: {error}.") from None
        return [spans[depth] for depth in sorted(spans)]

    def set(self, path: Sequence[str], value: str, attributes: Sequence[str] = ()) -> None:
        """Makes any elements that are missing, with the `attributes` that are listed for the last of `path`."""
        spans = self.find(path)
        start, end = spans[-1]
        tag = next(_TAG.finditer(self.text, start))
        opening, empty = tag[0], tag[0].endswith(b"/>")
        closing = f"</{path[len(spans) - 1]}>".encode() * empty
        opening = opening[:-2] + b">" if empty else opening
        if len(spans) < len(path):
            new = nested(path[len(spans) :], value, attributes).encode()
            end = tag.end() if empty else end
            self.text = self.text[:start] + opening + self.text[tag.end() : end] + new + closing + self.text[end:]
            return
        if attributes and attributes[-1]:
            name = attributes[-1].split("=")[0].encode()
            opening, count = re.subn(
                rb"(?<=\s)" + name + rb"""\s*=\s*("[^"]*"|'[^']*')""", attributes[-1].encode(), opening
            )
            opening = opening if count else opening[:-1] + b" " + attributes[-1].encode() + b">"
        end = tag.end() if empty else end
        comments = b"".join(re.findall(rb"(?s)<!--.*?-->", self.text[tag.end() : end]))
        self.text = self.text[:start] + opening + value.encode() + comments + closing + self.text[end:]


def nested(path: Sequence[str], value: str, attributes: Sequence[str] = ()) -> str:
    """
    >>> nested(["a", "b"], "1", ['units="kg"'])
    '<a><b units="kg">1</b></a>'
    """
    for depth, name in enumerate(reversed(path), start=1):
        attribute = attributes[-depth] if depth <= len(attributes) else ""
        value = f"<{f'{name} {attribute}'.strip()}>{value}</{name}>"
    return value
