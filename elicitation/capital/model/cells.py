"""Everything that capital depends on. A study builds one, and so does a model file."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, Self

from elicitation.capital.basel.component import LossComponent
from elicitation.capital.model.appetite import Appetite
from elicitation.capital.model.decisions import Decisions
from elicitation.capital.model.dependence import Dependence
from elicitation.capital.regulatory import Approach, Financials, regulatory_capital
from elicitation.distributions import Frequency, Lognormal, Poisson, Severity, SeverityLaw
from elicitation.distributions.pinned import Pinned
from elicitation.distributions.resizing import Resized
from elicitation.errors import InputError
from elicitation.fitting.cell_fit import CellFit
from elicitation.fitting.external import External
from elicitation.fitting.laws import FittedLaws, fit_laws
from elicitation.fitting.recipe import Recipe
from elicitation.language import Message
from elicitation.losses.loss_table import Losses
from elicitation.losses.restating import Restatement
from elicitation.losses.window import Window
from elicitation.panel.estimate import Estimate
from elicitation.panel.tail import Tail
from elicitation.sections import validate
from elicitation.taxonomy import CellKey
from elicitation.units import Period

Convention = Literal["annual", "summed-periods"]
Uncertainty = Literal["none", "predictive"]
Scenarios = Literal["apart", "together"]
LEVEL = 0.999
SEED = 1


@dataclass(frozen=True)
class Opinion:
    """One expert's last answer, with no name on it. `weight` is its say within the panel.

    With None for its `sigma` or its `tail`, it takes the panel's.
    """

    estimate: Estimate
    weight: float = 1.0
    sigma: float | None = None
    tail: Tail | None = None


@dataclass(frozen=True)
class Judgement:
    """The panel's estimate, with its weights ε₁ and ε₂. `sigma` is its own spread of lognormal losses.

    `answers` are those behind the estimate. They move no capital, and show how far the panel is from agreeing.
    `tail` has the single losses that the panel expects to be exceeded once in so many years.
    """

    estimate: Estimate
    frequency_weight: float
    severity_weight: float
    sigma: float | None = None
    answers: tuple[Opinion, ...] = ()
    tail: Tail = ()

    def of_one(self, answer: Opinion) -> Self:
        """With one expert's answer in the place of the panel's."""
        tail = self.tail if answer.tail is None else answer.tail
        return replace(self, estimate=answer.estimate, sigma=answer.sigma or self.sigma, answers=(), tail=tail)


@dataclass(frozen=True)
class Observed:
    """The evidence behind a cell's historical laws. With exposures, `periods` are of next year's size."""

    periods: float
    losses: int
    mean_annual_loss: float | None = None
    largest_loss: float | None = None
    worst_year: float | None = None


@dataclass(frozen=True)
class Cell:
    """One risk, with its historical laws and the panel's judgement.

    With a `threshold`, the frequency counts recorded events, and the severity is still the law of all losses.
    `recipe` says how history's laws were fitted, and is None if both were given outright. Laws that come with
    `observed` and no recipe are taken to have been fitted in the usual way. `posterior` holds draws of a
    severity that a sampler found.

    A cap on `severity` is part of history's law. The `adopted_cap` is the panel's or a scenario's, and applies last, to
    the blend alone. The `ceiling` is the firm's largest possible loss, and applies last in every view.
    `threshold_moves` is for `first_rules` only.
    """

    key: CellKey
    frequency: Frequency
    severity: Severity
    judgement: Judgement | None = None
    observed: Observed | None = None
    judgement_only: bool = False
    threshold: float = 0.0
    recipe: Recipe | None = None
    adopted_cap: float | None = None
    ceiling: float | None = None
    posterior: tuple[SeverityLaw, ...] = ()
    threshold_moves: bool = False

    def __post_init__(self) -> None:
        if self.observed and self.recipe is None:
            object.__setattr__(self, "recipe", self.usual_recipe)
        if self.threshold >= (self.lowest_cap or math.inf) and not self.threshold_moves:
            raise InputError(
                Message(
                    "cap-not-above-threshold",
                    "The cap must lie above the collection threshold. Raise the one or lower the other.",
                )
            )
        if self.judgement and self.judgement.sigma and not self.takes_sigma:
            raise InputError(
                Message(
                    "sigma-needs-lognormal",
                    "The experts' sigma blends with a lognormal only. Remove it, or choose that law.",
                )
            )
        if not self.recorded_share > 1e-6:
            raise InputError(
                Message(
                    "nearly-all-unrecorded",
                    "All but a millionth of the severity lies below the threshold. Check both, and their units.",
                )
            )

    @classmethod
    def fitted(cls, laws: FittedLaws, cap: float | None = None, judgement: Judgement | None = None) -> Self:
        """The cell that rests on what `fit_laws` found. It keeps the evidence and the recipe."""
        fit = laws.evidence
        observed = None
        if fit.count:
            largest = float(fit.sample.amounts[-1])
            worst = max(fit.yearly_totals.values(), default=None)
            observed = Observed(laws.periods, fit.count, fit.observed_annual_loss, largest, worst)
        return cls(
            fit.key,
            laws.frequency,
            laws.severity.capped(cap),
            judgement,
            observed,
            threshold=laws.recipe.threshold,
            recipe=laws.recipe,
            posterior=laws.posterior,
        )

    @classmethod
    def without_history(
        cls, key: CellKey, period: Period, sigma: float, cap: float | None, estimate: Estimate | None
    ) -> Self:
        """History expects no loss, and gives only a shape. At full weight the blend is then the panel's view."""
        judgement = Judgement(estimate, 1.0, 1.0) if estimate else None
        return cls(key, Poisson(0, period=period), Lognormal(0, sigma), judgement, None, True, adopted_cap=cap)

    def refitted(self, losses: Losses, window: Window, external: Sequence[External] = ()) -> Self:
        """The cell as it would be had these been its losses: fitted by its recipe, with the same caps and judgement.

        A law that was given outright stays as it is. Raises `NotFitted` where a law has no usable fit to these losses.
        """
        if self.recipe is None:
            return self
        laws = fit_laws(self.key, losses, window, self.frequency.period, self.recipe, external)
        return replace(
            self.fitted(laws, self.severity.cap, self.judgement), adopted_cap=self.adopted_cap, ceiling=self.ceiling
        )

    @property
    def usual_recipe(self) -> Recipe:
        """The recipe that its laws imply, and that a model file therefore need not state."""
        return Recipe.usual_for(self.frequency, self.severity.law, self.threshold)

    @property
    def takes_sigma(self) -> bool:
        law = self.severity.law
        law = law.base if isinstance(law, Pinned) else law
        return isinstance(law.below if isinstance(law, Resized) else law, Lognormal)

    @property
    def lowest_cap(self) -> float | None:
        """What a single loss can cost at most, once blended."""
        return min(filter(None, (self.severity.cap, self.adopted_cap, self.ceiling)), default=None)

    @property
    def is_judged(self) -> bool:
        """Whether the blend can differ from history."""
        return bool(self.judgement or (self.adopted_cap and not self.judgement_only))

    def within(self, largest: float | None) -> Self:
        """With the firm's largest possible loss as its ceiling. A law with no mean takes that as its own cap too."""
        if largest is None:
            return self
        boundless = math.isinf(self.severity.mean)
        return replace(self, ceiling=largest, severity=self.severity.capped(largest if boundless else None))

    def under_ceiling(self) -> Self:
        return replace(self, severity=self.severity.capped(self.ceiling)) if self.ceiling else self

    @property
    def recorded_share(self) -> float:
        return self.severity.share_from(self.threshold)

    @property
    def all_events(self) -> Frequency:
        """The ground-up frequency, λ/(1 − F(H)). A negative binomial keeps its size."""
        return self.frequency.with_mean(self.frequency.mean / self.recorded_share) if self.threshold else self.frequency

    @property
    def recorded_severity(self) -> Severity:
        """What the history shows, and what experts speak of."""
        return self.severity.recorded(self.threshold)

    @property
    def mean_annual_loss(self) -> float:
        """Of recorded losses."""
        return self.frequency.rate.yearly * self.recorded_severity.mean if self.frequency.mean else 0.0


class Extremes(NamedTuple):
    largest_loss: float
    worst_year: float


@dataclass(frozen=True, eq=False)
class Records:
    """The losses behind a model, where they are at hand. Findings are drawn from them, and no figure is.

    `elsewhere` has the real losses of cells that are not fitted to them: one that rests on judgement, or a loss that
    was set apart as a scenario.
    """

    losses: Losses
    window: Window
    period: Period
    restatement: Restatement
    fits: Mapping[CellKey, CellFit]
    elsewhere: Mapping[CellKey, Extremes] = field(default_factory=dict)


@dataclass(frozen=True)
class Model:
    """`largest_loss` is the most that one event can cost the firm, and its cells are already `within` it.

    `first_rules` says that it is computed as release 0.1.0 did, faults and all.

    On the `withheld` cells, so few experts answered that the panel's figures would give their answers away. They count
    in the capital, and no table, what-if or model file shows them.

    `loss_component` has the years behind the financials' annual losses, where a register gave them.
    `decisions` stand beside the capital, and change none of it.
    """

    cells: tuple[Cell, ...]
    currency: str = ""
    level: float = LEVEL
    convention: Convention = "annual"
    uncertainty: Uncertainty = "none"
    dependence: Dependence = field(default_factory=Dependence)
    seed: int = SEED
    appetite: Appetite | None = None
    financials: Financials | None = None
    warnings: tuple[str, ...] = ()
    scenarios: Scenarios = "apart"
    largest_loss: float | None = None
    first_rules: bool = False
    withheld: frozenset[CellKey] = frozenset()
    records: Records | None = field(default=None, compare=False, repr=False)
    loss_component: LossComponent | None = field(default=None, compare=False)
    decisions: Decisions = field(default_factory=Decisions)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """What a notebook shows: a line for each cell, in place of every parameter."""
        lines = (f"  {cell.key.name}: {cell.frequency.name}, {cell.severity.law.name}" for cell in self.cells)
        printer.text("\n".join([f"Model(level={self.level}, dependence={self.dependence.kind!r})", *lines]))

    @property
    def approaches(self) -> dict[str, Approach]:
        """The supervisors' figures. There are none without financials."""
        return regulatory_capital(self.financials, self.currency, self.loss_component) if self.financials else {}

    @property
    def has_judgement(self) -> bool:
        return any(cell.is_judged for cell in self.cells)

    @property
    def has_tail(self) -> bool:
        return any(cell.judgement and cell.judgement.tail for cell in self.cells)

    @property
    def taken_together(self) -> tuple[int, ...]:
        """The places of the scenarios that count as one independent total, beside the other cells' added VaRs."""
        places = tuple(place for place, cell in enumerate(self.cells) if cell.key.scenario)
        return places if self.scenarios == "together" and self.dependence.kind == "sum" and places[1:] else ()

    @property
    def adds_up(self) -> bool:
        """Whether the total's VaR is the sum of the cells'."""
        return self.dependence.kind == "sum" and not self.taken_together

    def supervised(self, jurisdiction: str | None, first_bucket_losses: bool) -> Self:
        """The same model under another supervisor's choices. What is not chosen stays as its financials have it."""
        if jurisdiction is None and not first_bucket_losses:
            return self
        if self.financials is None:
            raise InputError(
                Message("supervisor-needs-financials", "The supervisor's choices need financials. Add [regulatory].")
            )
        values = self.financials.model_dump()
        values |= {} if jurisdiction is None else {"jurisdiction": jurisdiction}
        values["first_bucket_losses"] |= first_bucket_losses
        return replace(self, financials=validate(Financials, values))

    def with_weight(self, weight: float) -> Self:
        """The same model with one weight for the panel everywhere. A cell with no history keeps its full weight,
        and a withheld one its own."""
        if not 0 <= weight <= 1:
            raise InputError(
                Message(
                    "weight-not-a-share",
                    "The weight must lie between 0 and 1, not {weight:g}. For 40%, give 0.4.",
                    weight=weight,
                )
            )
        cells = tuple(
            replace(cell, judgement=replace(cell.judgement, frequency_weight=weight, severity_weight=weight))
            if cell.judgement and not cell.judgement_only and cell.key not in self.withheld
            else cell
            for cell in self.cells
        )
        return replace(self, cells=cells)


def require_level(level: float) -> None:
    if not 0.5 <= level <= 0.99999:
        raise InputError(
            Message(
                "level-out-of-range",
                "The level must lie between 0.5 and 0.99999, not {level:g}. For 99.9%, give 0.999.",
                level=level,
            )
        )
