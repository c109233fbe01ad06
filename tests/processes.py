"""The processes that a command or a server under test has started."""

import time
from contextlib import suppress

import psutil


def workers_of(pid):
    found = []
    for child in psutil.Process(pid).children():
        with suppress(psutil.Error):
            found += [child] * ("popen_loky" in " ".join(child.cmdline()))
    return found


def _runs(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def still_running(processes):
    """Those that do not end by themselves. They are then killed."""
    for _ in range(200):
        if not (left := list(filter(_runs, processes))):
            break
        time.sleep(0.1)
    for process in left:
        process.kill()
    return left
