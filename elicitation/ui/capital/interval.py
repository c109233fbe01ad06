"""The interval beside a headline. It is worked out in the background, and no redraw waits for it."""

import streamlit as st

from elicitation.capital.analysis.interval import Intervals
from elicitation.capital.analysis.result import CapitalResult
from elicitation.errors import Unavailable
from elicitation.language import tr
from elicitation.reports.capital.version_tables import interval_later
from elicitation.reports.escaping import markdown
from elicitation.study.jobs import Job, State
from elicitation.study.results import intervals
from elicitation.study.results.versions import Version
from elicitation.ui.server.site import site
from elicitation.ui.visits import Visit


def requested(visit: Visit, result: CapitalResult) -> tuple[CapitalResult, Job | None]:
    """The result with its intervals if they are known, or else as it is, with the job that will find them."""
    if result.final.interval:
        return result, None
    try:
        found = intervals.request_intervals(visit.user, visit.study.id, result.model, site.executor)
    except Unavailable as error:  # a database that cannot be written can still show the figure
        return result, Job(0, State.FAILED, error.message, 0.0)
    return (result.with_intervals(found), None) if isinstance(found, Intervals) else (result, found)


@st.fragment(run_every=1)
def _waiting(visit: Visit, job_id: int) -> None:
    job = intervals.interval_job(visit.user, visit.study.id, job_id)
    if job is None or job.state is not State.RUNNING:
        st.rerun()
    st.progress(job.progress, tr("Working out the 90% interval…"))


def progress(visit: Visit, job: Job | None) -> None:
    """Where the interval will stand. The page is drawn again once it is known."""
    with st.container():
        if job and job.state is State.FAILED:
            st.warning(markdown(tr("The interval could not be worked out. {reason}", reason=job.message)))
        elif job:
            _waiting(visit, job.id)


def mark_if_later(version: Version | None, shown: CapitalResult) -> None:
    if mark := interval_later(version, shown):
        st.caption(markdown(mark))
