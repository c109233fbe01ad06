"""Fitting laws to each cell, and choosing what the cell rests on."""

import streamlit as st

from elicitation.distributions import FITTABLE, FREQUENCIES
from elicitation.fitting.cells import CellFit
from elicitation.reports import loss_charts, loss_tables
from elicitation.reports.escaping import markdown
from elicitation.study import cells, history
from elicitation.study.cells import Basis, StudyCell
from elicitation.study.studies import Step
from elicitation.taxonomy import BUSINESS_LINES, CATEGORIES
from elicitation.ui import forms, visits, widgets
from elicitation.units import money, number

BASES = {Basis.HISTORY: "Its loss history", Basis.JUDGEMENT: "Judgement alone", Basis.LEFT_OUT: "Leave it out"}

visit = visits.page(
    Step.FIT, "How often losses come, and how large they are. The usual laws are already chosen for you."
)
user, study = visit.user, visit.study


def sigma_field(key: str, stored: float | None) -> float:
    sigma = st.number_input("Spread of single losses (σ)", 0.05, 5.0, stored or 1.5, 0.1, key=key)
    st.caption(f"One loss in twenty then costs over {number(cells.severe_ratio(sigma), 2)} times the typical one.")
    return sigma


def evidence(cell: StudyCell, fit: CellFit) -> None:
    left, right = st.columns(2)
    with left:
        st.markdown("**How often**")
        if len(fit.counts) > 1:
            widgets.chart(loss_charts.counts_fit(fit, study.period), "counts")
        widgets.prose(fit.frequency_verdict)
    with right:
        st.markdown("**How large**")
        if fit.severity:
            widgets.chart(loss_charts.quantile_plot(fit, study.currency), "quantiles")
        widgets.prose(fit.severity_verdict)
    with st.expander("Details: parameters and tests"):
        widgets.table(loss_tables.laws_table(fit, cell.name, study.currency))
        stored = history.get_history(user, study.id)
        if stored and (suggested := stored.window.suggested_period()) != study.period:
            st.caption(
                f"The test of the counts is best with over 30 periods. For this window that suggests the {suggested}; "
                "the period is set on the Studies page."
            )


def choose(cell: StudyCell) -> None:
    edit = forms.edit(f"model-{cell.id}", cell.revision)
    first, second, third = st.columns(3)
    basis = first.selectbox(
        "This risk rests on", list(BASES), list(BASES).index(cell.basis), BASES.__getitem__, key=edit.key("basis")
    )
    frequency, severity, sigma = cell.frequency_law, cell.severity_law, None
    if basis is Basis.HISTORY:
        counts, sizes = list(FREQUENCIES), list(FITTABLE)
        frequency = second.selectbox(
            "Law of the count",
            counts,
            counts.index(frequency),
            lambda law: FREQUENCIES[law].title,
            key=edit.key("count"),
        )
        severity = third.selectbox(
            "Law of the size", sizes, sizes.index(severity), lambda law: FITTABLE[law].title, key=edit.key("size")
        )
    elif basis is Basis.JUDGEMENT:
        with second:
            sigma = sigma_field(edit.key("sigma"), cell.sigma)
    changed = (basis, frequency, severity, sigma) != (cell.basis, cell.frequency_law, cell.severity_law, cell.sigma)
    # A choice is saved as it is made, unless that would replace someone else's.
    if changed and (edit.shown == cell.revision or st.button("Save this choice", key=edit.key("save"))):
        with edit.saving("The choice is saved."):
            cells.choose_model(user, study.id, cell.id, edit.revision, basis, frequency, severity, sigma)


def add_cell(listed: list[StudyCell]) -> None:
    key = forms.blank("cell")
    own = sorted({cell.key.business_line for cell in listed} - {""})
    first, second, third = st.columns(3)
    category = first.selectbox("Risk category", CATEGORIES, None, key=f"{key}-category", accept_new_options=True)
    line = second.selectbox(
        "Business line (optional)",
        list(dict.fromkeys([*own, *BUSINESS_LINES])),
        None,
        key=f"{key}-line",
        accept_new_options=True,
    )
    with third:
        sigma = sigma_field(f"{key}-sigma", None)
    if st.button("Add this risk", key=f"{key}-add"):
        with forms.saving("The risk is added."):
            cells.add_judgement_cell(user, study.id, category or "", line or "", sigma)
            forms.clear("cell")


listed = cells.list_cells(user, study.id)
if listed:
    widgets.table(loss_tables.models_table(listed, study.period, study.currency))
    problems = [
        f"{cell.problem} Let it rest on judgement, leave it out, or upload the file again and merge it."
        for cell in listed
        if cell.problem
    ]
    fitted = [
        (cell.fit, cell.severity_law) for cell in listed if cell.fit and cell.model and cell.basis is Basis.HISTORY
    ]
    widgets.warnings(problems + [warning for fit, law in fitted for warning in fit.warnings(law, study.currency)])
    at_stake = sum(float(cell.fit.amounts.sum()) for cell in listed if cell.problem and cell.fit)
    if (
        problems
        and visit.can_edit
        and st.button(f"Leave them out, with their losses of {money(at_stake, study.currency)}")
    ):
        with forms.saving("They are left out."):
            cells.leave_out_thin_cells(user, study.id)
    widgets.heading("Look at one risk")
    by_id = {cell.id: cell for cell in listed}
    chosen = by_id[st.selectbox("Risk", list(by_id), format_func=lambda i: by_id[i].name, key="fit-cell")]
    with st.spinner("Testing the fits…"):
        tested = cells.tested_fit(user, study.id, chosen.id)
    if tested:
        evidence(chosen, tested)
    else:
        st.info(markdown(f"{chosen.name} has no losses in the history."))
    if visit.can_edit:
        choose(chosen)
else:
    st.info("There is nothing to fit yet. Upload a loss history, or add risks that rest on judgement alone.")
    visit.link(Step.HISTORY, "Go to Loss history")
if visit.can_edit:
    with st.expander("Add a risk that has no history", expanded=not listed):
        add_cell(listed)
if listed and visit.can_edit and Step.FIT not in study.done:
    if st.button("Use these fits and continue", type="primary"):
        with forms.showing_errors():
            cells.confirm_fits(user, study.id)
            visits.go(study.id, Step.PANEL)
elif listed:
    visit.link(Step.PANEL, "Next: the panel")
