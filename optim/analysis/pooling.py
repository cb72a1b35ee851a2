"""Stores once what many designs have in common, which keeps `details.json` and the report small."""

import json
from typing import Any


class JsonPool:
    """A list of distinct JSON values. Whatever uses one of them refers to it by its place in the list.

    >>> pool = JsonPool()
    >>> [pool.add(value) for value in (["foil"], 1.6, ["foil"])]
    [0, 1, 0]
    >>> pool.values()
    [['foil'], 1.6]
    """

    def __init__(self) -> None:
        self.characters = 0  # that the values take as JSON text
        self._places: dict[str, int] = {}  # by that text

    def add(self, value: Any) -> int:
        """Add a value unless the pool has it already, and return its place."""
        text = json.dumps(value)
        if text not in self._places:
            self._places[text] = len(self._places)
            self.characters += len(text)
        return self._places[text]

    def values(self) -> list[Any]:
        """Return the values in the order of their places."""
        return [json.loads(text) for text in self._places]
