"""History and the panel, joined by Bayes: a gamma prior on λ and a normal prior on μ."""

import math
from dataclasses import dataclass, replace

from elicitation.capital.model.cells import Cell, Judgement, Model
from elicitation.distributions import Frequency, Lognormal, Severity, SeverityLaw, TwoPart
from elicitation.distributions.resizing import Resized, factor_for_mean, resized
from elicitation.errors import naming
from elicitation.fitting.verdicts import mean_mismatch, share_below_warning
from elicitation.language import Message
from elicitation.panel.estimate import SLIP_FACTOR, Slip, unit_slip
from elicitation.panel.tail import through, years_between
from elicitation.units import Rate, number, round_money

_RARER = 100


def blend_frequency(history: Frequency, panel: Rate, weight: float) -> Frequency:
    """History's law of counts, with its mean moved towards the panel's rate by the panel's weight.

    λ_B = ε·λ_e + (1 − ε)·λ_h, over history's period (Habachi and Benbachir). A negative binomial keeps its size.
    """
    judged = panel.per(history.period)
    if math.isclose(judged, history.mean, rel_tol=1e-12):  # so that repeating history changes no digit
        return history
    return history.with_mean(weight * judged + (1 - weight) * history.mean)


def _with_sigma(cell: Cell, sigma: float) -> Severity:
    """The recorded losses of a lognormal with history's median and another spread. F(H) stays history's."""
    median = cell.severity.median
    start = median * (cell.threshold / median) ** (sigma / cell.severity.log_sd)
    return Lognormal(math.log(median), sigma).recorded(start)


def blended_sigma(cell: Cell, judgement: Judgement) -> float | None:
    """σ² = ε₂·σ²(panel) + (1 − ε₂)·σ²(history), where the panel has a σ."""
    weight = judgement.severity_weight
    return judgement.sigma and math.sqrt(weight * judgement.sigma**2 + (1 - weight) * cell.severity.log_sd**2)


def recorded_with(cell: Cell, sigma: float | None) -> Severity:
    """History's recorded losses, with another spread if one is given. They start at the threshold either way."""
    if sigma is None:
        return cell.recorded_severity
    other = _with_sigma(cell, sigma)
    return cell.recorded_severity.with_law(
        Resized(cell.severity.law, cell.threshold, other) if cell.threshold else other.law
    )


def _panel_factor(cell: Cell, judgement: Judgement) -> float:
    """The c that brings history's losses to the panel's, given the panel's mean and, if it has one, its σ."""
    return factor_for_mean(recorded_with(cell, judgement.sigma), judgement.estimate.mean_single_loss)


def blend(cell: Cell) -> Cell:
    """The cell with its blended laws in place of history's.

    Losses are scaled by c^ε₂, so a lognormal's μ moves by ε₂·ln c. With the panel's σ, σ² is blended by ε₂ too. Under a
    threshold H, a recorded loss becomes H + c^ε₂·(X − H), and the losses below H keep history's law and its share.
    The panel's tail comes next. An adopted cap and the firm's ceiling apply last, so neither can raise capital.
    """
    if not cell.is_judged:
        return cell.under_ceiling()
    frequency, severity, threshold = cell.frequency, cell.severity, cell.threshold
    with naming(cell.key.name):
        if judgement := cell.judgement:
            frequency = blend_frequency(frequency, judgement.estimate.frequency, judgement.frequency_weight)
        if judgement and judgement.estimate.frequency.events and judgement.severity_weight:
            sized = _with_moved_threshold if cell.threshold_moves else _sized
            law, threshold = sized(cell, judgement)
            severity = severity.with_law(law)
            if judgement.tail and frequency.mean:
                # A two-part tail grows heavier far out, so a larger scale would thin it beyond the panel's figures.
                upper = cell.severity.law if isinstance(cell.severity.law, TwoPart) else None
                severity = through(severity, threshold, frequency.rate.yearly, _tail_rates(cell, judgement), upper)
        severity = severity.capped(cell.adopted_cap).capped(cell.ceiling)
        return replace(cell, frequency=frequency, severity=severity, threshold=threshold)


def historical_years(cell: Cell, loss: float) -> float:
    """Once in how many years history has a single loss above this one."""
    return years_between(cell.recorded_severity, cell.frequency.rate.yearly, loss)


def _tail_rates(cell: Cell, judgement: Judgement) -> list[tuple[float, float]]:
    """The yearly rate of losses above each of the panel's: r = ε₂/c + (1 − ε₂)·Λ_h(q), a posterior mean as λ's is."""
    weight = judgement.severity_weight
    return [(loss, weight / years + (1 - weight) / historical_years(cell, loss)) for years, loss in judgement.tail]


def tail_pulls(cell: Cell) -> list[int]:
    """For each of the panel's large losses, whether blending it makes larger ones more frequent (1) or rarer (−1)."""
    assert cell.judgement
    plain = blend(replace(cell, judgement=replace(cell.judgement, tail=()), adopted_cap=None, ceiling=None))
    ratios = (rate * historical_years(plain, loss) for loss, rate in _tail_rates(cell, cell.judgement))
    return [int(ratio > 1 + 1e-6) - int(ratio < 1 - 1e-6) for ratio in ratios]


def _sized(cell: Cell, judgement: Judgement) -> tuple[SeverityLaw, float]:
    """The blended law of all losses, and its threshold."""
    factor = _panel_factor(cell, judgement) ** judgement.severity_weight
    return resized(recorded_with(cell, blended_sigma(cell, judgement)), factor).law, cell.threshold


def _with_moved_threshold(cell: Cell, judgement: Judgement) -> tuple[SeverityLaw, float]:
    """The same as release 0.1.0 had it, which wrongly scaled the threshold with the losses."""
    panel, blended = (
        _with_sigma(cell, sigma).capped(cell.severity.cap) if sigma else cell.recorded_severity
        for sigma in (judgement.sigma, blended_sigma(cell, judgement))
    )
    factor = factor_for_mean(panel, judgement.estimate.mean_single_loss, 0) ** judgement.severity_weight
    return blended.law.scaled(factor), blended.threshold * factor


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
        warnings += _tail_warnings(cell, model.currency)[-1:] + _crowded_tail_warnings(cell, model.currency)[-1:]
    return warnings


def _crowded_tail_warnings(cell: Cell, currency: str) -> list[str]:
    if not (judgement := cell.judgement):
        return []
    events = blend_frequency(cell.frequency, judgement.estimate.frequency, judgement.frequency_weight).rate.yearly
    return [
        Message(
            "tail-exceeds-events",
            "{risk}: its weights ask for more losses above {loss} than there are events, so every loss counts as above "
            "it. Bring the weights on frequency and on size closer.",
            risk=cell.key.name,
            loss=round_money(loss, currency),
        )
        for loss, rate in _tail_rates(cell, judgement)
        if rate > events
    ]


def _tail_warnings(cell: Cell, currency: str) -> list[str]:
    return [
        Message(
            "tail-far-from-history",
            "{risk}: the panel expects a loss above {loss} once in {years} years, and history finds it over "
            "{factor} times rarer. A scenario would serve better: add one, and ask again.",
            risk=cell.key.name,
            loss=round_money(loss, currency),
            years=number(years),
            factor=_RARER,
        )
        for years, loss in (cell.judgement.tail if cell.judgement and not cell.judgement_only else ())
        if historical_years(cell, loss) > _RARER * years
    ]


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
    """The same for the logarithm of the median loss, which is a lognormal's μ. It is worth m·ε/(1 − ε) losses.

    Under a threshold it is the median excess over that, which is what the blend then scales.
    """
    if cell.judgement is None or cell.observed is None or not cell.judgement.estimate.frequency.events:
        return None
    median = cell.severity.median
    if cell.threshold:
        median = max(float(cell.recorded_severity.isf(0.5)) - cell.threshold, 1e-9 * cell.threshold)
    history, spread = math.log(median), cell.severity.log_sd
    panel = history + math.log(_panel_factor(cell, cell.judgement))
    spreads = (
        cell.judgement.sigma or spread,
        spread,
        blended_sigma(cell, cell.judgement) or spread,
    )
    return _update(panel, history, cell.judgement.severity_weight, cell.observed.losses, tuple(sd**2 for sd in spreads))
