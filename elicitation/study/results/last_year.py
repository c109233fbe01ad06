"""What a study keeps of the one that it was started from, under the names that its risks have today."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from elicitation.capital.analysis.what_if import blended_var
from elicitation.capital.model.cells import Model
from elicitation.capital.model.first_rules import corrected
from elicitation.capital.model.model_file import parse_model
from elicitation.losses.window import Window
from elicitation.study.access.work import Work
from elicitation.study.data.histories import History
from elicitation.study.data.renamings import Renaming, merges_of, renamed, renamings_of
from elicitation.study.studies import FORECAST
from elicitation.taxonomy import CellKey


@dataclass(frozen=True, eq=False)
class LastYear:
    """`stored` is the section that `start_next_year` wrote, and `renamings` are those made since."""

    stored: Mapping[str, Any]
    renamings: Sequence[Renaming]

    @cached_property
    def _as_stored(self) -> Model:
        model = parse_model(self.stored["model"])
        return model if self.stored.get("corrected") else corrected(model)

    @cached_property
    def keys(self) -> dict[CellKey, CellKey]:
        """Today's, by last year's."""
        return {cell.key: renamed(cell.key, self.renamings) for cell in self._as_stored.cells}

    @cached_property
    def model(self) -> Model:
        cells = tuple(replace(cell, key=self.keys[cell.key]) for cell in self._as_stored.cells)
        return replace(self._as_stored, cells=cells)

    @property
    def capital(self) -> float:
        """As it was signed. Releases before 0.8.0 kept only the model, which gives it again."""
        return self.stored["capital"] if "capital" in self.stored else blended_var(self.model)

    @property
    def currency(self) -> str:
        return self.stored.get("currency") or self.model.currency

    @cached_property
    def merged(self) -> list[CellKey]:
        """The risks whose losses are no longer those that were forecast."""
        merges = merges_of(self.renamings)
        return [key for key in self.keys.values() if key in {*merges, *merges.values()}]

    @property
    def scored(self) -> Model:
        """The model without those."""
        return replace(self.model, cells=tuple(cell for cell in self.model.cells if cell.key not in self.merged))

    @property
    def since(self) -> dt.date:
        return dt.date.fromisoformat(self.stored["since"])

    def window(self, history: History | None) -> Window | None:
        """None until the history reaches beyond the one that the forecasts rested on."""
        if history and history.losses.span and history.window.end >= self.since:
            return Window(max(self.since, history.window.start), history.window.end)
        return None


def last_year_of(work: Work) -> LastYear | None:
    section = work.section(FORECAST)
    return LastYear(section.body, [one for one in renamings_of(work) if not one.inherited]) if section else None
