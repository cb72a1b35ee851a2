"""How kernels are compiled, and spread over the cores."""

import os
import re
import zlib
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.caching import FunctionCache

from models.base import compiling
from models.base.declaration import Array

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")
_IMPORT = re.compile(r"from (models[\w.]*) import (\([^)]*\)|.*)")


class _Announcer(event.Listener):  # type: ignore[misc]
    """A kernel compiles those that it calls, so only the outermost is announced."""

    depth = 0

    def on_start(self, _: Any) -> None:
        self.depth += 1
        if self.depth == 1:
            compiling.announce(True)

    def on_end(self, _: Any) -> None:
        self.depth -= 1
        if self.depth == 0:
            compiling.announce(False)


event.register("numba:compile", _Announcer())


class _MendingCache(FunctionCache):  # type: ignore[misc]
    """numba's cache, but a file that a crash has damaged is compiled again, and a full disk is no error."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file raises many kinds
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        with suppress(Exception):  # it reads the index again, which is still damaged if it could not be replaced
            super().save_overload(signature, data)


def compiled(function: F, fastmath: set[str] | bool = False) -> F:
    """Without fastmath, so that a design's result does not depend on its place in a batch."""
    # numba's cache notices a change in the kernel's own file only. The name makes it notice all that the file imports.
    function.__qualname__ += f"_{_stamp(function.__module__):x}"
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "fastmath": fastmath}
    kernel = numba.njit(**options)(function)
    with suppress(RuntimeError):  # neither the install nor the user's cache folder can be written
        kernel._cache = _MendingCache(function)  # where numba's `cache=True` puts its own
    return cast(F, kernel)


def inlined(function: F) -> F:
    """For a part of a kernel's inner loop. It is compiled into its callers, so passing it arrays costs nothing."""
    return cast(F, numba.njit(inline="always", error_model="numpy")(function))


def summing(function: F) -> F:
    """For a sum within one design: the vector unit may reorder it, and does so the same way every time."""
    return compiled(function, {"reassoc", "contract"})


@cache
def _stamp(module: str) -> int:
    """A checksum of one of our modules, and of every other that it imports, directly or not."""
    root, sources, waiting = Path(__file__).parents[2], dict[str, bytes](), [module]
    while waiting:
        path = root.joinpath(*waiting.pop().split(".")).with_suffix(".py")
        if str(path) not in sources and path.is_file():
            sources[str(path)] = path.read_bytes()
            for package, names in _IMPORT.findall(sources[str(path)].decode()):
                waiting += [package, *(f"{package}.{name}" for name in re.findall(r"\w+", names))]
    return zlib.crc32(b"".join(sources[name] for name in sorted(sources)))


def in_parallel(kernel: Callable[..., Array], rows: Array, *shared: Any, grain: int = 1) -> Array:
    """`kernel(rows, *shared)`, a slice of at least `grain` rows at a time. `NUMBA_NUM_THREADS` limits the threads.

    Plain threads, because numba's own pool is not safe both under fork and from several threads.
    """
    rows = np.ascontiguousarray(rows, dtype=float)
    threads = min(numba.config.NUMBA_NUM_THREADS, len(rows) // grain)
    if threads < 2:
        return kernel(rows, *shared)
    slices = np.array_split(rows, min(4 * threads, len(rows) // grain))
    return np.concatenate(threaded(lambda part: kernel(part, *shared), slices))


def threaded(function: Callable[[Any], T], items: Sequence[Any]) -> list[T]:
    """For work that is mostly in kernels, which let other threads run.

    Helpers take items from the start, and the caller from the end. So it only ever waits for one that is being worked
    on, and `function` may itself call this.
    """
    if numba.config.NUMBA_NUM_THREADS < 2:
        return [function(item) for item in items]
    futures = [_helpers(os.getpid()).submit(function, item) for item in items]
    try:
        own = {i: function(items[i]) for i in reversed(range(len(items))) if futures[i].cancel()}
        return [own[i] if i in own else future.result() for i, future in enumerate(futures)]
    finally:
        for future in futures:
            future.cancel()


@cache
def _helpers(process: int) -> ThreadPoolExecutor:
    """Kept, since starting a thread costs as much as a hundred designs. A forked process gets its own."""
    return ThreadPoolExecutor(numba.config.NUMBA_NUM_THREADS - 1)


def as_rows(*columns: Array | float) -> Array:
    """Arrays and scalars as a table with a row for each design."""
    return np.stack(np.broadcast_arrays(*(np.atleast_1d(column) for column in columns)), axis=1, dtype=float)
