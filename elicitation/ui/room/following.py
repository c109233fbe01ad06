"""An expert's phone in a sitting. It shows the risk that the room is on, and moves with it."""

import threading
from pathlib import Path

import streamlit as st

from elicitation.errors import InputError
from elicitation.language import sentences, tr
from elicitation.reports.escaping import markdown
from elicitation.reports.panel import question_words
from elicitation.study.delphi import questionnaire
from elicitation.study.delphi.questionnaire import Question
from elicitation.study.delphi.tally import Status
from elicitation.study.room import sittings
from elicitation.study.studies import Step
from elicitation.ui import widgets
from elicitation.ui.card import answering, asking
from elicitation.ui.server.room_routes import beat_address
from elicitation.ui.visits import Visit

_SCRIPT = (Path(__file__).parent / "follow.js").read_text(encoding="utf-8")
# All phones ask at the same moment. Threads that fight for the interpreter all finish late, so they take turns.
_TURN = threading.Lock()


@st.fragment
def follow(visit: Visit) -> None:
    """As a fragment, since every phone in the room redraws at the same moment."""
    assert visit.expert_id
    try:
        with _TURN:
            where = sittings.get_whereabouts(visit.user, visit.study.id)
    except InputError:
        where = None
    if where is None:
        st.rerun()
    with st.container(key="unseen-beat"):
        address = beat_address(visit.tie.handle, visit.study.id, where.beat)
        component = st.components.v2.component("room_beat", js=_SCRIPT)
        component(key="room-beat", data={"address": address}, on_moved_change=lambda: None)
    if where.cell_id is None:
        st.success(tr("You are in. Each risk will appear here when the facilitator puts it on the screen."))
        visit.link(Step.BRIEFING, tr("Read the briefing"))
        return
    with _TURN:
        asked = questionnaire.get_questionnaire(visit.user, visit.study.id, visit.expert_id, where.cell_id)
    if not asked.questions:
        st.info(tr("The room is on a risk that you are not asked about. This page will follow it to the next."))
        return
    (question,) = asked.questions
    st.markdown(markdown(tr("{expert} · round {number}", expert=asked.expert, number=question.round.number)))
    if question.is_open and asked.unfinished:
        answering.put_question(visit, question)
    else:
        st.html('<span class="unseen answering"></span>')
        widgets.heading(question.name)
        (_waiting if question.is_open else _revealed)(visit, question)
        widgets.scroll_to_top(where.beat)


def _waiting(visit: Visit, question: Question) -> None:
    st.success(tr("Thank you. The answers will appear on the screen, with no names."))
    widgets.prose(question_words.own_answer(question, visit.study.currency))
    seat = answering.seat_for(visit, question)
    st.button(tr("Change my answer"), key=f"again-{seat}", on_click=asking.retype, args=(visit, seat))


def _revealed(visit: Visit, question: Question) -> None:
    widgets.lead(tr("The answers are on the screen."))
    if question.status is Status.REVIEWING or question.draft.fields:
        cut_short = tr("They were revealed before you had accepted your figures.")
        st.warning(markdown(sentences(cut_short, tr("What you typed is kept for a next vote."))))
    if question.outcome:
        st.html(f'<div class="card">{asking.panel_said(question, visit.study)}</div>')
    else:
        widgets.prose(question_words.own_answer(question, visit.study.currency))
        st.caption(tr("Fewer than three experts answered, so no feedback is shown."))
