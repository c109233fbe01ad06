"""What management asks: why capital moved, what another weight would give, and how bad a year can be."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.capital.analysis.diversification import capital_under
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.engine.copula import Replicate
from elicitation.capital.engine.measuring import Measures, measure
from elicitation.capital.engine.monte_carlo import YEARS, CrossCheck, cross_check
from elicitation.capital.engine.nearby import Nearby
from elicitation.capital.engine.quantiles import at_scores
from elicitation.capital.engine.total import Portfolio, cell_measures, horizon_loss
from elicitation.capital.model.blend import blend
from elicitation.capital.model.cells import Model
from elicitation.capital.model.dependence import Dependence, usual_dependences
from elicitation.capital.model.views import View
from elicitation.distributions import Array
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.taxonomy import CellKey

WEIGHTS = tuple(step / 10 for step in range(11))
RETURN_PERIODS = (2, 5, 10, 20, 50, 100, 200, 500, 1_000, 2_000, 5_000, 10_000)
SIMULATED_YEARS = (10_000, YEARS, 1_000_000)
_AFFORDABLE_LOSSES = 8e6


@dataclass(frozen=True)
class BridgeStep:
    key: CellKey
    frequency: float
    severity: float
    tail: float = 0.0

    @property
    def change(self) -> float:
        return self.frequency + self.severity + self.tail

    @property
    def main_cause(self) -> Literal["frequency", "severity", "tail"]:
        """The part that did most to move the VaR the way that it went."""
        causes: tuple[Literal["frequency", "severity", "tail"], ...] = ("severity", "frequency", "tail")
        return max(causes, key=lambda cause: getattr(self, cause) * self.change)


@dataclass(frozen=True)
class Bridge:
    """historical + every step + diversification = blended."""

    historical: float
    steps: tuple[BridgeStep, ...]
    diversification: float
    blended: float

    def to_dict(self) -> dict[str, object]:
        cells = [
            {"name": s.key.name, "frequency": s.frequency, "severity": s.severity, "tail": s.tail} for s in self.steps
        ]
        return {
            "historical": self.historical,
            "cells": cells,
            "diversification": self.diversification,
            "blended": self.blended,
        }


def _require_judgement(model: Model) -> None:
    if not model.has_judgement:
        raise InputError(
            Message(
                "no-blend-to-compare",
                "No risk has an expert's judgement, so there is no blend to compare with history.",
            )
        )


def bridge(result: CapitalResult) -> Bridge:
    """Why capital moved from history to the blend: each cell's change in VaR, from frequency, severity and tail.

    The first two are split by the average of the two orders in which they can move, and the tail is the third step.
    A cell with no history counts as frequency, and an adopted cap as severity.
    """
    model, historical, blended = result.model, result.historical, result.final
    _require_judgement(model)
    steps = []
    for cell, before, after in zip(model.cells, historical.cells, blended.cells, strict=True):
        tail = 0.0
        if cell.judgement and cell.judgement.tail:
            cell = replace(cell, judgement=replace(cell.judgement, tail=()))
            _, measured, repeats = cell_measures(model, blend(cell), View.BLENDED)
            tail = after.var - repeats * measured.var
        frequency = change = after.var - before.var - tail
        if cell.adopted_cap and not cell.judgement:
            frequency = 0.0
        elif cell.judgement and not cell.judgement_only:
            only_frequency, only_severity = (
                cell_measures(model, blend(part), View.BLENDED)
                for part in (
                    replace(cell, judgement=replace(cell.judgement, severity_weight=0.0), adopted_cap=None),
                    replace(cell, judgement=replace(cell.judgement, frequency_weight=0.0)),
                )
            )
            frequency = (change + only_frequency[2] * (only_frequency[1].var - only_severity[1].var)) / 2
        steps.append(BridgeStep(cell.key, frequency, change - frequency, tail))
    return Bridge(historical.var, tuple(steps), historical.diversification - blended.diversification, blended.var)


def blended_var(model: Model) -> float:
    """The total VaR alone, without the cost of allocating it."""
    return Portfolio.of(model, View.BLENDED).total().var


def nearby_totals(model: Model) -> Callable[[Model], float]:
    """A quick `blended_var`, to about three digits, for models that differ from this one in some cells."""
    nearby = Nearby(Portfolio.of(model, View.BLENDED))

    def total(other: Model) -> float:
        pairs = enumerate(zip(model.cells, other.cells, strict=True))
        return nearby.var(
            {i: horizon_loss(model, blend(new), View.BLENDED) for i, (old, new) in pairs if new is not old}
        )

    return total


def totals_by_dependence(model: Model, correlation: float) -> list[tuple[Dependence, Measures]]:
    """How much diversification is worth: the blended total under each usual dependence, and under the model's own."""
    return [(kind, capital_under(model, kind)) for kind in usual_dependences(model.dependence, correlation)]


def rough_var_under(model: Model, dependence: Dependence) -> float:
    """The VaR of `capital_under` in a tenth of the time: to about 2% under a copula, and otherwise to 0.03%.

    The model's own dependence gives the model's own figure.
    """
    portfolio = Portfolio.of(replace(model, dependence=dependence), View.BLENDED)
    if portfolio.added or dependence == model.dependence:
        return portfolio.total().var
    if dependence.sampled:
        tables = portfolio.tables()
        return portfolio.repeats[0] * Replicate.of(tables, dependence, model.level, model.seed).var(tables)
    return portfolio.repeats[0] * _rough_measure(portfolio.joint, model.level).var


_rough_measure = lru_cache(maxsize=16)(partial(measure, tolerance=3e-4))


def mean_weight_percent(model: Model) -> int:
    """The experts' mean weight on frequency, over the cells that have a history too; 100 if there is none."""
    shown = [cell for cell in model.cells if not cell.judgement_only and cell.key not in model.withheld]
    weights = [cell.judgement.frequency_weight for cell in shown if cell.judgement]
    return round(100 * sum(weights) / len(weights)) if weights else 100


def weight_curve(model: Model) -> dict[float, float]:
    """Total VaR as the experts' weight goes from 0 to 1 in every cell."""
    _require_judgement(model)
    return {weight: blended_var(model.with_weight(weight)) for weight in WEIGHTS}


def simulated(model: Model, years: int, progress: Callable[[float], object] | None = None) -> CrossCheck:
    """The Monte Carlo cross-check of the capital to hold, with the model's seed."""
    return cross_check(model, View.BLENDED, years, progress)


def affordable_years(model: Model) -> int | None:
    """As many as can be simulated in about a second, up to the usual. None if too few lie beyond the VaR."""
    events = sum(loss.frequency.mean + 1 for loss in Portfolio.of(model, View.BLENDED).losses)
    years = int(float(f"{min(_AFFORDABLE_LOSSES / events, YEARS):.1g}"))
    return years if round(years * (1 - model.level), 6) >= 5 else None


def exceedance(model: Model, view: View, return_periods: ArrayLike) -> Array:
    """The yearly loss exceeded once in each number of years, to the four digits that the tabulated curve holds."""
    losses = at_scores(Portfolio.of(model, view).quantiles(), -special.ndtri(1 / np.asarray(return_periods, float)))
    return np.array([float(f"{loss:.4g}") for loss in losses])
