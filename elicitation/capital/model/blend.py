"""History and the panel, joined by Bayes: a gamma prior on λ and a normal prior on μ."""

import math
from dataclasses import dataclass, replace

from elicitation.capital.model.cells import Cell, Judgement, Model
from elicitation.distributions import Frequency, Lognormal
from elicitation.errors import naming
from elicitation.fitting.verdicts import mean_mismatch, share_below_warning
from elicitation.language import Message
from elicitation.panel.estimate import SLIP_FACTOR, Slip, unit_slip
from elicitation.units import Rate, round_money


def blend_frequency(history: Frequency, panel: Rate, weight: float) -> Frequency:
    """History's law of counts, with its mean moved towards the panel's rate by the panel's weight.

    λ_B = ε·λ_e + (1 − ε)·λ_h, over history's period (Habachi and Benbachir). A negative binomial keeps its size.
    """
    return history.with_mean(weight * panel.per(history.period) + (1 - weight) * history.mean)


def _with_sigma(cell: Cell, sigma: float) -> Cell:
    """Another spread about the same median. The threshold keeps its standard score, so F(H) stays history's."""
    severity, median = cell.severity, cell.severity.median
    threshold = median * (cell.threshold / median) ** (sigma / severity.log_sd)
    return replace(cell, severity=severity.with_law(Lognormal(math.log(median), sigma)), threshold=threshold)


def _panel_factor(cell: Cell, judgement: Judgement) -> float:
    """The c that brings history's median to the panel's, given the panel's mean and, if it has one, its σ."""
    shape = _with_sigma(cell, judgement.sigma) if judgement.sigma else cell
    return shape.recorded_severity.factor_for_mean(judgement.estimate.mean_single_loss)


def blend(cell: Cell) -> Cell:
    """The cell with its blended laws in place of history's. Its threshold is scaled too, so F(H) stays history's.

    Losses are scaled by c^ε₂, so a lognormal's μ moves by ε₂·ln c. With the panel's σ, σ² is blended by ε₂ too.
    """
    if (judgement := cell.judgement) is None:
        return cell
    estimate, weight, scale = judgement.estimate, judgement.severity_weight, 1.0
    with naming(cell.key.name):
        if estimate.frequency.events and weight:
            scale = _panel_factor(cell, judgement) ** weight
            if judgement.sigma:
                variance = weight * judgement.sigma**2 + (1 - weight) * cell.severity.log_sd**2
                cell = _with_sigma(cell, math.sqrt(variance))
        return replace(
            cell,
            frequency=blend_frequency(cell.frequency, estimate.frequency, judgement.frequency_weight),
            severity=cell.severity.scaled(scale),
            threshold=cell.threshold * scale,
        )


def blend_warnings(model: Model) -> list[str]:
    """What a reader of the capital should know about each cell's laws and judgement."""
    warnings: list[str] = []
    for cell in model.cells:
        name, observed = cell.key.name, cell.observed
        if cell.judgement_only and not cell.key.scenario:
            warnings.append(
                Message("judgement-only", "{risk} rests on judgement only: it has no historical capital.", risk=name)
            )
        warnings += share_below_warning(name, cell.severity.law, cell.threshold)
        if observed and observed.mean_annual_loss:
            warnings += mean_mismatch(name, cell.mean_annual_loss, observed.mean_annual_loss, model.currency)
        if cell.judgement and (slip := unit_slip(cell.judgement.estimate.mean_annual_loss, cell.mean_annual_loss)):
            judged = round_money(cell.judgement.estimate.mean_annual_loss, model.currency)
            warnings.append(_slip_warning(slip, name, judged, round_money(cell.mean_annual_loss, model.currency)))
    return warnings


def _slip_warning(slip: Slip, name: str, judged: str, historical: str) -> str:
    if slip is Slip.HIGH:
        return Message(
            "panel-far-above-history",
            "{risk}: the experts' mean annual loss, {judged}, is more than {factor} times history's ({historical}). "
            "It is probably a slip of units: amounts are in whole currency units, not thousands or millions.",
            risk=name,
            judged=judged,
            factor=SLIP_FACTOR,
            historical=historical,
        )
    return Message(
        "panel-far-below-history",
        "{risk}: the experts' mean annual loss, {judged}, is less than a {factor}th of history's ({historical}). "
        "It is probably a slip of units: amounts are in whole currency units, not thousands or millions.",
        risk=name,
        judged=judged,
        factor=SLIP_FACTOR,
        historical=historical,
    )


@dataclass(frozen=True)
class Belief:
    """A parameter's mean and standard deviation: a gamma for λ, a normal for μ. At 0 it is certain."""

    mean: float
    sd: float


@dataclass(frozen=True)
class BeliefUpdate:
    """`worth` is the amount of data that the panel counts for, in periods or in losses."""

    prior: Belief
    data: Belief
    posterior: Belief
    worth: float


def _update(panel: float, history: float, weight: float, size: float, variances: tuple[float, ...]) -> BeliefUpdate:
    """`variances` are those of one observation under the prior, the data and the posterior."""
    worth = size * weight / (1 - weight) if weight < 1 else math.inf
    means = (panel, history, weight * panel + (1 - weight) * history)
    prior, data, posterior = (
        Belief(mean, math.sqrt(variance / evidence) if evidence else math.inf)
        for mean, variance, evidence in zip(means, variances, (worth, size, size + worth), strict=True)
    )
    return BeliefUpdate(prior, data, posterior, worth)


def frequency_update(cell: Cell) -> BeliefUpdate | None:
    """Prior, data and posterior for λ. The panel is worth l·ε/(1 − ε) periods."""
    if cell.judgement is None or cell.observed is None:
        return None
    panel, history = cell.judgement.estimate.frequency.per(cell.frequency.period), cell.frequency.mean
    variances = (panel, history, blend(cell).frequency.mean)
    return _update(panel, history, cell.judgement.frequency_weight, cell.observed.periods, variances)


def severity_update(cell: Cell) -> BeliefUpdate | None:
    """The same for the logarithm of the median loss, which is a lognormal's μ. It is worth m·ε/(1 − ε) losses."""
    if cell.judgement is None or cell.observed is None or not cell.judgement.estimate.frequency.events:
        return None
    history, spread = math.log(cell.severity.median), cell.severity.log_sd
    panel = history + math.log(_panel_factor(cell, cell.judgement))
    spreads = (
        cell.judgement.sigma or spread,
        spread,
        blend(cell).severity.log_sd if cell.judgement.sigma else spread,
    )
    return _update(panel, history, cell.judgement.severity_weight, cell.observed.losses, tuple(sd**2 for sd in spreads))
