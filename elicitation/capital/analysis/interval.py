"""How far capital could be off: the 5% and 95% points of the VaR, over draws of all that was estimated."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, NamedTuple, Self

import numpy as np

from elicitation.capital.analysis.drawn_cells import DRAWS, DrawnCells, drawn_cells
from elicitation.capital.engine.compound import Aggregate, Compound
from elicitation.capital.engine.copula import Replicate
from elicitation.capital.engine.nearby import BOUNDLESS, VarReader
from elicitation.capital.engine.net import NetPortfolio, net_loss
from elicitation.capital.engine.quantiles import quantiles
from elicitation.capital.engine.total import Portfolio, cell_measures, horizon_loss, joint_of
from elicitation.capital.model.cells import Cell, Model
from elicitation.capital.model.decisions import Cover, Decisions
from elicitation.capital.model.views import View, views_of
from elicitation.distributions import Array
from elicitation.fitting.runner import HERE, Runner, random_stream
from elicitation.language import Message

ENDS = (0.05, 0.95)
# Past this ratio of its ends, the losses alone cannot settle a figure.
WIDE = 10
# Cells are drawn apart, so their draws can be paired anew at no cost.
_PAIRINGS = 16
_JOINT_BATCH = 32
_NET_POINTS = 2_048
# An annual limit counts as used up by many losses where that leaves so many times what a limit on each loss does.
_USED_UP = 1.05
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
    model = _bare(model)
    drawn, found = _drawn_vars(model, runner), {}
    for view in views_of(model):
        draws = np.array([by_view[view] for by_view, _ in drawn])
        found[view] = _view_intervals(Portfolio.of(model, view), view, draws, runner)
    return Intervals(found, tuple(place for place, (_, held) in enumerate(drawn) if held))


def net_intervals(net: NetPortfolio, covers: Mapping[int, Cover], runner: Runner = HERE) -> list[Interval]:
    """The same for capital net of cover, from the same draws: the cells' intervals, and then the total's."""
    model, view = _bare(net.model), View.BLENDED
    gross = np.array([by_view[view] for by_view, _ in _drawn_vars(model, runner)])
    draws, rough, lasting = gross.copy(), gross.copy(), dict[int, Cover]()
    for place, cover in covers.items():
        losses = [net.gross.losses[place], *_losses(model, drawn_cells(model.cells[place], model.seed), view)]
        repeats, reader = net.repeats[place], VarReader(model.level, _NET_POINTS, 1.0)
        kept = repeats * np.array(reader.vars([_per_loss(loss, cover) for loss in losses]))
        most_paid = cover.pays * cover.annual_limit if cover.annual_limit else math.inf
        spent = np.append(repeats * net.gross.measures[place].var, gross[place]) - most_paid
        first, *others = np.maximum(kept, spent)
        draws[place] = np.array(others) * (repeats * net.measures[place].var / first if first else 1.0)
        if spent[0] <= _USED_UP * kept[0]:
            lasting[place], rough[place] = cover, kept[1:]
    *cells, total = _summarised(net, draws, _net_joint_vars(net, rough, covers, lasting, runner))
    ends = np.maximum(total[:2], 0 if net.added else np.max([one[:2] for one in cells], axis=0))
    if net.most_relief is not None and net.most_relief < 1:
        whole = _view_intervals(replace(net.gross, model=model), view, gross, runner)[-1]
        ends = np.maximum(ends, np.multiply(1 - net.most_relief, whole[:2]))
    return [*cells, Interval(*ends.tolist())]


def _net_joint_vars(
    net: NetPortfolio, draws: Array, covers: Mapping[int, Cover], lasting: Mapping[int, Cover], runner: Runner
) -> Array | None:
    """Each cover in `lasting` stands as terms on each loss. Many losses use any other up, so it only shifts a total."""
    losses = {place: _per_loss(net.gross.losses[place], cover) for place, cover in lasting.items()}
    stand_in = replace(net.gross, model=_bare(net.model)).with_losses(losses, checked=False)
    if (found := _unadded_vars(stand_in, View.BLENDED, draws, runner, lasting)) is None:
        return None
    own, rough = net.scenarios.total() if net.scenarios else net.unheld, (stand_in.scenarios or stand_in).total()
    if any(place not in lasting for place in covers if not net.added or place in net.model.taken_together):
        return np.maximum(found - (rough.var - own.var), 0)
    return found * (own.var / rough.var if rough.var else 1.0)


def _per_loss(loss: Compound, cover: Cover) -> Compound:
    """An annual limit is too slow for each draw. It stands as a limit on each loss, and the draws are scaled."""
    limit = min(filter(None, (cover.limit, cover.annual_limit)), default=None)
    return net_loss(loss, cover.model_copy(update={"limit": limit, "annual_limit": None}), 1)


def _bare(model: Model) -> Model:
    return replace(model, records=None, warnings=(), appetite=None, financials=None, decisions=Decisions())


def _drawn_vars(model: Model, runner: Runner) -> list[tuple[dict[View, Array], bool]]:
    settings = (model.level, model.convention, model.uncertainty, model.seed)
    return runner.run(_DRAWING, [partial(_cell_vars, settings, cell) for cell in model.cells])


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
        found[view] = repeats * np.array(VarReader.near(own, measured.var, level).vars(_losses(model, drawn, view)))
    return found, drawn.held


def _losses(model: Model, drawn: DrawnCells, view: View) -> list[Compound]:
    return [horizon_loss(model, cell, view) for cell in drawn.under(view)]


def _ends(draws: Array) -> tuple[float, float]:
    low, high = (x if x < BOUNDLESS / 1e6 else math.inf for x in np.quantile(draws, ENDS, method="hazen").tolist())
    return low, high


def _view_intervals(portfolio: Portfolio, view: View, draws: Array, runner: Runner) -> list[Interval]:
    """`draws` has a row for each cell."""
    return _summarised(portfolio, draws, _unadded_vars(portfolio, view, draws, runner, {}))


def _unadded_vars(
    portfolio: Portfolio, view: View, draws: Array, runner: Runner, covers: Mapping[int, Cover]
) -> Array | None:
    """The draws of what is no sum of VaRs: the total, or the scenarios that are taken together."""
    model = portfolio.model
    if not portfolio.added and model.dependence.sampled:
        return _copula_vars(portfolio, view, draws)
    if not portfolio.added:
        return _joint_vars(portfolio, view, runner, covers)
    theirs = {k: covers[place] for k, place in enumerate(model.taken_together) if place in covers}
    return _joint_vars(portfolio.scenarios, view, runner, theirs) if portfolio.scenarios else None


def _summarised(portfolio: Portfolio, draws: Array, unadded: Array | None) -> list[Interval]:
    model, parts = portfolio.model, draws
    if portfolio.added and unadded is not None:
        parts, stakes = draws.copy(), np.array([stake.es for stake in portfolio.stakes()])[list(model.taken_together)]
        parts[list(model.taken_together)] = np.outer(stakes / (stakes.sum() or 1), unadded)
    rng, together = random_stream(model.seed, "pairings"), set(model.taken_together)
    orders = [rng.permuted(np.tile(np.arange(DRAWS), (_PAIRINGS, 1)), axis=1).ravel() for _ in range(len(parts) + 1)]
    paired = np.array([row[orders[-1 if place in together else place]] for place, row in enumerate(parts)])
    added = paired.sum(axis=0)
    totals = added if portfolio.added or unadded is None else unadded
    # Each of the total's highest draws counts alike, so that one wild draw does not decide the shares.
    lifts = np.maximum(paired - np.median(paired, axis=1, keepdims=True), 0)[:, added >= np.quantile(added, 0.9)]
    shares = (lifts / np.maximum(lifts.sum(axis=0), 1e-300)).mean(axis=1)
    return [
        *(Interval(*_ends(row), share) for row, share in zip(draws, shares.tolist(), strict=True)),
        Interval(*_ends(totals)),
    ]


def _joint_vars(portfolio: Portfolio, view: View, runner: Runner, covers: Mapping[int, Cover]) -> Array:
    """The VaR of a total that the engine computes exactly, under each draw. Batches keep the memory small."""
    model, repeats = portfolio.model, portfolio.repeats[0]
    reader = VarReader.near(portfolio.joint, portfolio.total().var / repeats, model.level)
    batches = [range(start, start + _JOINT_BATCH) for start in range(0, DRAWS, _JOINT_BATCH)]
    tasks = [partial(_joint_batch, model, view, reader, repeats, covers, batch) for batch in batches]
    return repeats * np.concatenate(runner.run(_TOTALLING, tasks))


def _joint_batch(
    model: Model, view: View, reader: VarReader, repeats: int, covers: Mapping[int, Cover], batch: range
) -> list[float]:
    rows = list(zip(*(_losses(model, drawn_cells(cell, model.seed, batch), view) for cell in model.cells), strict=True))

    def total(losses: Sequence[Compound]) -> Aggregate:
        """No draw has more shocks than its rarest cell has losses."""
        dependence = model.dependence
        if dependence.rate:
            rarest = min((repeats * loss.frequency.mean for loss in losses if loss.frequency.mean), default=0.0)
            dependence = dependence.model_copy(update={"rate": min(dependence.rate, rarest)})
        net = (_per_loss(loss, covers[place]) if place in covers else loss for place, loss in enumerate(losses))
        return joint_of(tuple(net), dependence, repeats)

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
    first, *others = Replicate.of(tables, model.dependence, model.level, model.seed).rescaled_vars(tables, factors)
    return np.array(others) * (portfolio.total().var / first if first else portfolio.repeats[0])
