"""SIGTERM and SIGHUP end a command as Ctrl+C does: it closes its database, and leaves no worker and no half a file."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from elicitation.fitting.workers import STOP_SIGNALS, stop_workers

_TIDYING_SECONDS = 3


@contextmanager
def stopping_cleanly() -> Iterator[None]:
    """A command that is cut short exits with 128 and the signal's number, as a shell expects."""
    received: list[int] = []
    tidying_until = 0.0

    def interrupt(number: int, _: object) -> None:
        nonlocal tidying_until
        if time.monotonic() > tidying_until:  # a closing terminal sends two, and people press twice
            tidying_until = time.monotonic() + _TIDYING_SECONDS
            received.append(number)
            raise KeyboardInterrupt

    # One that is ignored, as under nohup, stays so.
    wanted = [number for number in STOP_SIGNALS if signal.getsignal(number) not in (signal.SIG_IGN, None)]
    in_main = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, interrupt) for number in wanted if in_main}
    try:
        yield
    except BaseException as end:
        # A library may have turned the interruption into an error of its own. `serve` ends well this way.
        if received and not (isinstance(end, SystemExit) and not end.code):
            sys.exit(128 + received[0])
        raise
    finally:
        stop_workers()
        for number, handler in before.items():
            if not received:
                signal.signal(number, handler)
