"""Which result a page shows, and whether it is validated."""

import streamlit as st

from elicitation.reports.capital.version_tables import standing
from elicitation.reports.escaping import markdown
from elicitation.study.access.work import Role
from elicitation.study.results import versions
from elicitation.study.results.versions import Result
from elicitation.ui.visits import Visit


def require_result(visit: Visit, version: int | None) -> Result:
    """Stops the page if there is none."""
    with st.spinner("Computing capital…"):
        result = versions.get_result(visit.user, visit.study.id, version)
    if result is None:
        if visit.user.role is Role.VIEWER:
            visit.empty("No result has been validated yet. It will appear here as soon as one is.")
        visit.empty("There is no capital yet: it needs a loss history, or a closed round.", visit.study.next_step)
    return result


def chosen_result(visit: Visit) -> Result:
    """Today's result, or an earlier version."""
    user, study = visit.user, visit.study
    numbers = [version.number for version in reversed(versions.list_versions(user, study.id))]
    choices = numbers if study.frozen or user.role is Role.VIEWER else [0, *numbers]
    number = None
    if len(choices) > 1:
        number = st.selectbox("Version", choices, format_func=lambda n: f"Version {n}" if n else "Draft", width=220)
    result = require_result(visit, number or None)
    (st.success if result.version else st.info)(markdown(standing(result)))
    return result
