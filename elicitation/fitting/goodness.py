"""Four tests of a severity law, whose p-values allow for the fit."""

import math
from contextlib import suppress
from functools import lru_cache

import numpy as np

from elicitation.distributions import Array, Fittable, SeverityLaw, TwoPart
from elicitation.errors import InputError
from elicitation.fitting.estimators import estimate
from elicitation.fitting.fit import SIGNIFICANCE, FitMethod, FitTest
from elicitation.fitting.runner import SEED, random_stream
from elicitation.fitting.sample import Sample
from elicitation.fitting.two_part import fit_two_part
from elicitation.language import Phrase, Plural

TESTS = {
    "ks": Phrase("Kolmogorov–Smirnov"),
    "cvm": Phrase("Cramér–von Mises"),
    "ad": Phrase("Anderson–Darling"),
    "ad_up": Phrase("Anderson–Darling, upper tail"),
}
BOOTSTRAP = 199
_PER_TASK = 25
# The statistics' laws have settled long before this size, so a larger history is not copied in full.
LARGEST_RESAMPLE = 25_000
_UNFITTED_LOSSES = 100
_WATCHED = ("ad_up", "ks")
# A law that does better than this many unfitted samples is not refitted. For a plain law, refits would pass it too. The
# two-part law's are slow, so a near miss of its own is left to the Fit page.
_WORTH_REFITTING = {False: 120, True: 20}


def statistics(law: SeverityLaw, sample: Sample) -> Array:
    """The statistics of `TESTS`, in that order, on the law of recorded losses. Kolmogorov–Smirnov's is √n·D."""
    return _statistics(np.clip(_tested_chances(law, sample), 1e-100, 1))


def _tested_chances(law: SeverityLaw, sample: Sample) -> Array:
    """P(X > x) at each loss that is tested. A two-part law's body is the losses themselves, so only its tail is."""
    if isinstance(law, TwoPart):
        return law.sf(sample.amounts[sample.amounts > law.split]) / law.tail_share
    return law.recorded(sample.threshold).sf(np.maximum(sample.amounts, 1e-300))


def _statistics(above: Array) -> Array:
    n, below = len(above), 1 - above
    odd = np.arange(1, 2 * n, 2)
    distance = below - odd / (2 * n)
    # A loss exactly at the threshold has u = 0, and is given half of one loss's share instead.
    log_below, log_above = np.log(np.where(below > 1e-13, below, 1 / (2 * n))), np.log(above)
    return np.array(
        [
            math.sqrt(n) * (np.abs(distance).max() + 1 / (2 * n)),
            1 / (12 * n) + (distance * distance).sum(),
            -n - (odd * (log_below + log_above[::-1])).sum() / n,
            2 * log_above.sum() + (odd[::-1] / above).sum() / n,
        ]
    )


def batches(bootstrap: int) -> list[range]:
    return [range(start, min(start + _PER_TASK, bootstrap)) for start in range(0, bootstrap, _PER_TASK)]


def refits(
    law: Fittable | TwoPart, losses: int, threshold: float, method: FitMethod, seed: int, batch: range
) -> list[Array]:
    """The statistics of samples of the law, each refitted. A sample that cannot be refitted gives none."""
    rng, unit = random_stream(seed, law.name, batch.start), float(law.recorded(threshold).isf(0.5))
    law, threshold = law.scaled(1 / unit), threshold / unit
    recorded, found = law.recorded(threshold), []
    for _ in batch:
        sample = Sample(np.sort(recorded.sample(rng, min(losses, LARGEST_RESAMPLE))), threshold)
        with suppress(InputError, ArithmeticError, ValueError), np.errstate(all="ignore"):
            if isinstance(law, TwoPart):
                found.append(statistics(fit_two_part(sample, rough=True), sample))
            else:
                found.append(statistics(estimate(type(law), sample, method, near=law), sample))
    return [row for row in found if np.isfinite(row).all()]


def with_p_values(tests: dict[str, FitTest], simulated: list[Array], wanted: int) -> dict[str, FitTest]:
    """Give each test its p-value, from the statistics of B simulated samples that were refitted.

    p = (1 + those at least as large)/(1 + B) (Davison and Hinkley, 1997). There is none if over a tenth of the `wanted`
    samples could not be refitted.
    """
    if len(simulated) < 0.9 * wanted:
        note = Plural(
            "too-few-refits",
            "no p-value, as only {refitted} of {count} simulated sample could be refitted",
            "no p-value, as only {refitted} of {count} simulated samples could be refitted",
            count=wanted,
            refitted=len(simulated),
        )
        return {name: FitTest(test.statistic, None, note) for name, test in tests.items()}
    return {
        name: FitTest(test.statistic, (1 + int((column >= test.statistic).sum())) / (1 + len(column)))
        for (name, test), column in zip(tests.items(), np.array(simulated).T, strict=True)
    }


def failed_test(law: SeverityLaw, sample: Sample, method: FitMethod, refit: bool) -> tuple[str, float] | None:
    """The test that rejects a law, with its p-value: that of the upper tail, or else Kolmogorov–Smirnov's.

    With `refit` it is the p-value that `fit` gives, and the bootstrap stops once it can no longer reject. Otherwise
    the law is tested as if it had not been fitted, which is quicker and rejects less.
    """
    if (unfitted := _unfitted_test(law, sample)) is None:
        return None
    watched = [list(TESTS).index(name) for name in _WATCHED]
    found, beyond = (values[watched] for values in unfitted)
    if refit and isinstance(law, Fittable | TwoPart) and beyond.min() < _WORTH_REFITTING[isinstance(law, TwoPart)]:
        beyond = np.zeros(len(watched), int)
        for batch in batches(BOOTSTRAP):
            rows = refits(law, len(sample), sample.threshold, method, SEED, batch)
            beyond += (np.reshape(rows, (-1, len(TESTS)))[:, watched] >= found).sum(axis=0) + len(batch) - len(rows)
            if (1 + beyond.min()) / (1 + BOOTSTRAP) > SIGNIFICANCE:
                return None
    p_values = ((1 + beyond) / (1 + BOOTSTRAP)).tolist()
    return next(((name, p) for name, p in zip(_WATCHED, p_values, strict=True) if p <= SIGNIFICANCE), None)


def clear_pass(law: TwoPart, sample: Sample) -> dict[str, FitTest] | None:
    """The tests of a two-part law without refits, if it passes them all by far. Their p-values are on the high side."""
    unfitted = _unfitted_test(law, sample)
    if unfitted is None or unfitted[1].min() < _WORTH_REFITTING[True]:
        return None
    return {
        name: FitTest(found, (1 + beyond) / (1 + BOOTSTRAP))
        for name, found, beyond in zip(TESTS, *(values.tolist() for values in unfitted), strict=True)
    }


def _unfitted_test(law: SeverityLaw, sample: Sample) -> tuple[Array, Array] | None:
    """Each statistic, and how many samples of a law that was not fitted to them do as badly. None if none is tested."""
    with np.errstate(all="ignore"):
        chances = np.clip(_tested_chances(law, sample), 1e-100, 1)
    if not len(chances):
        return None
    found = _statistics(chances)
    return found, (_unfitted(min(len(chances), _UNFITTED_LOSSES)) >= found).sum(axis=0)


@lru_cache
def _unfitted(losses: int) -> Array:
    """The statistics of samples from a law that was not fitted to them. They are the same for every law."""
    chances = 1 - np.sort(random_stream(SEED, losses).random((BOOTSTRAP, losses)))
    return np.array([_statistics(row) for row in chances])
