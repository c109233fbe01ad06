"""How much a cell's capital owes to its largest losses, and turning those into scenarios."""

import streamlit as st

from elicitation.capital.analysis.law_choice import SEVERE_MULTIPLE
from elicitation.distributions import SEVERITIES
from elicitation.language import Phrase, tr
from elicitation.reports.escaping import markdown
from elicitation.reports.fitting import fit_charts, fit_tables
from elicitation.study.data import analyses, scenarios
from elicitation.study.data.analyses import AnalysisKind
from elicitation.study.data.cells import Basis, StudyCell
from elicitation.ui import widgets
from elicitation.ui.fitting import analysis
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms, readers


def outliers(visit: Visit, cell: StudyCell) -> None:
    assert cell.fit
    st.markdown(tr("A few losses can decide a fit. One that is set apart never vanishes: it becomes a scenario."))
    found = analyses.get_analysis(visit.user, visit.study.id, cell.id, AnalysisKind.OUTLIERS)
    if analysis.can_start(visit, found) and st.button(
        tr("See what they do"), type="secondary" if found.found_by else "primary"
    ):
        with forms.saving():
            analysis.start(visit, cell, AnalysisKind.OUTLIERS, analyses.outlier_options(cell))
    if not analysis.standing(visit, found) or not (rows := found.findings.outliers) or found.options is None:
        return
    law = SEVERITIES[found.options.laws[0]]
    st.caption(markdown(tr("Under this law: {law}, by {method}.", law=law.title, method=found.options.method)))
    widgets.chart(fit_charts.outlier_chart(rows, visit.study.currency), "outliers")
    widgets.table(fit_tables.outlier_table(rows, visit.study.currency))
    if not (visit.can_edit and cell.basis is Basis.HISTORY):
        return
    with st.container(border=True):
        left, right = st.columns(2)
        count = left.number_input(tr("How many to set apart"), 1, len(rows) - 1, 1)
        multiple = right.number_input(
            tr("A severe one costs this many times more"), 1.1, 100.0, SEVERE_MULTIPLE, 0.5, "%g"
        )
        reason = st.text_input(tr("Why they do not belong with the rest"))
        readers.say(readers.EVALUATORS)
        st.caption(tr("The panel is asked about each scenario. Leaving one out later returns its loss to the history."))
        if st.button(tr("Turn them into scenarios"), type="primary"):
            with forms.saving(Phrase("They are now scenarios.")):
                scenarios.set_apart(visit.user, visit.study.id, cell.id, cell.fit.count, count, multiple, reason)
