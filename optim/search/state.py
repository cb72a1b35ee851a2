"""Declares what a checkpoint stores. Each part of a search names the attributes that change as it runs."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from models.base.declaration import Array


class Stateful:
    """A part of a search whose state can be saved as plain arrays, and restored from them.

    `STATE` names the attributes to save. Each is an array, a plain value, or `Stateful` itself.

    An array that is named there must be replaced when it changes, and never written into. So `state` need not copy,
    and what it returned stays true while the search goes on.
    """

    STATE: ClassVar[tuple[str, ...]] = ()

    def state(self, prefix: str = "") -> dict[str, Array]:
        """Return the state as a flat dictionary of arrays, with keys such as "problem.archive.front.objectives"."""
        arrays: dict[str, Array] = {}
        for name in self.STATE:
            value = getattr(self, name)
            if isinstance(value, Stateful):
                arrays |= value.state(f"{prefix}{name}.")
            else:
                arrays[prefix + name] = np.asarray(value)
        return arrays

    def restore(self, arrays: Mapping[str, Any], prefix: str = "") -> None:
        """Set the attributes from the `arrays` that `state` returned. An array with no axes becomes a plain value."""
        for name in self.STATE:
            value = getattr(self, name)
            if isinstance(value, Stateful):
                value.restore(arrays, f"{prefix}{name}.")
            else:
                saved = arrays[prefix + name]
                setattr(self, name, saved if saved.ndim else saved.item())
