"""Cooke's classical model: experts scored on questions whose answers are known, and their answers pooled."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal, Self

import numpy as np
from scipy import special

from elicitation.distributions import Array
from elicitation.errors import InputError
from elicitation.language import Message, Phrase, Plural
from elicitation.units import number

LEVELS = (0.05, 0.5, 0.95)
OVERSHOOT = 0.1
# Fewer questions than this cannot tell a good judge from a lucky one.
ENOUGH_QUESTIONS = 8

PoolName = Literal["equal", "global", "global_optimised", "item", "item_optimised"]
POOLS: dict[PoolName, str] = {
    "equal": Phrase("Equal weights"),
    "global": Phrase("Global weights"),
    "global_optimised": Phrase("Global weights, optimised"),
    "item": Phrase("Item weights"),
    "item_optimised": Phrase("Item weights, optimised"),
}


@dataclass(frozen=True)
class Item:
    """A question. Without a `truth` it is pooled, but scores nobody."""

    name: str
    log: bool
    truth: float | None
    text: str = ""

    def __post_init__(self) -> None:
        if self.truth is not None and not abs(self.truth) < 1e100:
            raise InputError(Message("truth-not-number", "The true value must be a number."))
        if self.log and self.truth is not None and self.truth <= 0:
            raise InputError(
                Message(
                    "truth-not-positive",
                    "On a log scale the true value must be above 0. Put the question on a plain scale.",
                )
            )


def require_rising(values: Sequence[float], log: bool) -> None:
    """Refuse figures that cannot be the quantiles of one answer."""
    if not all(abs(value) < 1e100 for value in values):
        raise InputError(Message("figure-not-number", "Each figure must be a number."))
    for low, high in pairwise(values):
        if high == low:
            raise InputError(
                Message(
                    "figures-equal",
                    "The figures must rise from the low one to the high one. Two of them are {figure}: correct one.",
                    figure=number(low),
                )
            )
        if high < low:
            raise InputError(
                Message(
                    "figures-falling",
                    "The figures must rise from the low one to the high one. "
                    "{first} comes before {second}: correct one.",
                    first=number(low),
                    second=number(high),
                )
            )
    if log and values[0] <= 0:
        raise InputError(
            Message(
                "figure-not-positive",
                "This figure is on a log scale, so it cannot be 0 or less. Give a small number above 0.",
            )
        )


@dataclass(frozen=True, eq=False)
class Assessments:
    """`quantiles` go by expert, item and level. An item that an expert left out holds NaN."""

    experts: tuple[str, ...]
    items: tuple[Item, ...]
    quantiles: Array
    levels: tuple[float, ...] = LEVELS

    @property
    def answered(self) -> np.ndarray:
        return ~np.isnan(self.quantiles[..., 0])

    @property
    def known(self) -> np.ndarray:
        return np.array([item.truth is not None for item in self.items], bool)

    def subset(self, experts: np.ndarray, items: np.ndarray) -> Self:
        """By two masks."""
        return replace(
            self,
            experts=tuple(name for name, kept in zip(self.experts, experts, strict=True) if kept),
            items=tuple(item for item, kept in zip(self.items, items, strict=True) if kept),
            quantiles=self.quantiles[experts][:, items],
        )


@dataclass(frozen=True)
class Score:
    """`bins` counts the true values below the lowest quantile, between each two, and above the highest."""

    calibration: float
    information: float
    bins: tuple[int, ...]

    @property
    def combined(self) -> float:
        return self.calibration * self.information

    @property
    def answered(self) -> int:
        return sum(self.bins)

    @property
    def held(self) -> int:
        """How many true values lay between the lowest quantile and the highest."""
        return sum(self.bins[1:-1])

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"answered": self.answered}


@dataclass(frozen=True, eq=False)
class Pool:
    """`weights` are the experts', averaged over the items. `quantiles` go by item and level."""

    score: Score
    cutoff: float
    weights: Array
    quantiles: Array


@dataclass(frozen=True, eq=False)
class Scores:
    """`assessments` are those that could be scored, and `experts` are in their order."""

    assessments: Assessments
    experts: list[Score]
    pools: dict[PoolName, Pool]
    warnings: list[str]
    anyone_qualifies: bool = True

    @property
    def best_pool(self) -> PoolName | None:
        """The pool that scores highest, or None if it does not beat equal weights by more than a tenth."""
        name = max(self.pools, key=lambda name: self.pools[name].score.combined)
        return None if self.pools[name].score.combined <= 1.1 * self.pools["equal"].score.combined else name

    def to_dict(self) -> dict[str, Any]:
        def pooled(i: int) -> dict[str, list[float] | None]:
            rows = {name: pool.quantiles[i] for name, pool in self.pools.items()}
            return {name: None if np.isnan(row).any() else row.tolist() for name, row in rows.items()}

        given = self.assessments
        return {
            "levels": given.levels,
            "experts": [
                {"name": name, **one.to_dict(), "weights": {key: pool.weights[i] for key, pool in self.pools.items()}}
                for i, (name, one) in enumerate(zip(given.experts, self.experts, strict=True))
            ],
            "pools": {name: pool.score.to_dict() | {"cutoff": pool.cutoff} for name, pool in self.pools.items()},
            "questions": [
                {"name": item.name, "true_value": item.truth, "pools": pooled(i)} for i, item in enumerate(given.items)
            ],
            "warnings": self.warnings,
        }


class _Scale:
    """Every item on a scale from 0 to 1: the span of its answers and its true value, widened on each side."""

    def __init__(self, given: Assessments) -> None:
        self.levels, self.chances = np.array(given.levels), np.diff([0, *given.levels, 1])
        self.known, self.log = given.known, np.array([item.log for item in given.items])[:, None]
        self.fewest = int((given.answered & self.known).sum(axis=1).min())
        truths = np.array([[np.nan if item.truth is None else item.truth] for item in given.items])
        values, truths = (np.where(self.log, np.log(np.where(self.log, x, 1)), x) for x in (given.quantiles, truths))
        low = np.fmin(np.nanmin(values, axis=(0, 2))[:, None], truths)
        span = np.fmax(np.nanmax(values, axis=(0, 2))[:, None], truths) - low
        self.start, self.width = low - OVERSHOOT * span, (1 + 2 * OVERSHOOT) * span
        self.answers, self.truths = (values - self.start) / self.width, (truths - self.start) / self.width

    def in_own_units(self, quantiles: Array) -> Array:
        values = self.start + quantiles * self.width
        return np.where(self.log, np.exp(np.where(self.log, values, 0)), values)

    def information(self, quantiles: Array) -> Array:
        """Σ p·ln(p/Δx), for each item; ln(U − L) is 0 on this scale."""
        gaps = np.maximum(np.diff(quantiles, axis=-1, prepend=0, append=1), 1e-300)
        return (self.chances * np.log(self.chances / gaps)).sum(axis=-1)

    def scores(self, quantiles: Array) -> list[Score]:
        """For each row of experts or pools. A true value equal to a quantile goes to the lower bin."""
        counted = self.known & ~np.isnan(quantiles[..., 0])
        places = (self.truths > quantiles + 1e-12).sum(axis=-1)
        bins = ((places[..., None] == np.arange(len(self.chances))) & counted[..., None]).sum(axis=1)
        surprise = special.rel_entr(bins / bins.sum(axis=1, keepdims=True), self.chances).sum(axis=1)
        calibration = special.chdtrc(len(self.levels), 2 * self.fewest * np.maximum(surprise, 0))
        information = self.information(quantiles).mean(axis=1, where=counted)
        return [
            Score(float(c), float(i), tuple(row))
            for c, i, row in zip(calibration, information, bins.tolist(), strict=True)
        ]

    @cached_property
    def _curves(self) -> tuple[Array, Array]:
        """By item: all the experts' knots, and each expert's piecewise-linear CDF at them."""
        experts, items, _ = self.answers.shape
        inner = np.nan_to_num(self.answers, nan=1.0).transpose(1, 0, 2).reshape(items, -1)
        knots = np.sort(np.hstack([np.zeros((items, 1)), inner, np.ones((items, 1))]))
        curves, heights = np.zeros((items, experts, knots.shape[1])), [0, *self.levels, 1]
        for expert, item in np.argwhere(~np.isnan(self.answers[..., 0])).tolist():
            curves[item, expert] = np.interp(knots[item], [0, *self.answers[expert, item], 1], heights)
        return knots, curves

    def pooled(self, weights: Array) -> Array:
        """Quantiles by pool, item and level, from weights by pool, expert and item. NaN where nobody has weight."""
        knots, curves = self._curves
        mixed = (weights.transpose(2, 0, 1) @ curves).transpose(1, 0, 2)
        with np.errstate(invalid="ignore"):
            mixed /= mixed[..., -1:]
            after = np.maximum(np.stack([(mixed >= level).argmax(axis=2) for level in self.levels], axis=2), 1)
            (x0, x1), (y0, y1) = (
                [np.take_along_axis(table, index, 2) for index in (after - 1, after)] for table in (knots[None], mixed)
            )
            return x0 + (x1 - x0) * (self.levels - y0) / (y1 - y0)


def score(given: Assessments, cutoff: float = 0.0) -> Scores:
    """Score each expert on the questions whose answers are known, and pool their answers in five ways.

    Calibration is 1 − χ²(2N·Σ s·ln(s/p)), where s are the shares of true values between an expert's quantiles, p the
    shares expected, and N the fewest questions that anyone answered. Information is the mean of Σ p·ln(p/Δx) over the
    questions. A weight is their product (Cooke, 1991).

    Experts whose calibration is below `cutoff` get no weight; the optimised pools may raise it.
    """
    if not 0 <= cutoff <= 1:
        raise InputError(
            Message(
                "cutoff-out-of-range",
                "The cut-off is a calibration score between 0 and 1, such as 0.05, not {cutoff:g}.",
                cutoff=cutoff,
            )
        )
    given, warnings = _scorable(given)
    scale, answered = _Scale(given), given.answered
    experts = scale.scores(scale.answers)
    calibration, information = (np.array([getattr(one, x) for one in experts]) for x in ("calibration", "information"))

    def best(weights: Array, cutoffs: Array) -> Pool:
        kept = (weights * answered) * (calibration >= cutoffs[:, None])[..., None]
        quantiles = scale.pooled(kept)
        scores = scale.scores(quantiles)
        i = int(np.argmax([one.combined for one in scores]))
        used = weights * (calibration >= cutoffs[i])[:, None]
        totals = used.sum(axis=0)
        shares = (used / np.where(totals, totals, 1)).mean(axis=1)
        return Pool(scores[i], float(cutoffs[i]), shares / shares.sum(), scale.in_own_units(quantiles[i]))

    equal, fixed = best(np.ones((len(experts), 1)), np.zeros(1)), np.array([cutoff])
    tried = np.unique(calibration[(calibration >= cutoff) & (calibration * information > 0)])
    if not len(tried):
        warnings.append(
            Message(
                "pools-all-equal",
                "Nobody's calibration reaches the cut-off of {cutoff:g}, so every pool has equal weights. "
                "The best is {best:.2g}.",
                cutoff=cutoff,
                best=calibration.max(),
            )
        )
        return Scores(given, experts, dict.fromkeys(POOLS, equal), warnings, anyone_qualifies=False)
    overall = (calibration * information)[:, None]
    by_item = calibration[:, None] * np.nan_to_num(scale.information(scale.answers))
    pools = [equal, best(overall, fixed), best(overall, tried), best(by_item, fixed), best(by_item, tried)]
    return Scores(given, experts, dict(zip(POOLS, pools, strict=True)), warnings)


def _scorable(given: Assessments) -> tuple[Assessments, list[str]]:
    counts = (given.answered & given.known).sum(axis=1)
    if not counts.any():
        raise InputError(
            Message(
                "nobody-to-score",
                "No expert has answered a question whose true value is known, so nobody can be scored.",
            )
        )
    asked = given.answered[counts > 0].any(axis=0)
    warnings: list[str] = [
        Message("expert-unscored", "{name} answered no question whose true value is known, and is left out.", name=name)
        for name, count in zip(given.experts, counts, strict=True)
        if not count
    ]
    warnings += [
        Message("question-unanswered", "Nobody answered {question}, so it is left out.", question=item.name)
        for item, kept in zip(given.items, asked, strict=True)
        if not kept
    ]
    fewest = int(counts[counts > 0].min())
    if fewest < counts.max():
        warnings.append(
            Plural(
                "calibration-weakened",
                "One expert answered only {count:,} question, so everyone's calibration has the strength of "
                "{count}, and not of {most}.",
                "One expert answered only {count:,} questions, so everyone's calibration has the strength of "
                "{count}, and not of {most}.",
                count=fewest,
                most=counts.max(),
            )
        )
    elif fewest < ENOUGH_QUESTIONS:
        warnings.append(
            Plural(
                "few-questions",
                "With {count:,} question, luck decides much of the scores. Ten or more are usual.",
                "With {count:,} questions, luck decides much of the scores. Ten or more are usual.",
                count=fewest,
            )
        )
    if np.count_nonzero(counts) == 1:
        warnings.append(Message("pool-of-one", "There is only one expert, so every pool is that expert."))
    return given.subset(counts > 0, asked), warnings
