"""What a checkpoint stores: each part of a search declares the attributes that change as it runs."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from models.base.declaration import Array


class Stateful:
    """`STATE` names attributes that are arrays, plain values, or `Stateful` themselves.

    An array that is named there is replaced when it changes, and never written into. So `state` need not copy, and
    what it returned stays true while the search goes on.
    """

    STATE: ClassVar[tuple[str, ...]] = ()

    def state(self, prefix: str = "") -> dict[str, Array]:
        """Flat, with keys such as "problem.archive.front.objectives"."""
        arrays: dict[str, Array] = {}
        for name in self.STATE:
            value = getattr(self, name)
            if isinstance(value, Stateful):
                arrays |= value.state(f"{prefix}{name}.")
            else:
                arrays[prefix + name] = np.asarray(value)
        return arrays

    def restore(self, arrays: Mapping[str, Any], prefix: str = "") -> None:
        for name in self.STATE:
            value = getattr(self, name)
            if isinstance(value, Stateful):
                value.restore(arrays, f"{prefix}{name}.")
            else:
                saved = arrays[prefix + name]
                setattr(self, name, saved if saved.ndim else saved.item())
