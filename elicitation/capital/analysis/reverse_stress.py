"""How much worse one risk would have to get to use up the appetite."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.engine.nearby import Nearby
from elicitation.capital.engine.net import changed_loss
from elicitation.capital.engine.total import Portfolio
from elicitation.capital.model.views import View
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.taxonomy import CellKey

MAIN_RISKS = 5
# The search goes this far each way, by so many equal steps.
FURTHEST, _STEPS = 100, 4


@dataclass(frozen=True)
class ReverseStress:
    """The factor on one risk's frequency, and that on its size, at which capital equals the appetite.

    They are below 1 where the appetite is already exceeded. None says that no factor within `FURTHEST` does it.
    """

    key: CellKey
    frequency: float | None
    severity: float | None

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.key.name, "frequency": self.frequency, "severity": self.severity}


def reverse_stresses(result: CapitalResult, most: int = MAIN_RISKS) -> list[ReverseStress]:
    """For the risks that carry most capital. Like the appetite, they are of capital before any cover."""
    model = result.model
    if model.appetite is None:
        raise InputError(
            Message(
                "reverse-stress-needs-appetite",
                "A reverse stress needs a risk appetite. Add [appetite] to the model file.",
            )
        )
    nearby, appetite = Nearby(Portfolio.of(model, View.BLENDED)), model.appetite.amount

    def stress(place: int) -> ReverseStress:
        loss, cell = nearby.portfolio.losses[place], model.cells[place]
        return ReverseStress(
            cell.key,
            _factor(lambda x: nearby.var({place: changed_loss(loss, cell.ceiling, frequency=x)}), nearby.own, appetite),
            _factor(lambda x: nearby.var({place: changed_loss(loss, cell.ceiling, size=x)}), nearby.own, appetite),
        )

    # Where every risk is too rare to have a VaR, they go by what lies beyond it.
    rare = sorted(range(len(model.cells)), key=lambda place: -result.final.cells[place].es)[:most]
    return [stress(place) for place in result.final.largest(most) or rare]


def _factor(var_at: Callable[[float], float], var: float, appetite: float) -> float | None:
    from scipy.optimize import brentq  # slow to import

    @cache
    def over(log_factor: float) -> float:
        return (var_at(math.exp(log_factor)) if log_factor else var) / appetite - 1

    step = math.copysign(math.log(FURTHEST) / _STEPS, appetite - var)
    try:
        for k in range(_STEPS):
            if over(k * step) * over((k + 1) * step) <= 0:
                return math.exp(brentq(over, k * step, (k + 1) * step, xtol=1e-4))
    except InputError:  # more events than can be computed, or fewer than there are common shocks
        return None
    return None
