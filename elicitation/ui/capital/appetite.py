"""The Analysis page's view of the risk appetite."""

import streamlit as st

from elicitation.capital.analysis.allocation import RULES
from elicitation.capital.analysis.cascade import AppetiteUse, cascade
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.model.appetite import Appetite
from elicitation.errors import InputError
from elicitation.reports.capital import capital_charts, capital_tables
from elicitation.sections import validate
from elicitation.study.results import management
from elicitation.ui import widgets
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms


def appetite_view(visit: Visit, result: CapitalResult) -> None:
    model, use = result.model, None
    if model.appetite is None:
        st.info(
            "No risk appetite is set. It is the most capital that the board will have at risk; "
            "the facilitator enters it."
        )
    else:
        with forms.showing_errors():
            use = cascade(result.final, model.appetite)
            widgets.lead(capital_tables.appetite_sentence(use, model))
            widgets.warnings(use.warnings)
            widgets.chart(capital_charts.appetite_chart(use, model), "appetite")
            widgets.table(capital_tables.appetite_table(use, model))
    if visit.facilitates:
        with st.expander("Set the appetite, tolerances and limits", expanded=model.appetite is None):
            _form(visit, use)


def _form(visit: Visit, use: AppetiteUse | None) -> None:
    study = visit.study
    entered = management.get_management(visit.user, study.id)
    stored, edit = entered.appetite, forms.edit("appetite", entered.appetite_revision)
    amount = forms.number_field("Risk appetite", edit.key("amount"), stored.amount if stored else None, study.currency)
    rules = list(RULES)
    rule = st.selectbox(
        "Cascade it", rules, rules.index(stored.allocation) if stored else 0, RULES.__getitem__, key=edit.key("rule")
    )
    overrides = {}
    for name, label, uses in (
        ("tolerances", "Business lines with a tolerance of their own", use.business_lines if use else []),
        ("limits", "Cells with a limit of their own", use.cells if use else []),
    ):
        own: dict[str, float] = getattr(stored, name, {})
        names = list(dict.fromkeys([*(one.name for one in uses), *own]))
        chosen = st.multiselect(label, names, list(own), key=edit.key(name)) if names else []
        overrides[name] = {
            one: forms.number_field(one, edit.key(f"{name}-{one}"), own.get(one), study.currency) for one in chosen
        }
    if st.button("Save the appetite", type="primary", key=edit.key("save")):
        with edit.saving("The appetite is saved."):
            values = {name: {one: field.value for one, field in fields.items()} for name, fields in overrides.items()}
            if min([amount.value, *values["tolerances"].values(), *values["limits"].values()]) <= 0:
                raise InputError("An appetite, a tolerance or a limit is an amount above 0.")
            appetite = validate(Appetite, {"amount": amount.value, "allocation": rule, **values})
            management.save_appetite(visit.user, study.id, edit.revision, appetite)
