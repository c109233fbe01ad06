"""Writing the briefing and the risk map."""

import streamlit as st

from elicitation.reports.pack.pdf import briefing_pdf
from elicitation.reports.panel.briefing_tables import risk_map_table
from elicitation.study.delphi import briefing
from elicitation.study.delphi.briefing import MappedRisk, Situation
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.widgets import forms

HINTS = {"context": "Changes in size and organisation, major losses and their action plans, training given."}
PARTS = ("Hazard: what makes it possible", "Event: what happens", "Impact: what it costs")

visit = visits.page(
    Step.BRIEFING, "What the experts read before round 1. It is ready to use; add what has changed in your firm."
)
user, study = visit.user, visit.study
stored = briefing.get_briefing(user, study.id)


def texts() -> None:
    edit = forms.edit("briefing", stored.revision)
    with st.form(edit.key("form"), border=False):
        order = ["context", *(key for key in briefing.TITLES if key != "context")]
        typed = {
            key: st.text_area(
                briefing.TITLES[key],
                stored.texts[key],
                "content",
                key=edit.key(key),
                placeholder=HINTS.get(key),
                disabled=not visit.can_edit,
            )
            for key in order
        }
        if st.form_submit_button("Save the briefing", type="primary", disabled=not visit.can_edit):
            with edit.saving("The briefing is saved."):
                briefing.save_briefing(user, study.id, edit.revision, typed)


def situations(risk: MappedRisk) -> None:
    edit = forms.edit(f"situations-{risk.cell_id}", risk.revision)
    with st.form(edit.key("form"), border=False):
        rows = []
        for i, situation in enumerate([*risk.situations, Situation("", "", "")]):
            fields = zip(st.columns(3), PARTS, situation, strict=True)
            rows.append(
                Situation(*(place.text_input(part, text, key=edit.key(f"{i}-{part}")) for place, part, text in fields))
            )
        st.caption("Fill the empty row to add a situation. Empty a row to remove it.")
        if st.form_submit_button("Save the situations"):
            with edit.saving("The risk map is saved."):
                briefing.save_situations(user, study.id, risk.cell_id, edit.revision, rows)


text_tab, map_tab = st.tabs(["Briefing", "Risk map"], key="briefing-view")
with text_tab:
    texts()
with map_tab:
    widgets.table(risk_map_table(stored))
    if not stored.risks:
        st.info("The study has no risks yet.")
        visit.link(Step.HISTORY, "Go to Loss history")
    elif visit.can_edit:
        by_id = {risk.cell_id: risk for risk in stored.risks}
        situations(by_id[st.selectbox("Describe a risk", list(by_id), format_func=lambda i: by_id[i].name)])
widgets.download(
    "The briefing on paper (PDF)", f"{visit.study.name} briefing.pdf", lambda: briefing_pdf(visit.study, stored)
)
visit.link(Step.ROUNDS, "Next: the rounds")
