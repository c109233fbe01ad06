"""The cells' losses over the horizon, and their total under the model's dependence."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from elicitation.capital.engine.compound import Compound
from elicitation.capital.engine.copula import SampledTotal, sample_total
from elicitation.capital.engine.euler import euler_contributions
from elicitation.capital.engine.joint import CommonShock, FrankCounts, Independent, Joint
from elicitation.capital.engine.measuring import Measures, measure, measure_cell
from elicitation.capital.engine.quantiles import SCORES, quantiles
from elicitation.capital.engine.remembered import remembered
from elicitation.capital.model.cells import Cell, Model
from elicitation.capital.model.dependence import Dependence
from elicitation.capital.model.views import View
from elicitation.distributions import Array, Poisson
from elicitation.errors import InputError, naming
from elicitation.fitting.runner import HERE, Runner
from elicitation.fitting.standby import standby
from elicitation.language import Message, Phrase
from elicitation.units import Period, number

COMPUTING = Phrase("Computing capital")
# A cell takes about as long to measure as to send.
_CELLS_A_TASK = 16


@dataclass(frozen=True)
class Portfolio:
    """One view of a model, historical or blended. A cell's figures are multiplied by its `repeats`: 1 for a
    yearly VaR, and the periods in a year for summed periods."""

    model: Model
    losses: tuple[Compound, ...]
    measures: tuple[Measures, ...]
    repeats: tuple[int, ...]

    @classmethod
    def of(cls, model: Model, view: View, runner: Runner = HERE) -> "Portfolio":
        """Measure every cell, here, on the runner's workers, or on the server's cluster."""
        cells = [view.of(cell) for cell in model.cells]
        if runner.executor or standby.ready:
            calls = [(_named_loss(model, cell, view), model.level) for cell in cells]
            measure_cell.fetch(calls, _CELLS_A_TASK, partial(runner.run, COMPUTING) if runner.executor else None)
        losses, measures, repeats = zip(*(cell_measures(model, cell, view) for cell in cells), strict=True)
        portfolio = cls(model, losses, measures, repeats)
        portfolio._check(view)
        return portfolio

    def with_losses(self, others: Mapping[int, Compound], checked: bool = True) -> "Portfolio":
        """With other losses in some places. Unless `checked` is off, they too must suit the dependence."""
        losses, measures = list(self.losses), list(self.measures)
        for place, loss in others.items():
            with naming(self.model.cells[place].key.name):
                losses[place], measures[place] = measure_cell(loss, self.model.level)
        portfolio = Portfolio(self.model, tuple(losses), tuple(measures), self.repeats)
        if checked and self.model.dependence.rate:
            portfolio._check(View.BLENDED)
        return portfolio

    @property
    def added(self) -> bool:
        """Whether VaRs are added: the cells' own, and that of any scenarios which are taken together."""
        return self.model.dependence.kind == "sum" or len(self.losses) == 1

    @cached_property
    def apart(self) -> list[int]:
        """The places of the cells whose own VaRs are added."""
        together = set(self.model.taken_together)
        return [place for place in range(len(self.losses)) if place not in together]

    @cached_property
    def scenarios(self) -> "Portfolio | None":
        """The scenarios that are taken together, as an independent portfolio of their own."""
        if not (places := self.model.taken_together):
            return None
        model = replace(
            self.model, cells=tuple(self.model.cells[i] for i in places), dependence=Dependence(kind="independent")
        )
        losses, measures, repeats = zip(
            *((self.losses[i], self.measures[i], self.repeats[i]) for i in places), strict=True
        )
        return Portfolio(model, losses, measures, repeats)

    def _yearly(self, place: int) -> Measures:
        measured, repeats = self.measures[place], self.repeats[place]
        return Measures(repeats * measured.var, repeats * measured.es, measured.error)

    def stakes(self) -> list[Measures]:
        """The VaR and ES by which each cell is allocated capital.

        They are its own. Scenarios that are taken together share theirs by their Euler contributions.
        """
        stakes = [self._yearly(place) for place in range(len(self.losses))]
        if self.scenarios and (parts := self.scenarios.euler()) is not None:
            total = self.scenarios.total()
            for place, part in zip(self.model.taken_together, parts.tolist(), strict=True):
                stakes[place] = Measures(part and total.var * part / total.es, part, total.error)
        return stakes

    @property
    def joint(self) -> Joint:
        return joint_of(self.losses, self.model.dependence, self.repeats[0])

    def total(self) -> Measures:
        if self.added:
            parts = [*map(self._yearly, self.apart), *([self.scenarios.total()] if self.scenarios else [])]
            var, es = math.fsum(part.var for part in parts), math.fsum(part.es for part in parts)
            return Measures(var, es, sum(part.var * part.error for part in parts) / var if var else 0.0)
        measured = (
            self._sampled().measured if self.model.dependence.sampled else _measure.shared(self.joint, self.model.level)
        )
        # The cells' own errors hold those of their quadratures, which carry over to the total.
        carried = max(
            (r.error for loss, r in zip(self.losses, self.measures, strict=True) if loss.uses_quadrature), default=0
        )
        return Measures(self.repeats[0] * measured.var, self.repeats[0] * measured.es, measured.error + carried)

    def euler(self) -> Array | None:
        """Each cell's contribution to the total's ES; None where that is infinite."""
        if any(math.isinf(measured.es) for measured in self.measures):
            return None
        if self.added:
            return np.array([stake.es for stake in self.stakes()])
        sampled = self.model.dependence.sampled
        return self.repeats[0] * (self._sampled().euler if sampled else _euler.shared(self.joint, self.model.level))

    def quantiles(self) -> Array:
        """The total's quantiles at `quantiles.SCORES`."""
        if self.added:
            own = (self.repeats[i] * quantiles(self.losses[i], self.measures[i].points) for i in self.apart)
            return sum(own, self.scenarios.quantiles() if self.scenarios else np.zeros(len(SCORES)))
        if self.model.dependence.sampled:
            return self.repeats[0] * self._sampled().quantiles
        return self.repeats[0] * quantiles(self.joint, _measure(self.joint, self.model.level).points)

    def tables(self) -> Array:
        """Each cell's quantiles over its horizon."""
        return _tables(self.losses, self.measures)

    def _sampled(self) -> SampledTotal:
        model = self.model
        return _sample.shared(self.losses, self.measures, model.dependence.model_dump_json(), model.level, model.seed)

    def _check(self, view: View) -> None:
        dependence = self.model.dependence
        if dependence.kind != "sum" and len(set(self.repeats)) > 1:
            raise InputError(
                Message(
                    "dependence-needs-one-period",
                    'With "summed-periods", dependence "{kind}" needs one period for all risks.',
                    kind=dependence.kind,
                )
            )
        if self.scenarios and len(set(self.scenarios.repeats)) > 1:
            raise InputError(
                Message(
                    "scenarios-need-one-period",
                    'With "summed-periods", scenarios that are taken together need one period. Give them the same.',
                )
            )
        if dependence.sampled:
            dependence.correlation_matrix(len(self.losses))
        if dependence.kind == "frank-counts" and len(self.losses) != 2:
            raise InputError(
                Message(
                    "frank-needs-two-cells",
                    "Frank counts join exactly two risks, not {cells}. Use a Gaussian or t copula.",
                    cells=len(self.losses),
                )
            )
        if dependence.rate is None:
            return
        if self.model.uncertainty != "none":
            raise InputError(
                Message(
                    "shock-with-predictive",
                    "A common shock needs Poisson counts, and predictive counts are not. Drop one of the two.",
                )
            )
        for cell, loss, repeats in zip(self.model.cells, self.losses, self.repeats, strict=True):
            if not isinstance(loss.frequency, Poisson):
                raise InputError(
                    Message(
                        "shock-needs-poisson",
                        "A common shock needs Poisson counts, and {risk} has another law.",
                        risk=cell.key.name,
                    )
                )
            # A cell with no history has no losses in the historical view, and so no shocks.
            yearly = repeats * loss.frequency.mean
            if (yearly or not cell.judgement_only) and dependence.rate > yearly * (1 + 1e-12):
                raise InputError(_too_many_shocks(view, cell.key.name, number(dependence.rate), number(yearly)))


def joint_of(losses: tuple[Compound, ...], dependence: Dependence, repeats: int) -> Joint:
    """The total under a dependence that is neither added nor sampled."""
    if dependence.theta is not None:
        return FrankCounts(losses, dependence.theta)
    return CommonShock(losses, dependence.rate / repeats) if dependence.rate else Independent(losses)


def _too_many_shocks(view: View, risk: str, rate: str, frequency: str) -> str:
    if view.takes_judgement:
        return Message(
            "shock-rate-above-blended",
            "The shock rate of {rate} a year is above the blended frequency of {risk}, {frequency} a year. "
            "Every shock is one of each risk's losses, so lower the rate.",
            rate=rate,
            risk=risk,
            frequency=frequency,
        )
    return Message(
        "shock-rate-above-historical",
        "The shock rate of {rate} a year is above the historical frequency of {risk}, {frequency} a year. "
        "Every shock is one of each risk's losses, so lower the rate.",
        rate=rate,
        risk=risk,
        frequency=frequency,
    )


def cell_measures(model: Model, cell: Cell, view: View) -> tuple[Compound, Measures, int]:
    """A cell's loss over the horizon, its VaR and ES there, and how many horizons make a year."""
    with naming(cell.key.name):
        loss = horizon_loss(model, cell, view)
        return *measure_cell(loss, model.level), loss.frequency.period.per_year


def _named_loss(model: Model, cell: Cell, view: View) -> Compound:
    with naming(cell.key.name):
        return horizon_loss(model, cell, view)


def horizon_loss(model: Model, cell: Cell, view: View) -> Compound:
    """The loss over the model's horizon of a cell that already has the view's laws."""
    horizon = Period.YEAR if model.convention == "annual" else cell.frequency.period
    spreads = _parameter_spreads(cell, view) if model.uncertainty == "predictive" else (0.0, 0.0)
    return Compound(cell.all_events.over(horizon), cell.severity, *spreads)


def _parameter_spreads(cell: Cell, view: View) -> tuple[float, float]:
    """λ is gamma with scale (1 − ε₁)/l, and μ normal with variance (1 − ε₂)·σ²/m. History alone has ε = 0."""
    if cell.judgement_only or not cell.frequency.mean:
        return 0.0, 0.0
    if cell.observed is None:
        raise InputError(
            Message(
                "predictive-needs-evidence",
                "Predictive capital needs the evidence: add observed = {{ periods = …, losses = … }}.",
            )
        )
    judgement = cell.judgement if view.takes_judgement else None
    frequency_weight = judgement.frequency_weight if judgement else 0
    severity_weight = judgement.severity_weight if judgement and judgement.estimate.frequency.events else 0
    return (
        (1 - frequency_weight) / (cell.observed.periods * cell.frequency.mean),
        cell.severity.log_sd * math.sqrt((1 - severity_weight) / cell.observed.losses),
    )


def _tables(losses: Sequence[Compound], measures: Sequence[Measures]) -> Array:
    calls = [(loss, measured.points) for loss, measured in zip(losses, measures, strict=True)]
    quantiles.fetch(calls, _CELLS_A_TASK)
    return np.array([quantiles(*call) for call in calls])


@remembered(256)
def _measure(total: Joint, level: float) -> Measures:
    return measure(total, level)


@remembered(64)
def _euler(total: Joint, level: float) -> Array:
    return euler_contributions(total, _measure(total, level), level)


@remembered(256)
def _sample(
    losses: tuple[Compound, ...], measures: tuple[Measures, ...], dependence: str, level: float, seed: int
) -> SampledTotal:
    return sample_total(_tables(losses, measures), measures, Dependence.model_validate_json(dependence), level, seed)
