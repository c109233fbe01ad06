"""History, panel and blend side by side, and the evaluator's validation."""

import math

import streamlit as st

from elicitation.capital.model.blend import frequency_update, severity_update
from elicitation.reports.capital import capital_tables, version_tables
from elicitation.reports.escaping import markdown
from elicitation.reports.panel import panel_charts
from elicitation.study.access import people
from elicitation.study.results import blending, versions
from elicitation.study.results.blending import Draft, PanelView
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.panel.weights import signing_evaluator
from elicitation.ui.widgets import forms
from elicitation.units import counted, money, number, percent

visit = visits.page(Step.BLEND)
user, study = visit.user, visit.study


def beliefs(view: PanelView) -> None:
    frequency, severity, observed = frequency_update(view.model), severity_update(view.model), view.model.observed
    if frequency is None or observed is None:
        if view.estimate and not view.model.judgement:
            st.info("These answers have no validated weight yet, so there is nothing to weigh.")
        else:
            st.info(f"This risk rests on {'judgement' if view.model.judgement_only else 'history'} alone.")
        return

    def worth(amount: float, unit: str, history: float) -> str:
        if math.isinf(amount):
            return "At full weight, the panel replaces history."
        return f"The panel counts as much as {number(amount, 3)} {unit}, beside history's {number(history)}."

    left, right = st.columns(2)
    with left:
        widgets.chart(panel_charts.frequency_beliefs(frequency, study.period), "frequency")
        widgets.prose(worth(frequency.worth, f"{study.period}s", observed.periods))
    if severity:
        with right:
            widgets.chart(panel_charts.severity_beliefs(severity, study.currency), "severity")
            widgets.prose(worth(severity.worth, "losses", observed.losses))
    with st.expander("Details"):
        for symbol, update in (
            ("λ, with a gamma prior", frequency),
            ("μ, the log of the median loss, with a normal prior", severity),
        ):
            if update:
                named = {"Prior": update.prior, "Data": update.data, "Posterior": update.posterior}
                st.markdown(f"**{symbol}**: mean ± standard deviation")
                widgets.figures({name: f"{number(one.mean)} ± {number(one.sd, 2)}" for name, one in named.items()})


def weights(view: PanelView) -> None:
    edit = forms.edit(f"weights-{view.cell.id}", view.cell.revision)
    start = view.weights or (view.panel_weight or 0.0,) * 2
    frequency, severity = (
        place.number_input(f"Weight on {what} (%)", 0.0, 100.0, round(100 * weight, 4), 5.0, "%g", key=edit.key(what))
        / 100
        for place, what, weight in zip(st.columns(2), ("frequency", "size"), start, strict=True)
    )
    reason = st.text_input("Reason for these weights", view.reason, key=edit.key("reason"))
    with st.container(horizontal=True):
        chosen = st.button("Set these weights")
        reset = view.weights is not None and st.button("Return to the panel's weight")
    if chosen or reset:
        with edit.saving("The weights are saved."):
            blending.set_weights(
                user, study.id, view.cell.id, edit.revision, (frequency, severity) if chosen else None, reason
            )


def cap(view: PanelView) -> None:
    edit = forms.edit(f"cap-{view.cell.id}", view.cell.revision)
    suggested = view.cell.cap or max(view.largest_losses, default=None)
    amount = forms.number_field(
        "Cap on a single loss", edit.key("cap"), suggested, study.currency, hint="Leave it empty for no cap"
    )
    reason = st.text_input("Reason for this cap", view.cell.cap_reason, key=edit.key("reason"))
    if st.button("Save the cap"):
        with edit.saving("The cap is saved."):
            blending.set_cap(user, study.id, view.cell.id, edit.revision, amount.optional, reason)


def one_cell(draft: Draft) -> None:
    by_id = {view.cell.id: view for view in draft.panel}
    view = by_id[st.selectbox("Risk", list(by_id), format_func=lambda i: by_id[i].cell.name, key="blend-cell")]
    facts = [f"{counted(view.answers, 'expert')} answered."]
    facts += (
        [f"Their validated weights average {percent(view.panel_weight, 0)}."] if view.panel_weight is not None else []
    )
    stated = "; ".join(money(loss, study.currency) for loss in view.largest_losses)
    facts += [f"Largest credible losses stated: {stated}."] if stated else []
    facts += [f"Single losses are capped at {money(view.cell.cap, study.currency)}."] if view.cell.cap else []
    st.caption(markdown(" ".join(facts)))
    if visit.can_edit:
        with st.expander("Adopt a cap"):
            cap(view)
        if not view.model.judgement_only:
            with st.expander("Set the weights yourself"):
                weights(view)
    beliefs(view)


def validation(draft: Draft) -> None:
    if study.frozen:
        if visit.facilitates:
            with st.expander("Reopen the study"):
                st.markdown("The validated version is kept, and the next validation makes a new one.")
                reason = st.text_input("Reason for reopening")
                if st.button("Reopen"):
                    with forms.saving("The study is reopened."):
                        versions.reopen(user, study.id, reason)
    elif draft.obstacles:
        for obstacle in draft.obstacles:
            st.info(markdown(obstacle))
    else:
        # What this browser drew last is what the evaluator has seen.
        seen, st.session_state["digest-seen"] = st.session_state.get("digest-seen"), draft.digest
        evaluator = signing_evaluator(visit, people.list_people(user, study.id), "result-evaluator")
        comment = st.text_input("Comment (optional)")
        if st.button("Validate and freeze this result", type="primary", disabled=evaluator is None) and evaluator:
            with forms.saving("The result is validated."):
                versions.validate_result(user, study.id, evaluator, seen or "", comment)
    if signed := versions.list_versions(user, study.id):
        widgets.table(version_tables.versions_table(signed, study.currency))


draft = blending.get_draft(user, study.id)
if not draft.panel:
    visit.empty("There is nothing to blend yet.", Step.HISTORY)
with forms.showing_errors():
    if result := versions.get_result(user, study.id):
        widgets.lead(capital_tables.headline(result.capital))
        widgets.warnings(result.capital.warnings)
    widgets.chart(panel_charts.blend_chart(draft.model), "blend")
    st.caption(
        "Frequency and size are blended apart, so their product can lie outside both history's and the experts'."
    )
    for table in capital_tables.blend_tables(draft.model):
        st.markdown(f"**{table.title}**")
        widgets.table(table)
widgets.heading("Prior and posterior")
with forms.showing_errors():
    one_cell(draft)
widgets.heading("Validation")
validation(draft)
visit.link(Step.CAPITAL, "Next: capital")
