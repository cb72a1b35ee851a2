"""Lets a caller learn that a kernel is being compiled, without importing the compiler."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_listeners: list[Callable[[bool], None]] = []


@contextmanager
def on_compile(listener: Callable[[bool], None]) -> Iterator[None]:
    """`listener` gets True when compiling starts and False when it ends. A kernel from the cache gives neither."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def announce(is_compiling: bool) -> None:
    for listener in list(_listeners):
        listener(is_compiling)
