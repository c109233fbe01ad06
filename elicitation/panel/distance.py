"""How far an answer lies from history, or from how a scenario was first put."""

from elicitation.panel.answers import Given
from elicitation.panel.delphi import Quantity, Term

# From this many times away, an answer must be confirmed, and is flagged to the facilitator.
FAR = 10


def far_off(given: Given, usual: Given | None) -> dict[Quantity, float]:
    """Each figure that is at least tenfold off, as a multiple of the usual one."""
    if usual is None:
        return {}
    own = given.own_figures
    times = {one: own[one] / value for one, value in usual.asked_figures.items() if one in own and value}
    if Quantity(Term.EVENTS) in times and given.estimate.frequency.events:
        times[Quantity(Term.SINGLE_LOSS)] = given.estimate.mean_single_loss / usual.estimate.mean_single_loss
    return {one: ratio for one, ratio in times.items() if not (1 + 1e-9) / FAR < ratio < FAR * (1 - 1e-9)}
