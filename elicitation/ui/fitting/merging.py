"""Merging one risk into another, and what to do with risks that are too thin to fit."""

from collections.abc import Sequence

import streamlit as st

from elicitation.language import Phrase, joined, tr, tr_plural, word
from elicitation.reports.escaping import markdown
from elicitation.reports.losses.loss_sentences import merges_sentence
from elicitation.study.data import cells, histories, merging
from elicitation.study.data.cells import StudyCell
from elicitation.ui import widgets
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms
from elicitation.units import round_money

_LISTED = 8


def merge_one(visit: Visit, cell: StudyCell, listed: Sequence[StudyCell]) -> None:
    others = {other.id: other for other in listed if other.fit and other.id != cell.id}
    edit, likely = forms.edit(f"merge-{cell.id}", cell.revision), merging.kindred(cell, listed)
    target = st.selectbox(
        tr("Give its losses to"),
        list(others),
        list(others).index(likely.id) if likely else None,
        lambda i: word(others[i].name),
        key=edit.key("into"),
        placeholder=tr("Choose a risk"),
    )
    confirm(visit, cell, target, edit.key("save"))


def confirm(visit: Visit, cell: StudyCell, target: int | None, key: str) -> None:
    """What merging these two would do, and its button."""
    st.caption(tr("The two are then fitted, and asked about, as one risk. You can undo it until the next round opens."))
    answered = bool({cell.id, target} & merging.answered_risks(visit.user, visit.study.id))
    with st.container():
        if answered and target:
            st.warning(
                tr(
                    "The experts' answers on these two will no longer count, since they were about other losses. "
                    "The merged risk rests on history alone until you ask again in another round."
                )
            )
    if st.button(tr("Merge them"), disabled=target is None, key=key) and target:
        with forms.saving(Phrase("The risks are merged.")):
            merging.merge_cells(visit.user, visit.study.id, {cell.id: target}, ask_again=answered)


def merged(visit: Visit) -> None:
    """Which risks have been merged, and the way back."""
    history = histories.get_history(visit.user, visit.study.id)
    if not (history and (said := merges_sentence(history))):
        return
    st.caption(markdown(said))
    undo(visit)


def undo(visit: Visit) -> None:
    history = histories.get_history(visit.user, visit.study.id)
    offered = history and visit.can_edit and merging.can_undo(visit.user, visit.study.id)
    if history and offered and st.button(tr("Undo the last merge"), key=f"undo-merge-{history.id}"):
        with forms.saving(Phrase("The merge is undone.")):
            merging.undo_merge(visit.user, visit.study.id, history.id)


def undecided(visit: Visit, listed: Sequence[StudyCell]) -> None:
    """The risks that cannot be fitted as they are, with the two ways to deal with them all at once."""
    stuck = [cell for cell in listed if cell.problem]
    if not stuck:
        return
    thin = [cell for cell in stuck if cell.fit and cell.fit.too_thin]
    into = {cell.id: kin.id for cell in thin if (kin := merging.kindred(cell, listed))}
    at_stake = round_money(sum(cell.fit.losses.total for cell in stuck if cell.fit), visit.study.currency)
    with st.container(border=True, gap="xsmall"):
        title = tr_plural("{count:,} risk cannot be fitted", "{count:,} risks cannot be fitted", count=len(stuck))
        st.markdown(f":red-badge[{tr('To decide')}] **{title}**")
        widgets.prose(joined([cell.problem or "" for cell in stuck[:_LISTED]], "\n"))
        if stuck[_LISTED:]:
            widgets.prose(tr_plural("And {count:,} more.", "And {count:,} more.", count=len(stuck) - _LISTED))
        st.caption(tr("Under Look at one risk, each can also be merged, take another law, or rest on judgement."))
        if not visit.can_edit:
            return
        with st.container(horizontal=True):
            merge = bool(into) and st.button(tr("Merge each into the largest risk of its category"), type="primary")
            leave = st.button(tr("Leave them out, with their losses of {amount}", amount=at_stake))
        if merge:
            with forms.saving(Phrase("The risks are merged.")):
                merging.merge_cells(visit.user, visit.study.id, into)
        if leave:
            with forms.saving(Phrase("They are left out.")):
                cells.leave_out_thin_cells(visit.user, visit.study.id)
