"""The spliced laws by sequential Monte Carlo, and their average."""

import streamlit as st

from elicitation.capital.analysis.posterior_capital import SplicedCapital
from elicitation.distributions import SeverityLaw
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.options import FitOptions
from elicitation.fitting.samplers.averaging import FEWEST_IN_A_YEAR, SplicedFits
from elicitation.fitting.samplers.prior import tail_index_from
from elicitation.language import tr, tr_plural, word
from elicitation.reports.escaping import markdown
from elicitation.reports.fitting import posterior_charts, posterior_tables
from elicitation.sections import validate
from elicitation.study.data import analyses
from elicitation.study.data.analyses import Analysis, AnalysisKind
from elicitation.study.data.cells import StudyCell
from elicitation.ui import widgets
from elicitation.ui.fitting import analysis
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms
from elicitation.units import number


def spliced(visit: Visit, cell: StudyCell) -> None:
    assert cell.fit
    st.markdown(
        tr(
            "Few large losses leave the tail uncertain, and one curve hides that. This joins a Pareto tail to "
            "three kinds of body, sets a plain lognormal beside them, and averages over all that the losses allow."
        )
    )
    found = analyses.get_analysis(visit.user, visit.study.id, cell.id, AnalysisKind.SPLICED)
    if analysis.can_start(visit, found):
        _start(visit, cell, found)
    if not analysis.standing(visit, found) or (result := found.findings.spliced) is None:
        return
    fits, currency = result.fits, visit.study.currency
    if result.average:
        widgets.lead(posterior_tables.average_capital_sentence(result.average, currency))
    (st.error if fits.flaw else st.success)(markdown(fits.verdict))
    if fits.disagreement:
        st.warning(markdown(fits.disagreement))
    widgets.table(posterior_tables.spliced_table(result, currency))
    laws = fits.sound_laws
    if fits.posteriors:
        _views(result, laws, currency)
    if fits.flaw and laws and visit.can_edit:
        st.info(tr("The average cannot be used. A sound law can, on its own: see first how well it fits."))
    analysis.choose_sampled(visit, cell, found, laws, "spliced")


def _start(visit: Visit, cell: StudyCell, found: Analysis) -> None:
    assert cell.fit
    with st.expander(tr("Priors: an expert's view of the tail")):
        left, right = st.columns(2)
        doubling = left.number_input(
            tr("Of 100 very large losses, how many are over twice as large again?"), 1, 87, None
        )
        worth = right.number_input(tr("That view is worth this many large losses"), 1, 1_000, 10)
        index = tail_index_from(doubling / 100) if doubling else None
        st.caption(
            tr("That is a tail index of {index}.", index=number(index, 3))
            if index
            else tr("Leave it empty, and the priors are vague. 50 is a tail with no mean; 25 is a tail index of 2.")
        )
        unit = forms.number_field(
            tr("Prior unit"), "prior-unit", None, visit.study.currency, hint=tr("By default the median loss")
        )
    stored = found.findings.spliced
    new = stored.fits.new_in(cell.fit.sample) if stored and found.outdated else None
    with st.container(horizontal=True):
        add = bool(new) and st.button(
            tr_plural(
                "Add the {count:,} new loss to the stored fit",
                "Add the {count:,} new losses to the stored fit",
                count=len(new or ()),
            ),
            type="primary",
        )
        afresh = st.button(tr("Fit the spliced laws"), type="secondary" if found.found_by else "primary")
    if add or afresh:
        with forms.saving():
            view = {"tail_index": index, "tail_worth": worth, "prior_unit": unit.optional}
            options = validate(FitOptions, {"method": FitMethod.SMC, "sensitivity": True, "by_year": True, **view})
            analysis.start(
                visit, cell, AnalysisKind.SPLICED, found.options if add and found.options else options.widened(), add
            )


def _views(result: SplicedCapital, laws: list[SeverityLaw], currency: str) -> None:
    fits, tables = result.fits, posterior_tables
    titles = [tr("The fit"), tr("Posteriors"), tr("Sensitivity to the priors"), tr("Year by year")]
    fit, posteriors, priors, years = st.tabs(titles, key="spliced-view", on_change="rerun")
    if fit.open:
        with fit:
            analysis.diagnostics(fits.sample, laws, currency, "spliced")
            if fits.largest.closest:
                widgets.table(tables.largest_losses_table(fits, currency))
            if not fits.flaw:
                widgets.table(tables.quantiles_table(fits, currency))
    if posteriors.open:
        with posteriors:
            _posteriors(fits)
    if priors.open and fits.sensitivity:
        with priors:
            widgets.prose(tables.sensitivity_sentence(fits.sensitivity))
            widgets.table(tables.spliced_priors_table(fits, currency))
    if years.open and not fits.years:
        years.info(
            tr("A year needs {fewest} dated losses for a fit of its own, and none has them.", fewest=FEWEST_IN_A_YEAR)
        )
    elif years.open:
        with years:
            widgets.chart(posterior_charts.drift_chart(fits.years), "drift")
            widgets.table(tables.years_table(fits, currency))


def _posteriors(fits: SplicedFits) -> None:
    titles = {name: word(fits.posteriors[name].fit.law.title) for name in fits.by_probability}
    one = fits.posteriors[st.selectbox(tr("Posterior of"), list(titles), format_func=titles.__getitem__)]
    for place, name in zip(st.columns(len(one.fit.law.parameters)), one.fit.law.parameters, strict=True):
        with place:
            widgets.chart(posterior_charts.runs_chart(one, name), name)
    widgets.table(posterior_tables.spliced_parameters_table(fits))
    widgets.chart(posterior_charts.tempering_chart(fits), "tempering")
    st.caption(
        tr("The sampler's trace. It moves from the prior to the posterior, at a temperature of 1, in small stages.")
    )
