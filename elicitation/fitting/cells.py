"""The laws fitted to one cell, and what the fits say, in words."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from elicitation.distributions import FREQUENCIES, SEVERITIES, Lognormal, Poisson, SeverityLaw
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
from elicitation.losses.loss_table import Losses
from elicitation.losses.window import Window
from elicitation.taxonomy import CellKey
from elicitation.units import Period, Rate, counted, money, percent, round_money

_FEW_LOSSES = 30
# Laws whose AICs are closer than this are not told apart.
AIC_MARGIN = 2


@dataclass(frozen=True, eq=False)
class CellFit:
    """`losses` are those in the window and at or above the threshold; `unrecorded` counts those below it.

    `failures` gives, for each law that could not be fitted, the reason.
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

    def fitted_annual_loss(self, law: SeverityLaw) -> float | None:
        """Of recorded losses, as the observed one is."""
        return self.yearly_events * law.recorded(self.sample.threshold).mean if self.yearly_events else None

    def warnings(self, law: SeverityLaw | None = None, currency: str = "") -> list[str]:
        """About the losses, and about the law that is chosen for them."""
        name = self.key.name
        if self.too_thin:
            return [f"{name} is too thin to fit: {self.too_thin}."]
        found = list(self.notes)
        if self.count < _FEW_LOSSES:
            found.append(f"{name} has only {self.count} losses, so its fit is uncertain.")
        if self.unrecorded:
            found.append(
                f"{name}: {counted(self.unrecorded, 'loss lies', 'losses lie')} below the threshold of "
                f"{money(self.sample.threshold, currency)}. The fitted law stands in for all such losses."
            )
        if law and (fitted := self.fitted_annual_loss(law)) and self.observed_annual_loss:
            found += mean_mismatch(name, fitted, self.observed_annual_loss, currency)
        return found + (share_below_warning(name, law, self.sample.threshold) if law else [])

    def law_warnings(self) -> list[str]:
        """About each severity that failed, is not sound, or lies mostly below the threshold."""
        name, found = self.key.name, []
        for law, reason in ({} if self.too_thin else self.failures).items():
            found += [f"{name}: {SEVERITIES[law].title} was not fitted. {reason}"] if law in SEVERITIES else []
        for fit in self.severity.values():
            found += [f"{name}: {fit.law.title} is not sound. {fit.flaw}"] if fit.flaw else []
            found += share_below_warning(name, fit.law, self.sample.threshold)
        return found

    @property
    def frequency_verdict(self) -> str:
        if not self.frequency:
            return "The losses have no dates and no window, so there is no frequency."
        reasons = "".join(
            f" {law.title} was not fitted. {self.failures[name]}"
            for name, law in FREQUENCIES.items()
            if name in self.failures
        )
        return _verdict(list(self.frequency.values()), CHI_SQUARE, Poisson.name) + reasons

    @property
    def severity_verdict(self) -> str:
        if self.too_thin:
            return f"Too thin to fit: {self.too_thin}."
        sound = [fit for fit in self.severity.values() if not fit.flaw]
        flawed = [f"{fit.law.title} is not sound. {fit.flaw}" for fit in self.severity.values() if fit.flaw]
        return " ".join([_verdict(sound, "ks", Lognormal.name) if sound else "No law fits soundly.", *flawed]).strip()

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


def fit_counts(key: CellKey, losses: Losses, window: Window | None, period: Period, threshold: float) -> CellFit:
    """A cell with its frequencies, which are those of recorded events, and no severity yet."""
    inside = losses.within(window)
    recorded = inside.recorded(threshold)
    counts = np.zeros(0, dtype=int)
    if window and losses.span:
        counts = window.complete_counts(recorded.dates, period, recorded.events)
    frequency, failures = {}, {}
    for law in FREQUENCIES if window else ():
        assert window
        try:
            frequency[law] = fit_frequency(
                law, Rate(int(recorded.events.sum()) / window.periods(period), period), counts
            )
        except InputError as error:
            failures[law] = str(error)
    sample, years = Sample.of(recorded.sizes, threshold), window.years if window else None
    return CellFit(key, recorded, sample, len(inside) - len(recorded), counts, years, frequency, failures)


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
        raise InputError("External losses are pooled in a mixture. Give the method gibbs.")
    if sample.too_thin:
        return replace(cell, failures=cell.failures | dict.fromkeys(laws, f"It is too thin to fit: {sample.too_thin}."))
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
                failures[law] = str(error)
        fits = {name: one.fit for name, one in mixtures.items()}
        return replace(cell, severity=fits, failures=failures, mixtures=mixtures, notes=[*cell.notes, *notes])
    fits, failures = fit_severities(laws, sample, options.method, options.bootstrap, options.seed, runner)
    return replace(cell, severity=fits, failures=cell.failures | failures)


def _by_year(cell: CellFit) -> Mapping[int, Sample]:
    years, sizes = cell.losses.table["date"].dt.year.to_numpy(), cell.losses.sizes
    found = np.unique(years).tolist() if cell.losses.span else []
    return {int(year): Sample.of(sizes[years == year], cell.sample.threshold) for year in found}


def mean_mismatch(name: str, fitted: float, observed: float, currency: str) -> list[str]:
    """A warning where the fitted and the observed mean annual loss differ twofold."""
    if math.isinf(fitted):
        return [f"{name}: its law has no mean, so it needs a cap before experts can be asked about it."]
    if observed / 2 < fitted < observed * 2:
        return []
    return [
        f"{name}: the fitted mean annual loss is {round_money(fitted, currency)}, against "
        f'{round_money(observed, currency)} observed. An expert who says "as before" will move its capital a lot.'
    ]


def share_below_warning(name: str, law: SeverityLaw, threshold: float) -> list[str]:
    below = 1 - law.share_from(threshold)
    if below < 0.5:
        return []
    return [
        f"{name}: {law.title} puts {percent(below, 0)} of all losses below the threshold, where no data can check it. "
        "The corrected frequency rests on that."
    ]


def _verdict(fits: Sequence[FrequencyFit] | Sequence[SeverityFit], test: str, default: str) -> str:
    sentences = []
    for fit in fits:
        outcome = fit.tests[test]
        if outcome.p_value is None:
            sentences += [f"{fit.law.title}: {outcome.note}."] if outcome.note else []
        else:
            p = "p < 0.001" if outcome.p_value < 0.001 else f"p = {outcome.p_value:.3f}"
            sentences.append(f"{fit.law.title} {'is rejected' if outcome.rejects else 'fits'} ({p}).")
    ranked = sorted((fit.aic, fit.law.name, fit.law.title) for fit in fits if fit.aic is not None)
    if len(ranked) > 1:
        close = {name: title for aic, name, title in ranked if aic - ranked[0][0] < AIC_MARGIN}
        if len(close) == 1:
            sentences.append(f"{ranked[0][2]} describes the data best.")
        else:
            sentences.append(f"The data do not tell the best laws apart; {close.get(default, ranked[0][2])} will do.")
    if all(fit.tests[test].rejects for fit in fits):
        sentences.append(
            "With much data even a small misfit is rejected: keep the closest, and treat its capital with care."
        )
    return " ".join(sentences)
