"""An expert's questions to the facilitator, and the replies. It is made for a phone."""

import streamlit as st

from elicitation.language import Phrase, tr
from elicitation.study.remote import queries
from elicitation.ui import visits, widgets
from elicitation.ui.panel.queries import shared_reply
from elicitation.ui.panel.watching import redraw_when
from elicitation.ui.visits import Page
from elicitation.ui.widgets import forms, readers

READERS = Phrase(
    "Read by facilitators and evaluators, with your name. "
    "If the reply goes to all, the other experts may read the question, but not who asked it."
)

visit = visits.page(Page.QUESTIONS, tr("Is anything unclear? Ask the facilitator. The reply appears on this page."))
assert visit.expert_id
asker = (visit.user, visit.study.id, visit.expert_id)
letters = queries.get_correspondence(*asker)

key = forms.blank("query")
with st.container():
    text = st.text_area(tr("Your question"), key=f"{key}-text")
    readers.say(READERS)
    if st.button(tr("Send the question"), type="primary", key=f"{key}-send"):
        with forms.saving(Phrase("The facilitator has your question.")):
            queries.ask_facilitator(*asker, text)
            forms.clear("query")
if letters.own:
    widgets.heading(tr("Your questions"))
for own in letters.own:
    with st.container(border=True):
        widgets.quotes([own.text])
        widgets.prose(own.reply)
        if not own.reply:
            st.caption(tr("No reply yet."))
        else:
            st.caption(tr("This reply went to all, without your name.") if own.to_all else tr("This reply is for you."))
if letters.shared:
    widgets.heading(tr("Replies to everyone"))
for shared in letters.shared:
    with st.container(border=True):
        shared_reply(shared)
visit.link(Page.ESTIMATES, tr("Go to {page}", page=Page.ESTIMATES))
redraw_when(lambda: queries.get_correspondence(*asker) != letters, 10)
