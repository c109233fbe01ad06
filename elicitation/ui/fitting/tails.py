"""The two-part law and the lognormal against what happened, and the choice between them."""

import streamlit as st

from elicitation.capital.analysis.law_choice import Exposure
from elicitation.capital.analysis.tail_check import tail_check
from elicitation.distributions import SEVERITIES, Lognormal, TwoPart
from elicitation.fitting.cell_fit import CellFit
from elicitation.language import Phrase, tr, word
from elicitation.reports.fitting import fit_charts, tail_views
from elicitation.study import assumptions
from elicitation.study.data import cells, histories
from elicitation.study.data.cells import StudyCell
from elicitation.ui import widgets
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms

_RIVALS = (TwoPart.name, Lognormal.name)


def against_what_happened(visit: Visit, cell: StudyCell, tested: CellFit) -> None:
    """Both laws, and the risk's own if it is another."""
    history, currency = histories.get_history(visit.user, visit.study.id), visit.study.currency
    assert history
    assert cell.model
    assert cell.fit
    laws = [fit.law for name, fit in tested.severity.items() if name in _RIVALS and fit.usable]
    own = cell.model.severity.law
    laws = [own if law.name == own.name else law for law in laws] + ([] if own.name in _RIVALS else [own])
    exposure = Exposure(cell.model.frequency, cell.threshold, visit.study.level, cell.history_cap)
    checks = [tail_check(cell.fit, exposure, law) for law in laws]
    left, right = st.columns(2)
    with left:
        st.markdown(f"**{tr('The largest losses')}**")
        widgets.chart(fit_charts.survival_plot(tested.sample, laws, currency), "largest-losses")
    if cell.fit.yearly_totals:
        with right:
            st.markdown(f"**{tr('The worst years')}**")
            years = len(history.window.calendar_years)
            widgets.chart(tail_views.years_chart(cell.fit, checks, years, currency), "worst-years")
    widgets.table(tail_views.checks_table(cell.fit, checks, own.name, currency))
    other = Lognormal.name if own.name == TwoPart.name else TwoPart.name
    label = (
        tr("Use the lognormal for this risk") if other == Lognormal.name else tr("Use the two-part law for this risk")
    )
    if visit.can_edit and st.button(label, key=f"switch-{cell.id}-{other}"):
        with forms.saving(Phrase("The choice is saved.")):
            cells.choose_model(
                visit.user, visit.study.id, cell.id, cell.revision, cell.basis, cell.frequency_law, other
            )


def usual_law(visit: Visit) -> None:
    """The study's law of sizes, in one click."""
    assumed, revision = assumptions.get_assumptions(visit.user, visit.study.id)
    chosen = st.segmented_control(
        tr("The study's law of sizes"),
        list(dict.fromkeys([*_RIVALS, assumed.severity])),
        default=assumed.severity,
        format_func=lambda law: word(SEVERITIES[law].title),
        key=f"usual-law-{revision}",
        required=True,
        disabled=not visit.can_edit,
    )
    st.caption(
        tr(
            "The two-part law takes the smaller losses as they were, and fits the largest, which set the capital. "
            "The lognormal is the core paper's: one curve for all losses, set by the many small ones."
        )
    )
    if chosen and chosen != assumed.severity:
        with forms.saving(Phrase("The choice is saved.")):
            cells.choose_usual_law(visit.user, visit.study.id, revision, chosen)
