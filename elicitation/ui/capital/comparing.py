"""Comparing two versions by risk."""

import streamlit as st

from elicitation.language import Message, joined, tr, word
from elicitation.reports.capital.comparison_views import (
    comparison_sentence,
    comparison_table,
    version_name,
    what_changed,
)
from elicitation.study.access.work import Role
from elicitation.study.results import comparison, versions
from elicitation.ui import widgets
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms


def compare_versions(visit: Visit) -> None:
    """A fold, where there are two to compare. It starts with the last two, and computes nothing until it is opened."""
    user, study = visit.user, visit.study
    numbers = [version.number for version in versions.list_versions(user, study.id)]
    choices = numbers if study.frozen or user.role is Role.VIEWER else [*numbers, 0]
    if len(choices) < 2:
        return
    fold = st.expander(tr("Compare two versions, risk by risk"), key="compare-open", on_change="rerun")
    if not fold.open:
        return
    names, key = {n: word(version_name(n)) for n in choices}, f"compare-{choices[-1]}-{len(choices)}"
    with fold, forms.showing_errors():
        left, right = st.columns(2)
        label = word(Message("compare-from", "From"))
        first = left.selectbox(label, choices[:-1], len(choices) - 2, names.__getitem__, f"{key}-from")
        later = choices[choices.index(first) + 1 :]
        label = word(Message("compare-to", "To"))
        last = right.selectbox(label, later, len(later) - 1, names.__getitem__, f"{key}-to-{first}")
        with st.spinner(tr("Comparing…")):
            found = comparison.compare_versions(user, study.id, first, last or None)
        widgets.lead(comparison_sentence(found))
        widgets.table(comparison_table(found))
        widgets.prose(joined(what_changed(found), "\n"))
        widgets.warnings(found.warnings)
        widgets.download(
            tr("The comparison (CSV)"),
            tr("{study} comparison", study=study.name) + ".csv",
            comparison_table(found, in_words=True).to_csv,
        )
