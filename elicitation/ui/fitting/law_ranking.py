"""Every law fitted to one cell, ranked, with what each would do to capital."""

import streamlit as st

from elicitation.capital.analysis.law_choice import Ranking
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.goodness import BOOTSTRAP
from elicitation.fitting.options import ALL, FitOptions
from elicitation.language import Phrase, tr, word
from elicitation.reports.escaping import markdown
from elicitation.reports.fitting import fit_charts, fit_tables
from elicitation.study.data import analyses, cells
from elicitation.study.data.analyses import AnalysisKind
from elicitation.study.data.cells import Basis, StudyCell
from elicitation.ui import widgets
from elicitation.ui.fitting import analysis
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms, readers

_METHODS = {
    FitMethod.LIKELIHOOD: Phrase("Maximum likelihood"),
    FitMethod.QUANTILE_DISTANCE: Phrase("Quantile distance"),
    FitMethod.INTERQUANTILE: Phrase("Inter-quantile (g-and-h only)"),
}
_TESTS = {
    0: Phrase("None: quick"),
    BOOTSTRAP: Phrase("{samples} samples: a minute or so", samples=BOOTSTRAP),
    999: Phrase("{samples} samples: several minutes", samples=999),
}


def law_ranking(visit: Visit, cell: StudyCell) -> None:
    assert cell.fit
    st.markdown(
        tr("A lognormal often misses the tail that decides capital. This fits fifteen laws, and compares them.")
    )
    found = analyses.get_analysis(visit.user, visit.study.id, cell.id, AnalysisKind.RANKING)
    if analysis.can_start(visit, found):
        first, second, third = st.columns(3, vertical_alignment="bottom")
        method = first.selectbox(tr("Estimator"), list(_METHODS), format_func=lambda one: word(_METHODS[one]))
        bootstrap = second.selectbox(tr("p-values"), list(_TESTS), format_func=lambda one: word(_TESTS[one]))
        if third.button(tr("Compare the laws"), type="secondary" if found.found_by else "primary"):
            with forms.saving():
                analysis.start(
                    visit, cell, AnalysisKind.RANKING, FitOptions(severity=(ALL,), method=method, bootstrap=bootstrap)
                )
    if not analysis.standing(visit, found) or (ranking := found.findings.ranking) is None:
        return
    currency = visit.study.currency
    widgets.lead(ranking.recommendation)
    if ambiguity := ranking.ambiguity(currency):
        st.warning(markdown(ambiguity))
    usable = ranking.usable
    if usable:
        widgets.chart(fit_charts.capital_by_law(ranking, currency), "capital-by-law")
    widgets.table(fit_tables.ranking_table(ranking, currency))
    if not usable:
        return
    shown = st.multiselect(
        tr("Laws to draw"),
        list(usable),
        ranking.offered[:3],
        lambda name: word(usable[name].title),
        f"drawn-{found.found_by}",
        max_selections=4,
    )
    analysis.diagnostics(cell.fit.sample, [usable[name] for name in shown], currency, "ranking")
    with st.expander(tr("Details: parameters, standard errors and statistics")):
        widgets.table(fit_tables.statistics_table(ranking))
    if visit.can_edit:
        _choose(visit, cell, ranking, found.found_by)


def _choose(visit: Visit, cell: StudyCell, ranking: Ranking, job_id: int | None) -> None:
    edit = forms.edit(f"ranked-{cell.id}-{job_id}", cell.revision)
    with st.container(border=True):
        titles = {name: word(ranking.fits[name].law.title) for name in ranking.offered}
        fit = ranking.fits[
            st.selectbox(tr("Law to use"), list(titles), format_func=titles.__getitem__, key=edit.key("law"))
        ]
        suggested = word(ranking.recommendation) if fit is ranking.recommended else ""
        reason = st.text_input(tr("Why this law"), suggested, key=edit.key(fit.law.name))
        readers.say(readers.EVALUATORS)
        if st.button(tr("Use this law"), type="primary", key=edit.key("use")):
            with edit.saving(Phrase("The choice is saved.")):
                laws = (cell.frequency_law, fit.law.name)
                cells.choose_model(
                    visit.user, visit.study.id, cell.id, edit.revision, Basis.HISTORY, *laws, None, fit.method, reason
                )
