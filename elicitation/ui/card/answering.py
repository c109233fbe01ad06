"""The step that an expert is at on one risk: the form, the choice to keep, or the review."""

import streamlit as st

from elicitation.study.delphi.answers import Seat
from elicitation.study.delphi.questionnaire import Question
from elicitation.ui import widgets
from elicitation.ui.card import asking, component
from elicitation.ui.card.review import review_card
from elicitation.ui.visits import Visit


def seat_for(visit: Visit, question: Question) -> Seat:
    assert visit.expert_id
    return Seat(visit.study.id, visit.expert_id, question.round.id, question.cell_id)


def under_review(question: Question) -> bool:
    return question.review is not None and not question.retyping


def put_question(visit: Visit, question: Question) -> None:
    seat = seat_for(visit, question)
    st.html('<span class="unseen answering"></span>')
    widgets.heading(question.name)
    with st.container():
        if question.review and under_review(question):
            card = review_card(visit, seat, question, question.review)
        elif question.retyping or question.asks_afresh:
            card = asking.form_card(visit, seat, question)
        else:
            card = asking.keeping_card(visit, seat, question)
    component.draw(visit, seat, card)
    widgets.scroll_to_top(f"{question.cell_id}-{card.step}")
