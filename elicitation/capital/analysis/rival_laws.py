"""What capital would be under the other laws of sizes that a study offers."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.engine.compound import Compound
from elicitation.capital.engine.nearby import Nearby
from elicitation.capital.engine.total import Portfolio, cell_measures
from elicitation.capital.model.blend import blend
from elicitation.capital.model.cells import Cell, Model
from elicitation.capital.model.views import View
from elicitation.errors import InputError
from elicitation.fitting.fit import SeverityFit
from elicitation.taxonomy import CellKey

# So many of the largest risks take the other law.
RIVALLED_RISKS = 20


def under_law(model: Model, cell: Cell, fit: SeverityFit) -> tuple[Compound, float] | None:
    """A cell's blended loss and its yearly VaR, with this fit as history's law. None if it cannot take that."""
    with suppress(InputError):
        if fit.usable and not fit.held:
            panel = cell.judgement and replace(cell.judgement, sigma=None)
            other = replace(cell, severity=cell.severity.with_law(fit.law), judgement=panel).within(cell.ceiling)
            loss, measured, repeats = cell_measures(model, blend(other), View.BLENDED)
            return loss, repeats * measured.var
    return None


def totals_by_law(result: CapitalResult, fits: Callable[[CellKey], Mapping[str, SeverityFit]]) -> dict[str, float]:
    """By a law's name, the total with the largest risks under it. A law that they all have already is left out."""
    model, others = result.model, dict[str, dict[int, Compound]]()
    for place in [place for place in result.final.largest() if model.cells[place].observed][:RIVALLED_RISKS]:
        cell = model.cells[place]
        for name, fit in fits(cell.key).items():
            if name != cell.severity.law.name and (found := under_law(model, cell, fit)):
                others.setdefault(name, {})[place] = found[0]
    nearby = Nearby(Portfolio.of(model, View.BLENDED))
    return {name: nearby.var(losses) for name, losses in others.items()}
