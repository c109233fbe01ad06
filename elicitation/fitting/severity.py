"""Severity laws by maximum likelihood, and tests whose p-values allow for the fit."""

import math

import numpy as np

from elicitation.distributions import FITTABLE, Array, Fittable
from elicitation.errors import InputError
from elicitation.fitting.fit import Fit, FitTest
from elicitation.units import counted

TESTS = {
    "ks": "Kolmogorov–Smirnov",
    "cvm": "Cramér–von Mises",
    "ad": "Anderson–Darling",
    "ad_up": "Anderson–Darling, upper tail",
}
FEWEST_LOSSES = 5
BOOTSTRAP = 199
SEED = 1
# The statistics' laws have settled long before this size, so a larger history is not copied in full.
_LARGEST_RESAMPLE = 25_000


def why_too_thin(amounts: Array) -> str | None:
    if len(amounts) < FEWEST_LOSSES:
        return f"it has {counted(len(amounts), 'loss', 'losses')} in the window, and a fit needs {FEWEST_LOSSES}"
    if amounts.max() < amounts.min() * (1 + 1e-9):
        return "all its losses are equal"
    return None


def fit_severity(law: str, amounts: Array, bootstrap: int = 0, seed: int = SEED) -> Fit[Fittable]:
    """With B = `bootstrap` samples of the fitted law, each refitted: p = (1 + those at least as large)/(1 + B)."""
    if reason := why_too_thin(amounts):
        raise InputError(f"The cell is too thin to fit: {reason}.")
    fitted = FITTABLE[law].fit(amounts)
    observed = statistics(fitted, amounts)
    rng = np.random.default_rng(seed)
    as_large = np.zeros(len(TESTS))
    for _ in range(bootstrap):
        sample = fitted.sample(rng, min(len(amounts), _LARGEST_RESAMPLE))
        as_large += statistics(fitted.fit(sample), sample) >= observed
    tests = {
        name: FitTest(float(statistic), float((1 + count) / (1 + bootstrap)) if bootstrap else None)
        for name, statistic, count in zip(TESTS, observed, as_large, strict=True)
    }
    return Fit(fitted, float(fitted.logpdf(amounts).sum()), len(amounts), tests)


def statistics(law: Fittable, amounts: Array) -> Array:
    """The statistics of `TESTS`, in that order. Kolmogorov–Smirnov's is √n·D."""
    n = len(amounts)
    above = np.clip(law.sf(np.sort(amounts)), 1e-100, 1 - 1e-16)
    below = 1 - above
    odd = np.arange(1, 2 * n, 2)
    distance = below - odd / (2 * n)
    log_above = np.log(above)
    return np.array(
        [
            math.sqrt(n) * (np.abs(distance).max() + 1 / (2 * n)),
            1 / (12 * n) + distance @ distance,
            -n - odd @ (np.log(below) + log_above[::-1]) / n,
            2 * log_above.sum() + (odd[::-1] / above).sum() / n,
        ]
    )


def quantile_pairs(law: Fittable, amounts: Array, most: int = 400) -> tuple[Array, Array]:
    """Fitted against observed quantiles, for a Q–Q plot. Thinning keeps all the largest losses."""
    n = len(amounts)
    ranks = np.arange(n)
    if n > most:
        ranks = np.unique(np.concatenate([np.linspace(0, n - 1, most // 2).astype(int), ranks[-most // 2 :]]))
    return law.isf((n - ranks - 0.5) / n), np.sort(amounts)[ranks]
