"""A result's findings on a page: the few that matter first, each with its remedy and a place to answer it."""

from functools import partial

import streamlit as st

from elicitation.capital.analysis.finding import Finding
from elicitation.language import Phrase, tr, tr_plural
from elicitation.reports.escaping import markdown
from elicitation.study.results import blending
from elicitation.study.results.versions import Result
from elicitation.ui import widgets
from elicitation.ui.capital import remedies
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms, readers

_SHOWN, _MOST = 3, 30
# The session's key for the one form that is open under a finding.
_OPEN = "finding-open"
_REMEDY, _ANSWER = "remedy", "answer"


def findings(visit: Visit, result: Result) -> None:
    """Grave ones are in full view, those with no answer first. Only a draft's can be acted on."""
    found = sorted(result.capital.findings, key=lambda one: (not one.blocks, not one.grave))
    acting = visit.can_edit and result.version is None
    shown = min(sum(one.grave for one in found), _SHOWN) or (_SHOWN - 1) * (result.version is None)
    with st.container():
        if found[:shown]:
            widgets.heading(tr("Findings"))
        for finding in found[:shown]:
            _card(visit, finding, acting)
        if not (rest := found[shown:]):
            return
        folder = st.expander(_rest_title(rest, bool(shown)), key="more-findings", on_change="rerun")
        if folder.open:
            with folder:
                for finding in rest[:_MOST]:
                    _card(visit, finding, acting)
                for finding in rest[_MOST:]:
                    widgets.prose(finding.text)


def _rest_title(rest: list[Finding], more: bool) -> str:
    if standing := sum(one.grave for one in rest):
        return tr_plural(
            "{count:,} more finding (grave: {grave:,})",
            "{count:,} more findings (grave: {grave:,})",
            count=len(rest),
            grave=standing,
        )
    if more:
        return tr_plural("{count:,} more finding", "{count:,} more findings", count=len(rest))
    return tr_plural("{count:,} finding", "{count:,} findings", count=len(rest))


def _toggle(form: tuple[str, str]) -> None:
    st.session_state[_OPEN] = None if st.session_state.get(_OPEN) == form else form


def _card(visit: Visit, finding: Finding, acting: bool) -> None:
    mark, title = finding.mark, f"**{markdown(finding.code.label)}**"
    with st.container(border=True, key=f"finding-{mark}", gap="xsmall"):
        if finding.grave:
            badge = f":red-badge[{tr('Grave')}]" if finding.blocks else f":green-badge[{tr('Grave, and answered')}]"
            title = f"{badge} {title}"
        st.markdown(title)
        widgets.prose(finding.text)
        widgets.quotes([finding.answer])
        if not acting:
            return
        with st.container(horizontal=True):
            with_form = remedies.has_form(finding)
            pressed = st.button(
                remedies.label(finding),
                f"remedy-{mark}",
                on_click=partial(_toggle, (mark, _REMEDY)) if with_form else None,
                type="primary" if finding.blocks else "secondary",
            )
            if finding.grave:
                asked = tr("Change the answer") if finding.answer else tr("Answer it in writing")
                st.button(asked, f"answer-{mark}", on_click=_toggle, args=((mark, _ANSWER),))
        if pressed and not with_form:
            remedies.apply(visit, finding)
        elif st.session_state.get(_OPEN) == (mark, _REMEDY):
            with forms.second_copy(), forms.showing_errors():
                remedies.form(visit, finding)
        elif st.session_state.get(_OPEN) == (mark, _ANSWER):
            _answer(visit, finding)


def _answer(visit: Visit, finding: Finding) -> None:
    before = blending.get_draft(visit.user, visit.study.id).replies.last_words(finding)
    if before and not finding.answer:
        st.caption(tr("You answered this for other figures. Save the answer again if it still holds."))
    text = st.text_area(
        tr("Why the result may stand as it is"),
        before,
        key=f"answer-text-{finding.mark}",
    )
    readers.say(readers.VIEWERS)
    if st.button(tr("Save the answer"), key=f"answer-save-{finding.mark}", type="primary"):
        with forms.saving(Phrase("The answer is saved.") if text.strip() else Phrase("The answer is taken back.")):
            blending.answer_finding(visit.user, visit.study.id, finding.mark, text)
            st.session_state[_OPEN] = None
