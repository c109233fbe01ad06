"""Capital: the figure, its allocation, and the downloads."""

import streamlit as st

from elicitation.capital.analysis.allocation import RULES
from elicitation.capital.analysis.result import CapitalResult, compute_capital
from elicitation.language import Message, Phrase, tr, word
from elicitation.reports.capital import capital_charts, capital_sentences, capital_tables
from elicitation.reports.capital.capital_tables import GROUPINGS
from elicitation.reports.capital.version_tables import WHAT_IF, file_stem, labelled_model_file, standing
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
from elicitation.units import level_percent, round_money

visit = visits.page(Step.CAPITAL)
user, study = visit.user, visit.study


def with_method(stored: Result) -> CapitalResult:
    """The stored result, or the what-if that the fields ask for."""
    with forms.showing_errors():
        method = method_fields(stored.capital.model)
        if method == method_of(stored.capital.model):
            return stored.capital
        with st.spinner(tr("Computing capital…")):
            result = compute_capital(method.apply(stored.capital.model))
        if visit.can_edit and stored.version is None:
            edit = forms.edit("method", blending.get_draft(user, study.id).method_revision)
            if st.button(tr("Make this the study's method"), type="primary"):
                with edit.saving(Phrase("The method is saved.")):
                    blending.set_method(user, study.id, edit.revision, method)
        return result
    return stored.capital


def headline(result: CapitalResult) -> None:
    currency, final = result.model.currency, result.final
    first, second, third = st.columns(3)
    delta = capital_sentences.against_history(result)
    title = tr("Capital (VaR at {level})", level=level_percent(result.model.level))
    first.metric(
        title, word(round_money(final.var, currency)), delta, "off", delta_arrow="off", border=True, height="stretch"
    )
    second.metric(
        tr("On history alone"), word(round_money(result.historical.var, currency)), border=True, height="stretch"
    )
    about = tr("The average loss in the years that are worse than the VaR.")
    third.metric(
        tr("Expected shortfall (ES)"), word(round_money(final.es, currency)), help=about, border=True, height="stretch"
    )
    widgets.lead(capital_sentences.headline(result))


def allocation(result: CapitalResult) -> None:
    widgets.heading(tr("Allocation"))
    left, right = st.columns(2)
    grouping = left.segmented_control(
        word(Message("allocate-by", "By")),
        list(GROUPINGS),
        default="cells",
        format_func=lambda one: word(GROUPINGS[one]),
        required=True,
    )
    rule = right.selectbox(tr("Rule"), list(RULES), format_func=lambda one: word(RULES[one]))
    with forms.showing_errors():
        widgets.chart(capital_charts.allocation_chart(result, grouping, rule), "allocation")
        widgets.table(capital_tables.allocation_table(result, grouping, [rule]))


def downloads(result: CapitalResult, stored: Result) -> None:
    own = result is stored.capital
    status = standing(stored) if own else WHAT_IF
    name = file_stem(study.name, stored.version, what_if=not own)
    heading = tr("{study}. {standing}", study=study.name, standing=status)
    with st.container(horizontal=True):
        widgets.download(tr("All tables (Excel)"), f"{name}.xlsx", lambda: to_workbook(result_tables(result), heading))
        widgets.download(
            tr("Capital table (CSV)"), f"{name}.csv", lambda: capital_tables.capital_table(result).to_csv()
        )
        widgets.download(
            tr("Model file"), f"{name}.toml", lambda: labelled_model_file(result.model, stored.version if own else None)
        )
        if (
            stored.version
            and user.role in OVERSEERS
            and (used := histories.get_history(user, study.id, stored.version.number))
        ):
            widgets.download(
                tr("Losses behind it"),
                tr("{result} losses", result=name) + ".csv",
                lambda: loss_tables.losses_table(used.losses.within(used.window), study.currency).to_csv(),
            )
    st.caption(tr("Anyone can recompute these figures from the model file: `elicitation capital FILE`."))


stored = chosen_result(visit)
top = st.container()
with st.expander(tr("Method: summed periods, diversification, parameter uncertainty")):
    result = with_method(stored)
with top:
    if result is not stored.capital:
        st.warning(word(WHAT_IF))
    headline(result)
widgets.warnings(result.warnings, most=0 if len(result.warnings) > 1 else 1)
allocation(result)
widgets.heading(tr("VaR and ES by cell"))
widgets.chart(capital_charts.var_chart(result), "var")
widgets.table(capital_tables.capital_table(result))
downloads(result, stored)
if stored.version is None:
    visit.link(study.next_step, tr("To finish the study: {step}", step=study.next_step.in_sentence))
visit.link(Page.ANALYSIS, tr("Why it moved, what-ifs and appetite"))
visit.link(Page.PRESENTATION, tr("Present it, and hand it out"))
