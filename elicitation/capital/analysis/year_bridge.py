"""From last year's capital to this year's: new losses, then judgement, then method. The three add up exactly."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from elicitation.capital.analysis.what_if import blended_var
from elicitation.capital.model.blend import blend
from elicitation.capital.model.cells import Cell, Model
from elicitation.capital.model.dependence import Dependence
from elicitation.errors import InputError
from elicitation.taxonomy import CellKey


@dataclass(frozen=True)
class YearBridge:
    before: float
    losses: float
    judgement: float
    method: float
    after: float

    def to_dict(self) -> dict[str, Any]:
        return dict(vars(self))


def year_bridge(old: Model, before: float, new: Model, after: float, refits: Mapping[CellKey, Cell]) -> YearBridge:
    """`before` and `after` are the two figures as they were signed. The models' cells go by today's keys.

    First last year's model takes today's losses. Then it takes today's panel, weights, caps and scenarios. All that is
    left is method. `refits` has today's losses under last year's laws, for the cells whose laws have been changed.
    """
    earlier = {cell.key: cell for cell in old.cells}
    histories = [_under_old_method(refits.get(cell.key, cell), earlier.get(cell.key), old) for cell in new.cells]
    fitted = [cell for cell in histories if not cell.judgement_only]
    # What rested on judgement alone stays until the second step, unless it has losses of its own by now.
    told = [cell for cell in old.cells if cell.judgement_only and cell.key not in {one.key for one in fitted}]
    first = [*(_judged_as(cell, earlier.get(cell.key)) for cell in fitted), *told]
    second = [_judged_as(history, cell) for history, cell in zip(histories, new.cells, strict=True)]
    start = blended_var(old)
    with_losses, with_judgement = (_total(old, start, cells) for cells in (first, second))
    losses, judgement = with_losses - start, with_judgement - with_losses
    method = after - before - losses - judgement
    if abs(method) < 1e-4 * after:  # the engine's own error, where the method has not changed
        losses, method = losses + method, 0.0
    return YearBridge(before, losses, judgement, method, after)


def _under_old_method(cell: Cell, was: Cell | None, old: Model) -> Cell:
    """Within last year's cap on its law, and last year's largest possible loss."""
    with suppress(InputError):  # that cap lies below today's threshold
        capped = was and not (was.judgement_only or cell.judgement_only)
        severity = cell.severity.law.capped(was.severity.cap) if was and capped else cell.severity
        return replace(cell, severity=severity, ceiling=None).within(old.largest_loss)
    return cell


def _judged_as(history: Cell, judged: Cell | None) -> Cell:
    """A judgement that does not suit these laws counts on the frequency alone."""
    judgement, cap = (judged.judgement, judged.adopted_cap) if judged else (None, None)
    on_counts = judgement and replace(judgement, severity_weight=0.0, sigma=None, tail=())
    for panel in (judgement, on_counts):
        with suppress(InputError):
            blend(cell := replace(history, judgement=panel, adopted_cap=cap))
            return cell
    return replace(history, judgement=None, adopted_cap=None)


def _total(old: Model, start: float, cells: list[Cell]) -> float:
    """Under last year's method. A dependence that cannot take these cells keeps its share of diversification."""
    if not cells:
        return 0.0
    places = {cell.key: place for place, cell in enumerate(old.cells)}
    model = replace(old, cells=tuple(sorted(cells, key=lambda cell: places.get(cell.key, len(places)))))
    if {cell.key for cell in cells} == set(places) or not isinstance(old.dependence.correlation, list):
        with suppress(InputError):
            return blended_var(model)
    then, now = (blended_var(replace(one, dependence=Dependence(), scenarios="apart")) for one in (old, model))
    return now * (start / then if then else 1.0)
