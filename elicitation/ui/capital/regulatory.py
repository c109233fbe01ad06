"""The Analysis page's view of regulatory capital, and the financials that it needs."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.regulatory import INDICATOR_ITEMS, Financials, regulatory_capital
from elicitation.reports.capital import capital_charts, capital_tables
from elicitation.sections import validate
from elicitation.study.results import management
from elicitation.taxonomy import BETAS, BUSINESS_LINES
from elicitation.ui import widgets
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms
from elicitation.ui.widgets.forms import Edit, Typed, three_years
from elicitation.units import round_money

_PARTS = {"bi": "Business indicator", "bic": "Its component (BIC)", "lc": "Loss component"}
_SETTINGS = {
    "alpha": "Basic indicator's rate",
    "interest_cap": "Cap on interest, as a share of assets",
    "loss_threshold": "Losses count from (EUR)",
    "loss_multiplier": "Loss component's multiple",
}


def regulatory_view(visit: Visit, result: CapitalResult) -> None:
    model = result.model
    if model.financials is None:
        st.info("The supervisors' formulas need three years of financials. The facilitator enters them.")
    else:
        approaches = regulatory_capital(model.financials, model.currency)
        widgets.lead(
            f"This model gives {round_money(result.final.var, model.currency)}. "
            "The supervisors' formulas stand beside it."
        )
        widgets.chart(capital_charts.regulatory_chart(approaches, result), "regulatory")
        widgets.table(capital_tables.regulatory_table(approaches, result))
        if parts := approaches["basel_iii"].parts:
            widgets.figures({title: round_money(parts[name] or 0, model.currency) for name, title in _PARTS.items()})
    if visit.facilitates:
        with st.expander("Enter the financials", expanded=model.financials is None):
            _form(visit, {cell.key.business_line for cell in model.cells} - {""})


def _values(fields: Sequence[Typed]) -> list[float] | None:
    return [field.value for field in fields] if any(field.text.strip() for field in fields) else None


def _form(visit: Visit, own_lines: set[str]) -> None:
    study = visit.study
    entered = management.get_management(visit.user, study.id)
    stored, edit = entered.financials or Financials(), forms.edit("financials", entered.financials_revision)
    st.caption("Fill in what you have, oldest year first. Each approach says what it still needs.")
    income, indicator, settings = st.tabs(["Gross income", "Basel III items", "Supervisor's settings"])
    with income:
        rows = {"gross_income": three_years("Gross income", edit.key("gross"), stored.gross_income, study.currency)}
        names = list(dict.fromkeys([*BUSINESS_LINES, *sorted(own_lines), *stored.gross_income_by_line]))
        lines = st.multiselect(
            "Business lines, for the standardised approach",
            names,
            list(stored.gross_income_by_line),
            key=edit.key("lines"),
        )
        by_line = {
            line: three_years(line, edit.key(line), stored.gross_income_by_line.get(line), study.currency)
            for line in lines
        }
    with indicator:
        rate = forms.number_field(
            f"{study.currency} for one euro",
            edit.key("euro"),
            stored.per_euro(study.currency),
            hint="Basel's thresholds are in euros",
        )
        rows |= {
            name: three_years(title, edit.key(name), getattr(stored, name), study.currency)
            for name, title in INDICATOR_ITEMS.items()
        }
    with settings:
        read_settings = _settings(stored, lines, edit)
    if st.button("Save the financials", type="primary", key=edit.key("save")):
        with edit.saving("The financials are saved."):
            values: dict[str, Any] = {name: _values(fields) for name, fields in rows.items()}
            values["gross_income_by_line"] = {
                line: [field.value for field in fields] for line, fields in by_line.items()
            }
            financials = validate(Financials, values | read_settings() | {"euro_rate": rate.optional})
            management.save_financials(visit.user, study.id, edit.revision, financials)


def _settings(stored: Financials, lines: Sequence[str], edit: Edit) -> Callable[[], dict[str, Any]]:
    def row(fields: dict[str, float | None]) -> list[Typed]:
        typed, places = [], st.columns(4)
        for i, (label, value) in enumerate(fields.items()):
            with places[i % 4]:
                typed.append(forms.number_field(label, edit.key(label), value, hint="A fraction: 0.15 for 15%"))
        return typed

    use_losses = st.checkbox("Past losses enter Basel III's multiplier", stored.use_losses, key=edit.key("use-losses"))
    single = row({title: getattr(stored, name) for name, title in _SETTINGS.items()})
    buckets = row({f"Bucket {i} ends at (EUR)": bound for i, bound in enumerate(stored.buckets, 1)})
    coefficients = row({f"Rate in bucket {i}": value for i, value in enumerate(stored.coefficients, 1)})
    betas = row({f"β for {line}": stored.betas.get(line, BETAS.get(line)) for line in lines})
    return lambda: {
        **{name: field.value for name, field in zip(_SETTINGS, single, strict=True)},
        "buckets": [field.value for field in buckets],
        "coefficients": [field.value for field in coefficients],
        "betas": {
            line: field.value for line, field in zip(lines, betas, strict=True) if field.optional != BETAS.get(line)
        },
        "use_losses": use_losses,
    }
