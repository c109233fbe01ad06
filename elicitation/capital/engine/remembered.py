"""Results that are kept by the value of their arguments, wherever they were computed."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial, update_wrapper
from threading import Lock
from typing import Any, Generic, TypeVar

from elicitation.errors import InputError
from elicitation.fitting.standby import standby

Computed = TypeVar("Computed")
Call = tuple[Hashable, ...]
RunTasks = Callable[[Sequence[Callable[[], Any]]], list[Any]]


class Remembered(Generic[Computed]):
    """As `lru_cache` is, and it can also have other processes fill it."""

    def __init__(self, function: Callable[..., Computed], most: int) -> None:
        self._name = function.__qualname__
        update_wrapper(self, function)
        self._function, self._most, self._lock = function, most, Lock()
        self._kept: OrderedDict[Call, Computed] = OrderedDict()

    def __call__(self, *call: Hashable) -> Computed:
        with self._lock, suppress(KeyError):
            self._kept.move_to_end(call)
            return self._kept[call]
        return self._keep(call, self._function(*call))

    def __reduce__(self) -> str:
        """A worker finds its own under the same name."""
        return self._name

    def _keep(self, call: Call, found: Computed) -> Computed:
        with self._lock:
            self._kept[call] = found
            if len(self._kept) > self._most:
                self._kept.popitem(last=False)
        return found

    def fetch(self, calls: Sequence[Call], each: int, run: RunTasks | None = None) -> None:
        """Have the missing ones computed, `each` to a task, by `run` or else by the server's cluster if it has one.

        One that is refused stays missing, so its refusal is raised where it is asked for.
        """
        if not (run or standby.ready):
            return
        with self._lock:
            missing = [call for call in dict.fromkeys(calls) if call not in self._kept]
        batches = [missing[start : start + each] for start in range(0, len(missing), each)]
        tasks = [partial(_each, self, batch) for batch in batches]
        for batch, results in zip(batches, (run or standby.run)(tasks), strict=True):
            for place, found in results.items():
                self._keep(batch[place], found)

    def shared(self, *call: Hashable) -> Computed:
        """For one long computation: by the server's cluster if it has one."""
        self.fetch([call], 1)
        return self(*call)

    def cache_clear(self) -> None:
        with self._lock:
            self._kept.clear()


def _each(function: Callable[..., Computed], calls: Sequence[Call]) -> dict[int, Computed]:
    found = {}
    for place, call in enumerate(calls):
        with suppress(InputError):
            found[place] = function(*call)
    return found


def remembered(most: int) -> Callable[[Callable[..., Computed]], Remembered[Computed]]:
    return lambda function: Remembered(function, most)
