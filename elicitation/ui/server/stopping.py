"""However the server is told to stop, it closes its database and ends its workers."""

import itertools
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from elicitation.fitting.workers import STOP_SIGNALS, stop_workers
from elicitation.ui.server.site import site

# Uvicorn would wait for ever for a stalled upload, and Python for a page that is still computing.
_GRACE_SECONDS = 4
_closing = threading.Lock()


@contextmanager
def closing_at_the_end() -> Iterator[None]:
    """For the server's lifespan. Uvicorn is listening for signals by then, though not for SIGHUP."""
    if threading.current_thread() is threading.main_thread():
        _listen()
    try:
        yield
    finally:
        _close()


def _close() -> None:
    with _closing:
        stop_workers()
        site.database.close()


def _listen() -> None:
    uvicorn = signal.getsignal(signal.SIGTERM)
    if not callable(uvicorn):
        return
    asked, hurry, count = threading.Event(), threading.Event(), itertools.count()

    def stop(number: int, frame: FrameType | None) -> None:
        if next(count) == 0:
            asked.set()
            uvicorn(signal.SIGINT if number == signal.SIGINT else signal.SIGTERM, frame)
        elif number == signal.SIGINT:  # at a second Ctrl+C, Uvicorn would skip the end of the lifespan
            hurry.set()

    def insist() -> None:
        asked.wait()
        hurry.wait(_GRACE_SECONDS)
        try:
            _close()
        finally:
            os._exit(0)

    threading.Thread(target=insist, daemon=True).start()
    for number in STOP_SIGNALS:
        if signal.getsignal(number) is not signal.SIG_IGN:  # as SIGHUP is under nohup
            signal.signal(number, stop)
