"""Lets a caller learn that a kernel is being compiled, without importing the compiler."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_listeners: list[Callable[[bool], None]] = []


@contextmanager
def on_compile(listener: Callable[[bool], None]) -> Iterator[None]:
    """Call `listener` with True when compiling starts, and with False when it ends, during the `with` block.

    A kernel that is loaded from the cache causes neither call.
    """
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def announce(is_compiling: bool) -> None:
    """Tell every listener that compiling has started or ended."""
    for listener in list(_listeners):
        listener(is_compiling)
