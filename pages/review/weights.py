"""The panel, as an evaluator sees it: who is on it, and the weights to validate."""

import streamlit as st

from elicitation.language import tr
from elicitation.reports.panel import agenda_words, people_tables
from elicitation.study import agenda
from elicitation.study.access import people
from elicitation.study.data import cells
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.panel.weights import validate_weights
from elicitation.ui.visits import Page

visit = visits.page(Step.PANEL, tr("An expert's weight counts once you have validated their score."))
panel = people.list_people(visit.user, visit.study.id)
waiting = agenda.get_agenda(visit.user, visit.study.id)
with st.container():
    widgets.lead(
        agenda_words.evaluator_sentence(waiting, visit.study)
        if waiting.weights or waiting.is_ready
        else tr("No weight waits for you.")
    )
    if waiting.is_ready:
        visit.link(Step.BLEND, tr("Go to the result"))
validate_weights(visit, panel)
with st.expander(tr("Everyone in the study")):
    widgets.table(people_tables.people_table(panel, cells.list_cells(visit.user, visit.study.id)))
visit.link(Page.STUDY_HOME, tr("See what comes next"))
