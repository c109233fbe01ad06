"""Signs the browser in, and offers the pages that its role needs. The services check the role again."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import streamlit as st

from elicitation.errors import AccessDenied, InputError, Unavailable
from elicitation.language import tr, word
from elicitation.reports.escaping import markdown
from elicitation.study import studies
from elicitation.study.access import links
from elicitation.study.access.work import Role, User
from elicitation.study.delphi import questionnaire
from elicitation.study.studies import Step, Study
from elicitation.ui import visits
from elicitation.ui.server import sign_on
from elicitation.ui.server.site import PRODUCT, ROOT, browser_token, site
from elicitation.ui.visits import Page, Place, Visit
from elicitation.ui.widgets import forms

_HERE = Path(__file__).parent
_STYLE = f"<style>{(_HERE / 'style.css').read_text(encoding='utf-8')}</style>"
_ONE_CLICK = f'<span class="unseen"></span><script>{(_HERE / "one_click.js").read_text(encoding="utf-8")}</script>'
_ICON = (_HERE / "icon.svg").read_text(encoding="utf-8")

_STUDY_PAGES: dict[Place, str] = {
    Step.HISTORY: "facilitator/history",
    Page.LOOK_BACK: "review/look_back",
    Step.FIT: "facilitator/fit",
    Step.PANEL: "facilitator/panel",
    Step.BRIEFING: "facilitator/briefing",
    Page.CALIBRATION: "review/calibration",
    Step.ROUNDS: "facilitator/rounds",
    Step.BLEND: "review/blend",
    Step.CAPITAL: "review/capital",
    Page.ANALYSIS: "review/analysis",
    Page.PRESENTATION: "review/presentation",
    Page.AUDIT: "review/audit",
}
PAGES: dict[Role, dict[Place, str]] = {
    Role.FACILITATOR: {Page.STUDIES: "facilitator/studies", **_STUDY_PAGES},
    Role.EVALUATOR: _STUDY_PAGES | {Step.PANEL: "review/weights", Step.BRIEFING: "expert/briefing"},
    Role.EXPERT: {Step.BRIEFING: "expert/briefing", Page.ESTIMATES: "expert/estimates"},
    Role.VIEWER: {place: _STUDY_PAGES[place] for place in (Step.CAPITAL, Page.ANALYSIS, Page.PRESENTATION)},
}


def offered(role: Role, study: Study | None) -> dict[Place, str]:
    """The page of an option shows only in a study that has it."""
    if study is None:
        return {Page.STUDIES: PAGES[Role.FACILITATOR][Page.STUDIES]}
    optional: dict[Place, bool] = {Page.CALIBRATION: study.options.calibration, Page.LOOK_BACK: study.has_forecast}
    return {place: file for place, file in PAGES[role].items() if optional.get(place, True)}


def run() -> None:
    st.set_page_config(page_title=PRODUCT, page_icon=_ICON, layout="wide")
    st.html(_STYLE)
    st.html(_ONE_CLICK, unsafe_allow_javascript=True)
    forms.begin_run()
    try:
        user = links.sign_in(site.database, browser_token())
        study = _current_study(user)
    except AccessDenied as error:
        _alone(partial(_signed_out, error.message))
        return
    except Unavailable as error:
        forms.keep_typed()
        _alone(partial(_unavailable, error.message))
        return
    expert_id = user.participant_id if user.role is Role.EXPERT else st.session_state.get(visits.SEAT)
    files = offered(Role.EXPERT if expert_id else user.role, study)
    pages = {
        place: st.Page(ROOT / "pages" / f"{file}.py", title=word(place.label), url_path=file.rpartition("/")[2])
        for place, file in files.items()
    }
    home = st.Page(_home, title=PRODUCT, url_path="home", default=True, visibility="hidden")
    st.session_state[visits.VISIT] = Visit(user, study, expert_id, pages, home)
    page = st.navigation([home, *pages.values()], expanded=True)
    st.sidebar.caption(markdown(_signed_in_as(user)))
    try:
        sign_on.leave_button(user)
        page.run()
    except InputError as error:
        if isinstance(error, Unavailable):
            forms.keep_typed()
        st.error(markdown(error))


def _signed_in_as(user: User) -> str:
    if user.runs_all_studies:
        return tr("Signed in as {name}", name=user.name)
    return tr("Signed in as {name}, {role}", name=user.name, role=user.role.after_name)


def _current_study(user: User) -> Study | None:
    study_id = st.session_state.get(visits.STUDY, user.study_id) if user.runs_all_studies else user.study_id
    st.session_state[visits.STUDY] = study_id  # so that another tab's choice does not move this one
    return studies.get_study(user, study_id) if study_id else None


def _home() -> None:
    visit = visits.current()
    st.switch_page(visit.pages[_first_page(visit)])


def _first_page(visit: Visit) -> Place:
    if wanted := st.session_state.pop(visits.GO_TO, None):
        return wanted
    if visit.expert_id:
        asked = questionnaire.get_questionnaire(visit.user, visit.study.id, visit.expert_id)
        started = any(one.review or one.done or one.earlier for one in asked.questions)
        return Page.ESTIMATES if started else Step.BRIEFING
    if visit.user.role is Role.EVALUATOR:
        return Step.BLEND if Step.ROUNDS in visit.study.done else Step.PANEL
    return Page.STUDIES if visit.user.role is Role.FACILITATOR else Step.CAPITAL


def _alone(draw: Callable[[], None]) -> None:
    """One page at every address, so that a stale bookmark gets the same plain message."""
    paths = sorted({file.rpartition("/")[2] for files in PAGES.values() for file in files.values()})
    pages = [st.Page(draw, title=PRODUCT, url_path=path) for path in paths]
    st.navigation([st.Page(draw, title=PRODUCT, url_path="home", default=True), *pages], position="hidden").run()


def _unavailable(message: str) -> None:
    st.title(PRODUCT)
    st.error(markdown(message))
    st.button(tr("Try again"), type="primary")


def _signed_out(message: str) -> None:
    st.title(PRODUCT)
    if site.provider:
        with forms.showing_errors():
            sign_on.offer()
        return
    st.info(
        word(message) if browser_token() else tr("You need your personal link to enter. Ask your facilitator for it.")
    )
    st.caption(tr("If you are the facilitator, your link is printed in the window where the app was started."))
