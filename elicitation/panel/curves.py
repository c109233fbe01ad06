"""A range that an expert gives, by quantiles or by chips in bins, and the law fitted to it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from functools import lru_cache
from itertools import combinations
from typing import Any, NamedTuple, Self

import numpy as np
from scipy import special

from elicitation.distributions import Array, Lognormal, Severity, SeverityLaw
from elicitation.distributions.fittable import LEAST_RECORDED
from elicitation.distributions.gamma import Gamma
from elicitation.distributions.piecewise_lognormal import PiecewiseLognormal
from elicitation.distributions.registry import parse_severity, severity_table
from elicitation.distributions.weibull import Weibull
from elicitation.errors import InputError
from elicitation.language import Message, Phrase, joined
from elicitation.panel.cooke import LEVELS, require_rising
from elicitation.units import money, number, percent

QUARTILES = (0.25, 0.5, 0.75)
BINS, CHIPS = 6, 20
# A curve that misses a stated probability, or a stated amount, by more than this does not say what the expert said.
MISFIT, MISSED_TIMES = 0.05, 1.5
THROUGH_ALL = PiecewiseLognormal.name
# What a curve through all the chips leaves beyond each end, and in an empty bin.
_SLIVER = 0.001
# Each form of law, at some scale, from a spread that is roughly the standard deviation of its logarithm.
FORMS: dict[str, Callable[[float], SeverityLaw]] = {
    Lognormal.name: lambda spread: Lognormal(0, spread),
    Gamma.name: lambda spread: Gamma(spread**-2, 1),
    Weibull.name: lambda spread: Weibull(1.28 / spread, 1),
}
_SPREADS = (0.002, 5.0)


@dataclass(frozen=True)
class Range:
    """`values` are the quantiles at `levels` or, with `chips`, the edges of the bins."""

    values: tuple[float, ...]
    levels: tuple[float, ...] = LEVELS
    chips: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        require_rising(self.values, log=not self.chips)
        if not self.chips:
            if not 1 < len(self.values) == len(self.levels) or min(np.diff([0, *self.levels, 1])) <= 0:
                raise InputError(
                    Message(
                        "range-levels", "Give at least two figures, each with its own rising level between 0 and 1."
                    )
                )
        elif len(self.values) != len(self.chips) + 1 or min(self.values[0], *self.chips) < 0:
            raise InputError(
                Message("range-edges", "Give one more edge than there are bins, and neither edges nor chips below 0.")
            )
        elif np.count_nonzero(self.chips) < 3:
            raise InputError(
                Message(
                    "range-few-bins",
                    "Spread your chips over at least three bins. "
                    "If you are surer than that, bring the two ends closer.",
                )
            )

    @property
    def label(self) -> str:
        values = joined(map(number, self.values), " / ")
        if self.chips:
            return Phrase("chips {chips} between {edges}", chips=joined(map(str, self.chips), " / "), edges=values)
        return Phrase("{values} at {levels}", values=values, levels=joined((percent(x, 0) for x in self.levels), " / "))

    @property
    def points(self) -> tuple[Array, Array]:
        """Values above 0, and the probability at or below each."""
        values = np.array(self.values, float)
        levels = np.cumsum([0, *self.chips]) / sum(self.chips) if self.chips else np.array(self.levels)
        return values[values > 0], levels[values > 0]


def bin_edges(low: float, high: float) -> tuple[float, ...]:
    """Round edges, which are evenly spaced or, over a wide span, evenly spaced on a log scale."""
    require_rising((low, high), log=False)
    if low < 0:
        raise InputError(Message("range-below-zero", "The lowest figure cannot be below 0."))
    exact = (np.geomspace if 0 < 10 * low < high else np.linspace)(low, high, BINS + 1)[1:-1]
    for digits in range(2, 18):
        edges = (low, *(float(f"{x:.{digits}g}") for x in exact), high)
        if (np.abs(edges[1:-1] - exact) < 0.2 * np.diff(edges)[:-1]).all():
            return edges
    raise InputError(Message("range-ends-equal", "The two ends are all but equal. Move them apart."))


class Miss(NamedTuple):
    """A stated figure, its level, and what the curve has at that level."""

    stated: float
    level: float
    fitted: float

    @property
    def times(self) -> float:
        return max(self.stated / self.fitted, self.fitted / self.stated) if self.fitted else math.inf


@dataclass(frozen=True)
class Curve:
    """A range and its law. Above a threshold, the law is that of recorded losses."""

    stated: Range
    severity: Severity

    @property
    def misfit(self) -> float:
        values, levels = self.stated.points
        return float(np.abs(1 - self.severity.sf(values) - levels).max())

    @property
    def missed(self) -> Miss | None:
        """The figure that the curve misses worst, unless it follows all of them in both amount and probability."""
        values, levels = self.stated.points
        law, misfit = self.severity.law.recorded(self.severity.threshold), self.misfit
        # Chips place an amount only roughly, so an edge counts once it is missed by half a chip.
        least = 0.5 / sum(self.stated.chips) if self.stated.chips and misfit <= MISFIT else 0.0
        judged = (levels > 0) & (levels < 1) & (np.abs(1 - law.sf(values) - levels) >= least)
        misses = map(Miss, values[judged].tolist(), levels[judged].tolist(), law.isf(1 - levels[judged]).tolist())
        worst = max(misses, key=lambda one: one.times, default=None)
        return worst if worst and (worst.times > MISSED_TIMES or misfit > MISFIT) else None

    @property
    def warnings(self) -> list[str]:
        if (miss := self.missed) is None:
            return []
        return [
            Message(
                "range-figure-missed",
                "This curve misses your {stated}, and has {fitted} in its place. "
                "Take the curve through all your figures, or change one.",
                stated=number(miss.stated),
                fitted=number(float(f"{miss.fitted:.3g}")),
            )
        ]

    def fit_to_dict(self) -> dict[str, Any]:
        """The law and how well it fits, for a program to read. `to_dict` is what a study stores."""
        law = self.severity.law
        return {
            "law": law.name,
            "parameters": law.parameters,
            "mean": self.severity.mean,
            "misfit": self.misfit,
            "missed": self.missed and self.missed._asdict(),
            "warnings": self.warnings,
        }

    def to_dict(self) -> dict[str, Any]:
        return {name: list(value) for name, value in asdict(self.stated).items()} | {
            "law": severity_table(self.severity)
        }

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        stated = Range(tuple(stored["values"]), tuple(stored["levels"]), tuple(stored["chips"]))
        return cls(stated, parse_severity(stored["law"]))


@lru_cache(maxsize=256)
def fit_range(stated: Range, form: str = Lognormal.name, threshold: float = 0.0) -> Curve:
    """The smooth law of a given form that comes closest to an expert's range.

    It minimises the squared gaps between the stated probabilities and the law's distribution function, from a start
    through each two of the outer and the middle points. The form `THROUGH_ALL` passes through every point.
    """
    from scipy.optimize import least_squares  # slow to import, and capital alone does not need it

    if form not in (*FORMS, THROUGH_ALL):
        raise InputError(
            Message(
                "range-law-unknown",
                'A range cannot take the law "{law}". Choose among: {laws}.',
                law=form,
                laws=joined([*FORMS, THROUGH_ALL]),
            )
        )
    values, levels = stated.points
    inner = np.flatnonzero((levels > 0) & (levels < 1))
    if threshold and (values[inner[0]] <= threshold or stated.values[0] < threshold):
        raise InputError(
            Message(
                "range-below-threshold",
                "Only losses of {threshold} or more count here. Start your range above that.",
                threshold=money(threshold),
            )
        )

    if form == THROUGH_ALL:
        return Curve(stated, _through_all(stated, threshold).recorded(threshold))

    def law(at: Array) -> SeverityLaw:
        shape = FORMS[form](math.exp(at[1]))
        return shape.scaled(math.exp(at[0]) / shape.median)

    def misses(at: Array) -> Array:
        fitted = law(at)
        share = max(fitted.share_from(threshold), 1e-300)
        held = max(math.log(LEAST_RECORDED / share), 0)
        return np.append(1 - np.minimum(fitted.sf(values) / share, 1) - levels, held)

    logs, scores = np.log(values), special.ndtri(levels)
    bounds = ([logs[0] - 60, math.log(_SPREADS[0])], [logs[-1] + 10, math.log(_SPREADS[1])])
    starts = []
    for i, j in combinations(sorted({inner[0], inner[len(inner) // 2], inner[-1]}), 2):
        if scores[j] > scores[i]:
            spread = (logs[j] - logs[i]) / (scores[j] - scores[i])
            starts.append(np.clip([logs[i] - spread * scores[i], math.log(spread)], *bounds))
    best = min((least_squares(misses, start, bounds=bounds, gtol=1e-10) for start in starts), key=lambda x: x.cost)
    if not bounds[0][1] + 1e-3 < best.x[1] < bounds[1][1] - 1e-3:
        title = law(best.x).title
        raise InputError(
            _too_wide(title)
            if best.x[1] > 0
            else Message(
                "range-too-narrow", "For a {law} curve this range is too narrow: move the ends apart.", law=title
            )
        )
    return Curve(stated, law(best.x).recorded(threshold))


def _too_wide(law: str) -> str:
    return Message(
        "range-too-wide", "For a {law} curve this range is too wide: bring the low and the high figure closer.", law=law
    )


def _through_all(stated: Range, threshold: float) -> PiecewiseLognormal:
    values, levels = stated.points
    if stated.chips:
        used = np.flatnonzero(stated.chips)
        edges = np.array(stated.values[used[0] : used[-1] + 2], float)
        shares = np.maximum(np.divide(stated.chips[used[0] : used[-1] + 1], sum(stated.chips)), _SLIVER)
        reached = _SLIVER + (1 - 2 * _SLIVER) * np.cumsum([0, *shares]) / shares.sum()
        values, levels = edges[edges > threshold], reached[edges > threshold]
    law = PiecewiseLognormal(tuple(values.tolist()), tuple(levels.tolist()), threshold)
    if law.upper_sigma > _SPREADS[1]:
        raise InputError(_too_wide(law.title))
    return law
