"""What management asks about a result. No what-if here changes it."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from elicitation.capital.analysis import what_if
from elicitation.language import Figure, tr, word
from elicitation.reports.capital import capital_charts, capital_sentences, capital_tables, what_if_tables
from elicitation.study.access.work import OVERSEERS
from elicitation.study.results import blending
from elicitation.study.results.management import Beside
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.capital.appetite import appetite_view
from elicitation.ui.capital.diversification import diversification_view
from elicitation.ui.capital.regulatory import regulatory_view
from elicitation.ui.capital.results import chosen_result, with_latest
from elicitation.ui.visits import Page
from elicitation.ui.widgets import forms
from elicitation.ui.widgets.live_slider import live_slider

visit = visits.page(Page.ANALYSIS)
stored = chosen_result(visit)
result, model, currency = stored.capital, stored.capital.model, stored.capital.model.currency


def bridge() -> None:
    steps = what_if.bridge(result)
    widgets.lead(capital_sentences.bridge_sentence(steps, model))
    widgets.chart(capital_charts.bridge_chart(steps, model), "bridge")
    widgets.table(capital_tables.bridge_table(steps, model))


@st.fragment
def weight() -> None:
    with forms.showing_errors():
        with st.spinner(tr("Computing the curve…")):
            curve = what_if.weight_curve(model)
        start = what_if.mean_weight_percent(model)
        chosen = live_slider(tr("What if we gave the experts"), start, "what-if-weight") / 100
        var = what_if.blended_var(model.with_weight(chosen))
        widgets.lead(capital_sentences.weight_sentence(result, chosen, var))
        widgets.chart(capital_charts.curve_chart(curve, chosen, var, result), "curve")
        st.caption(tr("Risks with no history keep the experts' full weight. The study's own result does not change."))
        if model.withheld:
            st.caption(tr("A risk that fewer than three experts answered keeps its weight too."))


def exceedance() -> None:
    widgets.lead(capital_sentences.exceedance_sentence(result))
    widgets.chart(capital_charts.exceedance_chart(result), "exceedance")
    left, right = st.columns(2)
    with left:
        widgets.table(capital_tables.exceedance_table(result))
    with right:
        widgets.table(capital_tables.expected_loss_table(result))


def influence() -> None:
    if st.toggle(tr("Show the experts by name (not for the projector)")):
        whole, experts = blending.influence(
            visit.user, visit.study.id, stored.version.number if stored.version else None
        )
        widgets.lead(capital_sentences.influence_sentence(experts, currency))
        widgets.chart(capital_charts.influence_chart(experts, currency), "influence")
        widgets.table(what_if_tables.influence_table(whole, experts, currency))


def accuracy() -> None:
    widgets.lead(capital_sentences.accuracy_sentence(result))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        years = st.selectbox(
            tr("Years to simulate"), what_if.SIMULATED_YEARS, 1, lambda n: word(Figure(f"{n:,}")), width=200
        )
        seed = st.number_input(tr("Seed"), 0, 2**31, model.seed, width=160)
        wanted = st.button(tr("Run the cross-check"))
    key = (repr(model), years, seed)
    if wanted or st.session_state.get("cross-check", (None,))[0] == key:
        bar = st.empty()
        check = forms.remembered(
            "cross-check", key, lambda: what_if.simulated(replace(model, seed=seed), years, bar.progress)
        )
        bar.empty()
        widgets.table(what_if_tables.cross_check_table(check, result))


tabs: list[tuple[str, Callable[[], None]]] = [
    (tr("Why it moved"), bridge),
    (tr("Experts' weight"), weight),
    (tr("Bad years"), exceedance),
    (tr("Diversification"), lambda: diversification_view(visit, result)),
    (tr("Appetite"), lambda: appetite_view(visit, with_latest(stored, Beside.APPETITE))),
    (tr("Regulatory"), lambda: regulatory_view(visit, with_latest(stored, Beside.FINANCIALS), stored.version)),
    *([(tr("Influence"), influence)] if visit.user.role in OVERSEERS else []),
    (tr("Accuracy"), accuracy),
]
titles, drawers = zip(*tabs, strict=True)
for tab, draw in zip(st.tabs(titles, key="analysis-view", on_change="rerun"), drawers, strict=True):
    if tab.open:
        with tab, forms.showing_errors():
            if result.blended is None and draw in (bridge, weight, influence):
                st.info(tr("This view needs the experts' judgement, from a closed round and with validated weights."))
                visit.link(Step.ROUNDS, tr("Go to {page}", page=Step.ROUNDS))
            else:
                draw()
