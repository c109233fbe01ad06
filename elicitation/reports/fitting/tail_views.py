"""Laws against a risk's largest losses and worst years."""

from collections.abc import Sequence

import plotly.graph_objects as go

from elicitation.capital.analysis.tail_check import RETURN_PERIODS, TailCheck
from elicitation.fitting.cell_fit import CellFit
from elicitation.language import Phrase, Plural, tr, word
from elicitation.reports.figures import HISTORY, LAW_COLOURS, figure, line, log_axis, titled
from elicitation.reports.table import Column, Table, amount, four_digits
from elicitation.units import number, round_money

_NEVER = 1_000_000


def years_chart(fit: CellFit, checks: Sequence[TailCheck], window_years: int, currency: str) -> go.Figure:
    """Each year that happened, at the return period of its rank, and each law's years beyond them."""
    totals = sorted(fit.yearly_totals.items(), key=lambda year: -year[1])
    periods = [(window_years + 1) / rank for rank in range(1, len(totals) + 1)]
    traces = [
        line(
            periods,
            [total for _, total in totals],
            HISTORY,
            tr("Observed"),
            mode="markers",
            marker={"color": HISTORY, "size": 8},
            customdata=[year for year, _ in totals],
            hovertemplate="%{customdata}: %{y:,.0f}",
        )
    ]
    traces += [
        line(RETURN_PERIODS, [loss or None for loss in check.years.tolist()], colour, word(check.law.title))
        for check, colour in zip(checks, LAW_COLOURS, strict=False)
    ]
    x = titled(Phrase("Exceeded once in so many years"), type="log", tickvals=[2, 10, 100, 1_000], tickformat=",")
    return figure(
        traces, x, log_axis(Phrase("Yearly loss"), currency, (loss for trace in traces for loss in trace["y"]))
    )


def _once_in(years: float | None) -> str | None:
    if years is None:
        return None
    if years >= _NEVER:
        return Phrase("all but never")
    rounded = float(f"{years:.2g}")
    return Plural(
        "once-in-years", "once in {years} year", "once in {years} years", count=rounded, years=number(rounded, 2)
    )


def checks_table(fit: CellFit, checks: Sequence[TailCheck], in_use: str, currency: str) -> Table:
    """How often each law expects what has happened. A law that calls it very rare is not to be believed."""
    worst = max(fit.yearly_totals.values(), default=None)
    columns = [
        Column(Phrase("Law")),
        Column(
            Phrase("Expects a loss like the largest, {amount}", amount=round_money(fit.sample.amounts[-1], currency))
        ),
        *(
            [Column(Phrase("Expects a year like the worst, {amount}", amount=round_money(worst, currency)))]
            if worst
            else []
        ),
        amount(Phrase("VaR on history alone"), currency),
    ]
    rows = [
        (
            Phrase("{law} (in use)", law=one.law.title) if one.law.name == in_use else one.law.title,
            _once_in(one.largest_once_in),
            *([_once_in(one.worst_once_in)] if worst else []),
            four_digits(one.var),
        )
        for one in checks
    ]
    note = Phrase("Both have happened. The rarer a law makes them, the likelier it is that its capital is too low.")
    return Table(Phrase("The laws against what happened"), columns, rows, note=note)
