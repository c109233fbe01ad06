"""The Analysis page's view of the risk appetite."""

import streamlit as st

from elicitation.capital.analysis.allocation import RULES
from elicitation.capital.analysis.cascade import AppetiteUse, cascade
from elicitation.capital.analysis.result import CapitalResult
from elicitation.language import Phrase, tr, word
from elicitation.reports.capital import capital_charts, capital_sentences, capital_tables
from elicitation.study.results import management
from elicitation.ui import widgets
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms


def appetite_view(visit: Visit, result: CapitalResult) -> None:
    model, use = result.model, None
    if model.appetite is None:
        st.info(
            tr(
                "No risk appetite is set. It is the most capital that the board will have at risk; "
                "the facilitator enters it."
            )
        )
    else:
        with forms.showing_errors():
            use = cascade(result.final, model.appetite)
            widgets.lead(capital_sentences.appetite_sentence(use, model))
            widgets.warnings(use.warnings)
            widgets.chart(capital_charts.appetite_chart(use, model), "appetite")
            widgets.table(capital_tables.appetite_table(use, model))
    if visit.facilitates:
        with st.expander(tr("Set the appetite, tolerances and limits"), expanded=model.appetite is None):
            _form(visit, use)


def _form(visit: Visit, use: AppetiteUse | None) -> None:
    study = visit.study
    entered = management.get_management(visit.user, study.id)
    stored, edit = entered.appetite, forms.edit("appetite", entered.appetite_revision)
    amount = forms.number_field(
        tr("Risk appetite"), edit.key("amount"), stored.amount if stored else None, study.currency
    )
    rules = list(RULES)
    rule = st.selectbox(
        tr("Cascade it"),
        rules,
        rules.index(stored.allocation) if stored else 0,
        lambda rule: word(RULES[rule]),
        key=edit.key("rule"),
    )
    overrides = {}
    for name, label, uses in (
        ("tolerances", tr("Business lines with a tolerance of their own"), use.business_lines if use else []),
        ("limits", tr("Risks with a limit of their own"), use.cells if use else []),
    ):
        own: dict[str, float] = getattr(stored, name, {})
        # An override is stored under the English name, whatever the language that it is shown in.
        names = {str(one.name): one.name for one in uses}
        names |= {key: key for key in own if key not in names}
        shown = {key: word(one) for key, one in names.items()}
        chosen = st.multiselect(label, list(names), list(own), shown.__getitem__, key=edit.key(name)) if names else []
        overrides[name] = {
            one: forms.number_field(names[one], edit.key(f"{name}-{one}"), own.get(one), study.currency)
            for one in chosen
        }
    if st.button(tr("Save the appetite"), type="primary", key=edit.key("save")):
        with edit.saving(Phrase("The appetite is saved.")):
            values = {name: {one: field.value for one, field in fields.items()} for name, fields in overrides.items()}
            appetite = management.entered_appetite(amount.value, rule, values["tolerances"], values["limits"])
            management.save_appetite(visit.user, study.id, edit.revision, appetite)
