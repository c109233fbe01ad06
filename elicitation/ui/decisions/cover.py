"""Insurance: capital before and after it, and the facilitator's forms for a cover and for the common terms."""

import streamlit as st

from elicitation.capital.analysis.decisions import Appraisal
from elicitation.capital.model.cells import Model
from elicitation.capital.model.decisions import Cover
from elicitation.capital.model.dependence import USUAL_CORRELATION
from elicitation.language import Phrase, about, tr, word
from elicitation.reports.capital import decision_views as views
from elicitation.reports.scale import in_round_figures
from elicitation.study.results import decisions
from elicitation.study.results.decision_forms import entered_cover
from elicitation.ui import widgets
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms

_LAST_SAVED = "last-saved-cover"


def cover_view(visit: Visit, appraisal: Appraisal, edits: bool) -> None:
    model = appraisal.model
    with st.container(), forms.showing_errors():
        if appraisal.places:
            widgets.lead(views.cover_sentence(appraisal))
            widgets.warnings(filter(None, [views.held_sentence(appraisal), *appraisal.cover_doubts]))
            widgets.chart(views.cover_chart(appraisal), "cover")
            for name, one in zip(views.cover_names(appraisal.covers, model), appraisal.covers, strict=True):
                widgets.prose(about(name, views.premium_verdict(one.worth, model.currency)))
            widgets.table(in_round_figures(views.covers_table(appraisal), model.currency))
        else:
            st.info(tr("No risk is insured yet. The facilitator enters the terms of each cover."))
        if appraisal.places and model.cells[1:] and st.toggle(tr("Show it under each dependence")):
            with st.spinner(tr("Computing the totals…")):
                totals = appraisal.by_dependence(USUAL_CORRELATION)
            widgets.table(in_round_figures(views.by_dependence_table(totals, model.currency), model.currency))
    if edits:
        with st.expander(tr("Add or change a cover"), expanded=not appraisal.places):
            _form(visit, model)


def _form(visit: Visit, model: Model) -> None:
    user, study = visit.user, visit.study
    stored, revision = decisions.get_decisions(user, study.id)
    names = {str(name): word(shown) for name, shown in views.risk_names(model).items()}
    names |= {name: name for name in stored.covers if name not in names}
    shown = {name: tr("{risk} (insured)", risk=x) if name in stored.covers else x for name, x in names.items()}
    edit = forms.edit("cover", revision)
    last = st.session_state.get(_LAST_SAVED)
    start = list(names).index(last) if last in names else 0
    risk = st.selectbox(tr("Risk"), list(names), start, shown.__getitem__, key=edit.key("risk"))
    old, key = stored.covers.get(risk, Cover()), edit.key(list(names).index(risk))

    def field(label: str, name: str, hint: str) -> forms.Typed:
        return forms.number_field(label, f"{key}-{name}", getattr(old, name) or None, study.currency, hint=hint)

    first, second, third = st.columns(3)
    with first:
        deductible = field(tr("Deductible"), "deductible", tr("The firm bears this much of each loss"))
    with second:
        limit = field(tr("Limit on each loss"), "limit", tr("Above the deductible. Empty for no limit"))
    with third:
        annual = field(tr("Limit on a year"), "annual_limit", tr("Empty for no limit"))
    first, second, _ = st.columns(3)
    with first:
        premium = field(tr("Premium a year"), "premium", "")
    with second:
        pays = forms.percent_field(tr("Share that is paid, in %"), f"{key}-pays", 100 * old.pays)
        st.caption(tr("Less than 100 allows for disputes and default."))
    with st.container(horizontal=True):
        save = st.button(tr("Save the cover"), type="primary", key=f"{key}-save")
        remove = risk in stored.covers and forms.removal(tr("Its terms will be lost."), f"{key}-remove")
    if save:
        with edit.saving(Phrase("The cover is saved.")):
            cover = entered_cover(deductible.optional, limit.optional, annual.optional, pays.value, premium.optional)
            decisions.set_cover(user, study.id, edit.revision, risk, cover)
            st.session_state[_LAST_SAVED] = risk
    if remove:
        with edit.saving(Phrase("The cover is removed.")):
            decisions.set_cover(user, study.id, edit.revision, risk, None)


def terms_form(visit: Visit) -> None:
    stored, revision = decisions.get_decisions(visit.user, visit.study.id)
    edit, (left, right) = forms.edit("terms", revision), st.columns(2)
    with left:
        rate = forms.percent_field(tr("Cost of capital, in % a year"), edit.key("rate"), 100 * stored.cost_of_capital)
    with right:
        relief = forms.percent_field(
            tr("Most relief from cover, in % of capital"),
            edit.key("relief"),
            None if stored.most_relief is None else 100 * stored.most_relief,
            hint=tr("Basel II allowed 20. Empty for no bound"),
        )
    if st.button(tr("Save these"), key=edit.key("save")):
        with edit.saving(Phrase("The terms are saved.")):
            most = None if relief.optional is None else relief.value / 100
            decisions.set_terms(visit.user, visit.study.id, edit.revision, rate.value / 100, most)
