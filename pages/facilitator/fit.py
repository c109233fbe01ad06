"""Fitting laws to each cell, and choosing what the cell rests on."""

import streamlit as st

from elicitation.distributions import FREQUENCIES, SEVERITIES
from elicitation.fitting.cells import CellFit
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.severity import USUAL
from elicitation.panel.scenario import severe_ratio
from elicitation.reports.escaping import markdown
from elicitation.reports.fitting import fit_charts, fit_tables
from elicitation.study.data import cells, histories, scenarios
from elicitation.study.data.cells import Basis, StudyCell
from elicitation.study.results import blending
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.fitting.law_ranking import law_ranking
from elicitation.ui.fitting.mixtures import mixtures
from elicitation.ui.fitting.outliers import outliers
from elicitation.ui.fitting.spliced import spliced
from elicitation.ui.panel.scenarios import add_scenario, place_fields, scenario_fields
from elicitation.ui.widgets import forms
from elicitation.units import counted, money, number

BASES = {Basis.HISTORY: "Its loss history", Basis.JUDGEMENT: "Judgement alone", Basis.LEFT_OUT: "Leave it out"}
FURTHER = {
    "Compare all laws": law_ranking,
    "Largest losses": outliers,
    "Bayesian tail": spliced,
    "Mixtures and external losses": mixtures,
}

visit = visits.page(
    Step.FIT, "How often losses come, and how large they are. The usual laws are already chosen for you."
)
user, study = visit.user, visit.study


def sigma_field(key: str, stored: float | None) -> float:
    sigma = st.number_input("Spread of single losses (σ)", 0.05, 5.0, stored or 1.5, 0.1, key=key)
    st.caption(f"One loss in twenty then costs over {number(severe_ratio(sigma), 2)} times the typical one.")
    return sigma


def evidence(cell: StudyCell, fit: CellFit) -> None:
    left, right = st.columns(2)
    with left:
        st.markdown("**How often**")
        if len(fit.counts) > 1:
            widgets.chart(fit_charts.counts_fit(fit, study.period), "counts")
        widgets.prose(fit.frequency_verdict)
    with right:
        st.markdown("**How large**")
        laws = [one.law for one in fit.severity.values() if one.usable]
        laws += [cell.law] if cell.law and cell.basis is Basis.HISTORY and cell.law not in laws else []
        if laws:
            widgets.chart(fit_charts.quantile_plot(fit.sample, laws, study.currency), "quantiles")
        widgets.prose(fit.severity_verdict)
    widgets.prose(fit_tables.threshold_sentence(cell, study.currency))
    with st.expander("Details: parameters and tests"):
        widgets.table(fit_tables.laws_table(fit, cell.name, study.currency))
        if cell.law and cell.basis is Basis.HISTORY:
            widgets.prose(f"In use: {cell.law.title}, by {cell.method.label}: {fit_tables.parameters(cell.law)}.")
        stored = histories.get_history(user, study.id)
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
        counts, sizes = list(FREQUENCIES), list(dict.fromkeys([*USUAL, severity]))
        frequency = second.selectbox(
            "Law of the count",
            counts,
            counts.index(frequency),
            lambda law: FREQUENCIES[law].title,
            key=edit.key("count"),
        )
        severity = third.selectbox(
            "Law of the size", sizes, sizes.index(severity), lambda law: SEVERITIES[law].title, key=edit.key("size")
        )
    elif basis is Basis.JUDGEMENT:
        with second:
            sigma = sigma_field(edit.key("sigma"), cell.sigma)
    reason = st.text_input("Reason for this choice (optional)", cell.reason, key=edit.key("reason"))
    before = (cell.basis, cell.frequency_law, cell.severity_law, cell.sigma, cell.reason)
    changed = (basis, frequency, severity, sigma, reason.strip()) != before
    # A choice is saved as it is made, unless that would replace someone else's.
    if changed and (edit.shown == cell.revision or st.button("Save this choice", key=edit.key("save"))):
        same = severity == cell.severity_law
        method, why = cell.method if same else FitMethod.LIKELIHOOD, reason if same or reason != cell.reason else ""
        with edit.saving("The choice is saved."):
            cells.choose_model(user, study.id, cell.id, edit.revision, basis, frequency, severity, sigma, method, why)


def cap(cell: StudyCell) -> None:
    edit = forms.edit(f"cap-{cell.id}", cell.revision)
    with st.container(border=True):
        st.markdown("**This law has no mean, and experts give one.** Say what a single loss can cost at most.")
        amount = forms.number_field("Cap on a single loss", edit.key("cap"), None, study.currency)
        reason = st.text_input("Reason for this cap", key=edit.key("reason"))
        if st.button("Save the cap"):
            with edit.saving("The cap is saved."):
                blending.set_cap(user, study.id, cell.id, edit.revision, amount.value, reason)


def scenario(cell: StudyCell) -> None:
    assert cell.scenario
    widgets.prose(f"As first told: {cell.scenario.sentence(study.currency)}. The panel's answers will replace that.")
    if not visit.can_edit:
        return
    edit = forms.edit(f"scenario-{cell.id}", cell.revision)
    told, used = scenario_fields(edit.key("told"), cell.scenario, study.currency), cell.basis is Basis.SCENARIO
    leave = "Return its loss to the history" if cell.origin else "Leave it out"
    with st.container(horizontal=True):
        switch = st.button(leave if used else "Take it into the study", type="secondary" if used else "primary")
        save = st.button("Save these figures")
        drop = cell.basis is Basis.SUGGESTED and st.button("Turn it down")
    if save:
        with edit.saving("The scenario is saved."):
            scenarios.retell_scenario(user, study.id, cell.id, edit.revision, told())
    if switch or drop:
        with edit.saving("The choice is saved."):
            basis = Basis.LEFT_OUT if used or drop else Basis.SCENARIO
            cells.choose_model(user, study.id, cell.id, edit.revision, basis, reason=cell.reason)


def thresholds(cell: StudyCell) -> None:
    st.markdown("If losses are recorded only from some amount up, say so. The fits then allow for the smaller ones.")
    for place, label, cell_id, revision, value, hint in zip(
        st.columns(2),
        ("Threshold for every risk", "Threshold for this risk alone"),
        (None, cell.id),
        (study.revision, cell.revision),
        (study.threshold or None, cell.own_threshold),
        ("Leave it empty for none", "Leave it empty to follow the study; 0 for none"),
        strict=True,
    ):
        with place:
            edit = forms.edit(f"threshold-{cell_id}", revision)
            amount = forms.number_field(label, edit.key("amount"), value, study.currency, hint=hint)
            if st.button("Save for this risk" if cell_id else "Save for every risk"):
                with edit.saving("The threshold is saved."):
                    cells.set_threshold(user, study.id, cell_id, edit.revision, amount.optional)


def further(cell: StudyCell) -> None:
    """What is open is kept in the address, so that a refresh comes back to a running analysis."""
    last = st.query_params.get("view")
    folder = st.expander(
        "Go further: heavy tails, outliers, Bayesian fits", last in FURTHER, key="further", on_change="rerun"
    )
    if not folder.open:
        st.query_params.clear()
        return
    with folder:
        names = list(FURTHER)
        st.session_state.setdefault("further-view", last if last in FURTHER else names[0])
        view = str(
            st.segmented_control("Analysis", names, key="further-view", required=True, label_visibility="collapsed")
        )
        if (wanted := {"view": view, "risk": str(cell.id)}) != st.query_params.to_dict():
            st.query_params.from_dict(wanted)
        with forms.showing_errors():
            FURTHER[view](visit, cell)


def one_risk(cell: StudyCell) -> None:
    if cell.scenario:
        scenario(cell)
        return
    with st.spinner("Testing the fits…"):
        tested = cells.tested_fit(user, study.id, cell.id)
    if tested:
        evidence(cell, tested)
    else:
        st.info(markdown(f"{cell.name} has no losses in the history."))
    if visit.can_edit:
        choose(cell)
    elif cell.reason:
        widgets.prose(f"Reason for the choice: {cell.reason}")
    with st.container():
        if visit.can_edit and cell.needs_cap:
            cap(cell)
    if tested and visit.can_edit:
        with st.expander("Collection threshold"):
            thresholds(cell)
    if tested and not tested.too_thin:
        further(cell)


def add_cell(own_lines: list[str]) -> None:
    key = forms.blank("cell")
    category, line = place_fields(key, own_lines)
    sigma = sigma_field(f"{key}-sigma", None)
    if st.button("Add this risk", key=f"{key}-add"):
        with forms.saving("The risk is added."):
            cells.add_judgement_cell(user, study.id, category, line, sigma)
            forms.clear("cell")


def notices(listed: list[StudyCell]) -> None:
    problems = [
        f"{cell.problem} Change its law, let it rest on judgement, leave it out, or upload the file again and merge it."
        for cell in listed
        if cell.problem
    ]
    fitted = [(cell.fit, cell.law) for cell in listed if cell.fit and cell.model and cell.basis is Basis.HISTORY]
    if suggested := sum(cell.basis is Basis.SUGGESTED for cell in listed):
        st.info(
            f"Experts have suggested {counted(suggested, 'scenario')}. Choose each under Risk, and decide about it."
        )
    widgets.warnings(problems + [warning for fit, law in fitted for warning in fit.warnings(law, study.currency)])
    at_stake = sum(cell.fit.losses.total for cell in listed if cell.problem and cell.fit)
    if (
        problems
        and visit.can_edit
        and st.button(f"Leave them out, with their losses of {money(at_stake, study.currency)}")
    ):
        with forms.saving("They are left out."):
            cells.leave_out_thin_cells(user, study.id)


listed = cells.list_cells(user, study.id)
if listed:
    widgets.table(fit_tables.models_table(listed, study.period, study.currency))
    with st.container():
        notices(listed)
    widgets.heading("Look at one risk")
    by_id = {cell.id: cell for cell in listed}
    st.session_state.setdefault(
        "fit-cell", next((i for i in by_id if str(i) == st.query_params.get("risk")), listed[0].id)
    )
    with st.container():
        one_risk(by_id[st.selectbox("Risk", list(by_id), format_func=lambda i: by_id[i].name, key="fit-cell")])
else:
    st.info("There is nothing to fit yet. Upload a loss history, or add risks that rest on judgement alone.")
    visit.link(Step.HISTORY, "Go to Loss history")
if visit.can_edit:
    lines = sorted({cell.key.business_line for cell in listed} - {""})
    with st.expander("Add a risk that has no history", expanded=not listed):
        add_cell(lines)
    with st.expander("Add a scenario"):
        add_scenario(visit, "Add this scenario", "The scenario is added.", lines)
if listed and visit.can_edit and Step.FIT not in study.done:
    if st.button("Use these fits and continue", type="primary"):
        with forms.showing_errors():
            cells.confirm_fits(user, study.id)
            visits.go(study.id, Step.PANEL)
elif listed:
    visit.link(Step.PANEL, "Next: the panel")
