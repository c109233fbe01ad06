"""Worker processes that can be stopped at once, and that never outlive the process that started them."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any
from weakref import WeakKeyDictionary

# A terminal or a service manager sends these to the workers too. It is for their parent to answer them.
STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_IDLE_SECONDS = 30
_NO_IDLE_THREADS = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

# loky keeps a pool for each thread that asks. Each has an event here, which is set when it is stopped.
_pools: WeakKeyDictionary[Any, threading.Event] = WeakKeyDictionary()
_lock = threading.Lock()


class Cancelled(Exception):
    """The work is no longer wanted. A `Runner`'s `progress` may raise this, and so do tasks whose pool was stopped."""


class WorkerPool(Executor):
    """loky's processes, which unlike the standard library's never run the main script again.

    Tasks wait here, and go to loky a few at a time: it fails if it is stopped while it holds a cancelled one.
    """

    def __init__(self, workers: int | None) -> None:
        import loky

        workers = workers or loky.cpu_count()
        with _lock, _signals_held():
            self._processes = loky.get_reusable_executor(
                workers, timeout=_IDLE_SECONDS, env=_NO_IDLE_THREADS, initializer=_serve, initargs=(os.getpid(),)
            )
            self._stopped = _pools.setdefault(self._processes, threading.Event())
        self._feeders = ThreadPoolExecutor(2 * workers)

    def submit(self, task: Callable[..., Any], /, *arguments: Any, **more: Any) -> Future[Any]:
        try:
            return self._feeders.submit(self._feed, task, *arguments, **more)
        except RuntimeError:
            if self._stopped.is_set():  # and Python is exiting
                raise Cancelled from None
            raise

    def _feed(self, task: Callable[..., Any], /, *arguments: Any, **more: Any) -> Any:
        try:
            with _lock, _signals_held():
                future = self._processes.submit(task, *arguments, **more)
            return future.result()
        except Exception:
            if self._stopped.is_set():
                raise Cancelled from None
            raise


def stop_workers() -> None:
    """End every worker, in the middle of its task if need be."""
    with _lock:
        for processes, stopped in list(_pools.items()):
            stopped.set()
            processes.shutdown(kill_workers=True)
        if _pools:
            # These free loky's semaphores as they end. If Python exits in the middle of that, loky warns of a leak.
            for thread in threading.enumerate():
                if thread.name == "QueueFeederThread":
                    thread.join(0.5)
        _pools.clear()


@contextmanager
def _signals_held() -> Iterator[None]:
    """A process that is started inside inherits this, and so prints no traceback if Ctrl+C comes while it loads."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    before = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        resource_tracker.ensure_running()  # started later, by loky, it would let the signals through again
        signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(parent: int) -> None:
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """For a parent that is killed outright."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(1)
    os._exit(1)
