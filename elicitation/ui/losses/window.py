"""Changing the observation window of a stored history."""

import streamlit as st

from elicitation.language import Phrase, tr
from elicitation.study.data import histories
from elicitation.study.data.histories import History
from elicitation.ui.losses.upload import window_fields
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms


def change_window(visit: Visit, stored: History) -> None:
    edit = forms.edit("window", visit.study.revision)
    window = window_fields(stored.losses, stored.window, visit.study.period, edit.key("dates"))
    if st.button(tr("Save the window"), disabled=window is None, key=edit.key("save")) and window:
        with edit.saving(Phrase("The window is saved.")):
            histories.set_window(visit.user, visit.study.id, edit.revision, window)
