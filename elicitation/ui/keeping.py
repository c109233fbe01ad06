"""Archiving and deleting a study, on the Studies page."""

from collections.abc import Sequence

import streamlit as st

from elicitation.language import Message, Phrase, day, tr, tr_plural, word
from elicitation.reports.audit_tables import deletions_table
from elicitation.reports.escaping import markdown
from elicitation.study import archive, deletion, transfer
from elicitation.study.access.work import User
from elicitation.study.studies import Study
from elicitation.ui import tabs, visits, widgets
from elicitation.ui.tabs import Tie
from elicitation.ui.visits import Page, Visit
from elicitation.ui.widgets import forms, readers


def archived_ids(user: User) -> set[int]:
    """The studies that the usual lists leave out."""
    return set(archive.archived_since(user))


def controls(visit: Visit) -> None:
    """The fold in which the current study is archived or deleted. Without a study there is none."""
    if not (visit.current and visit.facilitates):
        return
    study, deletes = visit.study, visit.user.runs_all_studies
    title = tr("Archive or delete {study}", study=study.name) if deletes else tr("Archive {study}", study=study.name)
    with st.expander(markdown(title)):
        if study.id in archived_ids(visit.user):
            st.markdown(tr("This study is archived."))
            _bring_back(visit.user, study, "current")
        else:
            _archive(visit.user, study)
        if deletes:
            st.divider()
            _delete(visit)


def _archive(user: User, study: Study) -> None:
    st.markdown(tr("**Archiving** takes it off your list. Nothing is lost, and you can bring it back."))
    end_links = st.checkbox(tr("Also end its people's links"), key=f"archive-links-{study.id}")
    if end_links:
        st.caption(tr("They will need new links if it comes back. Signing on with a work account still works."))
    elif study.open_round:
        st.caption(
            tr("Their links go on working, so experts can still answer round {number}.", number=study.open_round)
        )
    else:
        st.caption(tr("Their links go on working, so they can still read what they could before."))
    if st.button(tr("Archive it"), key=f"archive-{study.id}"):
        with forms.saving(Phrase("The study is archived.")):
            archive.archive_study(user, study.id, end_links)


def _bring_back(user: User, study: Study, where: str) -> None:
    if st.button(tr("Bring it back"), key=f"bring-back-{where}-{study.id}"):
        with forms.saving(Phrase("The study is back on your list.")):
            archive.bring_back(user, study.id)


def _delete(visit: Visit) -> None:
    user, study = visit.user, visit.study
    st.markdown(
        tr(
            "**Deleting** cannot be undone. The losses, people, links, answers, validated versions and audit trail "
            "all go. A record of the deletion stays."
        )
    )
    widgets.download(tr("Export it first"), f"{study.name}.zip", lambda: transfer.export_study(user, study.id))
    st.caption(tr("Backups, exported files and a later study that was started from this one keep their own copies."))
    with st.form(f"delete-{study.id}", border=False, enter_to_submit=False):
        reason = st.text_input(tr("Why, for the record (optional)"), key=f"delete-reason-{study.id}")
        readers.say(Phrase("Read by whoever holds a start-up link. It is kept for good, so name nobody."))
        label = markdown(tr('To confirm, type "{study}"', study=study.name))
        name = st.text_input(label, key=f"delete-name-{study.id}", autocomplete="off")
        if st.form_submit_button(tr("Delete it for good")):
            with forms.saving(Phrase('"{study}" is deleted.', study=study.name)):
                deletion.delete_study(user, study.id, name, reason)
                tabs.move(Tie(visit.tie.handle))


def archive_list(visit: Visit, studies: Sequence[Study]) -> None:
    """The fold of those of `studies` that are archived, and that of the deleted ones. An empty one is not drawn."""
    since = archive.archived_since(visit.user)
    if archived := [study for study in studies if study.id in since]:
        with st.expander(tr_plural("{count:,} archived study", "{count:,} archived studies", count=len(archived))):
            for study in archived:
                with st.container(horizontal=True, vertical_alignment="center"):
                    when = markdown(tr("archived {day}", day=day(since[study.id])))
                    st.markdown(f"**{markdown(study.name)}**  \n{when}", width="stretch")
                    if st.button(word(Message("open-the-study", "Open")), key=f"open-archived-{study.id}"):
                        visits.go(study.id, Page.STUDY_HOME)
                    _bring_back(visit.user, study, "listed")
    if visit.user.runs_all_studies and (deleted := deletion.list_deletions(visit.user)):
        with st.expander(tr_plural("{count:,} deleted study", "{count:,} deleted studies", count=len(deleted))):
            widgets.table(deletions_table(deleted))
            widgets.download(
                tr("The record, with its hashes"),
                tr("Deleted studies") + ".csv",
                lambda: deletions_table(deleted, whole=True).to_csv(),
            )
