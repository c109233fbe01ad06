"""The panel, as an evaluator sees it: who is on it, and the weights to validate."""

import streamlit as st

from elicitation.language import tr
from elicitation.reports.panel import people_tables
from elicitation.study.access import people
from elicitation.study.data import cells
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.panel.weights import validate_weights

visit = visits.page(Step.PANEL, tr("An expert's weight counts once you have validated their score."))
panel = people.list_people(visit.user, visit.study.id)
validate_weights(visit, panel)
with st.expander(tr("Everyone in the study")):
    widgets.table(people_tables.people_table(panel, cells.list_cells(visit.user, visit.study.id)))
visit.link(Step.BLEND, tr("Next: blend and validation"))
