"""What the total would be under other dependences, with a curve and the covariances folded away."""

import streamlit as st

from elicitation.capital.analysis import what_if
from elicitation.capital.analysis.diversification import dependence_curve, knobs_for, yearly_covariances
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.model.dependence import USUAL_CORRELATION
from elicitation.language import tr, word
from elicitation.reports.capital import capital_charts, capital_sentences, diversification_views, what_if_tables
from elicitation.study.studies import Step
from elicitation.ui import widgets
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms


def diversification_view(visit: Visit, result: CapitalResult) -> None:
    model, currency = result.model, result.model.currency
    correlation = st.slider(tr("Correlation for the two copulas"), 0.0, 1.0, USUAL_CORRELATION, 0.05)
    with st.spinner(tr("Computing the totals…")):
        totals = what_if.totals_by_dependence(model, correlation)
    widgets.lead(capital_sentences.diversification_sentence(totals, currency))
    widgets.chart(capital_charts.diversification_chart(totals, result), "diversification")
    widgets.table(what_if_tables.diversification_table(totals, currency))
    if visit.can_edit:
        visit.link(Step.CAPITAL, tr("Choose one under Capital, Method"))
    if knobs := knobs_for(model):
        folder = st.expander(tr("Capital as the dependence grows"), key="dependence-curve", on_change="rerun")
        if folder.open:
            with folder, forms.showing_errors():
                knob = st.radio(tr("Over"), knobs, format_func=lambda one: word(one.label), horizontal=True)
                with st.spinner(tr("Computing the curve…")):
                    curve = dependence_curve(model, knob)
                widgets.prose(diversification_views.curve_sentence(curve, currency))
                widgets.chart(diversification_views.curve_chart(curve, result), "dependence-curve-chart")
                widgets.table(diversification_views.curve_table(curve, currency))
    folder = st.expander(tr("Variance and covariance of the yearly losses"), key="covariances", on_change="rerun")
    if folder.open:
        with folder, forms.showing_errors():
            found, note = yearly_covariances(model), diversification_views.model_note(model)
            widgets.titled_tables(diversification_views.covariance_tables(found, currency, note))
