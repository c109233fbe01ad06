"""Random values of a law, asked for as SciPy's `rvs` is."""

from collections.abc import Callable
from typing import Any

import numpy as np

Size = int | tuple[int, ...] | None
RandomState = int | np.random.Generator | np.random.RandomState | None


def variates(sample: Callable[[np.random.Generator, int], np.ndarray], size: Size, state: RandomState) -> Any:
    shape = () if size is None else size
    return sample(np.random.default_rng(state), int(np.prod(shape))).reshape(shape)[()]
