"""What it would take to bring capital down, and what would push it up. Nothing here changes the result."""

from collections.abc import Callable

import streamlit as st

from elicitation.capital.analysis.reverse_stress import reverse_stresses
from elicitation.capital.analysis.tornado import tornado
from elicitation.language import tr, word
from elicitation.reports.capital import sensitivity_views
from elicitation.reports.scale import in_round_figures
from elicitation.study.results.management import Beside
from elicitation.ui import visits, widgets
from elicitation.ui.capital import interval
from elicitation.ui.capital.results import chosen_result, with_latest
from elicitation.ui.decisions.cover import cover_view, terms_form
from elicitation.ui.decisions.what_ifs import what_ifs_view
from elicitation.ui.visits import Page
from elicitation.ui.widgets import forms

visit = visits.page(Page.DECISIONS)
stored = chosen_result(visit)
# The forms change today's decisions, which an earlier version does not show.
edits = visit.facilitates and not (stored.version and stored.version.reopened_at)
st.caption(tr("Actions, stresses and cover never change the capital figure, and are not validated with it."))
with st.container():
    widgets.warnings(stored.strays)


def matters() -> None:
    result, job = interval.requested(visit, stored.capital)
    interval.progress(visit, job)
    if not result.final.interval:
        return
    with st.spinner(tr("Trying each input…")):
        swings = forms.remembered("tornado", repr(result.model), lambda: tornado(result))
    if not swings:
        st.info(word(sensitivity_views.NO_SWINGS))
        return
    widgets.lead(sensitivity_views.tornado_sentence(swings, result))
    widgets.chart(sensitivity_views.tornado_chart(swings, result, 10), "tornado")
    widgets.table(in_round_figures(sensitivity_views.tornado_table(swings, result), result.model.currency))


def reverse() -> None:
    result = with_latest(stored, Beside.APPETITE)
    if result.model.appetite is None:
        st.info(tr("A reverse stress asks how much worse one risk must get to use up the appetite. None is set yet."))
        if visit.facilitates:
            visit.link(Page.ANALYSIS, tr("Set it under Analysis, Appetite"))
        return
    with st.spinner(tr("Computing the totals…")):
        found = reverse_stresses(result)
    widgets.lead(sensitivity_views.reverse_sentence(found, result))
    widgets.table(sensitivity_views.reverse_table(found, result.model))


tabs: list[tuple[str, Callable[[], None]]] = [
    (tr("Actions"), lambda: what_ifs_view(visit, stored.capital.appraisal, edits)),
    (tr("Cover"), lambda: cover_view(visit, stored.capital.appraisal, edits)),
    (tr("What matters most"), matters),
    (tr("Reverse stress"), reverse),
]
titles, drawers = zip(*tabs, strict=True)
for tab, draw in zip(st.tabs(titles, key="decisions-view", on_change="rerun"), drawers, strict=True):
    if tab.open:
        with tab, forms.showing_errors():
            draw()
if edits:
    with st.expander(tr("The cost of capital, and the most relief from cover")):
        terms_form(visit)
visit.link(Page.PRESENTATION, tr("Present it, and hand it out"))
