"""What management asks about a result. No what-if here changes it."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from elicitation.capital.analysis import what_if
from elicitation.capital.engine import monte_carlo
from elicitation.capital.model.dependence import Dependence
from elicitation.capital.model.views import View
from elicitation.reports.capital import capital_charts, capital_tables
from elicitation.study.access.work import OVERSEERS
from elicitation.study.results import blending
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.capital.appetite import appetite_view
from elicitation.ui.capital.regulatory import regulatory_view
from elicitation.ui.capital.results import chosen_result
from elicitation.ui.visits import Page
from elicitation.ui.widgets import forms
from elicitation.ui.widgets.live_slider import live_slider
from elicitation.units import number, percent, return_period, round_money

visit = visits.page(Page.ANALYSIS)
stored = chosen_result(visit)
result, model, currency = stored.capital, stored.capital.model, stored.capital.model.currency


def bridge() -> None:
    steps = what_if.bridge(result)
    widgets.lead(capital_tables.bridge_sentence(steps, model))
    widgets.chart(capital_charts.bridge_chart(steps, model), "bridge")
    widgets.table(capital_tables.bridge_table(steps, model))


@st.fragment
def weight() -> None:
    with forms.showing_errors():
        with st.spinner("Computing the curve…"):
            curve = what_if.weight_curve(model)
        weights = [
            cell.judgement.frequency_weight for cell in model.cells if cell.judgement and not cell.judgement_only
        ]
        start = round(100 * sum(weights) / len(weights)) if weights else 100
        chosen = live_slider("What if we gave the experts", start, "what-if-weight") / 100
        var = what_if.blended_var(model.with_weight(chosen))
        moved = capital_tables.change(result.final.var, var)
        against = f", {percent(moved, signed=True)} against the study's result" if moved and abs(moved) > 5e-4 else ""
        widgets.lead(f"With a weight of {percent(chosen, 0)}, capital would be {round_money(var, currency)}{against}.")
        widgets.chart(capital_charts.curve_chart(curve, chosen, var, result), "curve")
        st.caption("Risks with no history keep the experts' full weight. The study's own result does not change.")


def exceedance() -> None:
    final = result.final
    unexpected = (
        "" if final.unexpected_loss is None else f", which is {round_money(final.unexpected_loss, currency)} more"
    )
    widgets.lead(
        f"The expected loss is {round_money(final.expected_loss, currency)} a year. "
        f"{return_period(model.level).capitalize()} costs over {round_money(final.var, currency)}{unexpected}."
    )
    widgets.chart(capital_charts.exceedance_chart(result), "exceedance")
    left, right = st.columns(2)
    with left:
        widgets.table(capital_tables.exceedance_table(result))
    with right:
        widgets.table(capital_tables.expected_loss_table(result))


def diversification() -> None:
    correlation = st.slider("Correlation for the two copulas", 0.0, 1.0, 0.3, 0.05)
    kinds = [Dependence(), Dependence(kind="t", correlation=correlation, df=4.0)]
    kinds += [Dependence(kind="gaussian", correlation=correlation), Dependence(kind="independent")]
    kinds += [] if model.dependence in kinds else [model.dependence]
    with st.spinner("Computing the totals…"):
        totals = [(kind, what_if.capital_under(model, kind)) for kind in kinds]
    added, independent = totals[0][1].var, totals[3][1].var
    widgets.lead(
        f"If all risks had their worst year together, capital would be {round_money(added, currency)}. "
        f"If they were independent, it would be {round_money(independent, currency)}."
    )
    widgets.chart(capital_charts.diversification_chart(totals, result), "diversification")
    widgets.table(capital_tables.diversification_table(totals, currency))
    if visit.can_edit:
        visit.link(Step.CAPITAL, "Choose one under Capital, Method")


def influence() -> None:
    if stored.version and stored.version.reopened_at:
        st.info("Influence is worked out from the study's present answers. Choose the latest version or the draft.")
    elif st.toggle("Show the experts by name (not for the projector)"):
        whole, experts = blending.influence(visit.user, visit.study.id)
        most = max(experts, key=lambda one: abs(one.change))
        widgets.lead(f"No single expert moves capital by more than {round_money(abs(most.change), currency)}.")
        widgets.chart(capital_charts.influence_chart(experts, currency), "influence")
        widgets.table(capital_tables.influence_table(whole, experts, currency))


def accuracy() -> None:
    error = result.final.largest_error
    widgets.lead(
        f"Every VaR of this result is computed to within {number(100 * error, 1)}% of the model's own. "
        "A simulation checks it by another route."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        years = st.selectbox("Years to simulate", (10_000, monte_carlo.YEARS, 1_000_000), 1, "{:,}".format, width=200)
        seed = st.number_input("Seed", 0, 2**31, model.seed, width=160)
        wanted = st.button("Run the cross-check")
    key = (repr(model), years, seed)
    if wanted or st.session_state.get("cross-check", (None,))[0] == key:
        bar = st.empty()
        check = forms.remembered(
            "cross-check",
            key,
            lambda: monte_carlo.cross_check(replace(model, seed=seed), View.BLENDED, years, bar.progress),
        )
        bar.empty()
        widgets.table(capital_tables.cross_check_table(check, result))


views: dict[str, Callable[[], None]] = {
    "Why it moved": bridge,
    "Experts' weight": weight,
    "Bad years": exceedance,
    "Diversification": diversification,
    "Appetite": lambda: appetite_view(visit, result),
    "Regulatory": lambda: regulatory_view(visit, result),
    **({"Influence": influence} if visit.user.role in OVERSEERS else {}),
    "Accuracy": accuracy,
}
for tab, draw in zip(st.tabs(list(views), key="analysis-view", on_change="rerun"), views.values(), strict=True):
    if tab.open:
        with tab, forms.showing_errors():
            if result.blended is None and draw in (bridge, weight, influence):
                st.info("This view needs the experts' judgement, from a closed round and with validated weights.")
                visit.link(Step.ROUNDS, "Go to Rounds")
            else:
                draw()
