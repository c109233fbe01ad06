"""The laws that are tried on one cell's losses. `laws` chooses among them, by a recipe."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from elicitation.distributions import FREQUENCIES, SEVERITIES, Array, Lognormal, Poisson, SeverityLaw, TwoPart
from elicitation.errors import InputError
from elicitation.fitting.external import External, external_samples
from elicitation.fitting.fit import FitMethod, FrequencyFit, SeverityFit, finite
from elicitation.fitting.frequency import CHI_SQUARE, fit_frequency
from elicitation.fitting.options import FitOptions
from elicitation.fitting.runner import HERE, Runner
from elicitation.fitting.sample import Sample
from elicitation.fitting.samplers import averaging
from elicitation.fitting.samplers.averaging import SplicedFits
from elicitation.fitting.samplers.pooling import MixtureFit, fit_mixture
from elicitation.fitting.severity import fit_severities
from elicitation.fitting.verdicts import (
    mean_mismatch,
    not_fitted,
    not_sound,
    remarked,
    risk_too_thin,
    share_below_warning,
    tail_outcome,
    verdict,
)
from elicitation.language import Message, Plural, about, sentences
from elicitation.losses.loss_table import Losses
from elicitation.losses.restating import ByYear, Restatement
from elicitation.losses.window import Window
from elicitation.taxonomy import CellKey
from elicitation.units import Period, Rate, money

_FEW_LOSSES = 30


@dataclass(frozen=True, eq=False)
class CellFit:
    """`losses` are those in the window and at or above the threshold; `unrecorded` counts those below it.

    `failures` gives, for each law that could not be fitted, the reason. With exposures, `years` are of next year's
    size, and `exposures` has the size of each period in `counts`, as a share of that.
    """

    key: CellKey
    losses: Losses
    sample: Sample
    unrecorded: int
    counts: np.ndarray
    years: float | None
    frequency: dict[str, FrequencyFit]
    failures: dict[str, str]
    severity: dict[str, SeverityFit] = field(default_factory=dict)
    spliced: SplicedFits | None = None
    mixtures: dict[str, MixtureFit] = field(default_factory=dict)
    notes: Sequence[str] = ()
    exposures: Array | None = None

    @property
    def count(self) -> int:
        return len(self.sample)

    @property
    def too_thin(self) -> str | None:
        return self.sample.too_thin

    @property
    def yearly_events(self) -> float | None:
        return float(self.losses.events.sum()) / self.years if self.years else None

    @property
    def observed_annual_loss(self) -> float | None:
        return self.losses.total / self.years if self.years else None

    @cached_property
    def yearly_totals(self) -> dict[int, float]:
        """What each calendar year with a loss cost. It is empty where the losses have no dates."""
        if self.losses.span is None:
            return {}
        years, places = np.unique(self.losses.years, return_inverse=True)
        return dict(zip(years.tolist(), np.bincount(places, self.losses.amounts).tolist(), strict=True))

    def fitted_annual_loss(self, law: SeverityLaw) -> float | None:
        """Of recorded losses, as the observed one is."""
        return self.yearly_events * law.recorded(self.sample.threshold).mean if self.yearly_events else None

    def warnings(self, law: SeverityLaw | None = None, currency: str = "", of_law: bool = True) -> list[str]:
        """About the losses under the law that is chosen for them and, with `of_law`, about that law itself."""
        name = self.key.name
        if self.too_thin:
            return [risk_too_thin(name, self.too_thin)]
        found = list(self.notes)
        if self.count < _FEW_LOSSES:
            found.append(
                Plural(
                    "few-losses",
                    "{risk} has only {count} loss, so its fit is uncertain.",
                    "{risk} has only {count} losses, so its fit is uncertain.",
                    count=self.count,
                    risk=name,
                )
            )
        if self.unrecorded and isinstance(law, TwoPart):
            found.append(
                Plural(
                    "losses-below-two-part",
                    "{risk}: {count:,} loss lies below the threshold of {threshold}, and is not in the capital.",
                    "{risk}: {count:,} losses lie below the threshold of {threshold}, and are not in the capital.",
                    count=self.unrecorded,
                    risk=name,
                    threshold=money(self.sample.threshold, currency),
                )
            )
        elif self.unrecorded:
            found.append(
                Plural(
                    "losses-below-threshold",
                    "{risk}: {count:,} loss lies below the threshold of {threshold}. "
                    "The fitted law stands in for all such losses.",
                    "{risk}: {count:,} losses lie below the threshold of {threshold}. "
                    "The fitted law stands in for all such losses.",
                    count=self.unrecorded,
                    risk=name,
                    threshold=money(self.sample.threshold, currency),
                )
            )
        if isinstance(law, TwoPart) and (ties := self.sample.tied_at_top):
            found.append(about(name, ties))
        if not (law and of_law):
            return found
        if (fitted := self.fitted_annual_loss(law)) and self.observed_annual_loss:
            found += mean_mismatch(name, fitted, self.observed_annual_loss, currency)
        return found + share_below_warning(name, law, self.sample.threshold)

    def law_warnings(self) -> list[str]:
        """About each severity that failed, is not sound, ends on a bound, or lies mostly below the threshold."""
        name = self.key.name
        found: list[str] = []
        for law, reason in ({} if self.too_thin else self.failures).items():
            found += [about(name, not_fitted(SEVERITIES[law].title, reason))] if law in SEVERITIES else []
        for fit in self.severity.values():
            found += [about(name, not_sound(fit))] if fit.flaw else []
            found += [about(name, remarked(fit))] if fit.remark and not fit.flaw else []
            found += share_below_warning(name, fit.law, self.sample.threshold)
        return found

    @property
    def frequency_verdict(self) -> str:
        if not self.frequency:
            return Message("no-frequency", "The losses have no dates and no window, so there is no frequency.")
        failed = [
            not_fitted(law.title, self.failures[name]) for name, law in FREQUENCIES.items() if name in self.failures
        ]
        return sentences(verdict(list(self.frequency.values()), CHI_SQUARE, Poisson.name), *failed)

    @property
    def severity_verdict(self) -> str:
        if self.too_thin:
            return Message("verdict-too-thin", "Too thin to fit: {reason}.", reason=self.too_thin)
        sound = [fit for fit in self.severity.values() if not fit.flaw]
        said = verdict(sound, "ks", Lognormal.name) if sound else Message("verdict-none-sound", "No law fits soundly.")
        return sentences(
            said, *map(tail_outcome, sound), *(not_sound(fit) for fit in self.severity.values() if fit.flaw)
        )

    def to_dict(self) -> dict[str, Any]:
        poisson = self.frequency.get(Poisson.name)
        bayesian = (self.spliced.posteriors if self.spliced else {}) | self.mixtures
        severity = {
            name: fit.to_dict()
            | {"mean_annual_loss": finite(self.fitted_annual_loss(fit.law))}
            | {"ground_up_frequency": poisson and poisson.law.mean / fit.law.share_from(self.sample.threshold)}
            | (bayesian[name].to_dict() if name in bayesian else {})
            for name, fit in self.severity.items()
        }
        return {
            "name": self.key.name,
            "category": self.key.category,
            "business_line": self.key.business_line or None,
            "count": self.count,
            "events": int(self.losses.events.sum()),
            "threshold": self.sample.threshold,
            "observed_annual_loss": self.observed_annual_loss,
            "frequency": {name: fit.to_dict() for name, fit in self.frequency.items()},
            "severity": severity,
            "not_fitted": self.failures,
        } | ({"average": self.spliced.to_dict()} if self.spliced else {})


def fit_counts(
    key: CellKey,
    losses: Losses,
    window: Window | None,
    period: Period,
    threshold: float,
    exposure: ByYear | None = None,
) -> CellFit:
    """Take a cell's losses in the window and from the threshold up, and fit every frequency law to them.

    The frequencies are those of recorded events. With `exposure`, the rate is the events × next year's exposure ÷ the
    window's summed exposure. `fit_sizes` adds the severities.
    """
    inside = losses.within(window)
    recorded = inside.recorded(threshold)
    sample, unrecorded, counts = Sample.of(recorded.sizes, threshold), len(inside) - len(recorded), np.zeros(0, int)
    if window is None:
        return CellFit(key, recorded, sample, unrecorded, counts, None, {}, {})
    monthly, exposures = Restatement(exposure=exposure).monthly_exposure(window), None
    if losses.span:
        counts = window.complete_counts(recorded.dates, period, recorded.events)
    if losses.span and exposure:
        exposures = (
            np.bincount(np.arange(window.months) // period.months, monthly)[window.whole(period)] / period.months
        )
    months, frequency, failures = float(monthly.sum()), {}, {}
    rate = Rate(int(recorded.events.sum()) / (months / period.months), period)
    for law in FREQUENCIES:
        try:
            frequency[law] = fit_frequency(law, rate, counts, exposures)
        except InputError as error:
            failures[law] = error.message
    return CellFit(key, recorded, sample, unrecorded, counts, months / 12, frequency, failures, exposures=exposures)


def fit_sizes(
    cell: CellFit,
    options: FitOptions,
    runner: Runner = HERE,
    external: Sequence[External] = (),
    stored: SplicedFits | None = None,
) -> CellFit:
    """The cell with its severities. A law that cannot be fitted is marked with its reason, and the others go on."""
    sample, laws = cell.sample, options.laws
    if external and options.method is not FitMethod.GIBBS:
        raise InputError(
            Message("external-needs-gibbs", "External losses are pooled in a mixture. Give the method gibbs.")
        )
    if sample.too_thin:
        reason = Message("law-too-thin", "It is too thin to fit: {reason}.", reason=sample.too_thin)
        return replace(cell, failures=cell.failures | dict.fromkeys(laws, reason))
    if options.method is FitMethod.SMC:
        spliced = averaging.fit_spliced(sample, options.prior(sample), laws, options.seed, runner, stored)
        if options.sensitivity and spliced.posteriors:
            spliced = averaging.with_sensitivity(spliced, runner)
        if options.by_year and spliced.posteriors:
            spliced = averaging.with_years(spliced, _by_year(cell), runner)
        fits = {name: one.fit for name, one in spliced.posteriors.items()}
        return replace(cell, severity=fits, failures=cell.failures | spliced.failures, spliced=spliced)
    if options.method is FitMethod.GIBBS:
        others, notes = external_samples(external, cell.key, sample)
        mixtures, failures = {}, dict(cell.failures)
        for law in laws:
            try:
                mixtures[law] = fit_mixture(
                    law, sample, others, options.sweeps, options.seed, runner, options.sensitivity
                )
            except InputError as error:
                failures[law] = error.message
        fits = {name: one.fit for name, one in mixtures.items()}
        return replace(cell, severity=fits, failures=failures, mixtures=mixtures, notes=[*cell.notes, *notes])
    fits, failures = fit_severities(laws, sample, options.method, options.bootstrap, options.seed, runner)
    return replace(cell, severity=fits, failures=cell.failures | failures)


def _by_year(cell: CellFit) -> Mapping[int, Sample]:
    years, sizes = cell.losses.years, cell.losses.sizes
    found = np.unique(years).tolist() if cell.losses.span else []
    return {int(year): Sample.of(sizes[years == year], cell.sample.threshold) for year in found}
