"""What management asks: why capital moved, what another weight would give, and how bad a year can be."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.engine.measuring import Measures
from elicitation.capital.engine.quantiles import at_scores
from elicitation.capital.engine.total import Portfolio, cell_measures
from elicitation.capital.model.blend import blend
from elicitation.capital.model.cells import Model
from elicitation.capital.model.dependence import Dependence
from elicitation.capital.model.views import View
from elicitation.distributions import Array
from elicitation.errors import InputError
from elicitation.taxonomy import CellKey

WEIGHTS = tuple(step / 10 for step in range(11))
RETURN_PERIODS = (2, 5, 10, 20, 50, 100, 200, 500, 1_000, 2_000, 5_000, 10_000)


@dataclass(frozen=True)
class BridgeStep:
    key: CellKey
    frequency: float
    severity: float


@dataclass(frozen=True)
class Bridge:
    """historical + every step + diversification = blended."""

    historical: float
    steps: tuple[BridgeStep, ...]
    diversification: float
    blended: float

    def to_dict(self) -> dict[str, object]:
        cells = [{"name": s.key.name, "frequency": s.frequency, "severity": s.severity} for s in self.steps]
        return {
            "historical": self.historical,
            "cells": cells,
            "diversification": self.diversification,
            "blended": self.blended,
        }


def _require_judgement(model: Model) -> None:
    if not model.has_judgement:
        raise InputError("No cell has an expert's judgement, so there is no blend to compare with history.")


def bridge(result: CapitalResult) -> Bridge:
    """Each cell's change in VaR, split by averaging the two orders in which frequency and severity can move."""
    model, historical, blended = result.model, result.historical, result.final
    _require_judgement(model)
    steps = []
    for cell, before, after in zip(model.cells, historical.cells, blended.cells, strict=True):
        frequency = change = after.var - before.var
        if cell.judgement and not cell.judgement_only:
            only_frequency, only_severity = (
                cell_measures(model, blend(replace(cell, judgement=part)), View.BLENDED)
                for part in (
                    replace(cell.judgement, severity_weight=0.0),
                    replace(cell.judgement, frequency_weight=0.0),
                )
            )
            frequency = (change + only_frequency[2] * (only_frequency[1].var - only_severity[1].var)) / 2
        steps.append(BridgeStep(cell.key, frequency, change - frequency))
    return Bridge(historical.var, tuple(steps), historical.diversification - blended.diversification, blended.var)


def blended_var(model: Model) -> float:
    return Portfolio.of(model, View.BLENDED).total().var


def capital_under(model: Model, dependence: Dependence) -> Measures:
    """The blended total under another dependence."""
    return Portfolio.of(replace(model, dependence=dependence), View.BLENDED).total()


def weight_curve(model: Model) -> dict[float, float]:
    """Total VaR as the experts' weight goes from 0 to 1 in every cell."""
    _require_judgement(model)
    return {weight: blended_var(model.with_weight(weight)) for weight in WEIGHTS}


def exceedance(model: Model, view: View, return_periods: ArrayLike) -> Array:
    """The yearly loss exceeded once in each number of years, to the four digits that the tabulated curve holds."""
    losses = at_scores(Portfolio.of(model, view).quantiles(), -special.ndtri(1 / np.asarray(return_periods, float)))
    return np.array([float(f"{loss:.4g}") for loss in losses])
