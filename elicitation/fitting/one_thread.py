"""Linear algebra on one thread. BLAS rounds differently on two, and an optimiser carries that into the sixth digit."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController

# The limit is the whole process's, so the first to enter sets it and the last to leave lifts it.
_lock, _limit, _inside = threading.Lock(), ExitStack(), 0


@cache
def _libraries() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401 - SciPy has a BLAS of its own, which is found only once it is loaded

    return ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    global _inside
    with _lock:
        if not _inside:
            _limit.enter_context(_libraries().limit(limits=1, user_api="blas"))
        _inside += 1
    try:
        yield
    finally:
        with _lock:
            _inside -= 1
            if not _inside:
                _limit.close()
