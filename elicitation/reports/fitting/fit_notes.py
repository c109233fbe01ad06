"""What the Fit page says of a study's risks, in sentences."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from elicitation.distributions import TwoPart
from elicitation.language import Phrase, sentences, tr, tr_plural
from elicitation.losses.window import Window
from elicitation.reports.fitting.fit_tables import how_fitted, parameters
from elicitation.study.data.cells import Basis, StudyCell
from elicitation.units import Period, money, number, percent

_BETTER_PERIOD = {
    Period.YEAR: Phrase("For this window that suggests the year; the period is set on the Studies page."),
    Period.HALF_YEAR: Phrase("For this window that suggests the half-year; the period is set on the Studies page."),
    Period.QUARTER: Phrase("For this window that suggests the quarter; the period is set on the Studies page."),
    Period.MONTH: Phrase("For this window that suggests the month; the period is set on the Studies page."),
}


@dataclass(frozen=True)
class FitNotices:
    """What awaits the facilitator: scenarios that experts `suggested`, and doubtful fits."""

    suggested: int
    warnings: list[str]

    @classmethod
    def of(cls, cells: Sequence[StudyCell], currency: str) -> Self:
        fitted = [(cell.fit, cell.law) for cell in cells if cell.fit and cell.model and cell.basis is Basis.HISTORY]
        return cls(
            sum(cell.basis is Basis.SUGGESTED for cell in cells),
            [warning for fit, law in fitted for warning in fit.warnings(law, currency)],
        )


def threshold_sentence(cell: StudyCell, currency: str) -> str:
    """How many events a risk's recorded ones stand for. It is empty where every loss is recorded."""
    if not (cell.model and cell.model.threshold):
        return ""
    model = cell.model
    if isinstance(model.severity.law, TwoPart):
        return tr(
            "Losses are recorded from {threshold} up. The two-part law starts there, and leaves smaller ones out.",
            threshold=money(model.threshold, currency),
        )
    return tr_plural(
        "Losses are recorded from {threshold} up. The law puts {share} of all losses below that, "
        "so the {rate} on record stands for {events} in all.",
        "Losses are recorded from {threshold} up. The law puts {share} of all losses below that, "
        "so the {rate} on record stand for {events} in all.",
        count=model.frequency.mean,
        threshold=money(model.threshold, currency),
        share=percent(1 - model.recorded_share, 0),
        rate=model.frequency.rate,
        events=number(model.all_events.mean),
    )


def law_in_use(cell: StudyCell) -> str:
    """The severity that a risk takes from its history, with its parameters. It is empty for any other risk."""
    if not (cell.law and cell.basis is Basis.HISTORY):
        return ""
    said = tr(
        "In use: {law}, by {method}: {parameters}.",
        law=cell.law.title,
        method=how_fitted(cell.law, cell.method),
        parameters=parameters(cell.law),
    )
    return sentences(said, cell.law.caveat)


def period_advice(window: Window, period: Period) -> str:
    """The period that would test the counts better than the study's own. It is empty if there is none."""
    if (suggested := window.suggested_period()) == period:
        return ""
    return sentences(tr("The test of the counts is best with over 30 periods."), _BETTER_PERIOD[suggested])
