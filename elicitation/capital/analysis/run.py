"""A model's capital together with the further analyses that were asked for, as `elicitation capital` gives them."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from elicitation.capital.analysis import dissent, what_if
from elicitation.capital.analysis.cascade import AppetiteUse, cascade
from elicitation.capital.analysis.diversification import Covariances, DependenceCurve, Knob, yearly_covariances
from elicitation.capital.analysis.diversification import dependence_curve as curve_over
from elicitation.capital.analysis.result import CapitalResult, compute_capital
from elicitation.capital.analysis.reverse_stress import ReverseStress, reverse_stresses
from elicitation.capital.analysis.tornado import Swing
from elicitation.capital.analysis.tornado import tornado as swings_of
from elicitation.capital.engine.monte_carlo import CrossCheck
from elicitation.capital.model.cells import Model
from elicitation.capital.model.correlations import Mended, mended
from elicitation.fitting.runner import HERE, Runner
from elicitation.language import Phrase

_SIMULATING = Phrase("Simulating")


@dataclass(frozen=True)
class CapitalRun:
    """What was not asked for is None. `exceedance` says whether the losses by return period are wanted, and
    `observed` whether each cell's largest loss and worst year are."""

    result: CapitalResult
    appetite: AppetiteUse | None
    bridge: what_if.Bridge | None = None
    curve: dict[float, float] | None = None
    check: CrossCheck | None = None
    exceedance: bool = False
    observed: bool = False
    by_answer: list[dissent.AnswerVars] | None = None
    swings: list[Swing] | None = None
    reverse_stresses: list[ReverseStress] | None = None
    correlations: Mended | None = None
    covariances: Covariances | None = None
    dependence_curve: DependenceCurve | None = None

    @property
    def warnings(self) -> list[str]:
        """The result's own, then those about the appetite and the supervisors' formulas."""
        return list(self.result.to_dict()["warnings"])

    @property
    def lesser_warnings(self) -> list[str]:
        """Without those that a report shows in their own places."""
        return [*self.result.lesser_warnings, *self.warnings[len(self.result.warnings) :]]

    def to_dict(self) -> dict[str, Any]:
        found = self.result.to_dict()
        if self.bridge:
            found["bridge"] = self.bridge.to_dict()
        if self.by_answer is not None:
            found["by_answer"] = [one.to_dict() for one in self.by_answer]
        if self.swings is not None:
            found["tornado"] = [one.to_dict() for one in self.swings]
        if self.reverse_stresses is not None:
            found["reverse_stress"] = [one.to_dict() for one in self.reverse_stresses]
        if self.correlations:
            names = [cell.key.name for cell in self.result.model.cells]
            found["correlations_changed"] = [
                {"cells": [names[pair.first], names[pair.second]], "given": pair.given, "used": pair.used}
                for pair in self.correlations.moved
            ]
        if self.curve:
            found["weight_curve"] = [{"weight": weight, "var": var} for weight, var in self.curve.items()]
        if self.covariances:
            found["covariance"] = self.covariances.to_dict()
        if self.dependence_curve:
            found["dependence_curve"] = self.dependence_curve.to_dict()
        if self.check:
            found["monte_carlo"] = self.check.to_dict()
        if self.observed:
            found["observed"] = [
                {"name": cell.key.name, "largest_loss": seen.largest_loss, "worst_year": seen.worst_year}
                for cell in self.result.model.cells
                if (seen := cell.observed)
            ]
        for view in self.result.views if self.exceedance else ():
            losses = what_if.exceedance(self.result.model, view, what_if.RETURN_PERIODS).tolist()
            found[view]["exceedance"] = [
                {"years": years, "loss": loss} for years, loss in zip(what_if.RETURN_PERIODS, losses, strict=True)
            ]
        return found


def adjusted(
    model: Model, weight: float | None, seed: int | None, jurisdiction: str | None, first_bucket_losses: bool
) -> Model:
    """With whichever of these are given in the place of its own."""
    model = model if weight is None else model.with_weight(weight)
    model = model if seed is None else replace(model, seed=seed)
    return model.supervised(jurisdiction, first_bucket_losses)


def run_capital(
    model: Model,
    runner: Runner = HERE,
    *,
    interval: bool = False,
    bridge: bool = False,
    curve: bool = False,
    exceedance: bool = False,
    observed: bool = False,
    simulated_years: int | None = None,
    by_answer: bool = False,
    tornado: bool = False,
    reverse_stress: bool = False,
    mend_correlations: bool = False,
    covariance: bool = False,
    dependence_curve: str | None = None,
) -> CapitalRun:
    """Compute capital, and add those of the further analyses that are asked for."""
    correlations, knob = None, None if dependence_curve is None else Knob.named(dependence_curve)
    if mend_correlations and model.dependence.correlation is not None:
        correlations = mended(model.dependence.correlation, len(model.cells))
        if correlations.reasons:
            dependence = model.dependence.model_copy(update={"correlation": correlations.matrix})
            model = replace(model, dependence=dependence, warnings=(*model.warnings, *correlations.reasons))
    result = compute_capital(model, runner, interval=interval or tornado)
    # Worked out here, so that a refusal names the file as any other does.
    result.appraisal.to_dict()
    progress = partial(runner.progress, _SIMULATING)
    return CapitalRun(
        result,
        cascade(result.final, model.appetite) if model.appetite else None,
        what_if.bridge(result) if bridge else None,
        what_if.weight_curve(model) if curve else None,
        None if simulated_years is None else what_if.simulated(model, simulated_years, progress),
        exceedance,
        observed,
        dissent.by_answer(result) if by_answer else None,
        swings_of(result) if tornado else None,
        reverse_stresses(result) if reverse_stress else None,
        correlations,
        yearly_covariances(model) if covariance else None,
        curve_over(model, knob, runner) if knob else None,
    )
