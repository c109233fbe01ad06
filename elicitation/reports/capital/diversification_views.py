"""The variances and covariances of yearly losses, and capital over a dependence's parameter."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from elicitation.capital.analysis.diversification import Covariances, DependenceCurve, Knob
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.model.cells import Model
from elicitation.language import Figure, Phrase, Plural, joined, sentences
from elicitation.reports import figures
from elicitation.reports.capital.capital_tables import RISK, TOTAL, VAR_ERROR
from elicitation.reports.figures import BLEND, EXPERTS, HISTORY, NEUTRAL, figure, line, titled
from elicitation.reports.table import Column, Table, amount, four_digits
from elicitation.taxonomy import short_names
from elicitation.units import number, round_money, with_exponent

if TYPE_CHECKING:
    import plotly.graph_objects as go

_MOST_IN_MATRIX = 8
_CURVES = {
    "gaussian": Phrase("Capital by the correlation of a Gaussian copula"),
    "t": Phrase("Capital by the correlation of a t copula"),
    "frank-counts": Phrase("Capital by Frank's θ"),
    "common-shock": Phrase("Capital by the rate of common shocks"),
}
_MEANINGS = {
    Knob.CORRELATION: Phrase("At a correlation of 1 the risks have their bad years together, and their VaRs add up."),
    Knob.THETA: Phrase("Above 0 the two risks have many events in the same years, and below 0 in different ones."),
    Knob.RATE: Phrase("A shock brings every risk one loss, so shocks can be no more frequent than the rarest risk."),
}


def _known(value: float) -> float | None:
    return None if math.isnan(value) else four_digits(value)


def model_note(model: Model) -> str:
    """What a model's variances rest on."""
    return sentences(
        Phrase("They are the model's, before any cover. A tail that is too heavy has no finite variance."),
        Phrase("Adding VaRs assumes that the risks move fully together.") if model.dependence.kind == "sum" else None,
        Phrase("Scenarios are independent of one another. Only their total moves with the rest, so each has a dash.")
        if model.taken_together
        else None,
        Phrase("A risk that fewer than three experts answered is left out, and the total is rough.")
        if model.withheld
        else None,
    )


def observed_note(years: Sequence[int]) -> str:
    return Phrase(
        "They are those of the recorded totals from {first} to {last}. So few years give only a rough idea.",
        first=Figure(years[0]),
        last=Figure(years[-1]),
    )


def covariance_tables(found: Covariances, currency: str, note: str) -> list[Table]:
    """Each risk's variance, then the correlations and the covariances of those that vary most."""
    names, deviations = short_names(found.keys), found.deviations.tolist()
    rows: list[tuple[object, ...]] = [
        (name, _known(deviation), _squared(deviation**2)) for name, deviation in zip(names, deviations, strict=True)
    ]
    rows.append((TOTAL, _known(math.sqrt(found.total)), _squared(found.total)))
    columns = [
        RISK,
        amount(Phrase("Standard deviation"), currency),
        Column(Phrase("Variance"), "number"),
    ]
    variances = Table(Phrase("Variance of the yearly loss"), columns, rows, total=True, note=note)
    known = [place for place in range(len(names)) if np.isfinite(np.delete(found.matrix[place], place)).any()]
    shown = sorted(known[i] for i in figures.largest([deviations[place] for place in known], _MOST_IN_MATRIX))
    if len(shown) < 2:
        return [variances]
    cut = Plural(
        "matrix-of-largest",
        "Only the {count} risk that varies most is shown.",
        "Only the {count} risks that vary most are shown.",
        count=len(shown),
    )
    labels = [joined([Figure(k), names[place]], " · ") for k, place in enumerate(shown, 1)]
    ranks = [Column(Figure(k), "number") for k in range(1, len(shown) + 1)]
    correlations, covariances = (matrix[np.ix_(shown, shown)].tolist() for matrix in (found.correlations, found.matrix))
    return [
        variances,
        Table(
            Phrase("Correlation of the yearly losses"),
            [Column(Phrase("Correlation")), *ranks],
            [
                (label, *(_known(round(x, 3) + 0.0) for x in row))
                for label, row in zip(labels, correlations, strict=True)
            ],
            note=cut if len(shown) < len(known) else "",
            shades={(i, j + 1): x for i, row in enumerate(correlations) for j, x in enumerate(row) if i != j and x > 0},
        ),
        Table(
            Phrase("Covariance of the yearly losses"),
            [Column(Phrase("Covariance")), *ranks],
            [(label, *map(_squared, row)) for label, row in zip(labels, covariances, strict=True)],
        ),
    ]


def _squared(value: float) -> float | str | None:
    """An amount squared is soon too long to write out."""
    return with_exponent(value, 3) if 1e7 <= abs(value) < math.inf else _known(value)


def curve_sentence(curve: DependenceCurve, currency: str) -> str:
    first, last = curve.points[0], curve.points[-1]
    said = Phrase(
        "From {first} to {last}, capital goes from {low} to {high}.",
        low=round_money(first.total.var, currency),
        first=number(first.value),
        high=round_money(last.total.var, currency),
        last=number(last.value, 3),
    )
    return sentences(said, _MEANINGS[curve.knob])


def curve_table(curve: DependenceCurve, currency: str) -> Table:
    rows = [(value, four_digits(total.var), four_digits(total.es), total.error) for _, value, total in curve.points]
    columns = [Column(curve.knob.label, "number"), amount(Phrase("VaR"), currency), amount(Phrase("ES"), currency)]
    return Table(_CURVES[curve.points[0].dependence.kind], [*columns, VAR_ERROR], rows)


def curve_chart(curve: DependenceCurve, result: CapitalResult) -> "go.Figure":
    """With the VaRs added as a line across it, and the model's own point where it lies on the curve."""
    values, model = [point.value for point in curve.points], result.model
    colour, ends = BLEND if result.blended else HISTORY, (values[0], values[-1])
    added, hover = math.fsum(cell.var for cell in result.final.cells), "%{x}: %{y:,.0f}"
    totals = [point.total.var for point in curve.points]
    traces = [
        line(values, totals, colour, Phrase("Total VaR"), mode="lines+markers", hovertemplate=hover),
        line(ends, [added] * 2, NEUTRAL, Phrase("VaRs added"), hoverinfo="skip")
        | {"line": {"color": NEUTRAL, "dash": "dash", "width": 1.5}},
    ]
    own = getattr(model.dependence, curve.knob)
    if isinstance(own, int | float):
        marker = {"color": EXPERTS, "size": 14}
        traces.append(line([own], [result.final.var], EXPERTS, Phrase("This model"), mode="markers", marker=marker))
    return figure(traces, titled(curve.knob.label), titled(Phrase("VaR"), model.currency, rangemode="tozero"), 340)
