"""The audit trail, with its filters and its check."""

import math

import streamlit as st

from elicitation.reports.audit_tables import audit_table
from elicitation.study.audit.trail import Filter, audit_trail, trail_choices
from elicitation.study.audit.verification import verify_study
from elicitation.ui import visits, widgets
from elicitation.ui.visits import Page
from elicitation.units import counted

PAGE = 50

visit = visits.page(Page.AUDIT, "Every change to the study, the newest first. Each entry's hash covers all before it.")
user, study = visit.user, visit.study


def filters() -> Filter:
    actors, actions = trail_choices(user, study.id)
    who, what, since, until = st.columns([3, 3, 2, 2])
    return Filter(
        who.selectbox("Who", list(actors), None, actors.__getitem__, placeholder="Anyone"),
        what.selectbox("What", list(actions), None, actions.__getitem__, placeholder="Anything") or (),
        since.date_input("From", None, format="YYYY-MM-DD"),
        until.date_input("To", None, format="YYYY-MM-DD"),
        st.text_input("Words in the reason, or in a value before or after"),
    )


with st.container(horizontal=True):
    checked = st.button("Verify the trail and the results")
    widgets.download(
        "The whole trail", f"{study.name} audit.csv", lambda: audit_table(audit_trail(user, study.id)[0]).to_csv()
    )
with st.container():
    if checked:
        with st.spinner("Verifying…"):
            verdict = verify_study(user, study.id)
        if verdict.faults:
            st.error("The study does not match its audit trail. Tell whoever runs the app, and keep a backup as it is.")
            widgets.prose("\n".join(verdict.faults))
        else:
            st.success(
                f"Nothing differs: {counted(len(verdict.digests), 'entry', 'entries')} checked, and "
                f"{counted(verdict.results, 'result')} recomputed."
            )
            widgets.prose(f"The head of the chain is {verdict.head}")
if st.toggle("Show the trail. It names experts and their answers, so it is not for the projector."):
    only = filters()
    _, total = audit_trail(user, study.id, most=0, only=only)
    if total:
        page = st.number_input(
            f"Page ({counted(total, 'entry', 'entries')} in all)", 1, math.ceil(total / PAGE), width=220
        )
        widgets.table(audit_table(audit_trail(user, study.id, PAGE, (page - 1) * PAGE, only)[0], most_characters=200))
    else:
        st.info("No entry matches. Clear a filter.")
