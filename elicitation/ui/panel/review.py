"""An expert's review: three simulated samples, then accept, retype or strike."""

from collections.abc import Callable

import streamlit as st

from elicitation.errors import InputError
from elicitation.panel.review import YEARS, SampleKind, Strike
from elicitation.reports.escaping import markdown
from elicitation.reports.panel import panel_tables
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
    if shown.struck_from:
        st.info(
            markdown(
                "Striking has changed your answer. "
                f"It was {panel_tables.estimate_sentence(shown.struck_from, currency)}."
            )
        )
    if shown.follows_percentage:
        st.info(
            "You changed your percentage for this business line, so this risk has changed too. Please check it again."
        )
    widgets.lead(f"You expect {panel_tables.answer_sentence(question, shown.estimate, currency)}.")
    if shown.slip:
        slip = shown.slip.replace("history's", "what was first put") if question.is_scenario else shown.slip
        st.warning(f"Your mean annual loss is {slip}. Check the zeros: two million is typed 2m or 2 000 000.")
    samples = shown.samples()
    if shown.estimate.frequency.events:
        st.markdown(f"Here are {YEARS:,} years simulated from that. **Do they look plausible?**")
        for place, (kind, values) in zip(st.columns(3), samples.items(), strict=True):
            with place.container(border=True, height="stretch"):
                st.markdown(f"**{panel_tables.sample_title(kind, period)}**")
                widgets.prose(panel_tables.sample_sentence(kind, values, period, currency))
                st.html(sample_picture(kind, values, period, currency))
                widgets.figures(panel_tables.sample_figures(kind, values, currency))
        _strike(visit, seat, shown)
    key = f"{seat.round_id}-{seat.cell_id}"
    if shown.needs_argument:
        st.info("Your answer is outside the middle half of the last round. That is welcome, but please say why.")
    st.text_area(
        "Your argument" if shown.needs_argument else "Your argument (optional)",
        question.argument,
        key=f"argument-{key}",
        placeholder="The others will read it without your name, so leave out anything that identifies you.",
    )
    with st.expander("State a largest credible loss", expanded=question.largest_loss is not None):
        largest = forms.number_field("Largest credible single loss", f"largest-{key}", question.largest_loss, currency)
        st.caption("The facilitator may adopt it as a cap for this risk.")
    news = f"Your answer for {question.name} is saved."

    def accept() -> None:
        answers.accept(visit.user, seat, shown.simulation_id, st.session_state[f"argument-{key}"], largest.optional)
        done()

    with st.container(horizontal=True):
        accepted = st.button(
            "Accept",
            type="primary",
            on_click=forms.ahead(accept, news),
            key=f"accept-{shown.simulation_id}",
            width="stretch",
        )
        st.button("Change my numbers", key=f"retype-{shown.simulation_id}", on_click=retype, width="stretch")
    if accepted:
        with forms.saving(news):
            accept()


def _strike(visit: Visit, seat: Seat, shown: Review) -> None:
    period, key = visit.study.period, f"strike-{shown.simulation_id}"
    with st.expander("Not plausible? Strike some values", key=key):
        titles = {kind: panel_tables.sample_title(kind, period) for kind in SampleKind}
        kind = st.radio("Which sample?", list(titles), 2, titles.__getitem__, key=f"{key}-sample", horizontal=True)
        currency, hint = (None, "A number of events") if kind is SampleKind.COUNTS else (visit.study.currency, "")
        left, right = st.columns(2)
        with left:
            above = forms.number_field("Strike values above", f"{key}-above", currency=currency, hint=hint)
        with right:
            below = forms.number_field("Strike values below", f"{key}-below", currency=currency, hint=hint)
        st.caption(
            "Your numbers move to the average of what is left. The spread of the losses stays as it is, so an extreme "
            "value can come back in the next simulation. If a loss above some amount is impossible, state it below."
        )
        if st.button("Strike and simulate again", key=f"{key}-go"):
            with forms.saving():
                if above.optional is None and below.optional is None:
                    raise InputError("Give a bound above which, or below which, values are implausible.")
                answers.strike(visit.user, seat, shown.simulation_id, Strike(kind, above.optional, below.optional))
