"""Long work, cut into tasks for any executor. A task's seed depends on the task alone, so workers change no result."""

import zlib
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, wait
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from elicitation.errors import InputError
from elicitation.fitting.one_thread import one_thread
from elicitation.fitting.standby import standby
from elicitation.fitting.workers import Cancelled as Cancelled
from elicitation.fitting.workers import WorkerPool
from elicitation.language import Message

SEED = 1
_PULSE_SECONDS = 0.5

Found = TypeVar("Found")


def random_stream(seed: int, *task: object) -> np.random.Generator:
    return np.random.default_rng([seed, *(zlib.crc32(str(part).encode()) for part in task)])


def process_pool(workers: int | None = None) -> Executor:
    """By default one worker a core."""
    return WorkerPool(workers)


def cluster(address: str) -> Executor:
    """Dask's workers, which must run this same release. A task whose worker dies is run again on another."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            Message("dask-missing", '--scheduler needs Dask. In the project\'s folder: pip install ".[cluster]"')
        ) from None
    try:
        return Client(address, timeout=10, set_as_default=False).get_executor(pure=False)
    except (OSError, ValueError):
        raise InputError(
            Message(
                "scheduler-silent",
                "No Dask scheduler answers at {address}. Start it, or check --scheduler.",
                address=address,
            )
        ) from None


def _do(task: Callable[[], Found]) -> Found:
    with one_thread():
        return task()


@dataclass(frozen=True)
class Runner:
    """Without an executor, tasks run here, one by one. `progress` gets the stage and the share of it that is done."""

    executor: Executor | None = None
    progress: Callable[[str, float], None] = lambda stage, done: None

    def run(self, stage: str, tasks: Sequence[Callable[[], Found]]) -> list[Found]:
        """The tasks' results, in their order. For an executor's sake, each task must be picklable."""
        if self.executor is None:
            results: list[Found] = []
            for task in tasks:
                self.progress(stage, len(results) / len(tasks))
                results.append(_do(task))
            return results
        futures = []
        try:
            for task in tasks:
                futures.append(self.executor.submit(_do, task))
            pending = set(futures)
            while pending:
                self.progress(stage, 1 - len(pending) / len(futures))
                pending = wait(pending, _PULSE_SECONDS, FIRST_COMPLETED).not_done
            return [future.result() for future in futures]
        finally:
            for future in futures:
                if not future.done():
                    future.cancel()


class _StandbyRunner(Runner):
    def run(self, stage: str, tasks: Sequence[Callable[[], Found]]) -> list[Found]:
        return standby.run([partial(_do, task) for task in tasks])


HERE = Runner()
# For work that a page waits for: on the server's cluster if it has one, and else here.
ON_STANDBY = _StandbyRunner()
