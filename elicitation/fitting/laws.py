"""The one path from losses to laws. A study, a model file, a notebook and a refit all take it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from elicitation.distributions import Frequency, SeverityLaw
from elicitation.distributions.mixtures import Average
from elicitation.errors import InputError
from elicitation.fitting.cell_fit import CellFit, fit_counts, fit_sizes
from elicitation.fitting.external import External
from elicitation.fitting.recipe import Recipe
from elicitation.fitting.samplers.averaging import SplicedFits
from elicitation.fitting.samplers.pooling import MixtureFit
from elicitation.fitting.verdicts import not_fitted, not_sound
from elicitation.language import Message, about
from elicitation.losses.loss_table import Losses
from elicitation.losses.restating import ByYear
from elicitation.losses.window import Window
from elicitation.taxonomy import CellKey
from elicitation.units import Period

_KEPT_DRAWS = 64


class NotFitted(InputError):
    """A recipe's law has no usable fit. `law` is its name. The caller, who knows the remedies, adds one."""

    def __init__(self, law: str, reason: str) -> None:
        super().__init__(not_fitted(law, reason))
        self.law, self.reason = law, reason

    def __reduce__(self) -> tuple[object, ...]:
        return NotFitted, (self.law, self.reason), {"args": self.args}  # a worker's error travels by pickle


class FitSteps(NamedTuple):
    """The two costly steps. A study gives versions that remember their results, and a long job one with a `Runner`."""

    counts: Callable[[CellKey, Losses, Window, Period, float, ByYear | None], CellFit] = fit_counts
    sizes: Callable[..., CellFit] = fit_sizes


_AFRESH = FitSteps()


@dataclass(frozen=True, eq=False)
class FittedLaws:
    """The laws that a recipe gives. `evidence` holds the losses behind them, and the fits with their tests.

    `frequency` counts recorded events, and `severity` is the law of all losses. The window has `periods` periods.
    `posterior` holds draws of a severity that was sampled here.
    """

    recipe: Recipe
    frequency: Frequency
    severity: SeverityLaw
    evidence: CellFit
    periods: float
    posterior: tuple[SeverityLaw, ...] = ()

    @property
    def warnings(self) -> list[str]:
        """About the losses that the severity was fitted to, and any flaw or bound that it is used in spite of."""
        if not isinstance(self.recipe.severity, str):
            return []
        fit = self.evidence.severity.get(self.recipe.severity)
        doubts = [not_sound(fit) if fit.flaw else "", fit.bound] if fit else []
        own = [about(self.evidence.key.name, doubt) for doubt in doubts if doubt]
        return self.evidence.warnings(self.severity, of_law=False) + own


def fit_laws(
    key: CellKey,
    losses: Losses,
    window: Window,
    period: Period,
    recipe: Recipe,
    external: Sequence[External] = (),
    *,
    exposure: ByYear | None = None,
    steps: FitSteps = _AFRESH,
    sampled: SeverityLaw | None = None,
) -> FittedLaws:
    """Find a cell's frequency and severity from its losses, as a recipe says.

    `external` are the other firms' losses that the recipe pools. `sampled` is the severity that the recipe's sampler
    has already found on these losses, which is then not sampled again.

    Raises `NotFitted` where a law has no usable fit.
    """
    evidence = steps.counts(key, losses, window, period, recipe.threshold, exposure)
    frequency, severity = recipe.frequency, sampled or recipe.severity
    if isinstance(frequency, str):
        if frequency in evidence.failures:
            raise NotFitted(frequency, evidence.failures[frequency])
        frequency = evidence.frequency[frequency].law
    if isinstance(severity, str):
        if recipe.external and not external:
            raise NotFitted(severity, Message("external-not-given", "It pools external losses, and none are given."))
        evidence = steps.sizes(evidence, recipe.options, external=external if recipe.external else ())
        severity = _usable(evidence, recipe)
    assert evidence.years
    periods = evidence.years * period.per_year if exposure else window.periods(period)
    posterior = kept_draws(severity.name, evidence.spliced or evidence.mixtures.get(severity.name))
    return FittedLaws(recipe, frequency, severity, evidence, periods, posterior)


def kept_draws(law: str, sampled: SplicedFits | MixtureFit | None) -> tuple[SeverityLaw, ...]:
    """Draws from a sampled law's posterior, for the interval. An average is made of such draws, and needs no more."""
    if sampled is None or law == Average.name:
        return ()
    return tuple(sampled.draws(_KEPT_DRAWS, law) if isinstance(sampled, SplicedFits) else sampled.draws(_KEPT_DRAWS))


def _usable(evidence: CellFit, recipe: Recipe) -> SeverityLaw:
    if recipe.severity == Average.name and evidence.spliced:
        if flaw := evidence.spliced.flaw:
            raise NotFitted(Average.name, flaw)
        return evidence.spliced.average
    law = recipe.options.laws[0]
    fit = evidence.severity.get(law)
    if fit is None or not fit.usable:
        raise NotFitted(law, fit.flaw if fit else evidence.failures[law])
    return fit.law
