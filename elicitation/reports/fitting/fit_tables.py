"""Tables of the laws fitted to a cell."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from elicitation.capital.analysis.law_choice import SEVERE_MULTIPLE, Ranking, SetApart
from elicitation.distributions import SEVERITIES, SeverityLaw
from elicitation.distributions.mixtures import Average
from elicitation.fitting.cells import CellFit
from elicitation.fitting.fit import FitMethod, FitTest
from elicitation.fitting.frequency import CHI_SQUARE
from elicitation.fitting.goodness import TESTS
from elicitation.reports.table import Column, Table, amount, four_digits
from elicitation.study.data.cells import Basis, StudyCell
from elicitation.units import Period, money, number, percent

SHORT_TESTS = ("KS", "CvM", "AD", "AD tail")
_BASES = {
    Basis.JUDGEMENT: "Judgement only",
    Basis.SCENARIO: "A scenario",
    Basis.SUGGESTED: "Suggested, not in use",
    Basis.LEFT_OUT: "Left out",
}


def rests_on(cell: StudyCell) -> str:
    if cell.model and cell.basis is Basis.HISTORY:
        return f"{cell.model.frequency.title},\u00a0{cell.model.severity.law.title}"
    return _BASES.get(cell.basis, "Cannot be fitted")


def models_table(cells: Sequence[StudyCell], period: Period, currency: str) -> Table:
    thresholds = any(cell.threshold for cell in cells)
    rows = []
    for cell in cells:
        fitted = cell.model if cell.basis is Basis.HISTORY else None
        figures = (fitted.frequency.mean, fitted.mean_annual_loss) if fitted else (None, None)
        if cell.model and (told := cell.model.judgement):
            figures = (told.estimate.frequency.events, told.estimate.mean_annual_loss)
        seen = (cell.fit.count, cell.fit.observed_annual_loss) if cell.fit else (0, None)
        below = (cell.threshold, 1 - fitted.recorded_share) if fitted else (None, None)
        rows.append((cell.name, rests_on(cell), seen[0], *figures, seen[1], *(below if thresholds else ())))
    columns = [Column("Risk"), Column("Rests on"), Column("Losses", "count"), Column(f"Events per {period}", "number")]
    columns += [amount("Mean annual loss, fitted", currency), amount("Mean annual loss, observed", currency)]
    columns += [amount("Threshold", currency), Column("Share below it", "percent")] if thresholds else []
    note = "Events and losses are those recorded, from the threshold up. Capital also holds those below it."
    return Table("Models by cell", columns, rows, note=note if thresholds else "")


def threshold_sentence(cell: StudyCell, currency: str) -> str:
    if not (cell.model and cell.model.threshold):
        return ""
    model = cell.model
    return (
        f"Losses are recorded from {money(model.threshold, currency)} up. The law puts "
        f"{percent(1 - model.recorded_share, 0)} of all losses below that, so the {model.frequency.rate} on record "
        f"stand for {number(model.all_events.mean)} in all."
    )


def parameters(law: SeverityLaw, errors: Mapping[str, Any] | None = None) -> str:
    if isinstance(law, Average):
        return f"{len(law.laws)} draws from the posterior"
    return _listed(law.parameters, errors or {})


def _listed(values: Mapping[str, Any], errors: Mapping[str, Any]) -> str:
    def one(name: str) -> str:
        pairs = zip(np.ravel(values[name]), np.broadcast_to(errors.get(name, 0), np.size(values[name])), strict=True)
        return "; ".join(number(x) + (f"\u00a0±\u00a0{number(error, 2)}" if error else "") for x, error in pairs)

    return ", ".join(f"{name}\u00a0{one(name)}" for name in values)


def _p_value(test: FitTest) -> float | str | None:
    return "< 0.001" if test.p_value is not None and test.p_value < 0.001 else test.p_value


def laws_table(fit: CellFit, name: str, currency: str) -> Table:
    """Every fitted law with its parameters and test: chi-square for counts, Kolmogorov–Smirnov for sizes."""
    rows: list[tuple[object, ...]] = [
        (one.law.title, _listed(one.law.parameters, {}), one.aic, test.statistic, _p_value(test), None)
        for one in fit.frequency.values()
        for test in [one.tests[CHI_SQUARE]]
    ]
    rows += [
        (
            one.law.title + (" (not sound)" if one.flaw else ""),
            parameters(one.law, one.standard_errors),
            one.aic,
            one.tests["ks"].statistic,
            _p_value(one.tests["ks"]),
            fit.fitted_annual_loss(one.law),
        )
        for one in fit.severity.values()
    ]
    figures = [Column("AIC", "tenths"), Column("Test statistic", "number"), Column("p-value", "number")]
    note = (
        "Counts are tested by chi-square; sizes by Kolmogorov–Smirnov, with a bootstrap that refits each sample. "
        "± is a standard error."
    )
    return Table(
        name, [Column("Law"), Column("Parameters"), *figures, amount("Mean annual loss", currency)], rows, note=note
    )


def ranking_table(ranking: Ranking, currency: str) -> Table:
    """A fit that is not sound shows its reason, and neither a rank nor a test."""
    fits = list(ranking.fits.values())
    tested, truncated = any(fit.tests["ks"].p_value for fit in fits), any(fit.below_threshold for fit in fits)
    best = min((fit.aic for fit in fits if not fit.flaw), default=0)
    columns = [Column("Law"), Column("AIC above the best", "tenths"), amount("Capital", currency)]
    columns += [Column("Share below the threshold", "percent")] if truncated else []
    columns += [Column(f"p, {short}", "number") for short in SHORT_TESTS if tested]
    rows: list[tuple[object, ...]] = []
    for name, fit in ranking.fits.items():
        var = ranking.var.get(name)
        figures: list[object] = [fit.aic - best, four_digits(var)]
        figures += [fit.below_threshold] if truncated else []
        figures += [test.p_value and round(test.p_value, 3) for test in fit.tests.values() if tested]
        remark = "Recommended." if fit is ranking.recommended else fit.tests["ks"].note
        remark += " No mean." if np.isinf(fit.law.mean) else ""
        rows.append((fit.law.title, *(figures if fit.usable else [None] * len(figures)), fit.flaw or remark.strip()))
    blank = [None] * (len(columns) - 1)
    rows += [(SEVERITIES[name].title, *blank, f"Not fitted. {why}") for name, why in ranking.failures.items()]
    note = "A lower AIC is better, and a gap under 2 means little. Capital is this risk's VaR on history alone."
    note += f" The p-values are those of {'; '.join(TESTS.values())}." if tested else ""
    return Table("Ranking of the laws", [*columns, Column("Remark")], rows, note=note)


def statistics_table(ranking: Ranking) -> Table:
    rows = [
        (
            fit.law.title,
            parameters(fit.law, fit.standard_errors),
            fit.aic,
            fit.bic,
            *(t.statistic for t in fit.tests.values()),
        )
        for fit in ranking.fits.values()
        if fit.usable
    ]
    columns = [Column("AIC", "tenths"), Column("BIC", "tenths"), *(Column(short, "number") for short in SHORT_TESTS)]
    method = next((fit.method for fit in ranking.fits.values()), FitMethod.LIKELIHOOD)
    note = f"Fitted by {method.label}." + (" ± is a standard error." if method is FitMethod.LIKELIHOOD else "")
    return Table("Parameters and statistics", [Column("Law"), Column("Parameters"), *columns], rows, note=note)


def outlier_table(rows: Sequence[SetApart], currency: str) -> Table:
    columns = [Column("Set apart", "count"), amount("The last of them", currency), Column("Variance left", "percent")]
    columns += [amount(title, currency) for title in ("Capital of the rest", "Of their scenarios", "Together")]
    body = [
        (
            row.count,
            row.loss,
            row.variance / rows[0].variance,
            four_digits(row.var),
            four_digits(row.scenarios_var),
            None if row.var is None else four_digits(row.var + row.scenarios_var),
        )
        for row in rows
    ]
    note = (
        "The rest is fitted anew each time. Each loss set apart is a scenario that happens once in the window, "
        f"typically at that size, and at {number(SEVERE_MULTIPLE)} times it in one such event in 20."
    )
    return Table("Without the largest losses", columns, body, note=note)
