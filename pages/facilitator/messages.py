"""The experts who are not in the room: the deadline, who is late, invitations, reminders and their questions."""

import streamlit as st

from elicitation.language import tr
from elicitation.reports.panel import mail_views
from elicitation.study.remote.outbox import get_outbox
from elicitation.study.remote.queries import count_unanswered
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.panel import queries
from elicitation.ui.panel.deadline import browser_zone, deadline_form
from elicitation.ui.panel.mailing import invite_and_remind
from elicitation.ui.panel.watching import redraw_when
from elicitation.ui.server.site import site
from elicitation.ui.visits import Page

visit = visits.page(Page.MESSAGES, tr("This page names people, so keep it off the projector. It shows no answer."))
user, study = visit.user, visit.study
outbox, waiting = get_outbox(user, study.id), count_unanswered(user, study.id)
if not outbox.recipients:
    visit.empty(tr("Add people first."), Step.PANEL)

with st.container():
    if waiting:
        st.info(queries.waiting_sentence(waiting))
chasing, asked = st.tabs([tr("Invite and remind"), tr("Questions")], key="messages-view")
with chasing:
    with st.container():
        if outbox.round_id:
            widgets.lead(mail_views.headway_sentence(outbox))
            deadline_form(visit, outbox, outbox.round_id)
        else:
            st.markdown(tr("No round is open. Once one is, you can set its deadline here and see who is late."))
        if outbox.round_id or site.mail:
            widgets.table(mail_views.outbox_table(outbox, bool(site.mail), outbox.zone or browser_zone()))
    invite_and_remind(visit, outbox)
with asked:
    queries.replies(visit)
visit.link(Step.ROUNDS, tr("Go to {page}", page=Step.ROUNDS))
redraw_when(lambda: (get_outbox(user, study.id), count_unanswered(user, study.id)) != (outbox, waiting), 5)
