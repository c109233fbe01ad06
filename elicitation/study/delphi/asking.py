"""What a round asks about one risk, and what there is to lean on."""

import datetime as dt
import math
from dataclasses import astuple, dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from elicitation.fitting.cell_fit import CellFit
from elicitation.losses.window import Window
from elicitation.panel.answers import Asked, Given, LineShare
from elicitation.panel.answers.figures import Figures
from elicitation.panel.answers.scenario import ScenarioAnswer
from elicitation.panel.estimate import Estimate
from elicitation.study.data.cells import StudyCell
from elicitation.study.data.histories import History
from elicitation.study.storage.schema import RoundRow


class PastYear(NamedTuple):
    """A year is `whole` unless the window cuts it."""

    year: int
    total: float
    events: int
    whole: bool


@dataclass(frozen=True, eq=False)
class Past:
    """What really happened in a risk."""

    fit: CellFit
    window: Window

    @property
    def years(self) -> list[PastYear]:
        """None at all where the losses have no dates."""
        losses, start, end = self.fit.losses, self.window.start, self.window.end
        if losses.span is None:
            return []
        events = np.bincount(losses.years - start.year, losses.events, len(self.window.calendar_years))
        return [
            PastYear(
                year,
                self.fit.yearly_totals.get(year, 0.0),
                int(count),
                start <= dt.date(year, 1, 1) and dt.date(year, 12, 31) <= end,
            )
            for year, count in zip(self.window.calendar_years, events, strict=True)
        ]


def past_of(cell: StudyCell, history: History | None) -> Past | None:
    """None for a risk that rests on no recorded losses."""
    return Past(cell.fit, history.window) if history and cell.fit and cell.model and cell.model.observed else None


def fitted_history(cell: StudyCell) -> Estimate | None:
    """The fitted model's events and mean annual loss. The blend, the pack and the experts all call these history."""
    model = cell.model
    if not (model and model.observed and math.isfinite(annual := model.mean_annual_loss)):
        return None
    return Estimate(model.frequency.rate, annual)


def asked_about(cell: StudyCell, round_: RoundRow, takes_ranges: bool = False) -> Asked:
    """What a round asks about a cell that is in use."""
    assert cell.model
    line, top_down, share = cell.key.business_line, round_.top_down, None
    if top_down and str(cell.id) in top_down["shares"]:
        share = LineShare(line, top_down["activity"][line], top_down["shares"][str(cell.id)])
    return Asked(
        cell.model.frequency.period,
        cell.model.recorded_severity,
        cell.threshold,
        cell.scenario is not None,
        takes_ranges,
        share,
        fitted_history(cell) if round_.show_history else None,
        cell.model.lowest_cap,
        () if cell.scenario else tuple(round_.return_periods or ()),
        round_.return_periods is not None,
    )


def usual_answer(cell: StudyCell, asked: Asked) -> Given | None:
    """The answer that changes nothing: history's, even where it is hidden, or a scenario as it was first put."""
    if cell.scenario:
        return Given.of(ScenarioAnswer(*astuple(cell.scenario)), asked)
    history = fitted_history(cell)
    return _as_before(replace(asked, history=history)) if history else None


@lru_cache(maxsize=2_000)
def _as_before(asked: Asked) -> Given:
    return Given.of(Figures(), asked)
