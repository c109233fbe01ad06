"""Every law fitted to one cell, ranked, with what each would do to capital."""

import streamlit as st

from elicitation.capital.analysis.law_choice import Ranking
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.goodness import BOOTSTRAP
from elicitation.fitting.options import ALL, FitOptions
from elicitation.reports.escaping import markdown
from elicitation.reports.fitting import fit_charts, fit_tables
from elicitation.study.data import analyses, cells
from elicitation.study.data.analyses import AnalysisKind
from elicitation.study.data.cells import Basis, StudyCell
from elicitation.ui import widgets
from elicitation.ui.fitting import analysis
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms

_METHODS = {
    FitMethod.LIKELIHOOD: "Maximum likelihood",
    FitMethod.QUANTILE_DISTANCE: "Quantile distance",
    FitMethod.INTERQUANTILE: "Inter-quantile (g-and-h only)",
}
_TESTS = {0: "None: quick", BOOTSTRAP: f"{BOOTSTRAP} samples: a minute or so", 999: "999 samples: several minutes"}


def law_ranking(visit: Visit, cell: StudyCell) -> None:
    assert cell.fit
    st.markdown("A lognormal often misses the tail that decides capital. This fits fifteen laws, and compares them.")
    found = analyses.get_analysis(visit.user, visit.study.id, cell.id, AnalysisKind.RANKING)
    if analysis.can_start(visit, found):
        first, second, third = st.columns(3, vertical_alignment="bottom")
        method = first.selectbox("Estimator", list(_METHODS), format_func=_METHODS.__getitem__)
        bootstrap = second.selectbox("p-values", list(_TESTS), format_func=_TESTS.__getitem__)
        if third.button("Compare the laws", type="secondary" if found.found_by else "primary"):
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
    usable = {name: fit.law for name, fit in ranking.fits.items() if fit.usable}
    if usable:
        widgets.chart(fit_charts.capital_by_law(ranking, currency), "capital-by-law")
    widgets.table(fit_tables.ranking_table(ranking, currency))
    if not usable:
        return
    best = [ranking.recommended.law.name] if ranking.recommended else []
    first_few = list(dict.fromkeys([*best, *usable]))[:3]
    shown = st.multiselect(
        "Laws to draw",
        list(usable),
        first_few,
        lambda name: usable[name].title,
        f"drawn-{found.found_by}",
        max_selections=4,
    )
    analysis.diagnostics(cell.fit.sample, [usable[name] for name in shown], currency, "ranking")
    with st.expander("Details: parameters, standard errors and statistics"):
        widgets.table(fit_tables.statistics_table(ranking))
    if visit.can_edit:
        _choose(visit, cell, ranking, list(dict.fromkeys([*best, *usable])), found.found_by)


def _choose(visit: Visit, cell: StudyCell, ranking: Ranking, names: list[str], job_id: int | None) -> None:
    edit = forms.edit(f"ranked-{cell.id}-{job_id}", cell.revision)
    with st.container(border=True):
        fit = ranking.fits[
            st.selectbox("Law to use", names, format_func=lambda n: ranking.fits[n].law.title, key=edit.key("law"))
        ]
        suggested = ranking.recommendation if fit is ranking.recommended else ""
        reason = st.text_input(
            "Why this law", suggested, key=edit.key(fit.law.name), placeholder="The evaluator will read it"
        )
        if st.button("Use this law", type="primary", key=edit.key("use")):
            with edit.saving("The choice is saved."):
                laws = (cell.frequency_law, fit.law.name)
                cells.choose_model(
                    visit.user, visit.study.id, cell.id, edit.revision, Basis.HISTORY, *laws, None, fit.method, reason
                )
