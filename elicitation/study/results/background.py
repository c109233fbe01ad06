"""What the story tells of the losses and of last year. Each part is worked out when it is first wanted.

Only totals and the few largest losses come out, under names that have passed the veil.
"""

import datetime as dt
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from elicitation.capital.analysis.differences import method_differences
from elicitation.capital.analysis.look_back import Forecast, outcomes
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.analysis.rival_laws import totals_by_law
from elicitation.capital.analysis.year_bridge import YearBridge, year_bridge
from elicitation.capital.model.blend import blend
from elicitation.capital.model.cells import Cell
from elicitation.errors import InputError
from elicitation.fitting.fit import FitMethod, SeverityFit
from elicitation.fitting.severity import OFFERED
from elicitation.language import Phrase, Plural
from elicitation.losses.window import Window
from elicitation.study.access.veil import Veil
from elicitation.study.access.work import Work
from elicitation.study.data.basis import Basis
from elicitation.study.data.cell_fits import CellHistory, remembered_sizes
from elicitation.study.data.histories import current_history, restatement_of
from elicitation.study.results.last_year import last_year_of
from elicitation.study.storage.schema import CellRow
from elicitation.taxonomy import CellKey

LARGEST_LOSSES = 5
_SLIGHT = 0.02


class LossYear(NamedTuple):
    """`whole` is off for a year that the window only partly covers."""

    year: int
    events: int
    total: float
    whole: bool


class LargeLoss(NamedTuple):
    day: dt.date
    key: CellKey
    amount: float


@dataclass(frozen=True)
class LossRecord:
    """The losses in the window, as they were recorded. `average` is their total for a year."""

    years: list[LossYear]
    largest: list[LargeLoss]
    total: float
    average: float


class Fared(NamedTuple):
    """What a risk lost, and the forecast for it that last year's capital rested on."""

    key: CellKey
    total: float
    forecast: Forecast


def _has_other_laws(cell: Cell, was: Cell | None) -> bool:
    if not (was and was.recipe and cell.recipe):
        return False
    then, now = ((one.frequency.name, one.severity.law.name) for one in (was, cell))
    return (then, was.recipe.method) != (now, cell.recipe.method)


class Background:
    """It reads all that it needs at once, so it outlives its transaction."""

    def __init__(self, work: Work, result: CapitalResult, veil: Veil) -> None:
        self._result, self._history = result, current_history(work)
        # An overseer's result keeps its names, and then so must all that is matched with it.
        keys = {cell.key for cell in result.model.cells}
        self._shown: Callable[[CellKey], CellKey] = lambda key: key if key in keys else veil.over(key)
        self._last_year = last_year_of(work)
        rows, restatement = work.rows(CellRow), restatement_of(work, self._history)[0]
        scenarios = [row for row in rows if row.basis == Basis.SCENARIO]
        found = (CellHistory.of(work, self._history, restatement, row, scenarios) for row in rows)
        self._cells = {self._shown(one.key): one for one in found if one}

    @cached_property
    def record(self) -> LossRecord | None:
        """None without a history of dated losses."""
        history = self._history
        if history is None or not (losses := history.losses.within(history.window)).span:
            return None
        window, of_loss = history.window, losses.years
        years = [
            LossYear(
                year,
                int(losses.events[of_loss == year].sum()),
                float(losses.amounts[of_loss == year].sum()),
                window.start <= dt.date(year, 1, 1) and dt.date(year, 12, 31) <= window.end,
            )
            for year in range(window.start.year, window.end.year + 1)
        ]
        places = np.argsort(-losses.sizes, kind="stable")[:LARGEST_LOSSES]
        largest = [
            LargeLoss(row.date.date(), self._shown(CellKey(row.category, row.business_line)), size)
            for row, size in zip(losses.table.iloc[places].itertuples(), losses.sizes[places].tolist(), strict=True)
        ]
        return LossRecord(years, largest, losses.total, losses.yearly_cost(window))

    def _fits(self, key: CellKey) -> Mapping[str, SeverityFit]:
        history = self._cells.get(key)
        return remembered_sizes(history.fit, OFFERED, FitMethod.LIKELIHOOD, 0).severity if history else {}

    @cached_property
    def totals_by_law(self) -> dict[str, float]:
        return totals_by_law(self._result, self._fits)

    @cached_property
    def last_capital(self) -> float | None:
        """None where there was no last year, or its figure is in another currency."""
        last = self._last_year
        return last.capital if last and last.currency == self._result.model.currency else None

    @cached_property
    def bridge(self) -> YearBridge | None:
        if self._last_year is None or self.last_capital is None:
            return None
        old, new = self._last_year.model, self._result.model
        old = replace(old, cells=tuple(replace(cell, key=self._shown(cell.key)) for cell in old.cells))
        earlier = {cell.key: cell for cell in old.cells}
        refits = {cell.key: found for cell in new.cells if (found := self._refitted(cell, earlier.get(cell.key)))}
        return year_bridge(old, self.last_capital, new, self._result.final.var, refits)

    @cached_property
    def changes_of_method(self) -> list[str]:
        """Those that bear on every risk, and how many risks have other laws."""
        if self._last_year is None:
            return []
        old, new = self._last_year.model, self._result.model
        earlier = {self._shown(cell.key): cell for cell in old.cells}
        relawed = sum(_has_other_laws(cell, earlier.get(cell.key)) for cell in new.cells)
        laws = Plural(
            "laws-changed", "{count:,} risk has other laws.", "{count:,} risks have other laws.", count=relawed
        )
        said = [one.text for one in method_differences(replace(old, scenarios=new.scenarios), new)]
        if old.scenarios != new.scenarios and new.taken_together:
            said.insert(0, Phrase("Scenarios are now taken together, and no longer added one by one."))
        elif old.scenarios != new.scenarios and old.taken_together:
            said.insert(0, Phrase("Scenarios are no longer taken together."))
        return [*said, *([laws] if relawed else [])]

    @cached_property
    def on_last_years_method(self) -> float | None:
        """Today's capital without the changes of method, where they move it by more than a little."""
        bridge = self.bridge if self.changes_of_method else None
        return bridge.after - bridge.method if bridge and abs(bridge.method) > _SLIGHT * bridge.after else None

    def _refitted(self, cell: Cell, was: Cell | None) -> Cell | None:
        """Today's losses under last year's laws, where those were others. A sampled law is not drawn again."""
        history = self._cells.get(cell.key)
        if not (history and was and was.recipe and _has_other_laws(cell, was)) or was.recipe.method.bayesian:
            return None
        with suppress(InputError):
            fitted = Cell.fitted(history.fitted_by(replace(was.recipe, threshold=history.threshold)))
            return replace(fitted, key=cell.key)
        return None

    @cached_property
    def forecast_window(self) -> Window | None:
        """The time since last year's forecasts that the history covers."""
        return self._last_year.window(self._history) if self._last_year else None

    @cached_property
    def forecasts(self) -> list[Fared]:
        if not (self._last_year and self._history and (window := self.forecast_window)):
            return []
        return [
            Fared(self._shown(one.cell.key), one.total, one.under(blend(one.cell)))
            for one in outcomes(self._last_year.scored, self._history.losses, window)
        ]
