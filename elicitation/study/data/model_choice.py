"""What follows from a facilitator's change to a risk's basis, laws or reason."""

from typing import NamedTuple

from elicitation.fitting.fit import FitMethod
from elicitation.study.data.cells import Basis, StudyCell


class ModelChoice(NamedTuple):
    """In the order in which `cells.choose_model` takes them."""

    basis: Basis
    frequency_law: str
    severity_law: str
    sigma: float | None
    method: FitMethod
    reason: str


def changed_choice(
    cell: StudyCell, basis: Basis, frequency_law: str, severity_law: str, sigma: float | None, reason: str
) -> ModelChoice | None:
    """The choice to save for a risk, or None if it is the one that the risk already has.

    Another severity is fitted by likelihood, and drops a reason that was given for the old one.
    """
    before = (cell.basis, cell.frequency_law, cell.severity_law, cell.sigma, cell.reason)
    if (basis, frequency_law, severity_law, sigma, reason.strip()) == before:
        return None
    if severity_law == cell.severity_law:
        return ModelChoice(basis, frequency_law, severity_law, sigma, cell.method, reason)
    reason = "" if reason == cell.reason else reason
    return ModelChoice(basis, frequency_law, severity_law, sigma, FitMethod.LIKELIHOOD, reason)
