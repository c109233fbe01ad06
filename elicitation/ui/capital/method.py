"""Choosing how capital is computed. A choice is a what-if until it is made the study's."""

from dataclasses import replace

import streamlit as st

from elicitation.capital.model.cells import Convention, Model, Uncertainty
from elicitation.capital.model.correlations import mended
from elicitation.capital.model.dependence import PARAMETERS, USUAL_CORRELATION, Dependence
from elicitation.language import Phrase, tr, word
from elicitation.reports.capital.capital_tables import DEPENDENCE
from elicitation.sections import validate
from elicitation.study.results.blending import CapitalMethod
from elicitation.ui.capital.correlations import matrix_field, tell_changes
from elicitation.ui.widgets import forms

_CONVENTIONS: dict[Convention, str] = {
    "annual": Phrase("The year's loss"),
    "summed-periods": Phrase("Each period, added up (the core paper)"),
}
_UNCERTAINTY: dict[Uncertainty, str] = {
    "none": Phrase("Taken as known"),
    "predictive": Phrase("Uncertain (predictive capital)"),
}
_FIELDS = {
    "correlation": (Phrase("Correlation between risks"), USUAL_CORRELATION, Phrase("From -1 to 1")),
    "df": (Phrase("Degrees of freedom"), 4.0, Phrase("Fewer means that extremes come together more")),
    "theta": (Phrase("Frank's θ"), 2.0, Phrase("Above 0, busy years go together")),
    "rate": (Phrase("Shocks a year"), 0.1, Phrase("Each brings every risk one loss")),
}


def method_of(model: Model) -> CapitalMethod:
    return CapitalMethod(**{name: getattr(model, name) for name in CapitalMethod.model_fields})


def method_fields(model: Model) -> CapitalMethod:
    """Draw the fields of a method, filled from the model's. Raises `InputError` while they do not make one."""
    key = f"method-{hash(method_of(model).model_dump_json())}"
    left, right = st.columns(2)
    conventions, uncertainties, kinds = list(_CONVENTIONS), list(_UNCERTAINTY), list(DEPENDENCE)
    convention = left.radio(
        tr("VaR of"),
        conventions,
        conventions.index(model.convention),
        lambda one: word(_CONVENTIONS[one]),
        key=f"{key}-convention",
    )
    uncertainty = right.radio(
        tr("Fitted parameters are"),
        uncertainties,
        uncertainties.index(model.uncertainty),
        lambda one: word(_UNCERTAINTY[one]),
        key=f"{key}-uncertainty",
    )
    kind = st.selectbox(
        tr("How the risks go together"),
        kinds,
        kinds.index(model.dependence.kind),
        lambda one: word(DEPENDENCE[one]),
        key=f"{key}-kind",
    )
    scenarios = model.scenarios
    if kind == "sum" and sum(bool(cell.key.scenario) for cell in model.cells) > 1:
        about = tr("Added one by one, a scenario that is rarer than the level counts for nothing.")
        together = st.toggle(tr("Take the scenarios together"), scenarios == "together", f"{key}-scenarios", about)
        scenarios = "together" if together else "apart"
    values: dict[str, object] = {"kind": kind}
    for name in PARAMETERS[kind]:
        label, default, hint = _FIELDS[name]
        stored = getattr(model.dependence, name)
        if name == "correlation" and st.toggle(
            tr("Set each pair of risks apart"), isinstance(stored, list), key=f"{key}-whole"
        ):
            values[name] = matrix_field(model, stored, f"{key}-matrix")
        else:
            values[name] = forms.number_field(
                label, f"{key}-{name}", stored if isinstance(stored, float) else default, hint=hint
            ).value
    if isinstance(one := values.get("correlation"), float) and (found := mended(one, len(model.cells))).moved:
        values["correlation"] = found.matrix[0][1]
        tell_changes(replace(found, moved=found.moved[:1]), model)
    return CapitalMethod(
        convention=convention,
        uncertainty=uncertainty,
        dependence=validate(Dependence, values),
        seed=model.seed,
        scenarios=scenarios,
    )
