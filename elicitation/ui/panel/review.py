"""An expert's review: three simulated samples, then accept, retype or strike."""

from collections.abc import Callable

import streamlit as st

from elicitation.language import tr, word
from elicitation.panel.review import YEARS, SampleKind, Strike
from elicitation.reports.escaping import markdown
from elicitation.reports.panel import sample_words
from elicitation.reports.panel.sample_picture import sample_picture
from elicitation.study.delphi import answers
from elicitation.study.delphi.answers import Seat
from elicitation.study.delphi.questionnaire import Question, Review
from elicitation.ui import widgets
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms


def review(
    visit: Visit, seat: Seat, question: Question, shown: Review, retype: Callable[[], None], done: Callable[[], None]
) -> None:
    period, currency = visit.study.period, visit.study.currency
    answer, estimate = shown.given.answer, shown.given.estimate
    if shown.struck_from:
        before = shown.struck_from.in_words(currency)
        st.info(markdown(tr("Striking has changed your answer. It was {estimate}.", estimate=before)))
    if shown.follows_percentage:
        st.info(
            tr(
                "You changed your percentage for this business line, so this risk has changed too. "
                "Please check it again."
            )
        )
    widgets.lead(answer.expectation(estimate, currency))
    if shown.slip:
        st.warning(word(answer.slip_warning(shown.slip)))
    samples = shown.samples()
    if estimate.frequency.events:
        st.markdown(tr("Here are {years:,} years simulated from that. **Do they look plausible?**", years=YEARS))
        for place, (kind, values) in zip(st.columns(3), samples.items(), strict=True):
            with place.container(border=True, height="stretch"):
                st.markdown(f"**{sample_words.sample_title(kind, period)}**")
                widgets.prose(sample_words.sample_sentence(kind, values, period, currency))
                st.html(sample_picture(kind, values, period, currency))
                widgets.figures(sample_words.sample_figures(kind, values, currency))
        _strike(visit, seat, shown)
    key = f"{seat.round_id}-{seat.cell_id}"
    if shown.needs_argument:
        st.info(tr("Your answer is outside the middle half of the last round. That is welcome, but please say why."))
    st.text_area(
        tr("Your argument") if shown.needs_argument else tr("Your argument (optional)"),
        question.argument,
        key=f"argument-{key}",
        placeholder=tr("The others will read it without your name, so leave out anything that identifies you."),
    )
    with st.expander(tr("State a largest credible loss"), expanded=question.largest_loss is not None):
        largest = forms.number_field(
            tr("Largest credible single loss"), f"largest-{key}", question.largest_loss, currency
        )
        st.caption(tr("The facilitator may adopt it as a cap for this risk."))
    news = tr("Your answer for {risk} is saved.", risk=question.name)

    def accept() -> None:
        answers.accept(visit.user, seat, shown.simulation_id, st.session_state[f"argument-{key}"], largest.optional)
        done()

    with st.container(horizontal=True):
        accepted = st.button(
            tr("Accept"),
            type="primary",
            on_click=forms.ahead(accept, news),
            key=f"accept-{shown.simulation_id}",
            width="stretch",
        )
        st.button(tr("Change my numbers"), key=f"retype-{shown.simulation_id}", on_click=retype, width="stretch")
    if accepted:
        with forms.saving(news):
            accept()


def _strike(visit: Visit, seat: Seat, shown: Review) -> None:
    period, key = visit.study.period, f"strike-{shown.simulation_id}"
    with st.expander(tr("Not plausible? Strike some values"), key=key):
        titles = {kind: sample_words.sample_title(kind, period) for kind in SampleKind}
        kind = st.radio(tr("Which sample?"), list(titles), 2, titles.__getitem__, key=f"{key}-sample", horizontal=True)
        currency, hint = (None, tr("A number of events")) if kind is SampleKind.COUNTS else (visit.study.currency, "")
        left, right = st.columns(2)
        with left:
            above = forms.number_field(tr("Strike values above"), f"{key}-above", currency=currency, hint=hint)
        with right:
            below = forms.number_field(tr("Strike values below"), f"{key}-below", currency=currency, hint=hint)
        st.caption(
            tr(
                "Your numbers move to the average of what is left. The spread of the losses stays as it is, "
                "so an extreme value can come back in the next simulation. "
                "If a loss above some amount is impossible, state it below."
            )
        )
        if st.button(tr("Strike and simulate again"), key=f"{key}-go"):
            with forms.saving():
                answers.strike(visit.user, seat, shown.simulation_id, Strike(kind, above.optional, below.optional))
