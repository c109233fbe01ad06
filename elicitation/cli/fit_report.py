"""What `elicitation fit` says of one cell, as tables and as JSON."""

from dataclasses import dataclass
from typing import Any, Self

from elicitation.capital.analysis.law_choice import Exposure, Ranking, SetApart, outlier_effect
from elicitation.capital.analysis.posterior_capital import (
    MixtureCapital,
    SplicedCapital,
    mixture_capital,
    spliced_capital,
)
from elicitation.distributions import Poisson
from elicitation.distributions.registry import severity_table
from elicitation.errors import InputError
from elicitation.fitting.cells import CellFit
from elicitation.fitting.fit import FitMethod, finite
from elicitation.fitting.options import FitOptions
from elicitation.fitting.runner import Runner
from elicitation.reports.fitting import fit_tables, posterior_tables
from elicitation.reports.table import Table
from elicitation.units import counted, money, percent


@dataclass(frozen=True)
class CellReport:
    """Capital takes Poisson counts, and is left out where the losses have no window."""

    fit: CellFit
    ranking: Ranking | None
    spliced: SplicedCapital | None
    mixtures: dict[str, MixtureCapital]
    outliers: list[SetApart]

    @classmethod
    def of(cls, fit: CellFit, options: FitOptions, level: float, outliers: bool, runner: Runner) -> Self:
        counts = fit.frequency.get(Poisson.name)
        exposure = Exposure(counts.law, fit.sample.threshold, level) if counts else None
        if outliers and exposure is None:
            raise InputError("--outliers needs a frequency, and the losses have no dates. Give --start and --end.")
        method = FitMethod.LIKELIHOOD if options.method.bayesian else options.method
        return cls(
            fit,
            None if options.method.bayesian or fit.too_thin else Ranking.of(fit, exposure, runner),
            spliced_capital(fit, exposure, runner) if fit.spliced else None,
            {law: mixture_capital(fit, law, options, exposure, runner) for law in fit.mixtures},
            outlier_effect(fit, options.laws[0], method, exposure, runner)
            if outliers and exposure and not fit.too_thin
            else [],
        )

    def warnings(self, currency: str) -> list[str]:
        first = next((one.law for one in self.fit.severity.values() if one.usable), None)
        ambiguity = self.ranking.ambiguity(currency) if self.ranking else ""
        found = self.fit.warnings(first, currency) + self.fit.law_warnings()
        return found + ([f"{self.fit.key.name}: {ambiguity}"] if ambiguity else [])

    def to_dict(self) -> dict[str, Any]:
        cell = self.fit.to_dict() | (self.ranking.to_dict() if self.ranking else {})
        priced = self.ranking or self.spliced
        for law, var in priced.var.items() if priced else ():
            cell["severity"][law]["var"] = finite(var)
        if self.spliced and not self.spliced.fits.flaw:
            cell["average"]["severity"] = severity_table(self.spliced.fits.average)
            cell["average"] |= self.spliced.average.to_dict() if self.spliced.average else {}
        for law, one in self.mixtures.items():
            cell["severity"][law] |= one.capital.to_dict() if one.capital else {}
            if one.alone:
                alone = one.alone.fit.to_dict() | (one.capital_alone.to_dict() if one.capital_alone else {})
                cell["severity"][law]["without_external"] = alone
        return cell | ({"outliers": [row.to_dict() for row in self.outliers]} if self.outliers else {})

    def parts(self, currency: str) -> list[Table | str]:
        fit = self.fit
        parts: list[Table | str] = [
            fit_tables.laws_table(fit, f"{fit.key.name}: {counted(fit.count, 'loss', 'losses')}", currency)
        ]
        parts += (
            [f"Observed mean annual loss: {money(fit.observed_annual_loss, currency)}."]
            if fit.observed_annual_loss
            else []
        )
        parts.append(f"Frequency: {fit.frequency_verdict}")
        if self.ranking and (len(fit.severity) > 2 or fit.sample.threshold):
            parts += [fit_tables.ranking_table(self.ranking, currency), f"Severity: {self.ranking.recommendation}"]
        elif not (self.spliced or self.mixtures):
            parts.append(f"Severity: {fit.severity_verdict}")
        elif fit.sample.threshold:
            shares = (f"{percent(one.below_threshold)} ({one.law.title})" for one in fit.severity.values())
            parts.append(f"Share below the threshold: {'; '.join(shares)}.")
        parts += _spliced_parts(self.spliced, currency) if self.spliced else []
        parts += [part for one in self.mixtures.values() for part in _mixture_parts(one, currency)]
        return parts + ([fit_tables.outlier_table(self.outliers, currency)] if self.outliers else [])


def _spliced_parts(result: SplicedCapital, currency: str) -> list[Table | str]:
    fits, tables = result.fits, posterior_tables
    parts: list[Table | str] = [tables.spliced_table(result, currency), tables.spliced_parameters_table(fits)]
    parts += [] if fits.flaw else [tables.quantiles_table(fits, currency)]
    for title, first, variants in (
        ("Sensitivity to the priors", "Prior", fits.sensitivity),
        ("Year by year", "Year", fits.years),
    ):
        parts += [tables.variants_table(title, first, variants, currency)] if variants else []
    parts += (
        [tables.capital_sentence(result.average, "Averaged over laws and parameters", currency)]
        if result.average
        else []
    )
    return [*parts, fits.verdict]


def _mixture_parts(result: MixtureCapital, currency: str) -> list[Table | str]:
    pooled, tables = result.pooled, posterior_tables
    parts: list[Table | str] = [f"\n{pooled.fit.law.title}. {pooled.verdict}"]
    parts += [tables.components_table(pooled, currency), tables.mixture_parameters_table(pooled)]
    parts += [tables.mixture_priors_table(pooled, currency)] if pooled.sensitivity else []
    parts += [tables.with_and_without_table(result, currency)] if result.alone else []
    return parts + ([tables.capital_sentence(result.capital, "Under this mixture", currency)] if result.capital else [])
