"""Sets one value in an XML file by splicing bytes, so that all else stays exactly as it was.

An XML library would write the whole file anew, with its own quotes, blanks and line ends. Here the parser only finds
the byte offsets of an element. A *path* is the names of the elements that lead to it, from the root down.
"""

import codecs
import re
from collections.abc import Sequence
from typing import NamedTuple
from xml.parsers import expat

from optim.errors import InputError

_TAG = re.compile(rb"""<(?:[^>"']|"[^"]*"|'[^']*')*>""")  # a quoted attribute value may hold a ">"
_ATTRIBUTE_VALUE = rb"""\s*=\s*("[^"]*"|'[^']*')"""  # all that follows an attribute's name
_COMMENT = re.compile(rb"(?s)<!--.*?-->")
_UTF16_BY_MARK = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


def as_ascii_compatible(data: bytes, file: str) -> tuple[bytes, str | None]:
    """Return a file's text as bytes in which each ASCII character is one byte, and the encoding that it was in.

    UTF-16 becomes UTF-8. Any other text stays as it is, and its encoding is given as None. `file` is for messages.
    """
    for byte_order_mark, encoding in _UTF16_BY_MARK.items():
        if data.startswith(byte_order_mark):
            try:
                return data.decode(encoding).encode(), encoding
            except UnicodeError:
                raise InputError(f"{file}: its UTF-16 text is damaged.") from None
    return data, None


def in_original_encoding(text: bytes, encoding: str | None) -> bytes:
    """Undo `as_ascii_compatible`, given the encoding that it returned."""
    return text.decode().encode(encoding) if encoding else text


class ElementSpan(NamedTuple):
    """Where an element lies in the text, as byte offsets."""

    start_tag: int  # of the "<" that opens its start tag
    end_tag: int  # of the "<" that opens its end tag; not used for an empty-element tag such as <mass/>


class XmlDocument:
    """The text of an XML file, in which values can be set. `file` names it in messages."""

    def __init__(self, data: bytes, file: str) -> None:
        self._file = file
        self._text, self._original_encoding = as_ascii_compatible(data, file)

    def to_bytes(self) -> bytes:
        """Return the file with the values that were set, in its original encoding."""
        return in_original_encoding(self._text, self._original_encoding)

    def depth_along(self, path: Sequence[str]) -> int:
        """Return how many elements of `path` exist, counted from the root. It is 0 if the root has another name."""
        return len(self._spans_along(path))

    def has(self, path: Sequence[str]) -> bool:
        """Return whether the element at the end of `path` exists."""
        return self.depth_along(path) == len(path)

    def set(self, path: Sequence[str], value: str, attributes: Sequence[str] = ()) -> None:
        """Set the text of the element at `path`, and make any elements that are missing below the root.

        `attributes` belong to the last elements of `path`, one each, as in `nested_elements`. An element that is made
        gets its attribute. Of those that exist already, only the very last of the path does.
        """
        spans = self._spans_along(path)
        depth = len(spans)
        deepest = spans[-1]

        # Take the deepest element that exists apart: its start tag, its content, and the text from its end tag on.
        tag = next(_TAG.finditer(self._text, deepest.start_tag))
        start_tag = tag[0]
        if start_tag.endswith(b"/>"):
            start_tag = start_tag.removesuffix(b"/>") + b">"
            content = b""
            rest = f"</{path[depth - 1]}>".encode() + self._text[tag.end() :]
        else:
            content = self._text[tag.end() : deepest.end_tag]
            rest = self._text[deepest.end_tag :]

        if depth < len(path):
            content += nested_elements(path[depth:], value, attributes).encode()
        else:
            comments = b"".join(_COMMENT.findall(content))
            content = value.encode() + comments
            if attributes and attributes[-1]:
                start_tag = _with_attribute(start_tag, attributes[-1])
        self._text = self._text[: deepest.start_tag] + start_tag + content + rest

    def _spans_along(self, path: Sequence[str]) -> list[ElementSpan]:
        """Parse the text, and return the span of each element of `path` that exists, from the root down."""
        # Text that was turned from UTF-16 into UTF-8 may still declare UTF-16, which the parser must then ignore.
        parser = expat.ParserCreate("utf-8" if self._original_encoding else None)
        spans_by_depth: dict[int, ElementSpan] = {}
        open_names: list[str] = []  # of the elements that the parser is inside, from the root down
        open_offsets: list[int] = []  # of their start tags

        def start_element(name: str, _attributes: object) -> None:
            open_names.append(name)
            open_offsets.append(parser.CurrentByteIndex)

        def end_element(_name: str) -> None:
            depth = len(open_names)
            if open_names == list(path[:depth]):
                if depth in spans_by_depth:
                    repeated = "/".join(open_names)
                    raise InputError(f"{self._file}: has more than one {repeated}, so which to set is unclear.")
                spans_by_depth[depth] = ElementSpan(start_tag=open_offsets[-1], end_tag=parser.CurrentByteIndex)
            open_names.pop()
            open_offsets.pop()

        def refuse_entity(*_declaration: object) -> None:
            # An entity can expand without bound, or stand for elements that have no bytes of their own to change.
            line = parser.CurrentLineNumber
            raise InputError(f"{self._file}, line {line}: declares an XML entity, which is not read.")

        parser.StartElementHandler = start_element
        parser.EndElementHandler = end_element
        parser.EntityDeclHandler = refuse_entity
        try:
            parser.Parse(self._text, True)
        except InputError:  # from a handler above; it is a ValueError too, but has its message already
            raise
        except (expat.ExpatError, LookupError, ValueError) as error:
            raise InputError(f"{self._file}: not XML: {error}.") from None
        return [spans_by_depth[depth] for depth in sorted(spans_by_depth)]


def _with_attribute(start_tag: bytes, attribute: str) -> bytes:
    """Return a start tag with an attribute such as `units="kg"`, in place of any that it has of the same name."""
    name = attribute.split("=")[0].encode()
    changed_tag, replaced = re.subn(rb"(?<=\s)" + name + _ATTRIBUTE_VALUE, attribute.encode(), start_tag)
    if replaced:
        return changed_tag
    return start_tag.removesuffix(b">") + b" " + attribute.encode() + b">"


def nested_elements(path: Sequence[str], value: str, attributes: Sequence[str] = ()) -> str:
    """Return the XML of the elements of `path`, each inside the one before it, with `value` in the innermost.

    The last of `attributes` belongs to the innermost element, the one before it to that element's parent, and so on.
    An empty string stands for no attribute.

    >>> nested_elements(["a", "b"], "1", ['units="kg"'])
    '<a><b units="kg">1</b></a>'
    """
    xml = value
    for from_inside, name in enumerate(reversed(path), start=1):
        attribute = attributes[-from_inside] if from_inside <= len(attributes) else ""
        start_tag = f"<{name} {attribute}>" if attribute else f"<{name}>"
        xml = f"{start_tag}{xml}</{name}>"
    return xml
