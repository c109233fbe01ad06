"""Where a later period's losses fell in each forecast, and a proper score for each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from elicitation.capital.analysis.what_if import WEIGHTS
from elicitation.capital.engine.compound import Compound
from elicitation.capital.engine.measuring import measure_cell
from elicitation.capital.engine.quantiles import SCORES, at_scores, quantiles
from elicitation.capital.model.blend import blend, historical_years
from elicitation.capital.model.cells import Cell, Judgement, Model
from elicitation.losses.loss_table import Losses
from elicitation.losses.window import Window
from elicitation.panel.estimate import Estimate
from elicitation.panel.tail import Tail
from elicitation.units import Period

_LEVELS = special.ndtr(SCORES)
_MASSES = special.softmax(-SCORES * SCORES / 2)


@dataclass(frozen=True)
class Forecast:
    """Of a cell's total recorded loss. `low` and `high` are its 5% and 95% points.

    `percentile` is the chance that it gave to a smaller outcome, with half of any chance of the same one.
    """

    events: float
    low: float
    median: float
    high: float
    percentile: float
    score: float

    @property
    def inside(self) -> bool:
        return 0.05 <= self.percentile <= 0.95


class LargeLosses(NamedTuple):
    """The loss that the panel expected to be exceeded once in so many years: how many larger ones each forecast
    expected over the period, and how many happened."""

    years: float
    loss: float
    historical: float
    panel: float
    blended: float
    happened: int


@dataclass(frozen=True)
class Realised:
    """What happened in a cell over `months`. `exceeded` counts its losses above each one in the panel's tail."""

    cell: Cell
    months: int
    events: int
    total: float
    exceeded: tuple[int, ...] = ()

    @property
    def large_losses(self) -> list[LargeLosses]:
        judgement, years = self.cell.judgement, self.months / 12
        blended = blend(self.cell)
        return [
            LargeLosses(
                *one,
                years / historical_years(self.cell, one.loss),
                years / one.years,
                years / historical_years(blended, one.loss),
                count,
            )
            for one, count in zip(judgement.tail if judgement else (), self.exceeded, strict=False)
        ]

    @property
    def _unit(self) -> float:
        """One typical loss. It is the same for every forecast of the cell, and known before the outcome."""
        cell = blend(self.cell) if self.cell.judgement_only else self.cell
        return cell.severity.median if not cell.threshold else float(cell.recorded_severity.isf(0.5))

    def under(self, cell: Cell) -> Forecast:
        """The forecast that this cell's laws made for the period, and how well it did.

        The score is the CRPS (Gneiting and Raftery, 2007) of ln(1 + total/unit): proper, finite for any tail, and
        free of the cell's scale. Lower is better.
        """
        monthly = cell.frequency.over(Period.MONTH)
        stretched: dict[str, Any] = {name: value * self.months for name, value in monthly.parameters.items()}
        counts = replace(monthly, **stretched)
        loss = Compound(counts, cell.recorded_severity)
        table = quantiles(loss, measure_cell(loss, 0.999)[1].points)
        gaps = np.log1p(table / self._unit) - math.log1p(self.total / self._unit)
        score = 2 * float(_MASSES @ (((gaps > 0) - _LEVELS) * gaps))
        nothing = 1 - loss.chance_of_loss
        below = max(float(np.interp(self.total, table, _LEVELS)), nothing) if self.total else nothing / 2
        low, median, high = at_scores(table, special.ndtri([0.05, 0.5, 0.95])).tolist()
        return Forecast(counts.mean, low, median, high, below, score)

    def judged(self, estimate: Estimate, tail: Tail = ()) -> Forecast:
        """One expert's answer at full weight, with the cell's shape of losses."""
        return self.under(blend(replace(self.cell, judgement=Judgement(estimate, 1.0, 1.0, tail=tail))))

    def weighted(self, weight: float) -> Forecast:
        return self.under(blend(Model((self.cell,)).with_weight(weight).cells[0]))

    @cached_property
    def forecasts(self) -> dict[str, Forecast]:
        """Those of historical, panel and blended that the cell has."""
        found = {} if self.cell.judgement_only else {"historical": self.under(self.cell.under_ceiling())}
        if self.cell.judgement:
            found |= {"panel": self.weighted(1.0), "blended": self.under(blend(self.cell))}
        return found

    @property
    def inside(self) -> bool:
        """Whether the 90% forecast that capital rested on, the blend's if there was one, held the outcome."""
        return [*self.forecasts.values()][-1].inside

    def to_dict(self) -> dict[str, Any]:
        forecasts = {name: vars(one) for name, one in self.forecasts.items()}
        more = {"large_losses": [one._asdict() for one in self.large_losses]} if self.exceeded else {}
        return {"name": self.cell.key.name, "events": self.events, "total": self.total, **forecasts, **more}


def outcomes(model: Model, losses: Losses, window: Window) -> list[Realised]:
    """What happened inside the window, in each cell for which the model made a forecast.

    A scenario has no losses of its own in a register, so it is left out.
    """
    inside, found = losses.within(window), []
    for cell in model.cells:
        if not cell.key.scenario and (cell.judgement or not cell.judgement_only):
            recorded = inside.of(cell.key).recorded(cell.threshold)
            tail = cell.judgement.tail if cell.judgement else ()
            exceeded = tuple(int(recorded.events[recorded.sizes > one.loss].sum()) for one in tail)
            found.append(Realised(cell, window.months, int(recorded.events.sum()), recorded.total, exceeded))
    return found


def score_by_weight(found: Sequence[Realised]) -> dict[float, float]:
    """The mean score had the panel been given each weight, over the cells that have both a history and a panel."""
    both = [one for one in found if one.cell.judgement and not one.cell.judgement_only]
    return {weight: float(np.mean([one.weighted(weight).score for one in both])) for weight in WEIGHTS if both}
