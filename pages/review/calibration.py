"""Calibration questions, the experts' scores and their pools. It names nobody until asked."""

import streamlit as st

from elicitation.language import Phrase, tr, tr_plural, word
from elicitation.panel import cooke
from elicitation.panel.excalibur import zip_excalibur
from elicitation.panel.robustness import robustness
from elicitation.reports.panel import calibration_tables as tables
from elicitation.study import options
from elicitation.study.delphi import calibration
from elicitation.study.delphi.calibration import Stage
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.visits import Page
from elicitation.ui.widgets import forms, readers

WEIGHTINGS: dict[options.Weighting, str] = {
    "equal": Phrase("All count alike"),
    "global": Phrase("By calibration × information"),
    "global_optimised": Phrase("The same, but only those above the best cut-off"),
}

visit = visits.page(Page.CALIBRATION, tr("Questions with known answers show whose ranges can be trusted."))
user, study = visit.user, visit.study
panel = calibration.get_calibration(user, study.id)
quiz = panel.quiz


def write_questions() -> None:
    left, right = st.columns([2, 3])
    with left.container(border=True, height="stretch"):
        st.markdown(tr("**Draw them from the loss history.** Experts see nothing of it until they have answered."))
        count = st.number_input(tr("How many"), 1, 50, 10)
        if st.button(tr("Draw questions"), key=f"draw-{quiz.revision}"):
            with forms.saving(Phrase("The questions are drawn.")):
                calibration.draw_from_history(user, study.id, quiz.revision, count)
    with right.container(border=True, height="stretch"):
        key = forms.blank("question")
        text = st.text_input(tr("Or write a question, with its unit"), key=f"{key}-text")
        readers.say(readers.EXPERTS)
        truth = forms.number_field(tr("True value"), f"{key}-truth")
        log = st.checkbox(tr("Log scale, for amounts and counts that may be out by a factor"), True, key=f"{key}-log")
        if st.button(tr("Add the question"), key=f"{key}-add"):
            with forms.saving(Phrase("The question is added.")):
                calibration.add_question(user, study.id, quiz.revision, text, truth.value, log)
                forms.clear("question")
    if not quiz.items:
        return
    with st.expander(tr("Remove a question")):
        titles = [f"{item.name}. {word(item.text)}" for item in quiz.items]
        position = st.selectbox(
            tr("Question"), range(len(titles)), None, titles.__getitem__, key=f"drop-{quiz.revision}"
        )
        if st.button(tr("Remove it"), disabled=position is None) and position is not None:
            with forms.saving(Phrase("The question is removed.")):
                calibration.remove_question(user, study.id, quiz.revision, position)
    if st.button(tr("Open the questions to the experts"), type="primary"):
        with forms.saving(Phrase("The questions are open.")):
            calibration.open_questions(user, study.id, quiz.revision)
    st.caption(tr("They can then no longer change. Each expert answers them before they see a round."))


@st.fragment(run_every=3)
def arrivals() -> None:
    live = calibration.get_calibration(user, study.id)
    if (live.quiz.stage, live.waiting) != (quiz.stage, panel.waiting):
        st.rerun()
    widgets.lead(
        tr_plural(
            "The questions are open. {done} of {count:,} expert handed in.",
            "The questions are open. {done} of {count:,} experts handed in.",
            count=live.asked,
            done=len(live.answers),
        )
    )


def results(scores: cooke.Scores) -> None:
    widgets.lead(tables.pools_sentence(scores))
    widgets.warnings(scores.warnings)
    widgets.table(tables.pools_table(scores))
    widgets.heading(tr("The experts"))
    named = st.toggle(tr("Show the experts by name (not for the projector)"))
    widgets.table(tables.scores_table(scores, panel.scored_names if named else ()))
    if st.toggle(tr("Drop one question or one expert at a time")):
        with forms.showing_errors(), st.spinner(tr("Scoring…")):
            dropped = forms.remembered(
                "robustness",
                repr((panel.answers, panel.options)),
                lambda: robustness(scores, panel.options.cutoff),
            )
            widgets.prose(tables.robustness_sentence(dropped))
            widgets.table(tables.robustness_table(scores, dropped))
    with forms.showing_errors():
        files = zip_excalibur(scores.assessments)
        widgets.download(tr("Excalibur files"), tr("{study} calibration", study=study.name) + ".zip", lambda: files)


def weighting() -> None:
    widgets.heading(tr("Who counts in the panel's medians"))
    edit, now = forms.edit("options", study.options_revision), study.options
    choices = list(WEIGHTINGS)
    chosen = st.radio(
        tr("Weights within the panel"),
        choices,
        choices.index(now.weighting),
        lambda choice: word(WEIGHTINGS[choice]),
        key=edit.key("weighting"),
        disabled=not visit.can_edit,
    )
    cutoff = st.number_input(
        tr("Lowest calibration that counts"),
        0.0,
        1.0,
        now.cutoff,
        0.01,
        "%g",
        key=edit.key("cutoff"),
        disabled=not visit.can_edit,
        width=260,
    )
    st.caption(tr("The panel's weight against history still comes from the score grid."))
    if visit.can_edit and st.button(tr("Save the weighting"), type="primary"):
        with edit.saving(Phrase("The weighting is saved.")):
            options.set_options(
                user, study.id, edit.revision, now.model_copy(update={"weighting": chosen, "cutoff": cutoff})
            )


if quiz.stage is Stage.OPEN:
    arrivals()
    if visit.can_edit and st.button(tr("Close the questions"), type="secondary" if panel.waiting else "primary"):
        with forms.saving(Phrase("The questions are closed.")):
            calibration.close_questions(user, study.id)
    st.caption(tr("Closing is final. Each expert then sees the true values and their own score."))
elif quiz.stage is Stage.CLOSED:
    if panel.scores:
        results(panel.scores)
    else:
        st.info(tr("Nobody answered a question, so there are no scores, and all the experts count alike."))
elif not quiz.items:
    st.info(tr("There is no question yet. Ten to twenty are usual."))
if quiz.stage is Stage.CLOSED or study.options.weighting != "equal":
    weighting()
if quiz.items:
    title = tr_plural("{count:,} question", "{count:,} questions", count=len(quiz.items))
    with st.expander(title, expanded=quiz.stage is Stage.DRAFT):
        with_truth = quiz.stage is Stage.CLOSED or st.toggle(tr("Show the true values (not for the projector)"))
        widgets.table(tables.questions_table(quiz, with_truth))
if quiz.stage is Stage.DRAFT and visit.can_edit:
    write_questions()
visit.link(Step.ROUNDS, tr("Go to Rounds"))
