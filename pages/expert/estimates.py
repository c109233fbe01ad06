"""An expert's answers, one risk at a time. It is made for a phone."""

from collections.abc import Callable
from contextlib import suppress

import streamlit as st

from elicitation.errors import InputError
from elicitation.panel.activity import cell_annual_loss
from elicitation.panel.estimate import Estimate
from elicitation.reports.escaping import markdown
from elicitation.reports.panel import panel_tables
from elicitation.study import studies
from elicitation.study.delphi import answers, exercises, questionnaire
from elicitation.study.delphi.answers import Seat
from elicitation.study.delphi.questionnaire import Question, Questionnaire
from elicitation.study.delphi.tally import Status
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.answers.ranges import range_fields
from elicitation.ui.panel.exercises import before_the_round, own_results
from elicitation.ui.panel.review import review
from elicitation.ui.panel.scenarios import add_scenario, scenario_fields
from elicitation.ui.visits import Page
from elicitation.ui.widgets import forms
from elicitation.units import Rate, money, round_money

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
        st.caption(markdown("For example: " + " ".join(one.sentence for one in question.situations)))
    if question.history:
        observed = Rate(float(f"{question.history.frequency.events:.3g}"), study.period)
        st.info(
            markdown(
                f"In the past: {observed}, "
                f"and {round_money(question.history.mean_annual_loss, study.currency)} a year on average."
            )
        )
    elif question.told:
        st.info(markdown(f"This is a scenario. It was first put as {question.told.sentence(study.currency)}."))
    elif not question.has_history:
        st.info("This risk has no history to lean on, so your judgement is all that we have.")
    if question.threshold:
        st.markdown(f"Count only losses of **{markdown(money(question.threshold, study.currency))} or more**.")
    panel_said(question)


def panel_said(question: Question) -> None:
    if outcome := question.outcome:
        st.markdown(f"**The panel in round {outcome.round_number}**")
        widgets.table(panel_tables.feedback_table(outcome.feedback, study.currency, question.is_scenario))
        if outcome.arguments:
            with st.expander(f"Their arguments ({len(outcome.arguments)})"):
                widgets.quotes(outcome.arguments)


def usual_fields(seat: Seat, question: Question, start: Estimate | None, key: str) -> tuple[Callable[[], int], str]:
    """What proposes the typed answer, and what that answer implies."""
    events = forms.number_field(
        f"How many events in an average {study.period}?",
        f"events-{key}",
        float(f"{start.frequency.events:.12g}") if start else None,
        unit=f" per {study.period}",
        hint="A fraction is fine: 0.5 is one in every two",
    )
    if top_down := question.top_down:
        line = top_down.line or "the firm"
        widgets.prose(
            f"The activity level of {line}, its net interest and its fees, is "
            f"{round_money(top_down.activity, study.currency)} a year. One percentage covers all its risks, so if you "
            "change it, you review your other answers in this line again."
        )
        amount = forms.number_field(
            f"Mean annual loss of {line}, in % of its activity",
            f"percentage-{key}",
            top_down.percentage,
            unit="%",
            hint="For 1.5%, type 1.5",
        )
    else:
        amount = forms.number_field(
            "What do they cost in an average year?",
            f"annual-{key}",
            float(f"{start.mean_annual_loss:.12g}") if start else None,
            study.currency,
            " a year",
        )
    implied = "The average single loss that your numbers imply will show here."
    with suppress(InputError):
        annual = (
            cell_annual_loss(amount.value * bool(events.value), top_down.activity, top_down.share)
            if top_down
            else amount.value
        )
        implied = (
            "That is "
            f"{panel_tables.estimate_sentence(Estimate(Rate(events.value, study.period), annual), study.currency)}."
        )
    return lambda: answers.propose(user, seat, events.value, amount.value), implied


def scenario_answer(seat: Seat, question: Question, start: Estimate | None, key: str) -> tuple[Callable[[], int], str]:
    told = scenario_fields(key, question.as_scenario(start), study.currency)
    return lambda: answers.propose_scenario(user, seat, told()), ""


def range_answer(seat: Seat, question: Question, start: Estimate | None, key: str) -> tuple[Callable[[], int], str]:
    read = range_fields(study, question, start, key)
    return lambda: answers.propose_ranges(user, seat, *read()), ""


def ask(seat: Seat, question: Question) -> None:
    background(question)
    start = question.review.estimate if question.review else question.accepted or question.earlier
    key = f"{seat.round_id}-{seat.cell_id}-{question.review.simulation_id if question.review else 0}"
    if start and start is question.earlier:
        st.caption("Your last answer is filled in. Keep it, or revise it.")
    fields = scenario_answer if question.is_scenario else usual_fields
    ranges_on_offer = study.options.ranges and not (question.is_scenario or question.top_down)
    if ranges_on_offer and st.toggle("Give ranges, to show how sure I am", bool(question.ranges), key=f"ranges-{key}"):
        fields = range_answer
    propose, implied = fields(seat, question, start, key)

    def review_it() -> None:
        propose()
        pick(seat.cell_id)

    # A range also rests on choices that only a fresh run has.
    callback = None if fields is range_answer else forms.ahead(review_it)
    with st.container(horizontal=True):
        simulate = st.button("Simulate", type="primary", on_click=callback, key=f"simulate-{key}", width="stretch")
        if question.accepted and not question.review:
            st.button("Keep my answer", key=f"keep-{key}", on_click=pick, args=(None,), width="stretch")
        declined = st.button(
            "Withdraw my answer" if question.accepted else "Pass on this risk", key=f"decline-{key}", width="stretch"
        )
    widgets.prose(implied)
    if simulate:
        with forms.saving():
            review_it()
    if declined:
        with forms.saving(f"You passed on {question.name}. You can return to it under All my risks."):
            answers.decline(user, seat)
            pick(None)


def own_answer(question: Question) -> str:
    if question.accepted:
        return f"You said {panel_tables.answer_sentence(question, question.accepted, study.currency)}."
    if question.status is Status.DECLINED:
        return "You passed."
    if question.review:
        return "Simulated, and waiting for you to accept it."
    return (
        "Not answered in this round. Unless you do, your last answer stands." if question.earlier else "Not answered."
    )


def overview(questions: list[Question], changeable: bool) -> None:
    for question in questions:
        with st.container(border=True):
            st.markdown(f"**{markdown(question.name)}**")
            widgets.prose(own_answer(question))
            if changeable:
                label = "Change" if question.done else "Answer"
                st.button(label, key=f"pick-{question.cell_id}", on_click=pick, args=(question.cell_id, question.done))
            elif question.outcome:
                panel_said(question)
            else:
                st.caption("Fewer than three experts answered, so no feedback is shown.")


def answer(asked: Questionnaire, expert_id: int, round_id: int, round_number: int) -> None:
    questions = asked.questions
    done = sum(question.done for question in questions)
    st.progress(
        done / len(questions), markdown(f"{asked.expert} · round {round_number} · {done} of {len(questions)} done")
    )
    unfinished = [one for one in questions if one.review] + [one for one in questions if not one.done]
    # A risk that has just been accepted is no longer the picked one, even if a second click cut that run short.
    picked = [one for one in questions if one.cell_id == state.get(PICKED) and (state[RETYPING] or one in unfinished)]
    question = next(iter(picked + unfinished), None)
    reviewing = question.review if question and not state.get(RETYPING) else None
    widgets.scroll_to_top(f"{question and question.cell_id}-{reviewing and reviewing.simulation_id}")
    state[ANSWERING] = round_number if question else None
    if question is None:
        st.success("You have finished this round. Thank you. This page will show the next one when it opens.")
        overview(questions, changeable=True)
        watch_rounds()
        return
    seat = Seat(study.id, expert_id, round_id, question.cell_id)
    widgets.heading(question.name)
    if question.accepted:
        st.caption(markdown(f"{own_answer(question)} That counts until you accept another answer."))
    if reviewing:
        review(visit, seat, question, reviewing, retype=lambda: pick(seat.cell_id, True), done=lambda: pick(None))
    else:
        ask(seat, question)
    if len(questions) > 1:
        with (listed := st.expander("All my risks", key=f"all-{seat.cell_id}", on_change="rerun")):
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
            f"Round {state.pop(ANSWERING)} was closed while you were answering, "
            "so that last step was not saved. What you accepted before counts."
        )
        pick(None)
if asked.round and not asked.questions:
    st.info("No risk is assigned to you. Ask your facilitator.")
elif asked.round and not asked.round.closed_at:
    answer(asked, visit.expert_id, asked.round.id, asked.round.number)
else:
    if asked.round is None:
        st.info("Round 1 has not opened yet. This page will show it when it does.")
    elif asked.round.conclusion is None:
        st.info(f"Round {asked.round.number} is closed. If another opens, this page will show it.")
    else:
        st.success("The rounds are over. Thank you for taking part.")
    overview(asked.questions, changeable=False)
    watch_rounds()
own_results(before)
if not study.frozen and not state.get(ANSWERING) and not (asked.round and asked.round.conclusion is not None):
    with st.expander("Suggest a scenario"):
        st.markdown(
            "Is a rare, large event missing? If the facilitator takes it up, the panel sees it without your name."
        )
        add_scenario(visit, "Suggest it", "Thank you. The facilitator will see it.")
visit.link(Step.BRIEFING, "Read the briefing")
