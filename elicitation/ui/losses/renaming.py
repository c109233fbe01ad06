"""Renaming a risk, or merging it into another."""

from collections.abc import Sequence

import streamlit as st

from elicitation.language import Phrase, either, quoted, tr, tr_plural, word
from elicitation.reports.escaping import markdown
from elicitation.study import renaming
from elicitation.study.data import cells
from elicitation.study.data.cells import StudyCell
from elicitation.taxonomy import NO_LINE, CellKey, label_of, scenario_label
from elicitation.ui.fitting import merging
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms, readers

# The session's key for a name that turned out to be another risk's: the form's own key, the name, and the two risks.
_TAKEN = "rename-taken"


def rename_or_merge(visit: Visit) -> None:
    """The fold in which any risk of the study is chosen, and then renamed or merged. Closed, it fits no law."""
    fold = st.expander(tr("Rename or merge a risk"), key="rename-open", on_change="rerun")
    if not (fold.open and (listed := cells.list_cells(visit.user, visit.study.id))):
        return
    by_id = {cell.id: cell for cell in listed}
    with fold:
        # Its key changes with the names, which Streamlit would otherwise go on showing as they were.
        names = {i: word(cell.key.name) for i, cell in by_id.items()}
        last = st.session_state.get("rename-chosen")
        place = list(by_id).index(last) if last in by_id else 0
        key = f"rename-which-{hash(tuple(names.values()))}"
        cell = by_id[st.selectbox(tr("Which risk"), list(by_id), place, names.__getitem__, key)]
        st.session_state["rename-chosen"] = cell.id
        if not (cell.fit and sum(bool(other.fit) for other in listed) > 1):
            rename_one(visit, cell, listed)
        else:
            rename, merge = st.tabs([tr("Rename it"), tr("Merge it into another")])
            with rename:
                rename_one(visit, cell, listed)
            with merge:
                merging.merge_one(visit, cell, listed)
        merging.undo(visit)


def _field(label: str, shown: str, stored: str, key: str) -> str:
    """What is left as it was shown stays as it is stored, which may be in another language."""
    typed = st.text_input(label, word(shown), key=key, autocomplete="off")
    return stored if typed == word(shown) else typed


def rename_one(visit: Visit, cell: StudyCell, listed: Sequence[StudyCell]) -> None:
    old, key = cell.key, f"rename-{cell.id}-{cell.key!r}"
    title = old.scenario and _field(
        tr("Name of the scenario"), scenario_label(old.scenario), old.scenario, f"{key}-title"
    )
    left, right = st.columns(2)
    with left:
        category = _field(tr("Risk category"), label_of(old.category), old.category, f"{key}-category")
    with right:
        line = _field(tr("Business line (optional)"), label_of(old.business_line), old.business_line, f"{key}-line")
    readers.say(readers.EVERYONE)
    new = CellKey(category, line, title)
    with st.container():
        everywhere = _everywhere(old, new, [other.key for other in listed if other.id != cell.id], f"{key}-everywhere")
    st.caption(tr("Its answers and settings stay with it, and a later file may keep the old label."))
    with_losses = {one.id: one for one in listed if one.fit}
    if st.button(tr("Rename the risk"), key=f"{key}-save"):
        with forms.showing_errors():
            try:
                renaming.rename_risk(visit.user, visit.study.id, cell.id, old, new, everywhere)
            except renaming.NameTaken as taken:
                if not {taken.source, taken.target} <= with_losses.keys():
                    raise
                st.session_state[_TAKEN] = ((key, new), (taken.source, taken.target))
            else:
                with forms.saving(Phrase("The risk is renamed.") if new != old else Phrase("The name is as it was.")):
                    st.session_state.pop(_TAKEN, None)
    asked, pair = st.session_state.get(_TAKEN, (None, ()))
    if asked == (key, new) and set(pair) <= with_losses.keys():
        _offer_merge(visit, *(with_losses[i] for i in pair))


def _everywhere(old: CellKey, new: CellKey, others: Sequence[CellKey], key: str) -> bool:
    """Asked only where other risks have a label that is being changed."""
    changed = [place for place in (0, 1) if old[place] != new[place]]
    shared = [place for place in changed if any(other[place] == old[place] for other in others)]
    if not shared:
        return False
    label = tr_plural(
        "Also in the {count:,} other risk that has {labels}",
        "Also in the {count:,} other risks that have {labels}",
        count=sum(any(other[place] == old[place] for place in shared) for other in others),
        labels=either(quoted(label_of(old[place]) or NO_LINE) for place in shared),
    )
    return st.checkbox(markdown(label), key=key)


def _offer_merge(visit: Visit, source: StudyCell, target: StudyCell) -> None:
    said = tr(
        "{target} is there already. Choose another name, or merge {source} into it.",
        target=target.key.name,
        source=source.key.name,
    )
    st.info(markdown(said))
    merging.confirm(visit, source, target.id, f"rename-merge-{source.id}-{target.id}")
