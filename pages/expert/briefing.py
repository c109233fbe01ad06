"""The briefing, as it is read."""

import streamlit as st

from elicitation.language import tr, word
from elicitation.reports.escaping import markdown
from elicitation.study.delphi import briefing
from elicitation.study.delphi.briefing_defaults import TITLES
from elicitation.study.studies import Step
from elicitation.ui import tabs, visits, widgets
from elicitation.ui.visits import Page

visit = visits.page(Step.BRIEFING)
stored = briefing.get_briefing(visit.user, visit.study.id, visit.expert_id)
FOLDED = ("participants", "terms", "combining")

for key in ("objective", "context", "rounds", "risks"):
    if stored.texts[key]:
        widgets.heading(TITLES[key])
        widgets.prose(stored.texts[key])
for risk in stored.risks:
    st.markdown(f"- **{markdown(risk.name)}**" + "".join(f"  \n  {markdown(one.sentence)}" for one in risk.situations))
for key in FOLDED:
    if stored.texts[key]:
        with st.expander(word(TITLES[key])):
            widgets.prose(stored.texts[key])
if visit.expert_id and st.button(tr("Go to my estimates"), type="primary"):
    tabs.switch_page(visit.pages[Page.ESTIMATES])
