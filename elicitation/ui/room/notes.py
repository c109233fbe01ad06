"""The facilitator's notes in a sitting, and the minutes that they go into."""

import streamlit as st

from elicitation.errors import InputError
from elicitation.language import joined, long_day, time_of_day, tr, word
from elicitation.reports.escaping import markdown
from elicitation.reports.room.minutes_pdf import minutes_pdf
from elicitation.study.room import minutes, sittings
from elicitation.study.room.minutes import Note
from elicitation.ui import widgets
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import readers


def note_field(visit: Visit, sitting_id: int, notes: list[Note], cell_id: int, round_number: int | None) -> None:
    """It is saved on leaving the field, so that the next click loses nothing."""
    blank = Note(cell_id, round_number, "", 0)
    note = next((one for one in notes if (one.cell_id, one.round_number) == (cell_id, round_number)), blank)
    key = f"note-{sitting_id}-{cell_id}-{round_number}-{note.revision}"

    def save() -> None:
        try:
            typed = Note(cell_id, round_number, st.session_state[key], note.revision)
            minutes.take_note(visit.user, visit.study.id, sitting_id, typed)
        except InputError as error:
            st.session_state[f"{key}-refusal"] = error

    label = tr("What was said after round {number}", number=round_number) if round_number else tr("What was agreed")
    st.text_area(label, note.text, key=key, on_change=save, height="content", disabled=not visit.can_edit)
    if round_number is None:  # a risk's last field speaks for all of them
        readers.say(joined([tr("For the minutes, and never on the screen."), readers.EXPERTS], " "))
    if refusal := st.session_state.pop(f"{key}-refusal", None):
        st.error(markdown(refusal))


def past_sittings(visit: Visit) -> None:
    """The minutes of each, and the notes of the one that is chosen, to put right."""
    user, study = visit.user, visit.study
    if not (held := sittings.list_sittings(user, study.id)):
        return
    widgets.heading(tr("Minutes"))
    names = {i: word(joined([long_day(began), time_of_day(began)])) for i, began in held.items()}
    chosen = next(iter(held))
    if len(held) > 1:
        chosen = st.selectbox(tr("Of the sitting on (UTC)"), list(held), format_func=names.__getitem__)
    widgets.download(
        tr("Minutes (PDF)"),
        tr("{study} minutes", study=study.name) + ".pdf",
        lambda: minutes_pdf(study, minutes.get_minutes(user, study.id, chosen)),
    )
    st.caption(tr("They name who took part, and put no name on any answer. They can go to the whole panel."))
    if not visit.can_edit:
        return
    with (fold := st.expander(tr("Put the notes right"), key="past-notes", on_change="rerun")):
        if fold.open:
            notes = minutes.get_notes(user, study.id, chosen)
            for risk in minutes.get_minutes(user, study.id, chosen).risks:
                st.markdown(f"**{markdown(risk.name)}**")
                for number in (*(vote.round_number for vote in risk.votes), None):
                    note_field(visit, chosen, notes, risk.cell_id, number)
