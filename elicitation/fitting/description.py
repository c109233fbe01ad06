"""What the recorded losses of a cell look like, before any law is fitted to them."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from scipy import special

from elicitation.distributions import Array
from elicitation.fitting.cell_fit import CellFit
from elicitation.losses.window import Window
from elicitation.taxonomy import CellKey

LEVELS = (0.5, 0.75, 0.95, 0.99)
FEWEST_YEARS = 3
_FEWEST_IN_TAIL, _HILL_POINTS = 5, 60


@dataclass(frozen=True)
class Statistics:
    """As Excel's AVERAGE, STDEV.S, QUARTILE.INC, SKEW and KURT give them. So the kurtosis is 0 for a normal law.

    A figure is None where there are too few values for it, or they are all equal.
    """

    count: int
    mean: float
    deviation: float | None
    minimum: float
    lower_quartile: float
    median: float
    upper_quartile: float
    maximum: float
    skewness: float | None
    kurtosis: float | None

    @classmethod
    def of(cls, values: np.ndarray) -> Self | None:
        if not (n := len(values)):
            return None
        mean, ends = float(values.mean()), np.quantile(values, [0, 0.25, 0.5, 0.75, 1]).tolist()
        deviation, skewness, kurtosis = (float(values.std(ddof=1)) if n > 1 else None), None, None
        if deviation and ends[0] < ends[-1] and n > 2:
            scores = (values - mean) / deviation
            skewness = n / (n - 1) / (n - 2) * float((scores**3).sum())
            if n > 3:
                kurtosis = (n * (n + 1) / (n - 1) * float((scores**4).sum()) - 3 * (n - 1) ** 2) / (n - 2) / (n - 3)
        return cls(n, mean, deviation, ends[0], ends[1], ends[2], ends[3], ends[4], skewness, kurtosis)


class HillEstimate(NamedTuple):
    """The tail index of the `largest` losses, which lie above `threshold`, with its 95% interval."""

    largest: int
    threshold: float
    tail_index: float
    low: float
    high: float


class YearQuantiles(NamedTuple):
    """A year's losses at `LEVELS`. A quantile is None where not even one loss would lie beyond it."""

    year: int
    losses: int
    quantiles: list[float | None]


def hill_estimates(amounts: Array) -> list[HillEstimate]:
    """For tails of up to half of the sorted losses: k over the sum of ln(x / the next loss below them) (Hill, 1975).

    Under a Pareto tail that sum is gamma of shape k, which gives the interval.
    """

    if len(amounts) < 2 * _FEWEST_IN_TAIL:
        return []
    logs = np.log(amounts[::-1])
    sizes = np.unique(np.geomspace(_FEWEST_IN_TAIL, len(logs) // 2, _HILL_POINTS).round().astype(int))
    sums = np.cumsum(logs)[sizes - 1] - sizes * logs[sizes]
    return [
        HillEstimate(k, float(amounts[-k - 1]), k / total, *(special.gammaincinv(k, [0.025, 0.975]) / total).tolist())
        for k, total in zip(sizes.tolist(), sums.tolist(), strict=True)
        if total > 1e-9
    ]


def quantiles_by_year(fit: CellFit) -> list[YearQuantiles]:
    if fit.losses.span is None:
        return []
    years, sizes, found = fit.losses.years, fit.losses.sizes, []
    for year in np.unique(years).tolist():
        own = sizes[years == year]
        values = [float(np.quantile(own, p)) if p == 0.5 or round(len(own) * (1 - p), 6) >= 1 else None for p in LEVELS]
        found.append(YearQuantiles(year, len(own), values))
    return found


@dataclass(frozen=True)
class Description:
    """`counts` are of the events in each complete period."""

    key: CellKey
    losses: Statistics | None
    counts: Statistics | None
    hill: list[HillEstimate]
    years: list[YearQuantiles]

    @classmethod
    def of(cls, fit: CellFit) -> Self:
        amounts = fit.sample.amounts
        return cls(
            fit.key, Statistics.of(amounts), Statistics.of(fit.counts), hill_estimates(amounts), quantiles_by_year(fit)
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "losses": self.losses and asdict(self.losses),
            "counts": self.counts and asdict(self.counts),
            "hill": [one._asdict() for one in self.hill],
            "years": [
                {"year": year, "losses": losses, "quantiles": dict(zip(map(str, LEVELS), values, strict=True))}
                for year, losses, values in self.years
            ],
        }


def observed_covariance(fits: Sequence[CellFit], window: Window | None) -> tuple[list[int], Array] | None:
    """The window's whole calendar years, and the covariance of the cells' totals in them. None for under three."""
    if window is None or not any(fit.yearly_totals for fit in fits):
        return None
    first, last = window.start, window.end
    years = list(
        range(first.year + ((first.month, first.day) > (1, 1)), last.year + ((last.month, last.day) == (12, 31)))
    )
    if len(years) < FEWEST_YEARS:
        return None
    return years, np.atleast_2d(np.cov([[fit.yearly_totals.get(year, 0.0) for year in years] for fit in fits]))
