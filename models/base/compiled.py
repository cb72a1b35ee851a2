"""Compiles kernels with numba, keeps them in its cache on disk, and spreads their work over the cores.

A *kernel* is a function with loops that NumPy cannot express quickly. Decorate it with `@compiled`.
"""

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
# Matches `from models.a import b, c`, also with brackets over several lines. Its groups are the module and the names.
_IMPORT = re.compile(r"from (models[\w.]*) import (\([^)]*\)|.*)")
SLICES_PER_THREAD = 4  # so that a thread whose designs are quick can take over some of another's


class _Announcer(event.Listener):  # type: ignore[misc]
    """Passes numba's compile events on. A kernel compiles those that it calls, so only the outermost is announced."""

    depth = 0

    def on_start(self, _: Any) -> None:
        """Note that numba has begun to compile a function."""
        self.depth += 1
        if self.depth == 1:
            compiling.announce(True)

    def on_end(self, _: Any) -> None:
        """Note that numba has finished a function."""
        self.depth -= 1
        if self.depth == 0:
            compiling.announce(False)


event.register("numba:compile", _Announcer())


class _MendingCache(FunctionCache):  # type: ignore[misc]
    """numba's cache, but a file that a crash has damaged is compiled again, and a full disk is no error."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the cached machine code, or None to have it compiled."""
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file raises many kinds
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        """Store the machine code, if that is possible."""
        with suppress(Exception):  # it reads the index again, which is still damaged if it could not be replaced
            super().save_overload(signature, data)


def compiled(function: F, fastmath: set[str] | bool = False) -> F:
    """Compile a function on its first call, and cache it on disk. Other threads can run while it does.

    `fastmath` is off by default, so that a design's result does not depend on its place in a batch.
    """
    # numba's cache notices a change in the kernel's own file only. The name makes it notice all that the file imports.
    function.__qualname__ += f"_{_source_checksum(function.__module__):x}"
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "fastmath": fastmath}
    kernel = numba.njit(**options)(function)
    with suppress(RuntimeError):  # neither the install nor the user's cache folder can be written
        kernel._cache = _MendingCache(function)  # where numba's `cache=True` puts its own
    return cast(F, kernel)


def inlined(function: F) -> F:
    """Compile a part of a kernel's inner loop into its callers, so that passing it arrays costs nothing."""
    return cast(F, numba.njit(inline="always", error_model="numpy")(function))


def summing(function: F) -> F:
    """Compile a kernel that sums within one design, and let it use the processor's vector instructions.

    Those reorder the sum, but in the same way every time, so results still repeat exactly.
    """
    return compiled(function, fastmath={"reassoc", "contract"})


@cache
def _source_checksum(module: str) -> int:
    """Return a checksum of a module's source, and of every module of `models` that it imports, directly or not."""
    root = Path(__file__).parents[2]
    sources: dict[str, bytes] = {}
    to_visit = [module]
    while to_visit:
        path = root.joinpath(*to_visit.pop().split(".")).with_suffix(".py")
        if str(path) in sources or not path.is_file():
            continue
        sources[str(path)] = path.read_bytes()
        for package, names in _IMPORT.findall(sources[str(path)].decode()):
            to_visit.append(package)
            to_visit += [f"{package}.{name}" for name in re.findall(r"\w+", names)]  # each name may be a module too
    return zlib.crc32(b"".join(sources[name] for name in sorted(sources)))


def in_parallel(kernel: Callable[..., Array], rows: Array, *shared: Any, grain: int = 1) -> Array:
    """Return `kernel(rows, *shared)`, computed on several threads. `NUMBA_NUM_THREADS` limits their number.

    `rows` has the designs as its first axis, and reaches the kernel as floats. The result must have the same first
    axis. Each thread takes slices of at least `grain` rows. These are plain threads, because none of numba's own thread
    pools is safe both in a forked process and when several threads call it.
    """
    rows = np.ascontiguousarray(rows, dtype=float)
    most_slices = len(rows) // grain
    threads = min(numba.config.NUMBA_NUM_THREADS, most_slices)
    if threads < 2:
        return kernel(rows, *shared)
    slices = np.array_split(rows, min(SLICES_PER_THREAD * threads, most_slices))
    return np.concatenate(threaded(lambda part: kernel(part, *shared), slices))


def threaded(function: Callable[[Any], T], items: Sequence[Any]) -> list[T]:
    """Return `function(item)` for each item, computed on several threads. It pays if the work is mostly in kernels.

    The pool's threads take items from the start of the list, and the calling thread takes them from its end. The
    caller thus only ever waits for an item that is being worked on, so `function` may call this without a deadlock.
    """
    if numba.config.NUMBA_NUM_THREADS < 2:
        return [function(item) for item in items]
    pool = _thread_pool(os.getpid())
    futures = [pool.submit(function, item) for item in items]
    try:
        done_here = {}
        for index in reversed(range(len(items))):
            if futures[index].cancel():  # this succeeds only if no thread of the pool has started on it
                done_here[index] = function(items[index])
        return [done_here[index] if index in done_here else future.result() for index, future in enumerate(futures)]
    finally:
        for future in futures:
            future.cancel()


@cache
def _thread_pool(process_id: int) -> ThreadPoolExecutor:
    """Return this process's pool. It is kept, since starting a thread costs as much as a hundred designs.

    `process_id` is only the key of the cache: a forked process has none of its parent's threads, and needs its own.
    """
    return ThreadPoolExecutor(numba.config.NUMBA_NUM_THREADS - 1)


def as_rows(*columns: Array | float) -> Array:
    """Return arrays and scalars as the columns of one table, with a row for each design."""
    columns_of_one_length = np.broadcast_arrays(*(np.atleast_1d(column) for column in columns))
    return np.stack(columns_of_one_length, axis=1, dtype=float)
