"""A risk's capital had the panel given each expert's answer, which its medians may hide."""

from dataclasses import dataclass, replace
from typing import Any

from elicitation.capital.analysis.finding import Concern
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.engine.total import cell_measures
from elicitation.capital.model.blend import blend
from elicitation.capital.model.cells import Cell, Model
from elicitation.capital.model.views import View
from elicitation.errors import InputError
from elicitation.taxonomy import CellKey


@dataclass(frozen=True)
class AnswerVars:
    """`vars` has the blended VaR under each answer at the panel's weight, in rising order. `var` is the panel's."""

    key: CellKey
    var: float
    vars: tuple[float, ...]

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.key.name, "var": self.var, "vars": list(self.vars)}


def by_answer(result: CapitalResult, most: int | None = None) -> list[AnswerVars]:
    """For each cell that has its experts' answers, the largest first. `most` limits their number, and keeps those
    with a finding that the panel is split."""
    split = {one.cell for one in result.findings if one.code is Concern.PANEL_SPLIT}
    pairs = zip(result.model.cells, result.final.cells, strict=True)
    answered = [(cell, one.var) for cell, one in pairs if cell.judgement and cell.judgement.answers]
    answered.sort(key=lambda pair: (pair[0].key.name not in split, -pair[1]))
    found = [AnswerVars(cell.key, var, _vars(result.model, cell)) for cell, var in answered[:most]]
    return sorted((one for one in found if one.vars), key=lambda one: -one.var)


def _vars(model: Model, cell: Cell) -> tuple[float, ...]:
    assert cell.judgement
    found = []
    for answer in cell.judgement.answers:
        try:
            alone = blend(replace(cell, judgement=cell.judgement.of_one(answer)))
            _, measured, repeats = cell_measures(model, alone, View.BLENDED)
        except InputError:  # the answer does not suit today's cap or threshold
            continue
        found.append(repeats * measured.var)
    return tuple(sorted(found))
