"""The form of an answer by ranges: the fields, and the fitted curves in words and as pictures."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import streamlit as st

from elicitation.errors import InputError, naming
from elicitation.language import Phrase, sentences, tr, tr_plural, word
from elicitation.panel.answers.ranges import HOW_LARGE, HOW_OFTEN, Ranges
from elicitation.panel.cooke import LEVELS
from elicitation.panel.curves import BINS, CHIPS, QUARTILES, THROUGH_ALL, Curve, Range, bin_edges, fit_range
from elicitation.reports.escaping import markdown
from elicitation.reports.panel import range_views
from elicitation.study.delphi.questionnaire import Question
from elicitation.study.studies import Study
from elicitation.ui import widgets
from elicitation.ui.answers import Form, Texts
from elicitation.ui.answers.figures import HOW_MANY
from elicitation.ui.widgets import forms
from elicitation.units import number

OFFER = Phrase("Give ranges, to show how sure I am")


class _Way(StrEnum):
    POINTS = "points"
    QUARTILES = "quartiles"
    CHIPS = "chips"
    ONE = "one"


_WAYS = {
    _Way.POINTS: Phrase("Low, middle, high"),
    _Way.QUARTILES: Phrase("Quartiles"),
    _Way.CHIPS: Phrase("Chips"),
    _Way.ONE: Phrase("One number"),
}
_EVEN = Phrase("As likely more as less")
# Each field's name and hint.
_POINTS: dict[tuple[float, ...], dict[str, str]] = {
    LEVELS: {
        "low": Phrase("Only one chance in 20 of less"),
        "middle": _EVEN,
        "high": Phrase("Only one chance in 20 of more"),
    },
    QUARTILES: {
        "lower": Phrase("One chance in four of less"),
        "median": _EVEN,
        "upper": Phrase("One chance in four of more"),
    },
}
# Each label names its quantity, so that no two fields on the page are alike.
_OF_EVENTS: dict[str, str] = {
    "way": Phrase("How to give the number of events"),
    "low": Phrase("Low number of events"),
    "middle": Phrase("Middle number of events"),
    "high": Phrase("High number of events"),
    "lower": Phrase("Lower-quartile number of events"),
    "median": Phrase("Median number of events"),
    "upper": Phrase("Upper-quartile number of events"),
    "lowest": Phrase("Lowest number of events"),
    "highest": Phrase("Highest number of events"),
    "average": Phrase("Average number of events"),
}
_OF_LOSS: dict[str, str] = {
    "way": Phrase("How to give the single loss"),
    "low": Phrase("Low single loss"),
    "middle": Phrase("Middle single loss"),
    "high": Phrase("High single loss"),
    "lower": Phrase("Lower-quartile single loss"),
    "median": Phrase("Median single loss"),
    "upper": Phrase("Upper-quartile single loss"),
    "lowest": Phrase("Lowest single loss"),
    "highest": Phrase("Highest single loss"),
    "average": Phrase("Average single loss"),
}
_COUNT_LAWS = {
    "poisson": Phrase("Steady: my range is my doubt (Poisson)"),
    "negative-binomial": Phrase("It swings over my range from period to period (negative binomial)"),
}
_LOSS_LAWS = {
    "lognormal": Phrase("A few losses are far larger (lognormal)"),
    "weibull": Phrase("In between (Weibull)"),
    "gamma": Phrase("Very large losses are rare (gamma)"),
}

_Reader = Callable[[], Range | float]


@dataclass(frozen=True)
class _Quantity:
    """The number of events or the single loss, with what the expert last said of it and what their draft has `kept`."""

    prefix: str
    name: str
    kept: Mapping[str, Any]
    labels: Mapping[str, str]
    currency: str | None
    stated: Range | None
    mean: float | None

    def key(self, part: str) -> str:
        return f"{self.prefix}{self.name}-{part}"

    def start(self, part: str, otherwise: Any) -> Any:
        return self.kept.get(f"{self.name}-{part}", otherwise)

    def field(self, part: str, value: float | None, hint: str) -> forms.Typed:
        return forms.number_field(
            self.labels[part], self.key(part), self.start(part, value), self.currency, hint=hint, live=True
        )


def _quantiles(quantity: _Quantity, levels: tuple[float, ...]) -> _Reader:
    stated = quantity.stated
    start = stated.values if stated and not stated.chips and stated.levels == levels else (None,) * 3
    typed = [quantity.field(name, x, hint) for (name, hint), x in zip(_POINTS[levels].items(), start, strict=True)]
    return lambda: Range(forms.closed_range(typed), levels)


def _chips(quantity: _Quantity) -> _Reader:
    stated = quantity.stated if quantity.stated and quantity.stated.chips else None
    ends = [
        quantity.field(name, stated.values[i] if stated else None, tr("You are all but sure of it"))
        for name, i in (("lowest", 0), ("highest", -1))
    ]

    def edges() -> tuple[float, ...]:
        return bin_edges(*forms.closed_range(ends))

    try:
        marks = [number(edge) for edge in edges()]
        labels = [tr("{low} to {high}", low=marks[i], high=marks[i + 1]) for i in range(BINS)]
    except InputError:
        # Still drawn, so that the chips outlive a slip in the ends.
        labels = [tr("Bin {number}", number=i + 1) for i in range(BINS)]
    st.caption(tr("Share about {chips} chips among the bins: more where it is more likely.", chips=CHIPS))
    chips = tuple(
        st.slider(
            label,
            0,
            CHIPS // 2,
            quantity.start(f"chips-{i}", stated.chips[i] if stated else 0),
            key=quantity.key(f"chips-{i}"),
        )
        for i, label in enumerate(labels)
    )
    st.caption(tr_plural("{count} placed.", "{count} placed.", count=sum(chips)))
    return lambda: Range(edges(), chips=chips)


def _ask(quantity: _Quantity, afresh: bool) -> _Reader:
    if stated := quantity.stated:
        start = _Way.CHIPS if stated.chips else _Way.POINTS if stated.levels == LEVELS else _Way.QUARTILES
    else:
        start = _Way.POINTS if afresh else _Way.ONE
    way = st.selectbox(
        word(quantity.labels["way"]),
        list(_Way),
        list(_Way).index(quantity.start("way", start)),
        lambda one: word(_WAYS[one]),
        key=quantity.key("way"),
    )
    if way == _Way.ONE:
        one = quantity.field("average", quantity.mean and float(f"{quantity.mean:.6g}"), tr("Your best guess"))
        return lambda: one.value
    return _chips(quantity) if way == _Way.CHIPS else _quantiles(quantity, LEVELS if way == _Way.POINTS else QUARTILES)


def _law(label: str, laws: Mapping[str, str], start: str, quantity: _Quantity) -> str:
    with st.expander(label):
        return st.radio(
            label,
            list(laws),
            list(laws).index(quantity.start("law", start)),
            lambda law: word(laws[law]),
            key=quantity.key("law"),
            label_visibility="collapsed",
        )


def _preview(
    read: _Reader, form: str, last: Curve | None, quantity: _Quantity, threshold: float, draw: Callable[[Curve], None]
) -> str:
    """Draw the curve, and return its form. Where the usual one misses a figure, the expert may go through them all."""
    with st.container():
        try:
            if isinstance(stated := read(), Range):
                curve = fit_range(stated, form, threshold)
                before = quantity.start("through", bool(last and last.severity.law.name == THROUGH_ALL))
                if curve.missed or before:
                    notice = st.container()
                    if st.toggle(tr("Take the curve through all my figures"), before, key=quantity.key("through")):
                        form, curve = THROUGH_ALL, fit_range(stated, THROUGH_ALL, threshold)
                    with notice:
                        widgets.warnings(curve.warnings)
                draw(curve)
        except InputError as error:
            st.caption(markdown(sentences(tr("Your curve will show here."), error.message)))
    return form


def form(study: Study, question: Question, key: str) -> Form:
    start, asked, period, currency = question.start, question.asked, study.period, study.currency
    last = start.answer if start and isinstance(start.answer, Ranges) else None
    earlier, kept = last or Ranges(), question.draft.widgets
    estimate = (start.unstruck or start.estimate) if start else None

    def draw_rate(curve: Curve) -> None:
        widgets.chart(range_views.rates_chart([curve], period), "rate-curve")
        widgets.prose(range_views.rate_sentence(curve, period))

    def draw_loss(curve: Curve) -> None:
        widgets.chart(range_views.losses_chart([curve], currency), "loss-curve")
        widgets.prose(range_views.loss_sentence(curve, currency))

    left, right = st.container(key="ranges").columns(2)
    with left.container(border=True):
        st.markdown(f"**{word(HOW_MANY[period])}**")
        stated, mean = earlier.rate.stated if earlier.rate else None, estimate.frequency.events if estimate else None
        rate = _ask(events := _Quantity(key, "rate", kept, _OF_EVENTS, None, stated, mean), not last)
        count_law = _law(tr("Does the rate swing?"), _COUNT_LAWS, earlier.count_law, events)
        rate_law = _preview(rate, "gamma", earlier.rate, events, 0.0, draw_rate)
    with right.container(border=True):
        st.markdown(tr("**What does one event cost?** Think of all of them, small and large."))
        stated, mean = earlier.loss.stated if earlier.loss else None, estimate.mean_single_loss if estimate else None
        loss = _ask(size := _Quantity(key, "loss", kept, _OF_LOSS, currency, stated, mean), not last)
        chosen = next(
            (law for law in _LOSS_LAWS if earlier.loss and earlier.loss.severity.law.name == law), "lognormal"
        )
        chosen = _law(tr("The form of the curve"), _LOSS_LAWS, chosen, size)
        loss_law = _preview(loss, chosen, earlier.loss, size, asked.threshold, draw_loss)

    def read(_: Texts) -> Ranges:
        with naming(HOW_OFTEN):
            often = rate()
        with naming(HOW_LARGE):
            large = loss()
        return Ranges.fit(often, large, count_law, loss_law, asked.threshold, asked.shape.cap, rate_law)

    return Form(read)
