"""Last year's forecasts against the losses that came."""

import streamlit as st

from elicitation.language import tr
from elicitation.reports.capital import look_back_views as views
from elicitation.study.results.next_year import get_look_back
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.visits import Page

visit = visits.page(Page.LOOK_BACK)
looked = get_look_back(visit.user, visit.study.id)
if looked.window is None:
    visit.empty(views.waiting_sentence(looked), Step.HISTORY)
with st.spinner(tr("Scoring the forecasts…")):
    widgets.lead(views.verdict(looked))
widgets.warnings(looked.warnings)
if looked.outcomes:
    widgets.chart(views.percentile_chart(looked), "percentiles")
    st.caption(tr("Left of the first line, the forecast was too gloomy; right of the second, too hopeful."))
    widgets.table(views.outcomes_table(looked, visit.study.currency))
if (large := views.large_losses_table(looked, visit.study.currency)).rows:
    widgets.heading(large.title)
    widgets.table(large)
if looked.by_weight:
    widgets.heading(tr("Which weight would have done best"))
    widgets.chart(views.weight_chart(looked), "weights")
    visit.link(Step.BLEND, tr("Set this year's weights under Blend and validation"))
if st.toggle(tr("Show each expert's record (not for the projector)")):
    with st.spinner(tr("Scoring the experts…")):
        widgets.table(views.records_table(looked))
