"""Charts of the laws fitted to a cell. Sizes are those of recorded losses, from the threshold up."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from elicitation.capital.analysis.law_choice import Ranking, SetApart
from elicitation.distributions import Array, SeverityLaw
from elicitation.fitting.cell_fit import CellFit
from elicitation.fitting.frequency import share_of_periods
from elicitation.fitting.sample import Sample
from elicitation.language import Phrase, tr, word
from elicitation.reports import figures
from elicitation.reports.figures import EXPERTS, HISTORY, LAW_COLOURS, NEUTRAL, Trace, figure, line, log_axis, titled
from elicitation.study.data.cells import Basis, StudyCell
from elicitation.units import Period, round_money

_MOST_POINTS = 400
_SYMBOLS = ("circle", "x", "diamond", "square")
_LOSSES_IN = {
    Period.YEAR: Phrase("Losses in a year"),
    Period.HALF_YEAR: Phrase("Losses in a half-year"),
    Period.QUARTER: Phrase("Losses in a quarter"),
    Period.MONTH: Phrase("Losses in a month"),
}


def _observed(x: Array, y: Array, size: int = 5) -> Trace:
    return line(x, y, HISTORY, tr("Observed"), mode="markers", marker={"color": HISTORY, "size": size})


def ranks(n: int, most: int = _MOST_POINTS) -> np.ndarray:
    """The losses that a chart has room for. Thinning keeps all the largest."""
    if n <= most:
        return np.arange(n)
    return np.union1d(np.linspace(0, n - 1, most // 2).astype(int), np.arange(n - most // 2, n))


def counts_fit(fit: CellFit, period: Period) -> go.Figure:
    """The observed counts against each law, as the share of periods with at most so many losses."""
    counts = np.sort(fit.counts)
    grid = np.unique(np.linspace(0.8 * counts[0], 1.2 * counts[-1] + 1, 120).astype(int))
    distinct = np.unique(counts)
    laws = [
        line(grid, share_of_periods(one.law, grid, fit.exposures), colour, word(one.law.title))
        for one, colour in zip(fit.frequency.values(), LAW_COLOURS, strict=False)
    ]
    traces = [_observed(distinct, np.searchsorted(counts, distinct, "right") / len(counts), 8), *laws]
    return figure(traces, titled(_LOSSES_IN[period]), titled(tr("Share with at most that many"), tickformat=".0%"))


def laws_to_draw(cell: StudyCell, tested: CellFit) -> list[SeverityLaw]:
    """The usable laws among those tested, and the risk's own if it is another."""
    laws: list[SeverityLaw] = [one.law for one in tested.severity.values() if one.usable]
    return [*laws, cell.law] if cell.law and cell.basis is Basis.HISTORY and cell.law not in laws else laws


def quantile_points(sample: Sample, law: SeverityLaw, most: int = _MOST_POINTS) -> tuple[list[float], list[float]]:
    """Observed losses, and the law's quantiles at their ranks."""
    shown = ranks(len(sample), most)
    return sample.amounts[shown].tolist(), law.recorded(sample.threshold).isf(1 - (shown + 0.5) / len(sample)).tolist()


def quantile_plot(sample: Sample, laws: Sequence[SeverityLaw], currency: str) -> go.Figure:
    """Each law's quantiles against the observed losses. A law that fits keeps its points near the diagonal."""
    ends = sample.amounts[[0, -1]]
    traces = [line(ends, ends, NEUTRAL, hoverinfo="skip") | {"line": {"color": NEUTRAL, "dash": "dash", "width": 1}}]
    for law, colour, symbol in zip(laws, LAW_COLOURS, _SYMBOLS, strict=False):
        marker = {"color": colour, "size": 5, "symbol": symbol}
        traces.append(line(*quantile_points(sample, law), colour, word(law.title), mode="markers", marker=marker))
    y = log_axis(tr("Fitted loss"), currency, ends)
    reach = {"range": np.log10([ends[0] / 5, ends[1] * 5]).tolist()} if y.get("type") == "log" else {}
    return figure(traces, log_axis(tr("Observed loss"), currency, ends), y | reach)


def survival_plot(sample: Sample, laws: Sequence[SeverityLaw], currency: str) -> go.Figure:
    """The share of losses above each size, on log axes, where a Pareto tail is a straight line.

    The laws run on past the data, to where capital is set.
    """
    shown, grid = ranks(len(sample)), np.geomspace(sample.amounts[0], 10 * sample.amounts[-1], 200)
    traces = [_observed(sample.amounts[shown], 1 - (shown + 0.5) / len(sample))]
    traces += [
        line(grid, law.recorded(sample.threshold).sf(grid), colour, word(law.title))
        for law, colour in zip(laws, LAW_COLOURS, strict=False)
    ]
    y = titled(
        tr("Share of losses above it"),
        type="log",
        dtick=1,
        range=[math.log10(0.01 / len(sample)), 0.1],
        tickformat="~%",
    )
    return figure(traces, log_axis(tr("Size of a loss"), currency, grid[[0, -1]]), y)


def mean_excess_plot(sample: Sample, laws: Sequence[SeverityLaw], currency: str) -> go.Figure:
    """The mean excess E[X − x | X > x] at each size, which rises under a heavy tail. A law with no mean has none."""
    amounts, shown = sample.amounts, ranks(len(sample))[:-2]
    excess = np.cumsum(amounts[::-1])[::-1][shown + 1] / (len(sample) - shown - 1) - amounts[shown]
    traces, grid = [_observed(amounts[shown], excess)], np.geomspace(amounts[0], amounts[shown[-1]], 100)
    for law, colour in zip(laws, LAW_COLOURS, strict=False):
        if math.isfinite(law.mean):
            at = grid[law.sf(grid) > 1e-9]
            traces.append(line(at, (law.mean - law.limited_mean(at)) / law.sf(at), colour, word(law.title)))
    x = log_axis(tr("Size of a loss"), currency, grid[[0, -1]])
    return figure(traces, x, log_axis(tr("Mean excess"), currency, [*excess, 10 * excess.max()]))


def capital_by_law(ranking: Ranking, currency: str) -> go.Figure:
    """Each law's capital in rank order, on a log axis. The recommended law stands out."""
    fits = [fit for name, fit in ranking.fits.items() if 0 < ranking.var.get(name, 0) < math.inf]
    values = [ranking.var[fit.law.name] for fit in fits]
    marker = {"size": 12, "color": [HISTORY if fit is ranking.recommended else NEUTRAL for fit in fits]}
    labels = {
        "text": [word(round_money(value)) for value in values],
        "textposition": "middle right",  # untranslated: Plotly's name for a place
        "cliponaxis": False,
    }
    trace = line(values, range(len(fits)), HISTORY, mode="markers+text", marker=marker, hoverinfo="skip") | labels
    x = log_axis(tr("Capital"), currency, values)
    rows = figures.named_rows([word(fit.law.title) for fit in fits]) | {"showgrid": True}
    return figure([trace], x, rows, 90 + 32 * len(fits), margin={"l": 4, "r": 70, "t": 8, "b": 4})


def outlier_chart(rows: Sequence[SetApart], currency: str) -> go.Figure:
    shown = [row for row in rows if row.var is not None and math.isfinite(row.var)]
    parts = (
        (tr("The fitted rest"), [row.var for row in shown], HISTORY),
        (tr("Scenarios"), [row.scenarios_var for row in shown], EXPERTS),
    )
    traces = [
        {"type": "bar", "x": [row.count for row in shown], "y": values, "name": name, "marker": {"color": colour}}
        for name, values, colour in parts
    ]
    return figure(
        traces, titled(tr("Largest losses set apart"), dtick=1), titled(tr("Capital"), currency), barmode="stack"
    )
