"""Capital: the figure, its allocation, and the downloads."""

import streamlit as st

from elicitation.capital.analysis.allocation import RULES
from elicitation.capital.analysis.result import CapitalResult, compute_capital
from elicitation.capital.model.model_file import dump_model
from elicitation.reports.capital import capital_charts, capital_tables
from elicitation.reports.capital.capital_tables import GROUPINGS
from elicitation.reports.capital.version_tables import standing
from elicitation.reports.losses import loss_tables
from elicitation.reports.pack.formulas import result_tables
from elicitation.reports.workbook import to_workbook
from elicitation.study.access.work import OVERSEERS
from elicitation.study.data import histories
from elicitation.study.results import blending
from elicitation.study.results.versions import Result
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.capital.method import method_fields, method_of
from elicitation.ui.capital.results import chosen_result
from elicitation.ui.visits import Page
from elicitation.ui.widgets import forms
from elicitation.units import level_percent, percent, round_money

WHAT_IF = "What-if: another method than the study's. Nothing is saved."

visit = visits.page(Step.CAPITAL)
user, study = visit.user, visit.study


def with_method(stored: Result) -> CapitalResult:
    """The stored result, or the what-if that the fields ask for."""
    with forms.showing_errors():
        method = method_fields(stored.capital.model)
        if method == method_of(stored.capital.model):
            return stored.capital
        with st.spinner("Computing capital…"):
            result = compute_capital(method.apply(stored.capital.model))
        if visit.can_edit and stored.version is None:
            edit = forms.edit("method", blending.get_draft(user, study.id).method_revision)
            if st.button("Make this the study's method", type="primary"):
                with edit.saving("The method is saved."):
                    blending.set_method(user, study.id, edit.revision, method)
        return result
    return stored.capital


def headline(result: CapitalResult) -> None:
    currency, final = result.model.currency, result.final
    moved = capital_tables.change(result.historical.var, final.var) if result.blended else None
    first, second, third = st.columns(3)
    delta = None if moved is None else f"{percent(moved, signed=True)} against history"
    title = f"Capital (VaR at {level_percent(result.model.level)})"
    first.metric(
        title, round_money(final.var, currency), delta, "off", delta_arrow="off", border=True, height="stretch"
    )
    second.metric("On history alone", round_money(result.historical.var, currency), border=True, height="stretch")
    about = "The average loss in the years that are worse than the VaR."
    third.metric("Expected shortfall (ES)", round_money(final.es, currency), help=about, border=True, height="stretch")
    widgets.lead(capital_tables.headline(result))


def allocation(result: CapitalResult) -> None:
    widgets.heading("Allocation")
    left, right = st.columns(2)
    grouping = left.segmented_control(
        "By", list(GROUPINGS), default="cells", format_func=GROUPINGS.__getitem__, required=True
    )
    rule = right.selectbox("Rule", list(RULES), format_func=RULES.__getitem__)
    with forms.showing_errors():
        widgets.chart(capital_charts.allocation_chart(result, grouping, rule), "allocation")
        widgets.table(capital_tables.allocation_table(result, grouping, [rule]))


def downloads(result: CapitalResult, stored: Result) -> None:
    own = result is stored.capital
    status = standing(stored) if own else WHAT_IF
    name = f"{study.name} {'what-if' if not own else f'v{stored.version.number}' if stored.version else 'draft'}"
    with st.container(horizontal=True):
        widgets.download(
            "All tables (Excel)",
            f"{name}.xlsx",
            lambda: to_workbook(result_tables(result), f"{study.name}. {status}"),
        )
        widgets.download("Capital table (CSV)", f"{name}.csv", lambda: capital_tables.capital_table(result).to_csv())
        note = f"version {stored.version.number}, validated" if own and stored.version else "a draft, not validated"
        widgets.download("Model file", f"{name}.toml", lambda: f"# This is {note}.\n{dump_model(result.model)}")
        if (
            stored.version
            and user.role in OVERSEERS
            and (used := histories.get_history(user, study.id, stored.version.number))
        ):
            widgets.download(
                "Losses behind it",
                f"{name} losses.csv",
                lambda: loss_tables.losses_table(used.losses.within(used.window), study.currency).to_csv(),
            )
    st.caption("Anyone can recompute these figures from the model file: `elicitation capital FILE`.")


stored = chosen_result(visit)
top = st.container()
with st.expander("Method: summed periods, diversification, parameter uncertainty"):
    result = with_method(stored)
with top:
    if result is not stored.capital:
        st.warning(WHAT_IF)
    headline(result)
widgets.warnings(result.warnings, most=0 if len(result.warnings) > 1 else 1)
allocation(result)
widgets.heading("VaR and ES by cell")
widgets.chart(capital_charts.var_chart(result), "var")
widgets.table(capital_tables.capital_table(result))
downloads(result, stored)
if stored.version is None:
    visit.link(study.next_step, f"To finish the study: {study.next_step.in_sentence}")
visit.link(Page.ANALYSIS, "Why it moved, what-ifs and appetite")
visit.link(Page.PRESENTATION, "Present it, and hand it out")
