"""The second moment of any severity, from its quantiles."""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from elicitation.distributions.severity import Severity

_SCORES = np.linspace(-8, 20, 5_601)
_TAILS = special.ndtr(-_SCORES)


@lru_cache(maxsize=2_000)
def mean_square(severity: Severity) -> float:
    """E[X²] = ∫ Q(z)²·φ(z) dz, with Q the quantile at a normal score. It is good to about 1e-5.

    Beyond the last score the tail is taken as a Pareto's, of the index that it has there. With an index of 2 or less
    the result is infinite. So it is for a tail that is still no Pareto's there and holds a hundredth of the result:
    such a moment rests on losses of 1 in 10⁸⁸.
    """
    if math.isinf(severity.mean):
        return math.inf
    with np.errstate(all="ignore"):
        amounts = severity.isf(_TAILS)
        inside = float(np.trapezoid((amounts * np.exp(-(_SCORES**2) / 4)) ** 2, _SCORES)) / math.sqrt(2 * math.pi)
        # 2 over the index, a little before the end and at it.
        before, weight = (-2 * np.diff(np.log(amounts[-201::100])) / np.diff(np.log(_TAILS[-201::100]))).tolist()
        beyond = float(_TAILS[-1] * amounts[-1] ** 2) / (1 - weight) if weight < 1 - 1e-6 else math.inf
    unsettled = not math.isclose(before, weight, rel_tol=1e-6) and beyond > inside / 100
    return 0.0 if not inside else math.inf if unsettled else inside + beyond
