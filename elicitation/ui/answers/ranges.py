"""An expert's answer as ranges: the fields, and the fitted curves in words and as pictures."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import streamlit as st

from elicitation.errors import InputError, naming
from elicitation.panel.cooke import LEVELS
from elicitation.panel.curves import BINS, CHIPS, QUARTILES, Curve, Range, Ranges, bin_edges, fit_range
from elicitation.panel.estimate import Estimate
from elicitation.reports.escaping import markdown
from elicitation.reports.panel import range_views
from elicitation.study.delphi.questionnaire import Question
from elicitation.study.studies import Study
from elicitation.ui import widgets
from elicitation.ui.widgets import forms
from elicitation.units import number

FIGURES, QUARTERS, BY_CHIPS, ONE = "Low, middle, high", "Quartiles", "Chips", "One number"
_HINTS: dict[tuple[float, ...], tuple[str, ...]] = {
    LEVELS: ("Only one chance in 20 of less", "As likely more as less", "Only one chance in 20 of more"),
    QUARTILES: ("One chance in four of less", "As likely more as less", "One chance in four of more"),
}
_COUNT_LAWS = {
    "poisson": "Steady: my range is my doubt (Poisson)",
    "negative-binomial": "It swings over my range from period to period (negative binomial)",
}
_LOSS_LAWS = {
    "lognormal": "A few losses are far larger (lognormal)",
    "weibull": "In between (Weibull)",
    "gamma": "Very large losses are rare (gamma)",
}

Reader = Callable[[], Range | float]


@dataclass(frozen=True)
class _Asked:
    """One of the two quantities. `noun` ends its labels, so that no two fields on the page are alike."""

    key: str
    noun: str
    currency: str | None
    stated: Range | None
    mean: float | None

    def field(self, label: str, value: float | None, hint: str) -> forms.Typed:
        return forms.number_field(f"{label} {self.noun}", f"{self.key}-{label}", value, self.currency, hint=hint)


def _quantiles(asked: _Asked, levels: tuple[float, ...]) -> Reader:
    stated = asked.stated
    start = stated.values if stated and not stated.chips and stated.levels == levels else (None,) * 3
    labels = ("Low", "Middle", "High") if levels == LEVELS else ("Lower-quartile", "Median", "Upper-quartile")
    fields = [asked.field(*one) for one in zip(labels, start, _HINTS[levels], strict=True)]
    return lambda: Range(forms.closed_range(fields), levels)


def _chips(asked: _Asked) -> Reader:
    stated = asked.stated if asked.stated and asked.stated.chips else None
    ends = [
        asked.field(label, stated.values[i] if stated else None, "You are all but sure of it")
        for label, i in (("Lowest", 0), ("Highest", -1))
    ]

    def edges() -> tuple[float, ...]:
        return bin_edges(*forms.closed_range(ends))

    try:
        marks = [number(edge) for edge in edges()]
        labels = [f"{marks[i]} to {marks[i + 1]}" for i in range(BINS)]
    except InputError:
        labels = [f"Bin {i + 1}" for i in range(BINS)]  # still drawn, so that the chips outlive a slip in the ends
    st.caption(f"Share about {CHIPS} chips among the bins: more where it is more likely.")
    chips = tuple(
        st.slider(label, 0, CHIPS // 2, stated.chips[i] if stated else 0, key=f"{asked.key}-chips-{i}")
        for i, label in enumerate(labels)
    )
    st.caption(f"{sum(chips)} placed.")
    return lambda: Range(edges(), chips=chips)


def _quantity(asked: _Asked, usual: bool) -> Reader:
    stated, ways = asked.stated, [FIGURES, QUARTERS, BY_CHIPS, ONE]
    if stated:
        start = BY_CHIPS if stated.chips else FIGURES if stated.levels == LEVELS else QUARTERS
    else:
        start = FIGURES if usual else ONE
    way = st.selectbox(f"How to give the {asked.noun}", ways, ways.index(start), key=f"{asked.key}-way")
    if way == ONE:
        one = asked.field("Average", asked.mean and float(f"{asked.mean:.6g}"), "Your best guess")
        return lambda: one.value
    return _chips(asked) if way == BY_CHIPS else _quantiles(asked, LEVELS if way == FIGURES else QUARTILES)


def _form(label: str, laws: Mapping[str, str], start: str, key: str) -> str:
    with st.expander(label):
        return st.radio(
            label, list(laws), list(laws).index(start), laws.__getitem__, key=key, label_visibility="collapsed"
        )


def _preview(read: Reader, form: str, threshold: float, draw: Callable[[Curve], None]) -> None:
    with st.container():
        try:
            if isinstance(stated := read(), Range):
                curve = fit_range(stated, form, threshold)
                draw(curve)
                widgets.warnings(range_views.misfit_warnings(curve))
        except InputError as error:
            st.caption(markdown(f"Your curve will show here. {error}"))


def range_fields(
    study: Study, question: Question, start: Estimate | None, key: str
) -> Callable[[], tuple[Ranges, float, float]]:
    """What reads the fields: the fitted ranges, and the plain figures where there is no range."""
    earlier, period, currency = question.ranges or Ranges(), study.period, study.currency

    def draw_rate(curve: Curve) -> None:
        widgets.chart(range_views.curves_chart([curve], f"Events per {period}"), "rate-curve")
        widgets.prose(range_views.rate_sentence(curve, period))

    def draw_loss(curve: Curve) -> None:
        widgets.chart(range_views.curves_chart([curve], "One loss", currency), "loss-curve")
        widgets.prose(range_views.loss_sentence(curve, currency))

    left, right = st.columns(2)
    with left.container(border=True):
        st.markdown(f"**How many events in an average {period}?**")
        stated = earlier.rate.stated if earlier.rate else None
        rate = _quantity(
            _Asked(f"rate-{key}", "number of events", None, stated, start.frequency.events if start else None),
            not question.ranges,
        )
        count_law = _form("Does the rate swing?", _COUNT_LAWS, earlier.count_law, f"count-law-{key}")
        _preview(rate, "gamma", 0.0, draw_rate)
    with right.container(border=True):
        st.markdown("**What does one event cost?** Think of all of them, small and large.")
        stated = earlier.loss.stated if earlier.loss else None
        loss = _quantity(
            _Asked(f"loss-{key}", "single loss", currency, stated, start.mean_single_loss if start else None),
            not question.ranges,
        )
        form = earlier.loss.severity.law.name if earlier.loss else "lognormal"
        loss_law = _form("The form of the curve", _LOSS_LAWS, form, f"loss-law-{key}")
        _preview(loss, loss_law, question.threshold, draw_loss)

    def read() -> tuple[Ranges, float, float]:
        with naming("How often"):
            often = rate()
        with naming("How large"):
            large = loss()
        rates, losses = (one if isinstance(one, Range) else None for one in (often, large))
        events, single = (0.0 if isinstance(one, Range) else one for one in (often, large))
        return Ranges.fit(rates, losses, count_law, loss_law, question.threshold, question.cap), events, single

    return read
