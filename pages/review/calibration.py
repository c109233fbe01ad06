"""Calibration questions, the experts' scores and their pools. It names nobody until asked."""

import io
import zipfile

import streamlit as st

from elicitation.panel import cooke
from elicitation.panel.excalibur import dump_excalibur
from elicitation.reports.panel import calibration_tables as tables
from elicitation.study import options
from elicitation.study.delphi import calibration
from elicitation.study.delphi.calibration import Stage
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.visits import Page
from elicitation.ui.widgets import forms
from elicitation.units import counted

WEIGHTINGS: dict[options.Weighting, str] = {
    "equal": "All count alike",
    "global": "By calibration × information",
    "global_optimised": "The same, but only those above the best cut-off",
}

visit = visits.page(Page.CALIBRATION, "Questions with known answers show whose ranges can be trusted.")
user, study = visit.user, visit.study
panel = calibration.get_calibration(user, study.id)
quiz = panel.quiz


def write_questions() -> None:
    left, right = st.columns([2, 3])
    with left.container(border=True, height="stretch"):
        st.markdown("**Draw them from the loss history.** Experts see nothing of it until they have answered.")
        count = st.number_input("How many", 1, 50, 10)
        if st.button("Draw questions", key=f"draw-{quiz.revision}"):
            with forms.saving("The questions are drawn."):
                calibration.draw_from_history(user, study.id, quiz.revision, count)
    with right.container(border=True, height="stretch"):
        key = forms.blank("question")
        text = st.text_input("Or write a question, with its unit", key=f"{key}-text")
        truth = forms.number_field("True value", f"{key}-truth")
        log = st.checkbox("Log scale, for amounts and counts that may be out by a factor", True, key=f"{key}-log")
        if st.button("Add the question", key=f"{key}-add"):
            with forms.saving("The question is added."):
                calibration.add_question(user, study.id, quiz.revision, text, truth.value, log)
                forms.clear("question")
    if not quiz.items:
        return
    with st.expander("Remove a question"):
        titles = [f"{item.name}. {item.text}" for item in quiz.items]
        position = st.selectbox("Question", range(len(titles)), None, titles.__getitem__, key=f"drop-{quiz.revision}")
        if st.button("Remove it", disabled=position is None) and position is not None:
            with forms.saving("The question is removed."):
                calibration.remove_question(user, study.id, quiz.revision, position)
    if st.button("Open the questions to the experts", type="primary"):
        with forms.saving("The questions are open."):
            calibration.open_questions(user, study.id, quiz.revision)
    st.caption("They can then no longer change. Each expert answers them before they see a round.")


@st.fragment(run_every=3)
def arrivals() -> None:
    live = calibration.get_calibration(user, study.id)
    if (live.quiz.stage, live.waiting) != (quiz.stage, panel.waiting):
        st.rerun()
    done = len(live.answers)
    widgets.lead(f"The questions are open. {done} of {counted(done + live.waiting, 'expert')} handed in.")


def excalibur_files(scores: cooke.Scores) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in zip(("study.dtt", "study.rls"), dump_excalibur(scores.assessments), strict=True):
            archive.writestr(name, content)
    return out.getvalue()


def results(scores: cooke.Scores) -> None:
    widgets.lead(tables.pools_sentence(scores))
    widgets.warnings(scores.warnings)
    widgets.table(tables.pools_table(scores))
    widgets.heading("The experts")
    named = st.toggle("Show the experts by name (not for the projector)")
    names = [f"{code}: {panel.names[i]}" for code, i in zip(scores.assessments.experts, panel.scored, strict=True)]
    widgets.table(tables.scores_table(scores, names if named else ()))
    if st.toggle("Drop one question or one expert at a time"):
        with st.spinner("Scoring…"):
            dropped = forms.remembered(
                "robustness",
                repr((panel.answers, panel.options)),
                lambda: cooke.robustness(scores, panel.options.cutoff),
            )
        widgets.prose(tables.robustness_sentence(dropped))
        widgets.table(tables.robustness_table(scores, dropped))
    with forms.showing_errors():
        files = excalibur_files(scores)
        widgets.download("Excalibur files", f"{study.name} calibration.zip", lambda: files)


def weighting() -> None:
    widgets.heading("Who counts in the panel's medians")
    edit, now = forms.edit("options", study.options_revision), study.options
    choices = list(WEIGHTINGS)
    chosen = st.radio(
        "Weights within the panel",
        choices,
        choices.index(now.weighting),
        WEIGHTINGS.__getitem__,
        key=edit.key("weighting"),
        disabled=not visit.can_edit,
    )
    cutoff = st.number_input(
        "Lowest calibration that counts",
        0.0,
        1.0,
        now.cutoff,
        0.01,
        "%g",
        key=edit.key("cutoff"),
        disabled=not visit.can_edit,
        width=260,
    )
    st.caption("The panel's weight against history still comes from the score grid.")
    if visit.can_edit and st.button("Save the weighting", type="primary"):
        with edit.saving("The weighting is saved."):
            options.set_options(
                user, study.id, edit.revision, now.model_copy(update={"weighting": chosen, "cutoff": cutoff})
            )


if quiz.stage is Stage.OPEN:
    arrivals()
    if visit.can_edit and st.button("Close the questions", type="secondary" if panel.waiting else "primary"):
        with forms.saving("The questions are closed."):
            calibration.close_questions(user, study.id)
    st.caption("Closing is final. Each expert then sees the true values and their own score.")
elif quiz.stage is Stage.CLOSED:
    if panel.scores:
        results(panel.scores)
    else:
        st.info("Nobody answered a question, so there are no scores, and all the experts count alike.")
elif not quiz.items:
    st.info("There is no question yet. Ten to twenty are usual.")
if quiz.stage is Stage.CLOSED or study.options.weighting != "equal":
    weighting()
if quiz.items:
    with st.expander(counted(len(quiz.items), "question"), expanded=quiz.stage is Stage.DRAFT):
        with_truth = quiz.stage is Stage.CLOSED or st.toggle("Show the true values (not for the projector)")
        widgets.table(tables.questions_table(quiz, with_truth))
if quiz.stage is Stage.DRAFT and visit.can_edit:
    write_questions()
visit.link(Step.ROUNDS, "Go to Rounds")
