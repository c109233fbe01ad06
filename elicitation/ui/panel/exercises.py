"""What an expert does before the rounds: the practice, and the calibration questions. Both are made for a phone."""

import streamlit as st

from elicitation.errors import naming
from elicitation.language import Figure, Message, Phrase, tr, word
from elicitation.panel.questions import practice_verdict
from elicitation.reports.escaping import markdown
from elicitation.reports.panel import calibration_tables
from elicitation.study.delphi import exercises
from elicitation.study.delphi.exercises import Exercise, Exercises
from elicitation.ui import widgets
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms

# Keys in the session's state: the practice's result is on show; the question that the expert went back to.
_PRACTISED, _POSITION = "practised", "calibration-position"
# Each field's label and hint, by its key.
_QUANTILES = {
    "low": (Message("quantile-low", "Low"), Phrase("Only one chance in 20 that it is less")),
    "middle": (Phrase("Best guess"), Phrase("As likely more as less")),
    "high": (Message("quantile-high", "High"), Phrase("Only one chance in 20 that it is more")),
}


def before_the_round(visit: Visit, expert_id: int, found: Exercises) -> bool:
    """Draws whatever is due, and says whether anything was."""
    if found.practice and found.practice.due:
        _practice(visit, expert_id, found.practice)
    elif found.practice and st.session_state.get(_PRACTISED):
        widgets.scroll_to_top(_PRACTISED)
        _practice_result(found.practice)
        st.button(tr("Continue"), type="primary", on_click=lambda: st.session_state.pop(_PRACTISED, None))
    elif found.calibration and found.calibration.due:
        _calibration(visit, expert_id, found.calibration)
    else:
        return False
    return True


def own_results(found: Exercises) -> None:
    if (calibration := found.calibration) and calibration.score:
        with st.expander(tr("My calibration score")):
            widgets.lead(calibration_tables.own_score_sentence(calibration.score))
            score = calibration.score
            widgets.figures(
                {
                    tr("Calibration, 0 to 1"): Figure(f"{score.calibration:.2g}"),
                    tr("Information"): Figure(f"{score.information:.2f}"),
                }
            )
            st.caption(tr("Information is higher for narrower ranges. No other expert sees your score."))
            widgets.table(calibration_tables.exercise_table(calibration))
    if found.practice and found.practice.answers:
        with st.expander(tr("My practice")):
            _practice_result(found.practice)


def _practice(visit: Visit, expert_id: int, practice: Exercise) -> None:
    widgets.heading(tr("Two minutes of practice"))
    st.markdown(
        tr(
            "Give a low and a high figure that you are **90% sure** hold the answer. "
            "It counts for nothing, so just guess."
        )
    )
    fields = []
    for number, item in enumerate(practice.items, 1):
        st.markdown(f"**{number}\\. {markdown(item.text)}**")
        with st.container(horizontal=True):
            row = []
            labels = {"low": tr("Low {number}", number=number), "high": tr("High {number}", number=number)}
            for end, label in labels.items():
                with st.container(width=165):
                    row.append(forms.number_field(label, f"practice-{number}-{end}", hint=tr("A number")))
        fields.append(row)
    with st.container(horizontal=True):
        done, skipped = st.button(tr("See how I did"), type="primary"), st.button(tr("Skip the practice"))
    if done or skipped:
        with forms.saving():
            ranges = []
            for number, row in enumerate(fields if done else [], 1):
                with naming(exercises.question_label(number)):
                    ranges.append(forms.closed_range(row))
            exercises.finish_practice(visit.user, visit.study.id, expert_id, ranges)
            st.session_state[_PRACTISED] = done


def _practice_result(practice: Exercise) -> None:
    widgets.lead(practice_verdict(practice.held))
    widgets.table(calibration_tables.exercise_table(practice))


def _go_to(position: int) -> None:
    st.session_state[_POSITION] = position


def _calibration(visit: Visit, expert_id: int, quiz: Exercise) -> None:
    user, study_id, count = visit.user, visit.study.id, len(quiz.items)
    position = min(st.session_state.get(_POSITION, count), len(quiz.answers))
    widgets.scroll_to_top(f"question-{position}")
    st.progress(
        position / count,
        tr("Calibration question {number} of {total}", number=position + 1, total=count)
        if position < count
        else tr("All answered"),
    )
    if position == count:
        st.markdown(
            tr("Once you hand these in, they are final. You will see the true values when everyone has finished.")
        )
        widgets.table(calibration_tables.exercise_table(quiz))
        with st.container(horizontal=True):
            handed = st.button(tr("Hand them in"), type="primary")
            st.button(tr("Go through them again"), on_click=_go_to, args=(0,))
        if handed:
            with forms.saving(Phrase("Thank you. Your answers are in.")):
                exercises.hand_in(user, study_id, expert_id)
        return
    widgets.lead(quiz.items[position].text)
    st.caption(tr("The answer is known, but do not look it up. Be as narrow as you can while still 90% sure."))
    given = quiz.answers[position] if position < len(quiz.answers) else None
    fields = []
    for place, (key, (label, hint)), value in zip(
        st.columns(3), _QUANTILES.items(), given or (None, None, None), strict=True
    ):
        with place:
            fields.append(forms.number_field(label, f"question-{position}-{key}", value, hint=hint))
    with st.container(horizontal=True):
        saved = st.button(tr("Next"), type="primary", key=f"next-{position}", width="stretch")
        passed = st.button(word(Message("pass-question", "Pass")), key=f"pass-{position}", width="stretch")
        if position:
            st.button(tr("Back"), key=f"back-{position}", on_click=_go_to, args=(position - 1,), width="stretch")
    if saved or passed:
        with forms.saving():
            exercises.answer_question(
                user, study_id, expert_id, position, forms.closed_range(fields) if saved else None
            )
            _go_to(position + 1)
