"""Who is looking at which study, and the frame that every page has."""

import html
from dataclasses import dataclass
from enum import StrEnum
from typing import NoReturn

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from elicitation.language import (
    Message,
    Phrase,
    joined,
    tr,
    word,
)
from elicitation.reports.escaping import markdown
from elicitation.study.access import links
from elicitation.study.access.work import OVERSEERS, Role, User
from elicitation.study.studies import Step, Study
from elicitation.ui import tabs
from elicitation.ui.tabs import Tie
from elicitation.ui.widgets import forms

# Its key in the session's state.
VISIT = "visit"


class Page(StrEnum):
    """The pages that are no step of a study."""

    STUDIES = "studies"
    ESTIMATES = "estimates"
    QUESTIONS = "questions"
    ROOM = "room"
    PAPER = "paper"
    MESSAGES = "messages"
    CALIBRATION = "calibration"
    LOOK_BACK = "look-back"
    ANALYSIS = "analysis"
    PRESENTATION = "presentation"
    AUDIT = "audit"

    @property
    def label(self) -> str:
        return _TITLES[self]


_TITLES = {
    Page.STUDIES: Phrase("Studies"),
    Page.ESTIMATES: Phrase("My estimates"),
    Page.QUESTIONS: Message("page-questions", "Questions"),
    Page.ROOM: Message("page-room", "Room"),
    Page.PAPER: Phrase("Paper and Excel"),
    Page.MESSAGES: Message("page-messages", "Messages"),
    Page.CALIBRATION: Message("page-calibration", "Calibration"),
    Page.LOOK_BACK: Phrase("Look back"),
    Page.ANALYSIS: Phrase("Analysis"),
    Page.PRESENTATION: Phrase("Presentation"),
    Page.AUDIT: Phrase("Audit"),
}
Place = Step | Page


@dataclass(frozen=True)
class Visit:
    """`expert_id` is the expert's own, or that of the seat which a facilitator has taken."""

    user: User
    tie: Tie
    current: Study | None
    expert_id: int | None
    pages: dict[Place, StreamlitPage]
    home: StreamlitPage

    @property
    def study(self) -> Study:
        assert self.current, "only the Studies page is offered without a study"
        return self.current

    @property
    def facilitates(self) -> bool:
        return self.user.role is Role.FACILITATOR

    @property
    def can_edit(self) -> bool:
        return self.facilitates and not self.study.frozen

    def link(self, place: Place, label: str) -> None:
        """The way to another page, if this visitor has that page."""
        if place in self.pages:
            st.page_link(
                self.pages[place], label=f"**{word(label)}**", icon=":material/arrow_forward:", icon_position="right"
            )

    def empty(self, message: str, place: Place | None = None) -> NoReturn:
        """End a page that has nothing to show yet, with the way to what it needs."""
        st.info(markdown(message))
        if place:
            self.link(place, tr("Go to {page}", page=place))
        st.stop()


def current() -> Visit:
    return st.session_state[VISIT]


def page(place: Place, purpose: str = "") -> Visit:
    """Draw a page's heading, with where the study stands and what comes next."""
    visit = current()
    study = visit.study
    st.caption(
        markdown(
            study.name
            if visit.expert_id or visit.user.role is Role.VIEWER
            else joined([study.name, study.standing], " · ")
        )
    )
    if visit.expert_id and visit.facilitates:
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(tr("You are in an expert's seat. Answers are recorded as entered by the facilitator."))
            if st.button(tr("Leave this seat")):
                go(study.id, Step.ROUNDS)
    elif visit.user.role in OVERSEERS:
        st.html(_steps(study, place))
    st.title(word(place.label), anchor=False)
    if purpose:
        st.markdown(word(purpose))
    if study.frozen and visit.facilitates and place in (Step.HISTORY, Step.FIT, Step.PANEL, Step.BRIEFING, Step.ROUNDS):
        st.caption(
            tr("The result is validated, so this is frozen. To change it, reopen the study under Blend and validation.")
        )
    forms.show_news()
    return visit


def _steps(study: Study, place: Place) -> str:
    def item(step: Step) -> str:
        state = "done" if step in study.done else ""
        return (
            f'<li class="{state} '
            f'{"here" if step == place else ""}">{"✓ " if state == "done" else ""}{html.escape(word(step.label))}</li>'
        )

    label = html.escape(tr("Where the study stands"))
    return f'<ol class="steps" aria-label="{label}">{"".join(map(item, Step))}</ol>'


def go(study_id: int, place: Place, seat: int | None = None) -> None:
    """Open a page of a study, or an expert's seat in it. The pages on offer change, so this goes by way of home."""
    visit = current()
    if visit.user.runs_all_studies:
        links.remember_study(visit.user, study_id)
    tabs.move(Tie(visit.tie.handle, study_id, seat))
    st.session_state[forms.GO_TO] = place
    tabs.switch_page(visit.home)
