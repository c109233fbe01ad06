"""An expert's answers, one risk at a time. It is made for a phone."""

import streamlit as st

from elicitation.language import Message, sentences, tr, word
from elicitation.reports.escaping import markdown
from elicitation.reports.panel import panel_tables, question_words
from elicitation.study import studies
from elicitation.study.delphi import answers, exercises, questionnaire
from elicitation.study.delphi.answers import Seat
from elicitation.study.delphi.questionnaire import Question, Questionnaire
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.answers import form_of
from elicitation.ui.panel.exercises import before_the_round, own_results
from elicitation.ui.panel.review import review
from elicitation.ui.panel.scenarios import add_scenario
from elicitation.ui.visits import Page
from elicitation.ui.widgets import forms
from elicitation.units import money

# Keys in the session's state: the round on screen, the risk that the expert picked, and whether they are retyping.
ANSWERING, PICKED, RETYPING = "answering-round", "picked-cell", "retyping"

visit = visits.page(Page.ESTIMATES)
user, study, state = visit.user, visit.study, st.session_state


@st.fragment(run_every=3)
def watch_rounds() -> None:
    assert visit.expert_id
    same_round = studies.get_study(user, study.id).open_round == study.open_round
    if not same_round or exercises.get_exercises(user, study.id, visit.expert_id) != before:
        st.rerun()


def pick(cell_id: int | None, retyping: bool = False) -> None:
    state[PICKED], state[RETYPING] = cell_id, retyping


def background(question: Question) -> None:
    if question.situations:
        examples = sentences(*(one.sentence for one in question.situations))
        st.caption(markdown(tr("For example: {situations}", situations=examples)))
    if past := question_words.past(question, study.currency):
        st.info(markdown(past))
    if threshold := question.asked.threshold:
        least = markdown(money(threshold, study.currency))
        st.markdown(tr("Count only losses of **{threshold} or more**.", threshold=least))
    panel_said(question)


def panel_said(question: Question) -> None:
    if outcome := question.outcome:
        st.markdown(tr("**The panel in round {number}**", number=outcome.round_number))
        widgets.table(panel_tables.feedback_table(outcome, study.currency))
        if outcome.arguments:
            with st.expander(tr("Their arguments ({number})", number=len(outcome.arguments))):
                widgets.quotes(outcome.arguments)


def ask(seat: Seat, question: Question) -> None:
    background(question)
    start, (kind, *others) = question.start, question.kinds
    key = f"{seat.round_id}-{seat.cell_id}-{question.review.simulation_id if question.review else 0}"
    if start and start is question.earlier:
        st.caption(tr("Your last answer is filled in. Keep it, or revise it."))
    for other in others:
        used = bool(start and isinstance(start.answer, other))
        if st.toggle(word(form_of(other).OFFER), used, key=f"{other.kind}-{key}"):
            kind = other
    filled = form_of(kind).fields(study, question, key)

    def review_it() -> None:
        answers.propose(user, seat, filled.read())
        pick(seat.cell_id)

    callback = forms.ahead(review_it) if filled.reads_ahead else None
    with st.container(horizontal=True):
        simulate = st.button(tr("Simulate"), type="primary", on_click=callback, key=f"simulate-{key}", width="stretch")
        if question.accepted and not question.review:
            st.button(tr("Keep my answer"), key=f"keep-{key}", on_click=pick, args=(None,), width="stretch")
        label = tr("Withdraw my answer") if question.accepted else tr("Pass on this risk")
        declined = st.button(label, key=f"decline-{key}", width="stretch")
    widgets.prose(filled.implied)
    if simulate:
        with forms.saving():
            review_it()
    if declined:
        with forms.saving(tr("You passed on {risk}. You can return to it under All my risks.", risk=question.name)):
            answers.decline(user, seat)
            pick(None)


def overview(questions: list[Question], changeable: bool) -> None:
    for question in questions:
        with st.container(border=True):
            st.markdown(f"**{markdown(question.name)}**")
            widgets.prose(question_words.own_answer(question, study.currency))
            if changeable:
                label = word(
                    Message("change-my-answer", "Change") if question.done else Message("give-my-answer", "Answer")
                )
                st.button(label, key=f"pick-{question.cell_id}", on_click=pick, args=(question.cell_id, question.done))
            elif question.outcome:
                panel_said(question)
            else:
                st.caption(tr("Fewer than three experts answered, so no feedback is shown."))


def answer(asked: Questionnaire, expert_id: int, round_id: int, round_number: int) -> None:
    questions, unfinished = asked.questions, asked.unfinished
    progress = tr(
        "{expert} · round {number} · {done} of {total} done",
        expert=asked.expert,
        number=round_number,
        done=asked.done,
        total=len(questions),
    )
    st.progress(asked.done / len(questions), markdown(progress))
    # A risk that has just been accepted is no longer the picked one, even if a second click cut that run short.
    picked = [one for one in questions if one.cell_id == state.get(PICKED) and (state[RETYPING] or one in unfinished)]
    question = next(iter(picked + unfinished), None)
    reviewing = question.review if question and not state.get(RETYPING) else None
    widgets.scroll_to_top(f"{question and question.cell_id}-{reviewing and reviewing.simulation_id}")
    state[ANSWERING] = round_number if question else None
    if question is None:
        st.success(tr("You have finished this round. Thank you. This page will show the next one when it opens."))
        overview(questions, changeable=True)
        watch_rounds()
        return
    seat = Seat(study.id, expert_id, round_id, question.cell_id)
    widgets.heading(question.name)
    if question.accepted:
        said = question_words.own_answer(question, study.currency)
        st.caption(markdown(sentences(said, tr("That counts until you accept another answer."))))
    if reviewing:
        review(visit, seat, question, reviewing, retype=lambda: pick(seat.cell_id, True), done=lambda: pick(None))
    else:
        ask(seat, question)
    if len(questions) > 1:
        with (listed := st.expander(tr("All my risks"), key=f"all-{seat.cell_id}", on_change="rerun")):
            if listed.open:  # drawing it unseen would slow every step on a phone
                overview(questions, changeable=True)


assert visit.expert_id
before = exercises.get_exercises(user, study.id, visit.expert_id)
if before_the_round(visit, visit.expert_id, before):
    st.stop()
asked = questionnaire.get_questionnaire(user, study.id, visit.expert_id)
with st.container():
    if state.get(ANSWERING) not in (None, study.open_round):
        st.warning(
            tr(
                "Round {number} was closed while you were answering, so that last step was not saved. "
                "What you accepted before counts.",
                number=state.pop(ANSWERING),
            )
        )
        pick(None)
if asked.round and not asked.questions:
    st.info(tr("No risk is assigned to you. Ask your facilitator."))
elif asked.round and not asked.round.closed_at:
    answer(asked, visit.expert_id, asked.round.id, asked.round.number)
else:
    if asked.round is None:
        st.info(tr("Round 1 has not opened yet. This page will show it when it does."))
    elif asked.round.conclusion is None:
        st.info(tr("Round {number} is closed. If another opens, this page will show it.", number=asked.round.number))
    else:
        st.success(tr("The rounds are over. Thank you for taking part."))
    overview(asked.questions, changeable=False)
    watch_rounds()
own_results(before)
if not study.frozen and not state.get(ANSWERING) and not (asked.round and asked.round.conclusion is not None):
    with st.expander(tr("Suggest a scenario")):
        st.markdown(
            tr("Is a rare, large event missing? If the facilitator takes it up, the panel sees it without your name.")
        )
        add_scenario(visit, tr("Suggest it"), tr("Thank you. The facilitator will see it."))
visit.link(Step.BRIEFING, tr("Read the briefing"))
