"""The audit trail."""

import math

import streamlit as st

from elicitation.reports.panel_tables import audit_table
from elicitation.study.audit import audit_trail
from elicitation.ui import visits, widgets
from elicitation.units import counted

PAGE = 50

visit = visits.page(visits.AUDIT, "Every change to the study, the newest first.")
user, study = visit.user, visit.study
if st.toggle("Show the trail. It names experts and their answers, so it is not for the projector."):
    _, total = audit_trail(user, study.id, most=0)
    page = st.number_input(f"Page, of {counted(total, 'entry', 'entries')}", 1, math.ceil(total / PAGE), width=220)
    widgets.table(audit_table(audit_trail(user, study.id, PAGE, (page - 1) * PAGE)[0], most_characters=300))
widgets.download(
    "The whole trail", f"{study.name} audit.csv", lambda: audit_table(audit_trail(user, study.id)[0]).to_csv()
)
