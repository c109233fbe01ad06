"""Which result a page shows, and whether it is validated."""

import streamlit as st

from elicitation.capital.analysis.result import CapitalResult
from elicitation.language import tr
from elicitation.reports.capital.version_tables import entered_later, standing
from elicitation.reports.escaping import markdown
from elicitation.study.access.work import Role
from elicitation.study.results import versions
from elicitation.study.results.management import Beside
from elicitation.study.results.versions import Result
from elicitation.ui.capital import signing
from elicitation.ui.visits import Visit


def require_result(visit: Visit, version: int | None) -> Result:
    """A validated version, or today's result. It stops the page if there is none."""
    with st.spinner(tr("Computing capital…")):
        result = versions.get_result(visit.user, visit.study.id, version)
    if result is None:
        if visit.user.role is Role.VIEWER:
            visit.empty(tr("No result has been validated yet. It will appear here as soon as one is."))
        visit.empty(tr("There is no capital yet: it needs a loss history, or a closed round."), visit.study.next_step)
    return result


def chosen_version(visit: Visit) -> int | None:
    """The version that is picked, where there is a choice. None stands for today's result."""
    user, study = visit.user, visit.study
    numbers = [version.number for version in reversed(versions.list_versions(user, study.id))]
    choices = numbers if study.frozen or user.role is Role.VIEWER else [0, *numbers]
    if len(choices) < 2:
        return None
    names = {n: tr("Version {number}", number=n) if n else tr("Draft") for n in choices}
    # The choice follows from page to page, until a validation or a reopening changes what there is to choose.
    key = f"version-{choices[0]}-{len(choices)}"
    return st.selectbox(tr("Version"), choices, 0, names.__getitem__, key, width=220, persist_state="session") or None


def chosen_result(visit: Visit) -> Result:
    """Today's result, or an earlier version."""
    result = require_result(visit, chosen_version(visit))
    signing.note_shown(visit, result)
    (st.success if result.version else st.info)(markdown(standing(result)))
    if result.correction:
        st.warning(markdown(result.correction))
    return result


def with_latest(result: Result, kind: Beside) -> CapitalResult:
    """The capital beside the appetite or financials to show. Those that came after a validation are marked."""
    if kind not in result.later:
        return result.capital
    signed = getattr(result.capital.model, kind) is not None
    if signed and st.toggle(tr("Show it as it was signed"), key=f"as-signed-{kind}"):
        return result.capital
    st.warning(markdown(entered_later(result, kind)))
    return result.with_later(kind)
