"""Validating a result, or sending it back. A signer signs the draft that they were shown, and a change stops them."""

from collections.abc import Sequence

import streamlit as st

from elicitation.language import Phrase, day, sentences, tr
from elicitation.reports.capital import finding_views, move_views
from elicitation.reports.escaping import markdown
from elicitation.study.access import people
from elicitation.study.audit.trail import Entry
from elicitation.study.results import moves, sending_back, versions
from elicitation.study.results.versions import Result
from elicitation.ui import tabs, widgets
from elicitation.ui.panel.weights import signing_evaluator
from elicitation.ui.visits import Page, Visit
from elicitation.ui.widgets import forms, readers
from elicitation.units import round_money


def note_shown(visit: Visit, result: Result) -> None:
    """Remember the first draft that this tab shows, on any page. Only changes that were made in it replace that."""
    if result.version:
        return
    digest, saved = st.session_state.get(forms.SEEN, result.digest), st.session_state.pop(forms.HAS_SAVED, False)
    own = saved and digest != result.digest and moves.moved_by_user_alone(visit.user, visit.study.id, digest)
    tabs.keep_seen(result.digest if own else digest)


def _what_moved(visit: Visit, result: Result) -> None:
    digest, now, currency = st.session_state[forms.SEEN], result.capital.final, result.capital.model.currency
    moved = forms.remembered(
        "moved", (digest, result.digest), lambda: moves.what_moved(visit.user, visit.study.id, digest)
    )
    st.warning(markdown(move_views.moved_sentence(moved.before, now, currency)))
    for table in (move_views.moved_table(moved.before, now, currency), move_views.changes_table(moved.entries)):
        if table.rows:
            widgets.table(table)
    st.button(tr("I have read what changed"), f"read-{result.digest}", on_click=tabs.keep_seen, args=(result.digest,))


def signing_form(visit: Visit, result: Result) -> None:
    """For a draft that nothing keeps from being validated, and that `note_shown` has been given."""
    user, study, capital, digest = visit.user, visit.study, result.capital, st.session_state[forms.SEEN]
    stale = digest != result.digest
    with st.container():
        if stale:
            _what_moved(visit, result)
        if answered := finding_views.findings_sentence(capital.findings):
            st.info(markdown(sentences(answered, tr("Validating accepts those answers. They stand under Findings."))))
    evaluator = signing_evaluator(visit, people.list_people(user, study.id), "result-evaluator")
    comment = st.text_input(tr("Comment (optional)"), key="validation-comment")
    readers.say(readers.EVALUATORS)
    figure = round_money(capital.final.var, capital.model.currency)
    widgets.prose(tr("You are signing a capital of {capital}.", capital=figure))
    # The digest is in the key: a click on a screen that showed another draft finds no button.
    label, key = tr("Validate and freeze this result"), f"validate-{digest}"
    if st.button(label, key, type="primary", disabled=stale or evaluator is None) and evaluator and not stale:
        with forms.saving(Phrase("The result is validated.")), st.spinner(tr("Validating…")):
            versions.validate_result(user, study.id, evaluator, digest, comment)


def show_objections(objections: Sequence[Entry]) -> None:
    for one in objections:
        st.caption(markdown(tr("Sent back by {name} on {day}:", name=one.actor, day=day(one.at))))
        widgets.quotes([one.reason])


def sending_back_form(visit: Visit) -> None:
    key = forms.blank("sending-back")
    with st.expander(tr("Send it back"), key=key), st.form(f"{key}-form", border=False):
        reason = st.text_area(tr("Why you send it back"), key=f"{key}-reason")
        readers.say(readers.EVALUATORS)
        if st.form_submit_button(tr("Send it back to the facilitator")):
            with forms.saving(Phrase("The result is sent back.")):
                sending_back.send_back(visit.user, visit.study.id, reason)
                forms.clear("sending-back")
                tabs.switch_page(visit.pages[Page.STUDY_HOME])


def handing_in_form(visit: Visit, objections: Sequence[Entry]) -> None:
    key = forms.blank("handing-in")
    reply = st.text_area(tr("What you have done about it (optional)"), key=f"{key}-reply")
    readers.say(readers.EVALUATORS)
    # The last reason is in the key: a click on a screen that lacked it finds no button.
    if st.button(tr("Hand it in again"), f"{key}-{objections[-1].number}", type="primary"):
        with forms.saving(Phrase("The result is handed in again.")):
            sending_back.hand_in_again(visit.user, visit.study.id, objections[-1].number, reply)
            forms.clear("handing-in")
