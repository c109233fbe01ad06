"""Every law fitted to one cell, and what the fits say, in words."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from elicitation.distributions import FITTABLE, FREQUENCIES, Array, Fittable, Frequency, Lognormal, Poisson
from elicitation.errors import InputError
from elicitation.fitting.fit import Fit
from elicitation.fitting.frequency import CHI_SQUARE, fit_frequency
from elicitation.fitting.severity import SEED, fit_severity, why_too_thin
from elicitation.losses.history import Losses
from elicitation.losses.window import Window
from elicitation.taxonomy import CellKey
from elicitation.units import Period, Rate, round_money

_FEW_LOSSES = 30
# Laws whose AICs are closer than this are not told apart.
_AIC_MARGIN = 2


@dataclass(frozen=True, eq=False)
class CellFit:
    """`failures` gives, for each law that could not be fitted, the reason."""

    key: CellKey
    amounts: Array
    counts: np.ndarray
    years: float | None
    frequency: dict[str, Fit[Frequency]]
    severity: dict[str, Fit[Fittable]]
    failures: dict[str, str]

    @property
    def count(self) -> int:
        return len(self.amounts)

    @property
    def too_thin(self) -> str | None:
        return why_too_thin(self.amounts)

    @property
    def observed_annual_loss(self) -> float | None:
        return float(self.amounts.sum()) / self.years if self.years else None

    def fitted_annual_loss(self, severity: str) -> float | None:
        return self.count / self.years * self.severity[severity].law.mean if self.years else None

    def warnings(self, severity: str = Lognormal.name, currency: str = "") -> list[str]:
        if self.too_thin:
            return [f"{self.key.name} is too thin to fit: {self.too_thin}."]
        found = []
        if self.count < _FEW_LOSSES:
            found.append(f"{self.key.name} has only {self.count} losses, so its fit is uncertain.")
        fitted = self.fitted_annual_loss(severity) if severity in self.severity else None
        if fitted and self.observed_annual_loss:
            found += mean_mismatch(self.key.name, fitted, self.observed_annual_loss, currency)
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
        if not self.severity:
            return f"Too thin to fit: {self.too_thin}." if self.too_thin else "No law could be fitted."
        return _verdict(list(self.severity.values()), "ks", Lognormal.name)

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.key.name,
            "category": self.key.category,
            "business_line": self.key.business_line or None,
            "count": self.count,
            "observed_annual_loss": self.observed_annual_loss,
            "frequency": {name: fit.to_dict() for name, fit in self.frequency.items()},
            "severity": {
                name: fit.to_dict() | {"below_threshold": 0.0, "mean_annual_loss": self.fitted_annual_loss(name)}
                for name, fit in self.severity.items()
            },
            "not_fitted": self.failures,
        }


def fit_cell(
    key: CellKey,
    losses: Losses,
    window: Window | None,
    period: Period,
    severities: Sequence[str] = tuple(FITTABLE),
    frequencies: Sequence[str] = tuple(FREQUENCIES),
    bootstrap: int = 0,
    seed: int = SEED,
) -> CellFit:
    """A law that cannot be fitted is marked with its reason, and the others go on."""
    inside = losses.within(window)
    counts = window.complete_counts(inside.dates, period) if window and losses.span else np.zeros(0, dtype=int)
    frequency, severity, failures = {}, {}, {}
    for law in frequencies if window else ():
        assert window
        try:
            frequency[law] = fit_frequency(law, Rate(len(inside) / window.periods(period), period), counts)
        except InputError as error:
            failures[law] = str(error)
    for law in severities:
        try:
            severity[law] = fit_severity(law, inside.amounts, bootstrap, seed)
        except InputError as error:
            failures[law] = str(error)
    return CellFit(key, inside.amounts, counts, window.years if window else None, frequency, severity, failures)


def mean_mismatch(name: str, fitted: float, observed: float, currency: str) -> list[str]:
    """A warning where the fitted and the observed mean annual loss differ twofold."""
    if observed / 2 < fitted < observed * 2:
        return []
    return [
        f"{name}: the fitted mean annual loss is {round_money(fitted, currency)}, against "
        f'{round_money(observed, currency)} observed. An expert who says "as before" will move its capital a lot.'
    ]


def _verdict(fits: Sequence[Fit[Any]], test: str, default: str) -> str:
    sentences = []
    for fit in fits:
        outcome = fit.tests[test]
        if outcome.p_value is None:
            sentences += [f"{fit.law.title}: {outcome.note}."] if outcome.note else []
        else:
            p = "p < 0.001" if outcome.p_value < 0.001 else f"p = {outcome.p_value:.3f}"
            sentences.append(f"{fit.law.title} {'is rejected' if outcome.rejects else 'fits'} ({p}).")
    ranked = sorted((fit for fit in fits if fit.aic is not None), key=lambda fit: fit.aic or 0)
    if len(ranked) > 1:
        close = [fit for fit in ranked if (fit.aic or 0) - (ranked[0].aic or 0) < _AIC_MARGIN]
        if len(close) == 1:
            sentences.append(f"{ranked[0].law.title} describes the data best.")
        else:
            usual = next((fit for fit in close if fit.law.name == default), close[0])
            sentences.append(f"The data do not tell the best laws apart; {usual.law.title} will do.")
    if all(fit.tests[test].rejects for fit in fits):
        sentences.append(
            "With much data even a small misfit is rejected: keep the closest, and treat its capital with care."
        )
    return " ".join(sentences)
