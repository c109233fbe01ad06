"""Experts' questions: the facilitator's replies, and the lines that other pages show of them."""

import streamlit as st

from elicitation.language import Phrase, tr, tr_plural
from elicitation.reports.escaping import markdown
from elicitation.study.remote import queries
from elicitation.study.remote.deadlines import zoned_time
from elicitation.study.remote.queries import Bulletin, ExpertQuery, SharedReply
from elicitation.ui import widgets
from elicitation.ui.panel.deadline import browser_zone
from elicitation.ui.visits import Page, Visit
from elicitation.ui.widgets import forms, readers

_ASKER_ALONE = Phrase("Read by facilitators and evaluators, and by this expert with participants' names hidden.")


def way_to_questions(visit: Visit, bulletin: Bulletin) -> None:
    replies = tr_plural(
        "Read {count:,} reply from the facilitator, or ask a question",
        "Read {count:,} replies from the facilitator, or ask a question",
        count=bulletin.replies,
    )
    visit.link(Page.QUESTIONS, replies if bulletin.replies else tr("Ask the facilitator a question"))


def waiting_sentence(count: int) -> str:
    return tr_plural("{count:,} question waits for a reply", "{count:,} questions wait for a reply", count=count)


def shared_reply(shared: SharedReply) -> None:
    widgets.quotes([shared.question])
    widgets.prose(shared.reply)


def replies(visit: Visit) -> None:
    """The questions that wait, and then those that have a reply, which can be changed."""
    asked = queries.list_queries(visit.user, visit.study.id)
    if not asked:
        st.info(tr("No expert has asked anything yet. They ask on their Questions page."))
    for query in sorted(asked, key=lambda one: bool(one.reply)):
        with st.container(border=True, key=f"query-{query.id}"):
            time = zoned_time(query.asked_at, browser_zone())
            st.caption(markdown(tr("{name} asked on {time}", name=query.expert, time=time)))
            widgets.quotes([query.text])
            if not query.reply:
                _reply_form(visit, query)
                continue
            if query.to_all:
                st.caption(tr("The other experts read:"))
                shared_reply(query.shared)
            else:
                st.caption(tr("The reply, to them alone:"))
                widgets.prose(query.reply)
            with st.expander(tr("Change the reply"), key=f"change-query-{query.id}-{query.revision}"):
                _reply_form(visit, query)


def _reply_form(visit: Visit, query: ExpertQuery) -> None:
    edit = forms.edit(f"reply-{query.id}", query.revision)
    reply = st.text_area(tr("Your reply"), query.reply, key=edit.key("reply"))
    to_all = st.checkbox(tr("Show it to all the experts, without saying who asked"), query.to_all, key=edit.key("all"))
    wording = ""
    if to_all:
        wording = st.text_area(
            tr("The question, as the others will read it"), query.shared.question, key=edit.key("as")
        )
        st.caption(tr("Reword whatever could give its author away, or empty the field to show your reply alone."))
    readers.say(readers.EXPERTS if to_all else _ASKER_ALONE)
    if st.button(tr("Reply to all") if to_all else tr("Reply to this expert"), type="primary", key=edit.key("send")):
        with edit.saving(Phrase("The reply is on their Questions page.")):
            queries.reply_to_query(visit.user, visit.study.id, query.id, edit.revision, reply, to_all, wording)
