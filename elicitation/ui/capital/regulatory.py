"""The Analysis page's view of regulatory capital, and the financials that it needs."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import streamlit as st

from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.regulatory import INDICATOR_ITEMS, Financials, regulatory_capital
from elicitation.language import Phrase, tr, word
from elicitation.reports.capital import capital_charts, capital_sentences, capital_tables
from elicitation.sections import validate
from elicitation.study.results import management
from elicitation.taxonomy import BETAS, BUSINESS_LINES, label_of
from elicitation.ui import widgets
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms
from elicitation.ui.widgets.forms import Edit, Typed, three_years
from elicitation.units import round_money

_PARTS = {"bi": Phrase("Business indicator"), "bic": Phrase("Its component (BIC)"), "lc": Phrase("Loss component")}
_SETTINGS = {
    "alpha": Phrase("Basic indicator's rate"),
    "interest_cap": Phrase("Cap on interest, as a share of assets"),
    "loss_threshold": Phrase("Losses count from (EUR)"),
    "loss_multiplier": Phrase("Loss component's multiple"),
}


def regulatory_view(visit: Visit, result: CapitalResult) -> None:
    model = result.model
    if model.financials is None:
        st.info(tr("The supervisors' formulas need three years of financials. The facilitator enters them."))
    else:
        approaches = regulatory_capital(model.financials, model.currency)
        widgets.lead(capital_sentences.regulatory_sentence(result))
        widgets.chart(capital_charts.regulatory_chart(approaches, result), "regulatory")
        widgets.table(capital_tables.regulatory_table(approaches, result))
        if parts := approaches["basel_iii"].parts:
            widgets.figures({title: round_money(parts[name] or 0, model.currency) for name, title in _PARTS.items()})
    if visit.facilitates:
        with st.expander(tr("Enter the financials"), expanded=model.financials is None):
            _form(visit, {cell.key.business_line for cell in model.cells} - {""})


def _values(fields: Sequence[Typed]) -> list[float] | None:
    return [field.value for field in fields] if any(field.text.strip() for field in fields) else None


def _form(visit: Visit, own_lines: set[str]) -> None:
    study = visit.study
    entered = management.get_management(visit.user, study.id)
    stored, edit = entered.financials or Financials(), forms.edit("financials", entered.financials_revision)
    st.caption(tr("Fill in what you have, oldest year first. Each approach says what it still needs."))
    income, indicator, settings = st.tabs([tr("Gross income"), tr("Basel III items"), tr("Supervisor's settings")])
    with income:
        rows = {"gross_income": three_years(tr("Gross income"), edit.key("gross"), stored.gross_income, study.currency)}
        names = list(dict.fromkeys([*BUSINESS_LINES, *sorted(own_lines), *stored.gross_income_by_line]))
        lines = st.multiselect(
            tr("Business lines, for the standardised approach"),
            names,
            list(stored.gross_income_by_line),
            lambda line: word(label_of(line)),
            key=edit.key("lines"),
        )
        by_line = {
            line: three_years(label_of(line), edit.key(line), stored.gross_income_by_line.get(line), study.currency)
            for line in lines
        }
    with indicator:
        rate = forms.number_field(
            tr("{currency} for one euro", currency=study.currency),
            edit.key("euro"),
            stored.per_euro(study.currency),
            hint=tr("Basel's thresholds are in euros"),
        )
        rows |= {
            name: three_years(title, edit.key(name), getattr(stored, name), study.currency)
            for name, title in INDICATOR_ITEMS.items()
        }
    with settings:
        read_settings = _settings(stored, lines, edit)
    if st.button(tr("Save the financials"), type="primary", key=edit.key("save")):
        with edit.saving(Phrase("The financials are saved.")):
            values: dict[str, Any] = {name: _values(fields) for name, fields in rows.items()}
            values["gross_income_by_line"] = {
                line: [field.value for field in fields] for line, fields in by_line.items()
            }
            financials = validate(Financials, values | read_settings() | {"euro_rate": rate.optional})
            management.save_financials(visit.user, study.id, edit.revision, financials)


def _settings(stored: Financials, lines: Sequence[str], edit: Edit) -> Callable[[], dict[str, Any]]:
    def row(name: str, fields: Iterable[tuple[object, str, float | None]]) -> list[Typed]:
        """Each field is what tells it apart, its label and its value."""
        typed, places, hint = [], st.columns(4), tr("A fraction: 0.15 for 15%")
        for i, (key, label, value) in enumerate(fields):
            with places[i % 4]:
                typed.append(forms.number_field(label, edit.key(f"{name}-{key}"), value, hint=hint))
        return typed

    use_losses = st.checkbox(
        tr("Past losses enter Basel III's multiplier"), stored.use_losses, key=edit.key("use-losses")
    )
    single = row("setting", ((name, title, getattr(stored, name)) for name, title in _SETTINGS.items()))
    buckets = row(
        "bucket", ((i, tr("Bucket {number} ends at (EUR)", number=i), x) for i, x in enumerate(stored.buckets, 1))
    )
    coefficients = row(
        "coefficient", ((i, tr("Rate in bucket {number}", number=i), x) for i, x in enumerate(stored.coefficients, 1))
    )
    betas = row(
        "beta",
        ((line, tr("β for {line}", line=label_of(line)), stored.betas.get(line, BETAS.get(line))) for line in lines),
    )
    return lambda: {
        **{name: field.value for name, field in zip(_SETTINGS, single, strict=True)},
        "buckets": [field.value for field in buckets],
        "coefficients": [field.value for field in coefficients],
        "betas": {
            line: field.value for line, field in zip(lines, betas, strict=True) if field.optional != BETAS.get(line)
        },
        "use_losses": use_losses,
    }
