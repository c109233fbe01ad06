"""Which inputs move capital most: the total with one of them at each end of its own 90% interval."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

import numpy as np

from elicitation.capital.analysis.drawn_cells import DrawnCells, other_rates, other_severities
from elicitation.capital.analysis.interval import ENDS
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.engine.nearby import Nearby, VarReader
from elicitation.capital.engine.total import Portfolio, horizon_loss
from elicitation.capital.model.cells import Cell
from elicitation.capital.model.views import View
from elicitation.errors import InputError
from elicitation.language import Phrase
from elicitation.taxonomy import CellKey

# So many of the largest risks are tried, and so many of those with the widest intervals.
_RISKS = 4


class Input(StrEnum):
    RATE = "frequency"
    SIZE = "severity"
    EXPERTS = "experts"

    @property
    def label(self) -> str:
        return _LABELS[self]


_LABELS = {
    Input.RATE: Phrase("Number of losses"),
    Input.SIZE: Phrase("Size of losses"),
    Input.EXPERTS: Phrase("Experts' answers"),
}


@dataclass(frozen=True)
class Swing:
    """The total's VaR with one input of one risk at each end of its interval, and all else as it is."""

    key: CellKey
    input: Input
    low: float
    high: float

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.key.name, "input": self.input.value, "low": self.low, "high": self.high}


def has_estimates(result: CapitalResult) -> bool:
    """Whether any risk that carries capital has an input with an interval."""
    return bool(_estimated(result))


def _estimated(result: CapitalResult) -> list[int]:
    cells = result.model.cells
    return [i for i in result.final.largest() if cells[i].observed or ((panel := cells[i].judgement) and panel.answers)]


def tornado(result: CapitalResult) -> list[Swing]:
    """The widest swing first. What was given outright, and not estimated, has no interval and so no swing."""
    model, shares = result.model, result.final.width_shares
    widest = [place for place in np.argsort(shares)[::-1][:_RISKS].tolist() if shares[place]]
    nearby, found = Nearby(Portfolio.of(model, View.BLENDED)), []
    for place in dict.fromkeys([*_estimated(result)[:_RISKS], *widest]):
        cell = model.cells[place]
        for moved, variants, weights in _variants(cell, model.seed):
            if (ends := _ends(nearby, place, variants, weights)) and ends[1] > ends[0] * (1 + 1e-6):
                found.append(Swing(cell.key, moved, *ends))
    return sorted(found, key=lambda one: one.low - one.high)


def _answers(cell: Cell) -> list[tuple[Cell, float]]:
    panel = cell.judgement
    return [(replace(cell, judgement=panel.of_one(one)), one.weight) for one in panel.answers] if panel else []


def _variants(cell: Cell, seed: int) -> Iterator[tuple[Input, list[Cell], list[float] | None]]:
    yield Input.RATE, other_rates(cell, ENDS), None
    yield Input.SIZE, other_severities(cell, seed), None
    answers = _answers(cell)
    yield Input.EXPERTS, [one for one, _ in answers], [weight for _, weight in answers]


def _ends(nearby: Nearby, place: int, cells: list[Cell], weights: Sequence[float] | None) -> list[float]:
    """The totals under the two variants that stand at the ends of the interval of the cell's own VaR."""
    if not cells:
        return []
    known, model = nearby.portfolio, nearby.portfolio.model
    losses = [horizon_loss(model, cell, View.BLENDED) for cell in DrawnCells(cells, False).under(View.BLENDED)]
    own = VarReader.near(known.losses[place], known.measures[place].var, model.level).vars(losses)
    # A rare scenario has no VaR of its own under any answer, and goes by its mean.
    order = np.lexsort(([loss.mean for loss in losses], own))
    reached = np.cumsum(np.array(weights or [1.0] * len(cells))[order])
    try:
        return sorted(nearby.var({place: losses[order[k]]}) for k in np.searchsorted(reached / reached[-1], ENDS))
    except InputError:  # too large to compute, or rarer than the common shocks
        return []
