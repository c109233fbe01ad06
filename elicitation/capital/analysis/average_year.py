"""An average year's loss as it was observed, as the experts see it and as it is modelled, and what lies between."""

import math
from dataclasses import dataclass

from elicitation.capital.analysis.result import CapitalResult


@dataclass(frozen=True)
class AverageYear:
    """observed + basis + fit + judgement + scenarios = modelled.

    `basis` is what restating the losses, and leaving some out, does to their average. `fit` is what the fitted laws
    add to that. `experts` is the panel's own view at full weight, with history's figure where it gave none.
    """

    observed: float
    basis: float
    fit: float
    judgement: float
    scenarios: float
    modelled: float
    experts: float | None


def average_year(result: CapitalResult, observed: float) -> AverageYear | None:
    """`observed` is the yearly average of the losses as recorded. None where a law has no mean, or none was fitted."""
    model, final, fitted = result.model, result.final, result.historical.expected_loss
    seen = [cell.observed.mean_annual_loss for cell in model.cells if cell.observed]
    if not seen or None in seen or math.isinf(fitted + final.expected_loss):
        return None
    used, modelled = math.fsum(filter(None, seen)), result.shown_expected_loss(final)
    pairs = list(zip(model.cells, final.cells, strict=True))
    scenarios = 0.0 if model.withheld else math.fsum(one.expected_loss for cell, one in pairs if cell.judgement_only)
    experts = None
    if any(cell.judgement and not cell.judgement_only for cell in model.cells) and not model.withheld:
        experts = math.fsum(
            cell.judgement.estimate.mean_annual_loss if cell.judgement and cell.observed else one.expected_loss
            for cell, one in pairs
        )
    return AverageYear(
        observed, used - observed, fitted - used, modelled - fitted - scenarios, scenarios, modelled, experts
    )
