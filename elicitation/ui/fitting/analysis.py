"""What the long analyses share on a page: starting, progress, cancelling, and findings that are out of date."""

from collections.abc import Sequence

import streamlit as st

from elicitation.distributions import SeverityLaw
from elicitation.fitting.options import FitOptions
from elicitation.fitting.sample import Sample
from elicitation.language import Phrase, sentences, tr, word
from elicitation.reports.escaping import markdown
from elicitation.reports.fitting import fit_charts
from elicitation.study import jobs
from elicitation.study.data import analyses
from elicitation.study.data.analyses import Analysis, AnalysisKind
from elicitation.study.data.cells import StudyCell
from elicitation.study.jobs import State
from elicitation.ui import widgets
from elicitation.ui.server.site import site
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms, readers

_PLOTS = {
    "survival": (
        Phrase("Tail, log-log"),
        fit_charts.survival_plot,
        Phrase("Capital is set right of the last point, where the laws part ways."),
    ),
    "quantiles": (
        Phrase("Q–Q"),
        fit_charts.quantile_plot,
        Phrase("A law that fits keeps its points near the diagonal."),
    ),
    "mean-excess": (
        Phrase("Mean excess"),
        fit_charts.mean_excess_plot,
        Phrase(
            "The average by which losses exceed each size. "
            "It rises under a heavy tail; a law with no mean has no curve."
        ),
    ),
}


def can_start(visit: Visit, analysis: Analysis) -> bool:
    return visit.can_edit and not (analysis.job and analysis.job.state is State.RUNNING)


def start(visit: Visit, cell: StudyCell, kind: AnalysisKind, options: FitOptions, add_to_stored: bool = False) -> None:
    analyses.start_analysis(visit.user, visit.study.id, cell.id, kind, options, site.executor, add_to_stored)


@st.fragment(run_every=1)
def _progress(visit: Visit, job_id: int) -> None:
    job = analyses.get_job(visit.user, visit.study.id, job_id)
    if job.state is not State.RUNNING:
        st.rerun()
    st.progress(job.progress, markdown(tr("{stage}… It goes on if you leave or refresh this page.", stage=job.message)))
    if visit.facilitates and st.button(tr("Cancel"), key=f"cancel-{job_id}"):
        with forms.saving():
            jobs.cancel_job(visit.user, visit.study.id, job_id)


def standing(visit: Visit, analysis: Analysis) -> bool:
    """Say where the latest job stands. True if there are findings that still hold."""
    job = analysis.job
    with st.container():
        if job and job.state is State.RUNNING:
            _progress(visit, job.id)
        elif job and job.state is State.FAILED:
            st.error(markdown(job.message))
        elif job and job.state is State.CANCELLED:
            earlier = tr("The one before it is shown.") if analysis.found_by else None
            st.info(word(sentences(tr("The last run was cancelled."), earlier)))
        elif job is None and not visit.can_edit:
            frozen = tr("To run it, reopen the study under Blend and validation.") if visit.facilitates else None
            st.info(word(sentences(tr("This analysis has not been run."), frozen)))
        if analysis.outdated:
            st.warning(
                tr("The losses have changed since this was last run, so its findings are not shown. Run it again.")
            )
        elif analysis.capital_moved:
            st.warning(
                tr("The count, the cap or the level has changed since this was run. Run it again for its capital.")
            )
    return analysis.found_by is not None and not analysis.outdated


def diagnostics(sample: Sample, laws: Sequence[SeverityLaw], currency: str, key: str) -> None:
    """Draw laws against the losses, in the kind of plot that the reader picks."""
    chosen = st.radio(
        tr("Plot"),
        list(_PLOTS),
        format_func=lambda code: word(_PLOTS[code][0]),
        key=f"{key}-plot",
        horizontal=True,
        label_visibility="collapsed",
    )
    _, plot, meaning = _PLOTS[chosen]
    widgets.chart(plot(sample, laws, currency), f"{key}-chart")
    st.caption(word(meaning))


def choose_sampled(visit: Visit, cell: StudyCell, analysis: Analysis, laws: Sequence[SeverityLaw], key: str) -> None:
    if not (visit.can_edit and laws and analysis.found_by):
        return
    edit = forms.edit(f"{key}-{cell.id}", cell.revision)
    with st.container(border=True):
        titles = {law.name: word(law.title) for law in laws}
        name = st.selectbox(tr("Law to use"), list(titles), format_func=titles.__getitem__, key=edit.key("law"))
        reason = st.text_input(tr("Why this fit"), key=edit.key("reason"))
        readers.say(readers.EVALUATORS)
        if st.button(tr("Use this fit"), type="primary", key=edit.key("use")):
            with edit.saving(Phrase("The choice is saved.")):
                analyses.choose_sampled(
                    visit.user, visit.study.id, cell.id, edit.revision, analysis.found_by, name, reason
                )
