"""How near capital from a small sample comes to the truth, for the two-part law and for the lognormal.

A population is a large set of real losses or a known law, so its 99.9% VaR is known. Each trial fits a sample of it.
Give a folder of public data, as docs/signing.md lists it, to add the real sets.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.model.cells import Cell, Model, Observed
from elicitation.distributions import Poisson
from elicitation.fitting.recipe import Recipe
from elicitation.fitting.runner import Runner, process_pool
from elicitation.fitting.sample import Sample
from elicitation.fitting.severity import fit_severity
from elicitation.taxonomy import CellKey

TRIALS, SEED, LAWS = 50, 2026, ("two-part", "lognormal")
# Each is a mixture of SciPy's laws, by weight. None was looked at when the two-part law was designed.
KNOWN: list[list[tuple[float, Any]]] = [
    [(1, stats.lognorm(1.0))],
    [(1, stats.lognorm(2.0))],
    [(1, stats.lomax(1.8))],
    [(1, stats.weibull_min(0.5))],
    [(1, stats.fisk(1.5))],
    [(1, stats.invgamma(2.0))],
    [(0.7, stats.gamma(0.8)), (0.3, stats.lognorm(1.8, scale=3))],
    [(0.95, stats.lognorm(1.2)), (0.05, stats.lomax(1.6, scale=20))],
]
# The file, its column, and its collection threshold.
REAL = [
    ("pipeline-accidents.csv", "All Costs", 0),
    ("danish.csv", "x", 0),
    ("ausautoBI8999.csv", "AggClaim", 0),
    ("amounts/norwegian-fires.csv", "amount", 500),
    ("amounts/french-motor.csv", "amount", 0),
    ("amounts/belgian-fires.csv", "amount", 0),
    ("amounts/us-motor.csv", "amount", 0),
    ("amounts/chicago-settlements.csv", "amount", 0),
]


@dataclass(frozen=True)
class Case:
    """Samples of one size from one population. The rate is known, so that only the law of sizes is on trial."""

    kind: str
    samples: list[Sample]
    rate: float
    truth: float


def true_var(cdf: Callable[[np.ndarray], np.ndarray], rate: float, start: float, points: int = 2**19) -> float:
    """By a plain FFT on rounded losses, which shares nothing with the engine."""
    damping, span = np.exp(-20 * np.arange(points) / points), start
    while True:
        masses = np.diff(cdf((np.arange(points) + 0.5) * span / points), prepend=0)
        total = np.fft.irfft(np.exp(rate * (np.fft.rfft(masses * damping) - 1))) / damping
        if (reached := np.cumsum(total[: points // 2]))[-1] > 0.999:
            return float(np.argmax(reached >= 0.999) * span / points)
        span *= 2


def known_cases(rng: np.random.Generator) -> list[Case]:
    """Ten years of losses, so the VaR lies far beyond the sample."""
    cases = []
    for parts in KNOWN:
        for size in (100, 500):
            counts = rng.multinomial(size, [weight for weight, _ in parts], TRIALS)
            drawn = [[law.rvs(n, random_state=rng) for (_, law), n in zip(parts, row, strict=True)] for row in counts]
            truth = true_var(lambda x, parts=parts: sum(weight * law.cdf(x) for weight, law in parts), size / 10, 100)
            cases.append(Case("known laws", [Sample.of(np.concatenate(one)) for one in drawn], size / 10, truth))
    return cases


def real_cases(folder: Path, rng: np.random.Generator) -> list[Case]:
    """A set cannot speak beyond its largest losses, so its rate is low enough for the VaR to lie among them."""
    cases = []
    for name, column, threshold in REAL:
        amounts = pd.read_csv(folder / name, encoding="utf-8-sig")[column].to_numpy(float)
        amounts = np.sort(amounts[amounts > 0])
        rate = min(2.0, len(amounts) / 6_000)
        truth = true_var(lambda x, amounts=amounts: np.searchsorted(amounts, x) / len(amounts), rate, amounts[-6])
        for size in (50, 200, 700):
            samples = [Sample.of(rng.choice(amounts, size), threshold) for _ in range(TRIALS)]
            cases.append(Case("real losses", samples, rate, truth))
    return cases


def trials(case: Case, law: str) -> np.ndarray:
    """For each sample: the VaR and the ends of its interval, over the truth."""
    cells = tuple(
        Cell(
            CellKey(str(place)),
            Poisson(case.rate),
            fit_severity(law, sample).law,
            observed=Observed(10, len(sample)),
            threshold=sample.threshold,
            recipe=Recipe(Poisson(case.rate), law, sample.threshold),
        )
        for place, sample in enumerate(case.samples)
    )
    found = compute_capital(Model(cells), interval=True).historical.cells
    return np.array([(cell.var, *cell.interval[:2]) for cell in found if cell.interval]) / case.truth


def main() -> None:
    rng = np.random.default_rng(SEED)
    cases = known_cases(rng) + (real_cases(Path(sys.argv[1]), rng) if sys.argv[1:] else [])
    for kind in dict.fromkeys(case.kind for case in cases):
        for law in LAWS:
            tasks = [partial(trials, case, law) for case in cases if case.kind == kind]
            var, low, high = np.concatenate(Runner(process_pool()).run("", tasks)).T
            print(
                f"{kind}, {law}, {len(var):,} trials: {np.mean(abs(np.log2(var)) < 1):.0%} within a factor of 2, "
                f"typically off by {np.exp(abs(np.log(var)).mean()):.2f}; the interval holds the truth in "
                f"{np.mean((low <= 1) & (high >= 1)):.0%}, lies below it in {np.mean(high < 1):.0%}, "
                f"and spans {np.median(high / low):.1f} times"
            )


if __name__ == "__main__":
    main()
