"""Median times, and the peak memory of a fresh process."""

import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any


def timed(action: Callable[[], Any], runs: int = 5) -> tuple[float, Any]:
    """The median of the runs after one to warm up, and the last result. With no runs, the first one counts."""
    seconds = []
    for _ in range(runs + 1):
        start = time.perf_counter()
        result = action()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds[1:] or seconds), result


def forget() -> None:
    """Empty every cache of the engine and of the fits."""
    for name, module in list(sys.modules.items()):
        if name.startswith(("elicitation.capital", "elicitation.distributions", "elicitation.fitting.two_part")):
            for value in list(vars(module).values()):
                if hasattr(value, "cache_clear") and not isinstance(value, type):
                    value.cache_clear()


def _with_peak(action: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    result = action(*arguments)
    return result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def in_fresh_process(action: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """The result, and the process's peak memory in MB. Call it before this process has grown."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, action, *arguments).result()
