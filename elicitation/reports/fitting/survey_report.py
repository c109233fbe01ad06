"""A survey of fits as tables and sentences, in the order in which `elicitation fit` prints them."""

from elicitation.capital.analysis.fit_survey import CellSurvey, FitSurvey
from elicitation.capital.analysis.posterior_capital import MixtureCapital, SplicedCapital
from elicitation.language import Phrase, joined, sentences, tr, tr_plural
from elicitation.reports.capital import diversification_views
from elicitation.reports.fitting import description_views, fit_tables, posterior_tables
from elicitation.reports.losses.restating_views import restated_table
from elicitation.reports.table import Table
from elicitation.units import Period, money, percent

_SUGGESTED = {
    Period.YEAR: Phrase("A year is the period suggested for testing the counts."),
    Period.HALF_YEAR: Phrase("A half-year is the period suggested for testing the counts."),
    Period.QUARTER: Phrase("A quarter is the period suggested for testing the counts."),
    Period.MONTH: Phrase("A month is the period suggested for testing the counts."),
}


def survey_parts(survey: FitSurvey) -> list[Table | str]:
    """The whole report but its warnings: the window, then each cell."""
    scope = survey.scope
    parts: list[Table | str] = []
    if window := scope.window:
        covered = tr("Window: {window}. Frequencies are per {period}.", window=window, period=scope.period)
        parts.append(sentences(covered, _SUGGESTED[window.suggested_period()]))
    if years := scope.restated_years:
        parts.append(restated_table(years, scope.restatement, scope.currency))
    if survey.describes:
        parts += description_views.statistics_tables(survey.descriptions, scope.period, scope.currency)
    if survey.describes and survey.observed:
        note = diversification_views.observed_note(survey.observed[0])
        parts += diversification_views.covariance_tables(survey.observed[1], scope.currency, note)
    for place, cell in enumerate(survey.cells):
        parts += _cell_parts(cell, scope.currency)
        if survey.describes:
            described = survey.descriptions[place]
            parts += [description_views.hill_table(described, scope.currency)] if described.hill else []
            parts += [description_views.years_table(described, scope.currency)] if described.years else []
    return parts


def _cell_parts(cell: CellSurvey, currency: str) -> list[Table | str]:
    fit = cell.fit
    title = tr_plural("{risk}: {count:,} loss", "{risk}: {count:,} losses", count=fit.count, risk=fit.key.name)
    parts: list[Table | str] = [fit_tables.laws_table(fit, title, currency)]
    if fit.observed_annual_loss:
        parts.append(tr("Observed mean annual loss: {amount}.", amount=money(fit.observed_annual_loss, currency)))
    parts.append(tr("Frequency: {verdict}", verdict=fit.frequency_verdict))
    if cell.ranking and (len(fit.severity) > 2 or fit.sample.threshold):
        parts.append(fit_tables.ranking_table(cell.ranking, currency))
        parts.append(tr("Severity: {verdict}", verdict=cell.ranking.recommendation))
    elif not (cell.spliced or cell.mixtures):
        parts += [tr("Severity: {verdict}", verdict=verdict)] if (verdict := fit.severity_verdict) else []
    elif fit.sample.threshold:
        shares = (
            tr("{share} ({law})", share=percent(one.below_threshold), law=one.law.title)
            for one in fit.severity.values()
        )
        parts.append(tr("Share below the threshold: {shares}.", shares=joined(shares, "; ")))
    parts += _spliced_parts(cell.spliced, currency) if cell.spliced else []
    parts += [part for one in cell.mixtures.values() for part in _mixture_parts(one, currency)]
    return parts + ([fit_tables.outlier_table(cell.outliers, currency)] if cell.outliers else [])


def _spliced_parts(result: SplicedCapital, currency: str) -> list[Table | str]:
    fits, tables = result.fits, posterior_tables
    parts: list[Table | str] = [tables.spliced_table(result, currency), tables.spliced_parameters_table(fits)]
    parts += [tables.largest_losses_table(fits, currency)] if fits.largest.closest else []
    parts += [] if fits.flaw else [tables.quantiles_table(fits, currency)]
    parts += [tables.spliced_priors_table(fits, currency)] if fits.sensitivity else []
    parts += [tables.years_table(fits, currency)] if fits.years else []
    parts += [tables.average_capital_sentence(result.average, currency)] if result.average else []
    return [*parts, fits.verdict]


def _mixture_parts(result: MixtureCapital, currency: str) -> list[Table | str]:
    pooled, tables = result.pooled, posterior_tables
    parts: list[Table | str] = ["", tr("{law}. {verdict}", law=pooled.fit.law.title, verdict=pooled.verdict)]
    parts += [tables.components_table(pooled, currency), tables.mixture_parameters_table(pooled)]
    parts += [tables.mixture_priors_table(pooled, currency)] if pooled.sensitivity else []
    parts += [tables.with_and_without_table(result, currency)] if result.alone else []
    return parts + ([tables.mixture_capital_sentence(result.capital, currency)] if result.capital else [])
