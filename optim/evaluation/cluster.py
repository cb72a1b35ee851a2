"""Evaluates a search's batches on Dask workers.

Each batch is split among the workers' threads, and their results are joined in order. A design's result does not depend
on its batch, so the result is that of `batch.compute`. The workers are sent the study's contents, and need none of the
user's files. They do need the same code, which they check.
"""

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
from typing import Any, Literal, NamedTuple

import numpy as np

from models.base.declaration import Array
from optim.errors import InputError, quoted
from optim.evaluation.batch import Computer, compute
from optim.evaluation.outcome import Evaluation
from optim.files.source import fingerprint
from optim.study.arrays import Columns, complete, encode
from optim.study.checked import Study
from optim.study.reader import read_study

MOST_WORKERS = 256
CONNECT_SECONDS = 10  # to wait for a scheduler to answer
NO_WORKER_SECONDS = 60  # to wait for a cluster that has no worker
NO_WORKER_POLL_SECONDS = 0.2  # between two looks for one
RESULT_POLL_SECONDS = 5  # between two checks that the cluster still has a worker, while a task is running
# The environment of a local worker, which keeps its libraries from starting threads of their own.
ONE_THREAD = dict.fromkeys(("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

OptionNames = dict[str, tuple[str, ...]]  # for each input that takes names: the name that each code in its column means


class _PackedStudy(NamedTuple):
    """All that a worker needs to rebuild a study. It is hashable, so that the worker does so only once."""

    version: str  # the fingerprint of the run's code
    document: str  # the study's contents, as JSON
    own_model: bytes  # the user's model, or None, pickled
    reliability_method: Literal["first_order", "sampling", "skipped"] = "first_order"


class _WorkerResult(NamedTuple):
    """What a worker sends back of an `Evaluation`. It leaves out the study and the inputs, which the run has."""

    outputs: dict[str, Array]
    failures: dict[str, Array]
    components: dict[str, Array]
    warnings: dict[str, Array]
    risks: dict[str, Array]


class _PickledCall:
    """A call of `_evaluate_on_worker`, which is made when this object is unpickled.

    The scheduler then sees only bytes, so that it needs no optim of its own.
    """

    def __init__(self, *arguments: Any) -> None:
        self.arguments = arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return _evaluate_on_worker, self.arguments


@contextmanager
def computer(workers: int | None, scheduler: str | None) -> Iterator[Computer]:
    """Provide the function that evaluates batches, and close any cluster or connection afterwards.

    `workers` is a number of local processes to start, and `scheduler` the address of a Dask cluster that is running.
    With neither, batches are evaluated in this process.
    """
    if workers and scheduler:
        raise InputError("give --workers or --scheduler, not both.")
    if workers is not None and not (isinstance(workers, Integral) and 1 <= int(workers) <= MOST_WORKERS):
        raise InputError(f"workers: expected a whole number from 1 to {MOST_WORKERS}, not {quoted(workers)}.")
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
            # Ctrl-C reaches the whole process group, and the workers must still finish the search's present round.
            # So they are started while it is ignored, and inherit that.
            with _interrupt_ignored():
                cluster = LocalCluster(
                    host="127.0.0.1",
                    dashboard_address="127.0.0.1:0",
                    scheduler_kwargs={"dashboard": False},
                    n_workers=workers,
                    threads_per_worker=1,
                    memory_limit=0,
                    env=ONE_THREAD,
                    silence_logs=logging.CRITICAL,
                )
                address = stack.enter_context(cluster)
        try:
            client = stack.enter_context(Client(address, timeout=CONNECT_SECONDS, set_as_default=False))
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"--scheduler {scheduler}: cannot connect: {error}.") from None
        yield partial(_compute_on_cluster, client)


@contextmanager
def _interrupt_ignored() -> Iterator[None]:
    """Ignore Ctrl-C within the block. Only the main thread may set that, so in any other this does nothing."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    earlier_handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, earlier_handler)


def _compute_on_cluster(client: Any, study: Study, columns: Columns, size: int) -> Evaluation:
    """Evaluate designs as `compute` does, on the workers of a Dask client."""
    import cloudpickle

    packed = _PackedStudy(
        version=fingerprint(),
        document=json.dumps(study.document()),
        own_model=cloudpickle.dumps(study.custom_model),
        reliability_method=study.reliability_method,
    )
    choices = [item for item in study.model.inputs if not item.numeric and item.name in columns]
    option_names = {item.name: study.options(item) for item in choices}

    try:
        futures = _submit(client, packed, option_names, columns, size)
        parts = [_wait_for_result(client, future) for future in futures]
    except InputError:
        raise
    except ImportError as error:
        raise InputError(
            f"a Dask worker cannot import what this run needs: {error}. Install the same optim there."
        ) from None
    except Exception as error:  # Dask passes on whatever a worker or a connection raised
        raise InputError(f"the Dask cluster failed: {type(error).__name__}: {error}. Go on with --resume.") from None

    return Evaluation(
        study=study,
        size=size,
        values=complete(study, columns, size) | _joined([part.outputs for part in parts]),
        failures=_joined([part.failures for part in parts]),
        output_components=_joined([part.components for part in parts]),
        warnings=_joined([part.warnings for part in parts]),
        risks=_joined([part.risks for part in parts]),
    )


def _submit(client: Any, packed: _PackedStudy, option_names: OptionNames, columns: Columns, size: int) -> list[Any]:
    """Split a batch into one large task for each worker thread, and return the tasks' futures in order."""
    task_count = max(1, min(size, _wait_for_threads(client)))
    futures = []
    for rows in np.array_split(np.arange(size), task_count):
        part = {name: column[rows] for name, column in columns.items()}
        task = pickle.dumps(_PickledCall(packed, option_names, part, len(rows)))
        futures.append(client.submit(pickle.loads, task, pure=False))
    return futures


def _wait_for_result(client: Any, future: Any) -> _WorkerResult:
    """Return a task's result, however long it takes, provided that the cluster keeps a worker."""
    while not future.done():
        try:
            future.result(timeout=RESULT_POLL_SECONDS)
        except TimeoutError:
            _wait_for_threads(client)
    result: _WorkerResult = future.result()
    return result


def _wait_for_threads(client: Any) -> int:
    """Return the number of the cluster's worker threads. If it has none, wait a while for one, and then give up."""
    deadline = time.monotonic() + NO_WORKER_SECONDS
    while True:
        thread_count = sum(client.nthreads().values())
        if thread_count:
            return int(thread_count)
        if time.monotonic() > deadline:
            raise InputError(
                f"the Dask cluster has had no worker for {NO_WORKER_SECONDS} s. Start one, and go on with --resume."
            )
        time.sleep(NO_WORKER_POLL_SECONDS)


def _joined(parts: list[dict[str, Array]]) -> dict[str, Array]:
    """Join the arrays of each name along their last axis, which is that of the designs."""
    return {name: np.concatenate([part[name] for part in parts], axis=-1) for name in parts[0]}


# What follows runs on the workers.


def _evaluate_on_worker(
    packed: _PackedStudy, option_names: OptionNames, columns: dict[str, Array], size: int
) -> _WorkerResult:
    """Evaluate one part of a batch."""
    study = _unpack_study(packed)

    # This worker's catalogue may list its records in another order, so each option is coded anew from its name.
    recoded = dict(columns)
    for name, options in option_names.items():
        used_codes, positions = np.unique(columns[name], return_inverse=True)
        recoded[name] = encode(study, name, [options[code] for code in used_codes])[positions]

    evaluation = compute(study, recoded, size)
    return _WorkerResult(
        outputs={output.name: evaluation.values[output.name] for output in study.model.outputs},
        failures=evaluation.failures,
        components=evaluation.output_components,
        warnings=evaluation.warnings,
        risks=evaluation.risks,
    )


@lru_cache(maxsize=4)
def _unpack_study(packed: _PackedStudy) -> Study:
    """Rebuild the run's study, provided that this worker has the same code as the run."""
    if packed.version != fingerprint():
        raise InputError(
            f"a Dask worker has optim {fingerprint()}, but this run has {packed.version}. Install the same."
        )
    with warnings.catch_warnings(action="ignore"):  # the run itself has given them
        study = read_study(json.loads(packed.document), "study", pickle.loads(packed.own_model))
    return replace(study, reliability_method=packed.reliability_method)
