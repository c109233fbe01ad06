"""A server's cluster, on hand for the work that a page waits for. No page depends on its being there."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, wait
from functools import partial
from typing import Any, TypeVar

from elicitation.errors import InputError
from elicitation.fitting.one_thread import one_thread

# A cluster that finishes nothing for so long is down, or busy with a long job. It is then left alone for a while.
_PATIENCE_SECONDS, _REST_SECONDS = 10.0, 60.0

Done = TypeVar("Done")


class Standby:
    def __init__(self) -> None:
        self.executor: Executor | None = None
        self._rests_until, self._local = 0.0, threading.local()

    @property
    def ready(self) -> bool:
        """Never inside one of its own tasks, which would wait for the workers that they occupy."""
        return bool(self.executor) and time.monotonic() >= self._rests_until and not hasattr(self._local, "inside")

    def run(self, tasks: Sequence[Callable[[], Done]]) -> list[Done]:
        """Their results, in order. Whatever the cluster has not done is done here."""
        found = self._remotely(tasks) if self.ready else {}
        return [found[place] if place in found else task() for place, task in enumerate(tasks)]

    def _remotely(self, tasks: Sequence[Callable[[], Done]]) -> dict[int, Done]:
        assert self.executor
        found, places = dict[int, Done](), {}
        try:
            for place, task in enumerate(tasks):
                places[self.executor.submit(partial(_as_task, task))] = place
            pending = set(places)
            while pending:
                done, pending = wait(pending, _PATIENCE_SECONDS, FIRST_COMPLETED)
                if not done:
                    raise TimeoutError
                # A task that is refused is run again here, where the refusal can name its risk.
                found |= {places[one]: one.result() for one in done if not isinstance(one.exception(), InputError)}
        except Exception as error:
            self._rests_until = time.monotonic() + _REST_SECONDS
            # untranslated: the server's log
            logging.getLogger(__name__).warning("The cluster failed (%s). Pages compute here.", type(error).__name__)
        finally:
            for future in places:
                future.cancel()
        return found


def _as_task(task: Callable[[], Any]) -> Any:
    standby._local.inside = True
    try:
        with one_thread():
            return task()
    finally:
        del standby._local.inside


# One process serves one site. `elicitation serve --scheduler` gives it its cluster.
standby = Standby()
