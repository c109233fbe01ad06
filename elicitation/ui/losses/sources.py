"""Uploading and keeping external loss sources."""

from collections.abc import Sequence
from pathlib import PurePath

import streamlit as st

from elicitation.language import Phrase, tr
from elicitation.reports.escaping import markdown
from elicitation.reports.losses import loss_sentences, loss_tables
from elicitation.study.data import sources
from elicitation.study.data.cells import StudyCell
from elicitation.study.data.sources import StoredSource
from elicitation.ui import widgets
from elicitation.ui.losses import upload
from elicitation.ui.losses.read_options import Choices
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms, readers


def external_sources(visit: Visit, cell: StudyCell, stored: Sequence[StoredSource]) -> None:
    for one in stored:
        title = loss_sentences.source_title(one.source, cell.key, visit.study.currency)
        if not visit.can_edit:
            widgets.prose(title)
            continue
        with st.expander(markdown(title)):
            _change(visit, one)
    if visit.can_edit:
        with st.expander(tr("Add external losses"), key=forms.blank("external") + "-open"), forms.showing_errors():
            _add(visit)


def _fields(key: str, threshold: float | None, factor: float, currency: str) -> tuple[forms.Typed, forms.Typed]:
    left, right = st.columns(2)
    with left:
        start = forms.number_field(
            tr("This source's threshold"),
            f"{key}-threshold",
            threshold,
            currency,
            hint=tr("It lists losses from this amount up"),
        )
    with right:
        return start, forms.number_field(tr("Scaling factor, to the firm's size"), f"{key}-factor", factor)


def _change(visit: Visit, one: StoredSource) -> None:
    edit = forms.edit(f"source-{one.id}", one.revision)
    threshold, factor = _fields(edit.key("values"), one.source.threshold, one.source.factor, visit.study.currency)
    with st.container(horizontal=True):
        save, remove = (
            st.button(tr("Save this source"), key=edit.key("save")),
            st.button(tr("Remove it"), key=edit.key("remove")),
        )
    if save:
        with edit.saving(Phrase("The source is saved.")):
            sources.update_source(
                visit.user, visit.study.id, one.id, edit.revision, threshold.optional or 0, factor.value
            )
    if remove:
        with forms.saving(Phrase("The source is removed.")):
            sources.remove_source(visit.user, visit.study.id, one.id)


def _add(visit: Visit) -> None:
    uploaded = st.file_uploader(tr("External loss file: CSV, text, Excel or OpenDocument"), key=forms.blank("external"))
    if uploaded is None:
        st.caption(tr("Its losses go to the risks of the same category or, if it has no categories, to any risk."))
        return
    currency, choices = visit.study.currency, Choices(uploaded.file_id, visit.study.currency)
    if (file := upload.read_upload(uploaded.getvalue, choices, None)) is None:
        return
    widgets.warnings(file.warnings)
    widgets.table(loss_tables.cells_table(file.losses, currency))
    st.caption(markdown(loss_sentences.source_note(file, currency)))
    name = st.text_input(tr("Name of this source"), PurePath(uploaded.name).stem, key=choices.key("name"))
    readers.say(readers.EVALUATORS)
    threshold, factor = _fields(choices.key("values"), None, 1, currency)
    if st.button(tr("Add this source"), type="primary", key=choices.key("add")):
        with forms.saving(Phrase("The external losses are added.")):
            sources.add_source(visit.user, visit.study.id, name, file, threshold.optional or 0, factor.value)
            forms.clear("external")
