"""An expert's answers, one risk at a time. It is made for a phone."""

import streamlit as st

from elicitation.errors import InputError, Unavailable
from elicitation.language import Message, tr, word
from elicitation.reports.escaping import markdown
from elicitation.reports.panel import question_words
from elicitation.study.delphi import exercises, questionnaire, rounds
from elicitation.study.delphi.answers import Seat
from elicitation.study.delphi.questionnaire import Question, Questionnaire
from elicitation.study.remote.queries import get_bulletin
from elicitation.study.room import sittings
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.card import answering, asking, component
from elicitation.ui.panel import queries
from elicitation.ui.panel.deadline import for_expert
from elicitation.ui.panel.exercises import before_the_round, own_results
from elicitation.ui.panel.scenarios import add_scenario
from elicitation.ui.room import following
from elicitation.ui.visits import Page

# Keys in the session's state: the round on screen, the risk that the expert picked, and their not following a sitting.
ANSWERING, PICKED, OWN_PACE = "answering-round", "picked-cell", "own-pace"

visit = visits.page(Page.ESTIMATES)
user, study, state = visit.user, visit.study, st.session_state
st.html(component.STYLE)


def watch_rounds() -> None:
    assert visit.expert_id
    try:
        changed = sittings.get_whereabouts(user, study.id) != where
        changed = (
            changed
            or questionnaire.open_round_number(user, study.id) != study.open_round
            or (not state.get(ANSWERING) and exercises.get_exercises(user, study.id, visit.expert_id) != before)
        )
    except InputError as error:
        changed = not isinstance(error, Unavailable)  # a short outage must not take away a form
    if changed:
        st.rerun()


def pace(own: bool) -> None:
    """It is in the address too, which outlasts a phone's sleep."""
    state[OWN_PACE] = own
    if own:
        st.query_params[OWN_PACE] = "1"
    elif OWN_PACE in st.query_params:
        del st.query_params[OWN_PACE]


def pick(seat: Seat, question: Question) -> None:
    state[PICKED] = question.cell_id
    if question.done and not question.review:
        asking.retype(visit, seat)


def overview(asked: Questionnaire) -> None:
    """Answers can be changed while their round is open."""
    if asked.held:
        st.button(
            tr("See what the panel said"), type="primary", on_click=rounds.let_feedback_out, args=(user, study.id)
        )
    for question in asked.questions:
        with st.container(border=True):
            st.markdown(f"**{markdown(question.name)}**")
            widgets.prose(question_words.own_answer(question, study.currency))
            if question.is_open:
                label = Message("change-my-answer", "Change") if question.done else Message("give-my-answer", "Answer")
                seat = answering.seat_for(visit, question)
                st.button(word(label), key=f"pick-{question.cell_id}", on_click=pick, args=(seat, question))
            elif question.outcome:
                st.html(f'<div class="card">{asking.panel_said(question, study)}</div>')
            elif not asked.held:
                st.caption(tr("Fewer than three experts answered, so no feedback is shown."))


def answer(asked: Questionnaire, round_number: int) -> None:
    questions, unfinished = asked.questions, asked.unfinished
    question = next(iter([one for one in unfinished if one.cell_id == state.get(PICKED)] + unfinished), None)
    done = sum(one.done or not one.is_open for one in questions)
    progress = tr(
        "{expert} · round {number} · {done} of {total} done",
        expert=asked.expert,
        number=question.round.number if question else round_number,
        done=done,
        total=len(questions),
    )
    st.progress(done / len(questions), markdown(progress))
    state[ANSWERING] = round_number if question else None
    if question is None:
        widgets.scroll_to_top("finished")
        st.success(tr("You have finished this round. Thank you. This page will show the next one when it opens."))
        overview(asked)
        return
    review = answering.under_review(question)
    if bulletin.deadline:
        st.markdown("" if review else markdown(for_expert(bulletin.deadline)))  # a review must fit a phone's screen
    answering.put_question(visit, question)
    if len(questions) > 1 and not review:
        with (listed := st.expander(tr("All my risks"), key=f"all-{question.cell_id}", on_change="rerun")):
            if listed.open:  # drawing it unseen would slow every step on a phone
                overview(asked)
    if not review:
        own_results(before)
        visit.link(Step.BRIEFING, tr("Read the briefing"))


def closed_meanwhile(asked: Questionnaire) -> None:
    """The page turns to this by itself, wherever the expert had scrolled to."""
    was = state.pop(ANSWERING) if state.get(ANSWERING) not in (None, study.open_round) else None
    if was is None and asked.round and asked.round.closed_at and any(one.cut_short for one in asked.questions):
        was = asked.round.number  # their phone slept through it, or they have come back
    if was and not where:
        st.warning(
            tr(
                "Round {number} was closed while you were answering. What you had accepted counts. "
                "Anything else that you typed is kept for a next round.",
                number=was,
            )
        )
        widgets.scroll_to_top(f"closed-{was}")


assert visit.expert_id
before = exercises.get_exercises(user, study.id, visit.expert_id)
if before_the_round(visit, visit.expert_id, before):
    st.stop()
where = sittings.get_whereabouts(user, study.id)
pace(bool(where and state.get(OWN_PACE, OWN_PACE in st.query_params)))
if where and not state[OWN_PACE]:
    state[ANSWERING] = None
    following.follow(visit)
    st.button(tr("I am not in the room: answer at my own pace"), type="tertiary", on_click=pace, args=(True,))
    st.stop()
if where:
    st.button(tr("Follow the room"), on_click=pace, args=(False,))
asked = questionnaire.get_questionnaire(user, study.id, visit.expert_id)
bulletin = get_bulletin(user, study.id, visit.expert_id)
with st.container():
    closed_meanwhile(asked)
if asked.round and not asked.questions:
    st.info(tr("No risk is assigned to you. Ask your facilitator."))
elif asked.round and not asked.round.closed_at:
    answer(asked, asked.round.number)
else:
    if asked.round is None:
        st.info(tr("Round 1 has not opened yet. This page will show it when it does."))
    elif asked.round.conclusion is None:
        st.info(tr("Round {number} is closed. If another opens, this page will show it.", number=asked.round.number))
    else:
        st.success(tr("The rounds are over. Thank you for taking part."))
    overview(asked)
queries.way_to_questions(visit, bulletin)
st.fragment(watch_rounds, run_every=5 if state.get(ANSWERING) else 3)()
if not state.get(ANSWERING):
    own_results(before)
    if not study.frozen and not (asked.round and asked.round.conclusion is not None):
        with st.expander(tr("Suggest a scenario")):
            st.markdown(
                tr(
                    "Is a rare, large event missing? "
                    "If the facilitator takes it up, the panel sees it without your name."
                )
            )
            add_scenario(visit, tr("Suggest it"), tr("Thank you. The facilitator will see it."))
    visit.link(Step.BRIEFING, tr("Read the briefing"))
