"""How far capital could be off: the 5% and 95% points of the VaR, over draws of all that was estimated."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, NamedTuple, Self

import numpy as np

from elicitation.capital.analysis.drawn_cells import DRAWS, DrawnCells, drawn_cells
from elicitation.capital.engine.compound import Aggregate, Compound
from elicitation.capital.engine.copula import rescaled_vars
from elicitation.capital.engine.measuring import rough_var, rough_vars
from elicitation.capital.engine.quantiles import quantiles
from elicitation.capital.engine.total import Portfolio, cell_measures, horizon_loss, joint_of
from elicitation.capital.model.cells import Cell, Model
from elicitation.capital.model.views import View, views_of
from elicitation.distributions import Array
from elicitation.errors import InputError
from elicitation.fitting.runner import HERE, Runner, random_stream
from elicitation.language import Message

ENDS = (0.05, 0.95)
# Past this ratio of its ends, the losses alone cannot settle a figure.
WIDE = 10
# A draw's VaR is read off the coarsest lattice that gives the cell's own to within this share.
_ROUGHNESS = 0.003
_POINTS = (128, 256, 512, 1_024, 2_048, 4_096, 8_192)
# Cells are drawn apart, so their draws can be paired anew at no cost.
_PAIRINGS = 16
_JOINT_BATCH = 32
# A VaR that is too large to compute counts as this, and shows as infinite.
_BOUNDLESS = 1e290
_DRAWING = Message("stage-drawing", "Drawing other laws that fit the losses")
_TOTALLING = Message("stage-totalling", "Adding up the draws")


class Interval(NamedTuple):
    """A cell's `width_share` is its part in what lifts the total's highest draws above its middle one."""

    low: float
    high: float
    width_share: float | None = None

    @property
    def wide(self) -> bool:
        return self.high > WIDE * self.low

    @property
    def held(self) -> bool:
        """Whether every draw gave the same."""
        return math.isclose(self.low, self.high, rel_tol=1e-3)

    def to_dict(self) -> dict[str, float | None]:
        ends = {"low": self.low, "high": self.high}
        more = {} if self.width_share is None else {"width_share": self.width_share}
        return {name: value if math.isfinite(value) else None for name, value in ends.items()} | more

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        low, high = (math.inf if stored[end] is None else stored[end] for end in ("low", "high"))
        return cls(low, high, stored.get("width_share"))


@dataclass(frozen=True)
class Intervals:
    """For each view, the cells' intervals and then the total's. `held` has the places of the cells whose severity
    should have been drawn, and could not be."""

    views: dict[View, list[Interval]]
    held: tuple[int, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        views = {view.value: [one.to_dict() for one in found] for view, found in self.views.items()}
        return {"views": views, "held": list(self.held)}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        views = {View(view): list(map(Interval.from_dict, found)) for view, found in stored["views"].items()}
        return cls(views, tuple(stored["held"]))


def compute_intervals(model: Model, runner: Runner = HERE) -> Intervals:
    """The 90% interval of each cell's VaR and of the total's, in each view. The model and its seed decide it alone."""
    model, views = replace(model, records=None, warnings=(), appetite=None, financials=None), views_of(model)
    settings = (model.level, model.convention, model.uncertainty, model.seed)
    drawn = runner.run(_DRAWING, [partial(_cell_vars, settings, cell) for cell in model.cells])
    found = {}
    for view in views:
        draws = np.array([by_view[view] for by_view, _ in drawn])
        found[view] = _view_intervals(Portfolio.of(model, view), view, draws, runner)
    return Intervals(found, tuple(place for place, (_, held) in enumerate(drawn) if held))


class _Reader(NamedTuple):
    """Reads the VaRs of losses near a known one off a coarse lattice, and takes that one's own error out of each."""

    level: float
    points: int
    correction: float

    @classmethod
    def near(cls, loss: Aggregate, var: float, level: float) -> Self:
        if not var:
            return cls(level, _POINTS[2], 1.0)
        for points in _POINTS:
            if abs((ratio := cls(level, points, 1.0).vars([loss])[0] / var) - 1) < _ROUGHNESS:
                break
        return cls(level, points, 1 / ratio)

    def vars(self, losses: Sequence[Aggregate]) -> list[float]:
        """A law that is held fixed, or drawn from a short list, comes many times and is read once."""
        places: dict[Aggregate, int] = {}
        order = [places.setdefault(loss, len(places)) for loss in losses]
        try:
            quick = rough_vars(list(places), self.level, self.points)
        except OverflowError:
            quick = [None] * len(places)
        found = [self.correction * (var or self._with_care(loss)) for loss, var in zip(places, quick, strict=True)]
        return [found[place] for place in order]

    def _with_care(self, loss: Aggregate) -> float:
        try:
            return rough_var(loss, self.level, self.points)
        except (InputError, OverflowError):
            return _BOUNDLESS


@lru_cache(maxsize=1_000)
def _cell_vars(settings: tuple[Any, ...], cell: Cell) -> tuple[dict[View, Array], bool]:
    """A cell's yearly VaR under each draw, by view, and whether its severity had to be held. An unchanged cell is not
    drawn again."""
    level, convention, uncertainty, seed = settings
    model, drawn = Model((), level=level, convention=convention, uncertainty=uncertainty), drawn_cells(cell, seed)
    found: dict[View, Array] = {}
    for view in View:
        if view.takes_judgement and not cell.is_judged:
            found[view] = found[View.HISTORICAL]
            continue
        own, measured, repeats = cell_measures(model, view.of(cell), view)
        found[view] = repeats * np.array(_Reader.near(own, measured.var, level).vars(_losses(model, drawn, view)))
    return found, drawn.held


def _losses(model: Model, drawn: DrawnCells, view: View) -> list[Compound]:
    return [horizon_loss(model, cell, view) for cell in drawn.under(view)]


def _ends(draws: Array) -> tuple[float, float]:
    low, high = (x if x < _BOUNDLESS / 1e6 else math.inf for x in np.quantile(draws, ENDS, method="hazen").tolist())
    return low, high


def _view_intervals(portfolio: Portfolio, view: View, draws: Array, runner: Runner) -> list[Interval]:
    """`draws` has a row for each cell."""
    model, parts = portfolio.model, draws
    if scenarios := portfolio.scenarios:
        parts, stakes = draws.copy(), np.array([stake.es for stake in portfolio.stakes()])[list(model.taken_together)]
        parts[list(model.taken_together)] = np.outer(stakes / (stakes.sum() or 1), _joint_vars(scenarios, view, runner))
    rng, together = random_stream(model.seed, "pairings"), set(model.taken_together)
    orders = [rng.permuted(np.tile(np.arange(DRAWS), (_PAIRINGS, 1)), axis=1).ravel() for _ in range(len(parts) + 1)]
    paired = np.array([row[orders[-1 if place in together else place]] for place, row in enumerate(parts)])
    totals = added = paired.sum(axis=0)
    if not portfolio.added:
        totals = (
            _copula_vars(portfolio, view, draws) if model.dependence.sampled else _joint_vars(portfolio, view, runner)
        )
    # Each of the total's highest draws counts alike, so that one wild draw does not decide the shares.
    lifts = np.maximum(paired - np.median(paired, axis=1, keepdims=True), 0)[:, added >= np.quantile(added, 0.9)]
    shares = (lifts / np.maximum(lifts.sum(axis=0), 1e-300)).mean(axis=1)
    return [
        *(Interval(*_ends(row), share) for row, share in zip(draws, shares.tolist(), strict=True)),
        Interval(*_ends(totals)),
    ]


def _joint_vars(portfolio: Portfolio, view: View, runner: Runner) -> Array:
    """The VaR of a total that the engine computes exactly, under each draw. Batches keep the memory small."""
    model, repeats = portfolio.model, portfolio.repeats[0]
    reader = _Reader.near(portfolio.joint, portfolio.total().var / repeats, model.level)
    batches = [range(start, start + _JOINT_BATCH) for start in range(0, DRAWS, _JOINT_BATCH)]
    tasks = [partial(_joint_batch, model, view, reader, repeats, batch) for batch in batches]
    return repeats * np.concatenate(runner.run(_TOTALLING, tasks))


def _joint_batch(model: Model, view: View, reader: _Reader, repeats: int, batch: range) -> list[float]:
    rows = list(zip(*(_losses(model, drawn_cells(cell, model.seed, batch), view) for cell in model.cells), strict=True))

    def total(losses: Sequence[Compound]) -> Aggregate:
        """No draw has more shocks than its rarest cell has losses."""
        dependence = model.dependence
        if dependence.rate:
            rarest = min((repeats * loss.frequency.mean for loss in losses if loss.frequency.mean), default=0.0)
            dependence = dependence.model_copy(update={"rate": min(dependence.rate, rarest)})
        return joint_of(tuple(losses), dependence, repeats)

    return reader.vars([total(losses) for losses in rows])


def _copula_vars(portfolio: Portfolio, view: View, draws: Array) -> Array:
    """Sampling a copula anew for each draw would take minutes. So each cell's losses are scaled to its drawn VaR.

    A cell whose own VaR is 0 has nothing to scale, and lends the losses of its highest draw.
    """
    model, tables = portfolio.model, portfolio.tables()
    own = np.multiply(portfolio.repeats, [measured.var for measured in portfolio.measures])
    every, scales = np.minimum(np.column_stack([own, draws]), 1e30), own.copy()
    for place in np.flatnonzero((own == 0) & (draws.max(axis=1) > 0)):
        highest = drawn_cells(model.cells[place], model.seed).under(view)[int(draws[place].argmax())]
        loss, measured, repeats = cell_measures(model, highest, view)
        tables[place], scales[place] = quantiles(loss, measured.points), repeats * measured.var
    factors = np.where(scales > 0, every.T / np.maximum(scales, 1e-9), 1)
    first, *others = rescaled_vars(tables, factors, model.dependence, model.level, model.seed)
    return np.array(others) * (portfolio.total().var / first if first else portfolio.repeats[0])
