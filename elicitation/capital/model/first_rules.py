"""Release 0.1.0's three faults, kept so that what was signed under it can be recomputed, and then corrected.

It solved for a scenario's mean under its cap, which raised the VaR. It put an adopted cap into history's law. And its
blend moved a collection threshold with the losses.
"""

import math
from dataclasses import replace

from elicitation.capital.model.cells import Cell, Model

FIRST_RELEASE = "0.1.0"


def under_first_rules(model: Model) -> Model:
    """The model that gives what release 0.1.0 made of the same file. It is the same one where no fault touches it."""
    cells = tuple(map(_as_first_computed, model.cells))
    return model if cells == model.cells else replace(model, cells=cells, first_rules=True)


def _as_first_computed(cell: Cell) -> Cell:
    if cell.judgement_only and cell.adopted_cap:
        return replace(cell, severity=cell.severity.capped(cell.adopted_cap), adopted_cap=None)
    return replace(cell, threshold_moves=True) if cell.threshold and cell.judgement else cell


def corrected(model: Model) -> Model:
    """What a study of release 0.1.0 meant by its model file. A cap was adopted, unless its law has no mean."""
    return replace(model, cells=tuple(map(_corrected, model.cells)), first_rules=False)


def _corrected(cell: Cell) -> Cell:
    law, cap = cell.severity.law, cell.severity.cap
    if cap and math.isfinite(law.mean):
        return replace(cell, severity=law, adopted_cap=cap, threshold_moves=False)
    return replace(cell, threshold_moves=False)
