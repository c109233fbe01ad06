"""Descriptive statistics of recorded losses, as tables and charts."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from elicitation.fitting.cell_fit import CellFit
from elicitation.fitting.description import LEVELS, Description, Statistics
from elicitation.language import Figure, Phrase
from elicitation.reports import figures
from elicitation.reports.figures import HISTORY, LAW_COLOURS, figure, line, log_axis, titled
from elicitation.reports.table import Column, ColumnKind, Table, amount, four_digits, with_unit
from elicitation.taxonomy import short_names
from elicitation.units import Period, percent

if TYPE_CHECKING:
    import plotly.graph_objects as go

_SPREAD = (
    Phrase("Mean"),
    Phrase("Standard deviation"),
    Phrase("Minimum"),
    Phrase("Lower quartile"),
    Phrase("Median"),
    Phrase("Upper quartile"),
    Phrase("Maximum"),
)
_HILL_ROWS, _DOTS = 8, 25
HILL_MEANING = Phrase(
    "Where the estimate is level, the largest losses follow a Pareto tail of that index. "
    "Under 2 such a tail has no variance, and under 1 no mean."
)
NO_HILL = Phrase("A Hill plot needs ten losses, and the largest must differ.")
NO_YEARS = Phrase("The losses have no dates, so they cannot be shown by year.")
BOX_MEANING = Phrase(
    "A box holds the middle half of the losses, and its line is the median. "
    "The whiskers leave out 1 loss in 20 at each end, and the dots are the largest of those."
)


def _statistics_table(
    title: str, found: Sequence[tuple[str, Statistics | None]], counted: str, kind: ColumnKind, note: str
) -> Table:
    rows = [
        (name, one.count, *list(vars(one).values())[1:-2], *(x and round(x, 2) for x in (one.skewness, one.kurtosis)))
        for name, one in found
        if one
    ]
    columns = [Column(Phrase("Risk")), Column(counted, "count"), *(Column(name, kind) for name in _SPREAD)]
    shape = [Column(Phrase("Skewness"), "number"), Column(Phrase("Kurtosis"), "number")]
    return Table(title, [*columns, *shape], rows, note=note)


def statistics_tables(described: Sequence[Description], period: Period, currency: str) -> list[Table]:
    """Of the losses, and of the counts if there are any."""
    named = list(zip(short_names(one.key for one in described), described, strict=True))
    sizes, counts = with_unit(Phrase("Sizes of the losses"), currency), Phrase("Events per {period}", period=period)
    tables = [
        _statistics_table(
            sizes,
            [(name, one.losses) for name, one in named],
            Phrase("Losses"),
            "money",
            Phrase("Skewness and kurtosis are as Excel gives them, so both are 0 for a normal law."),
        ),
        _statistics_table(
            counts,
            [(name, one.counts) for name, one in named],
            Phrase("Periods"),
            "number",
            Phrase("Only complete periods count. Poisson counts have a variance equal to their mean."),
        ),
    ]
    return [table for table in tables if table.rows]


def years_table(described: Description, currency: str) -> Table:
    reached = max(len(list(filter(None, one.quantiles))) for one in described.years)
    rows = [(Figure(year), losses, *map(four_digits, values[:reached])) for year, losses, values in described.years]
    columns = [Column(Phrase("Year")), Column(Phrase("Losses"), "count")]
    columns += [amount(percent(level, 0), currency) for level in LEVELS[:reached]]
    note = Phrase("The size that this share of a year's losses stays under. A dash means too few losses to tell.")
    return Table(Phrase("Quantiles by year"), columns, rows, note=note)


def hill_table(described: Description, currency: str) -> Table:
    """A few of the points of `hill_chart`."""
    every = described.hill
    shown = [every[i] for i in np.unique(np.linspace(0, len(every) - 1, _HILL_ROWS).round().astype(int))]
    rows = [(k, four_digits(threshold), *(round(x, 2) for x in index)) for k, threshold, *index in shown]
    columns = [Column(Phrase("Largest losses"), "count"), amount(Phrase("Above"), currency)]
    columns += [Column(title, "number") for title in (Phrase("Tail index"), Phrase("95% from"), Phrase("95% to"))]
    return Table(Phrase("Hill's estimate of the tail index"), columns, rows, note=HILL_MEANING)


def hill_chart(described: Description) -> "go.Figure":
    sizes, _, index, low, high = zip(*described.hill, strict=True)
    band = {"fill": "toself", "fillcolor": "rgba(0,114,178,0.18)", "line": {"width": 0}, "hoverinfo": "skip"}
    traces = [
        line([*sizes, *sizes[::-1]], [*low, *high[::-1]], HISTORY, Phrase("95% interval")) | band,
        line(sizes, index, HISTORY, Phrase("Estimate"), hovertemplate="%{x:,}: %{y:.2f}"),
    ]
    y = titled(Phrase("Tail index; lower is heavier"), range=[0, max(2.2, 1.3 * max(index))])
    rules = [figures.rule("y", at) for at in (1, 2)]
    return figure(traces, log_axis(Phrase("Largest losses counted"), "", sizes), y, shapes=rules)


def years_chart(described: Description, currency: str) -> "go.Figure":
    years = [one.year for one in described.years]
    by_level = zip(
        LEVELS, zip(*(one.quantiles for one in described.years), strict=True), (HISTORY, *LAW_COLOURS), strict=False
    )
    traces = [
        line(years, values, colour, percent(level, 0), mode="lines+markers", hovertemplate="%{x}: %{y:,.0f}")
        for level, values, colour in by_level
        if any(values)
    ]
    x = titled(Phrase("Year"), tickformat="d", dtick=1 + len(years) // 8)
    return figure(traces, x, log_axis(Phrase("Size of a loss"), currency, (y for trace in traces for y in trace["y"])))


def box_chart(fits: Sequence[CellFit], currency: str) -> "go.Figure":
    """A box for each risk, on a log axis. Where there are too many, those with the largest losses are shown."""
    fits = [fit for fit in fits if fit.count]
    names = short_names(fit.key for fit in fits)
    order = sorted(figures.largest([float(fit.sample.amounts[-1]) for fit in fits]))
    samples = [fits[place].sample.amounts for place in order]
    marks = np.array([np.quantile(amounts, [0.05, 0.25, 0.5, 0.75, 0.95]) for amounts in samples]).T.tolist()
    boxes = dict(zip(("lowerfence", "q1", "median", "q3", "upperfence"), marks, strict=True))
    boxes |= {"type": "box", "orientation": "h", "y": list(range(len(order))), "marker": {"color": HISTORY}}
    beyond = [(x, row) for row, amounts in enumerate(samples) for x in amounts[-_DOTS:].tolist() if x > marks[-1][row]]
    dots = line([x for x, _ in beyond], [row for _, row in beyond], HISTORY, mode="markers", marker={"size": 5})
    x = log_axis(Phrase("Size of a loss"), currency, [*marks[0], *(amounts[-1] for amounts in samples)])
    rows = figures.named_rows([names[place] for place in order])
    traces = [boxes | {"name": "", "showlegend": False, "hoverinfo": "x"}, dots | {"hovertemplate": "%{x:,.0f}"}]
    return figure(traces, x, rows, figures.rows_height(len(order)) + 10 * len(order))
