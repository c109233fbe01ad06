"""A cell as it might as well have been: other laws that fit its losses, and one expert's answer for the panel's."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from elicitation.capital.model.cells import Cell, Judgement
from elicitation.capital.model.views import View
from elicitation.distributions import Array, SeverityLaw
from elicitation.errors import InputError
from elicitation.fitting.draws import frequency_draws, mean_draws, severity_draws
from elicitation.fitting.runner import random_stream

DRAWS = 256
# Five things are drawn: three for the severity, the rate, and the expert. The first goes by equal steps.
_STEPS = np.array([(5**0.5 - 1) / 2, 2**0.5 - 1, 3**0.5 - 1, 7**0.5 - 2])


@dataclass(frozen=True)
class DrawnCells:
    """Each of `cells` has drawn laws, and one expert's answer. `held` says that no other severity could be found."""

    cells: list[Cell]
    held: bool

    def under(self, view: View) -> list[Cell]:
        return [_under(view, cell) for cell in self.cells]


def _under(view: View, cell: Cell) -> Cell:
    """A drawn law may have no mean, or none that reaches the expert's. It then keeps its own size."""
    try:
        return view.of(cell)
    except InputError:
        assert cell.judgement
        return view.of(replace(cell, judgement=replace(cell.judgement, severity_weight=0.0)))


def _levels(seed: int, cell: Cell, draws: int = DRAWS) -> Array:
    """Points that fill the unit cube more evenly than random ones: a shifted Kronecker sequence, in a random order.

    Each column then takes the middles of equal steps, so every quantile of each single thing is drawn once.
    """
    rng = random_stream(seed, "levels", cell.key.name)
    points = (np.arange(draws)[:, None] * np.append(1 / draws, _STEPS) + np.append(0, rng.random(len(_STEPS)))) % 1
    return rng.permutation((points.argsort(axis=0).argsort(axis=0) + 0.5) / draws)


def drawn_cells(cell: Cell, seed: int, batch: range = range(DRAWS)) -> DrawnCells:
    """The draws of a batch. What was given outright, and not estimated, is the same in each."""
    levels, rng = _levels(seed, cell)[batch], random_stream(seed, "draws", cell.key.name, batch.start)
    frequencies = [cell.frequency] * len(batch)
    if cell.observed and _rate_was_fitted(cell):
        frequencies = frequency_draws(cell.frequency, cell.observed.periods, levels[:, 3], rng)
    laws, cells = _severities(cell, levels[:, :3], rng), []
    for place, judgement in enumerate(_judgements(cell.judgement, levels[:, 4])):
        drawn = {"frequency": frequencies[place], "judgement": judgement, "posterior": ()}
        severity = cell.severity.with_law(laws[place]) if laws else cell.severity
        try:
            cells.append(replace(cell, severity=severity, **drawn))  # type: ignore[arg-type]
        except InputError:  # all but a millionth of it lies below the threshold
            cells.append(replace(cell, **drawn))  # type: ignore[arg-type]
    return DrawnCells(cells, laws == [])


def _rate_was_fitted(cell: Cell) -> bool:
    return bool(cell.recipe and isinstance(cell.recipe.frequency, str))


def other_rates(cell: Cell, levels: Sequence[float]) -> list[Cell]:
    """The cell with history's rate at each of these quantiles of its draws. A rate that was given has none."""
    if not (cell.observed and _rate_was_fitted(cell) and cell.frequency.mean):
        return []
    means = mean_draws(cell.frequency, cell.observed.periods, np.array(levels))
    return [replace(cell, frequency=cell.frequency.with_mean(mean)) for mean in means]


def other_severities(cell: Cell, seed: int) -> list[Cell]:
    """The cell with only its law of sizes drawn, half as many times as for an interval."""
    levels, cells = _levels(seed, cell, DRAWS // 2), []
    for law in _severities(cell, levels[:, :3], random_stream(seed, "sizes", cell.key.name)) or ():
        with suppress(InputError):  # all but a millionth of it lies below the threshold
            cells.append(replace(cell, severity=cell.severity.with_law(law), posterior=()))
    return cells


def _severities(cell: Cell, levels: Array, rng: np.random.Generator) -> list[SeverityLaw] | None:
    """None for a severity that was given outright."""
    if cell.posterior:
        return [cell.posterior[int(level * len(cell.posterior))] for level in levels[:, 0]]
    recipe = cell.recipe
    if not (cell.observed and recipe and (isinstance(recipe.severity, str) or recipe == cell.usual_recipe)):
        return None
    return severity_draws(cell.severity.law, cell.observed.losses, cell.threshold, recipe.method, levels, rng)


def _judgements(judgement: Judgement | None, levels: Array) -> list[Judgement | None]:
    if not (judgement and judgement.answers):
        return [judgement] * len(levels)
    own = [judgement.of_one(answer) for answer in judgement.answers]
    reached = np.cumsum([answer.weight for answer in judgement.answers])
    return [own[place] for place in np.searchsorted(reached, levels * reached[-1])]
