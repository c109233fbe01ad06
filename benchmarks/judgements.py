"""Cooke's five pools and the refit of a range, each beside a plain SciPy baseline."""

import numpy as np
from scipy import optimize, stats

from benchmarks.timing import timed
from elicitation.panel.cooke import LEVELS, Assessments, Item, score
from elicitation.panel.curves import FORMS, Range, fit_range


def one_pool_by_root_finding(quantiles: np.ndarray) -> None:
    def gap(x: float, own: np.ndarray, level: float) -> float:
        return np.mean([np.interp(x, [-20, *one, 20], [0, *LEVELS, 1]) for one in own]) - level

    for own in quantiles.transpose(1, 0, 2):
        for level in LEVELS:
            optimize.brentq(gap, -20, 20, (own, level))


def main() -> None:
    rng = np.random.default_rng(1)
    quantiles = rng.normal(size=(50, 50, 1)) + rng.uniform(0.5, 3, (50, 1, 1)) * [-1, 0, 1]
    items = tuple(Item(f"Q{i}", False, rng.normal()) for i in range(50))
    given = Assessments(tuple(f"E{i}" for i in range(50)), items, quantiles)
    ours, baseline = timed(lambda: score(given))[0], timed(lambda: one_pool_by_root_finding(quantiles))[0]
    print(f"Five pools, 50 experts, 50 questions: {1e3 * ours:.0f} ms; one pool by brentq: {1e3 * baseline:.0f} ms")

    stated = Range((9e3, 60e3, 900e3))
    slowest = max(timed(lambda form=form: fit_range.__wrapped__(stated, form))[0] for form in FORMS)

    def misses(at: np.ndarray) -> float:
        return ((stats.lognorm.cdf(stated.values, at[1], 0, np.exp(at[0])) - LEVELS) ** 2).sum()

    baseline = timed(lambda: optimize.minimize(misses, [11, 1], method="Nelder-Mead"))[0]
    print(f"A range, in its slowest form: {1e3 * slowest:.1f} ms; a lognormal by minimize: {1e3 * baseline:.1f} ms")


if __name__ == "__main__":
    main()
