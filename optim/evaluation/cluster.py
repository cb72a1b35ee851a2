"""Evaluates a search's batches on Dask workers. They get the study's contents, and need none of the user's files."""

import json
import logging
import pickle
import signal
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import lru_cache, partial
from numbers import Integral
from typing import Any

import numpy as np

from models.base.declaration import Array
from optim.errors import InputError, quoted
from optim.evaluation.batch import Computer, compute
from optim.evaluation.outcome import Evaluation
from optim.files.source import fingerprint
from optim.study.arrays import Columns, complete, encode
from optim.study.checked import Study
from optim.study.reader import read_study

PATIENCE = 60  # s to wait for a cluster that has no worker
ONE_THREAD = dict.fromkeys(("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@contextmanager
def computer(workers: int | None, scheduler: str | None) -> Iterator[Computer]:
    if workers and scheduler:
        raise InputError("give --workers or --scheduler, not both.")
    if workers is not None and not (isinstance(workers, Integral) and 1 <= int(workers) <= 256):
        raise InputError(f"workers: expected a whole number from 1 to 256, not {quoted(workers)}.")
    if not (workers or scheduler):
        yield compute
        return
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        raise InputError('--workers and --scheduler need Dask. In a checkout: pip install ".[dask]"') from None
    with ExitStack() as stack:
        address: Any = scheduler
        if workers:
            # Ctrl-C reaches the whole process group, and the workers have a round to finish.
            main = threading.current_thread() is threading.main_thread()
            handler = signal.signal(signal.SIGINT, signal.SIG_IGN) if main else None
            try:
                local = {
                    "host": "127.0.0.1",
                    "dashboard_address": "127.0.0.1:0",
                    "scheduler_kwargs": {"dashboard": False},
                }
                size = {"n_workers": workers, "threads_per_worker": 1, "memory_limit": 0, "env": ONE_THREAD}
                address = stack.enter_context(LocalCluster(**local, **size, silence_logs=logging.CRITICAL))
            finally:
                if main:
                    signal.signal(signal.SIGINT, handler)
        try:
            client = stack.enter_context(Client(address, timeout=10, set_as_default=False))
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"--scheduler {scheduler}: cannot connect: {error}.") from None
        yield partial(_spread, client)


class _Task:
    """Unpickling it does the work. The scheduler sees only bytes, so that it needs no optim of its own."""

    def __init__(self, *arguments: Any) -> None:
        self.arguments = arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return _work, self.arguments


def _spread(client: Any, study: Study, columns: Columns, size: int) -> Evaluation:
    """One large task for each worker thread. A design's result does not depend on its batch, so the split is free."""
    import cloudpickle

    contents = (fingerprint(), json.dumps(study.document()), cloudpickle.dumps(study.own), study.reliability_method)
    names = {item.name: study.options(item) for item in study.model.inputs if not item.numeric and item.name in columns}
    try:
        parts = np.array_split(np.arange(size), max(1, min(size, _threads(client))))
        batches = [{name: column[rows] for name, column in columns.items()} for rows in parts]
        futures = [
            client.submit(pickle.loads, pickle.dumps(_Task(contents, names, batch, len(rows))), pure=False)
            for batch, rows in zip(batches, parts, strict=True)
        ]
        results = []
        for future in futures:
            while not future.done():
                try:
                    future.result(timeout=5)
                except TimeoutError:
                    _threads(client)
            results.append(future.result())
    except InputError:
        raise
    except ImportError as error:
        raise InputError(
            f"a Dask worker cannot import what this run needs: {error}. Install the same optim there."
        ) from None
    except Exception as error:  # Dask passes on whatever a worker or a connection raised
        raise InputError(f"the Dask cluster failed: {type(error).__name__}: {error}. Go on with --resume.") from None
    outputs, failures, pieces, warned, risks = (_joined(list(parts)) for parts in zip(*results, strict=True))
    return Evaluation(study, size, complete(study, columns, size) | outputs, failures, pieces, warned, risks)


def _joined(parts: list[dict[str, Array]]) -> dict[str, Array]:
    return {name: np.concatenate([part[name] for part in parts], axis=-1) for name in parts[0]}


def _threads(client: Any) -> int:
    deadline = time.monotonic() + PATIENCE
    while not (threads := sum(client.nthreads().values())):
        if time.monotonic() > deadline:
            raise InputError(
                f"the Dask cluster has had no worker for {PATIENCE} s. Start one, and go on with --resume."
            )
        time.sleep(0.2)
    return int(threads)


@lru_cache(maxsize=4)
def _study(version: str, document: str, own: bytes, reliability_method: Any = "first_order") -> Study:
    if version != fingerprint():
        raise InputError(f"a Dask worker has optim {fingerprint()}, but this run has {version}. Install the same.")
    with warnings.catch_warnings(action="ignore"):  # the run itself has given them
        return replace(
            read_study(json.loads(document), "study", pickle.loads(own)), reliability_method=reliability_method
        )


def _work(
    contents: tuple[str, str, bytes, str], names: dict[str, tuple[str, ...]], columns: dict[str, Array], size: int
) -> tuple[dict[str, Array], ...]:
    study, own = _study(*contents), dict(columns)
    for name, options in names.items():  # a worker's catalogue may list its records in another order
        used, places = np.unique(columns[name], return_inverse=True)
        own[name] = encode(study, name, [options[code] for code in used])[places]
    evaluation = compute(study, own, size)
    outputs = {output.name: evaluation.values[output.name] for output in study.model.outputs}
    return outputs, evaluation.failures, evaluation.pieces, evaluation.warnings, evaluation.risks
