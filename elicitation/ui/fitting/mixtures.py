"""Mixtures by Gibbs sampling, with any external losses pooled in."""

import streamlit as st

from elicitation.capital.analysis.posterior_capital import MixtureCapital, source_samples
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.mixture_families import FAMILIES
from elicitation.fitting.options import FitOptions
from elicitation.fitting.sample import Sample
from elicitation.fitting.samplers.pooling import OWN, MixtureFit
from elicitation.language import Message, tr, word
from elicitation.reports.escaping import markdown
from elicitation.reports.fitting import posterior_charts, posterior_tables
from elicitation.study.data import analyses, sources
from elicitation.study.data.analyses import AnalysisKind
from elicitation.study.data.cells import StudyCell
from elicitation.ui import widgets
from elicitation.ui.fitting import analysis
from elicitation.ui.losses.sources import external_sources
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms
from elicitation.units import number


def mixtures(visit: Visit, cell: StudyCell) -> None:
    assert cell.fit
    st.markdown(
        tr(
            "A mixture sorts losses into groups by size. Other firms' losses can then shape the large groups, "
            "while the firm's own decide how often each group occurs."
        )
    )
    stored = sources.list_sources(visit.user, visit.study.id)
    external_sources(visit, cell, stored)
    found = analyses.get_analysis(visit.user, visit.study.id, cell.id, AnalysisKind.MIXTURE)
    if analysis.can_start(visit, found):
        first, second, third = st.columns(3, vertical_alignment="bottom")
        law = first.selectbox(
            tr("Kind of mixture"), list(FAMILIES), format_func=lambda name: word(FAMILIES[name].law.title)
        )
        sweeps = second.selectbox(
            tr("Sweeps in each chain"),
            (0, 10_000, 40_000, 200_000),
            format_func=lambda count: word(number(count)) if count else tr("Until the chains agree"),
        )
        if third.button(tr("Fit the mixture"), type="secondary" if found.found_by else "primary"):
            with forms.saving():
                options = FitOptions(severity=(law,), method=FitMethod.GIBBS, sweeps=sweeps or None, sensitivity=True)
                analysis.start(visit, cell, AnalysisKind.MIXTURE, options)
    if not analysis.standing(visit, found) or (result := found.findings.mixture) is None:
        return
    pooled, currency = result.pooled, visit.study.currency
    if result.capital:
        widgets.lead(posterior_tables.mixture_capital_sentence(result.capital, currency, bool(result.alone)))
    (st.error if pooled.fit.flaw else st.success)(markdown(pooled.verdict))
    widgets.warnings(result.notes)
    if result.alone:
        widgets.table(posterior_tables.with_and_without_table(result, currency))
    _views(result, source_samples(cell.fit, [one.source for one in stored]), currency)
    analysis.choose_sampled(visit, cell, found, [] if pooled.fit.flaw else [pooled.fit.law], "mixture")


def _views(result: MixtureCapital, samples: dict[str, Sample], currency: str) -> None:
    pooled, tables = result.pooled, posterior_tables
    titles = [tr("Components"), tr("The fit"), tr("Traces and posteriors"), tr("Sensitivity to the priors")]
    components, fit, traces, priors = st.tabs(titles, key="mixture-view", on_change="rerun")
    if components.open:
        with components:
            widgets.chart(posterior_charts.sources_chart(pooled, currency), "sources")
            widgets.table(tables.components_table(pooled, currency))
            name = word(Message("groups-file-name", "groups"))
            widgets.download(
                tr("Each loss's group"), f"{name}.csv", lambda: tables.groups_table(pooled, samples, currency).to_csv()
            )
    if fit.open:
        with fit:
            analysis.diagnostics(samples[OWN], [pooled.fit.law], currency, "mixture")
    if traces.open:
        with traces:
            _traces(pooled)
    if priors.open and pooled.sensitivity:
        with priors:
            widgets.prose(tables.sensitivity_sentence(pooled.sensitivity))
            widgets.table(tables.mixture_priors_table(pooled, currency))


def _traces(pooled: MixtureFit) -> None:
    names = [one.name for one in pooled.parameters]
    name = st.selectbox(tr("Parameter"), names, names.index(pooled.least_agreed.name))
    left, right = st.columns([2, 1])
    with left:
        widgets.chart(posterior_charts.trace_chart(pooled, name), "trace")
    with right:
        widgets.chart(posterior_charts.chains_chart(pooled, name), "posterior")
    widgets.table(posterior_tables.mixture_parameters_table(pooled))
