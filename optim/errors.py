"""The errors that users see, and how their messages are worded: where, what, and how to mend it."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

MOST_SHOWN = 50  # mistakes of one file
LONGEST_QUOTE = 80  # characters of a user's text in a message
MOST_LISTED_NAMES = 20
# The search for a near name takes long on a huge input, so it looks only at so much.
LONGEST_COMPARED_NAME = 200
MOST_COMPARED_NAMES = 5000
SHORTEST_FRAGMENT = 3  # a shorter text is part of too many names to suggest one


class InputError(ValueError):
    """Raised when something that you gave cannot be used. The commands exit with status 2 for it.

    The message has one line for each mistake, which names the file, the place and the cause.

    Examples
    --------
    >>> import optim
    >>> try:
    ...     optim.load({"model": "handbook", "fixed": {"heat_on_sec": 5}})
    ... except optim.InputError as error:
    ...     print(error)
    study, [fixed]: unknown input "heat_on_sec". Did you mean "heat_on_s"?
    """


class NoDesign(Exception):
    """Raised when the input is sound, but no design meets what `pick` asks. The command exits with status 3 for it.

    Examples
    --------
    >>> import optim
    >>> study = {"model": "handbook", "variables": {"heat_on_s": [5, 9]}, "objectives": {"minimize": ["heat_on_s"]}}
    >>> try:
    ...     optim.run(study).pick(where="heat_on_s <= 2")
    ... except optim.NoDesign:
    ...     print("No design is that quick.")
    No design is that quick.
    """


class Problems:
    """Collects the mistakes of one file, so that one pass reports them all.

    A *place* is where in the file a mistake is, such as "[fixed] air_temperature_c" or "row 3".
    """

    def __init__(self, file: str) -> None:
        self.file = file
        self.lines: list[str] = []  # a message for each mistake
        self.unlisted = 0  # the count of mistakes past MOST_SHOWN
        # The row and column of each cell of a table that has had its message, so that it gets no second one.
        self.settled: set[tuple[object, str]] = set()

    def add(self, place: str, cause: str) -> None:
        """Record a mistake. The same message is listed only once."""
        line = self._message(place, cause)
        if len(self.lines) >= MOST_SHOWN:
            self.unlisted += 1
        elif line not in self.lines:
            self.lines.append(line)

    def warn(self, place: str, text: str) -> None:
        """Warn at once of something that can be used, but is probably not what was meant."""
        warnings.warn(self._message(place, text), stacklevel=2)

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        """Record an `InputError` from the `with` block as a mistake at this place, and go on after the block."""
        try:
            yield
        except InputError as error:
            self.add(place, str(error))

    def raise_any(self) -> None:
        """Raise one `InputError` with all the mistakes so far, if there are any."""
        if self.lines:
            more = [f"{self.file}: and {self.unlisted:,} more."] if self.unlisted else []
            raise InputError("\n".join(self.lines + more))

    def _message(self, place: str, text: str) -> str:
        return f"{self.file}, {place}: {text}" if place else f"{self.file}: {text}"


def quoted(value: object) -> str:
    """Return a user's text in quotes for a message: cut short if it is long, and with control characters escaped."""
    beginning = str(value)[: LONGEST_QUOTE + 1]
    text = "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in beginning)
    return f'"{text[:LONGEST_QUOTE]}…"' if len(text) > LONGEST_QUOTE else f'"{text}"'


def unknown_name(what: str, name: object, known: Iterable[str]) -> str:
    """Return the message for an unknown name. It suggests the nearest known name, or else lists the known ones.

    >>> unknown_name("input", "lenght_m", ["alloy", "length_m"])
    'unknown input "lenght_m". Did you mean "length_m"?'
    """
    names = list(known)
    message = f"unknown {what} {quoted(name)}."
    text = str(name)[:LONGEST_COMPARED_NAME].lower()
    near = get_close_matches(text, names[:MOST_COMPARED_NAMES], n=1)
    if not near and len(text) >= SHORTEST_FRAGMENT:
        near = [candidate for candidate in names if text in candidate]
    if near:
        return f'{message} Did you mean "{near[0]}"?'
    if not names:
        return message
    ellipsis = ", …" if len(names) > MOST_LISTED_NAMES else ""
    return f"{message} Choose from: {', '.join(names[:MOST_LISTED_NAMES])}{ellipsis}."
