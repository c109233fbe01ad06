"""The result for a committee room: one message to a screen, and the files to hand out."""

import html

import streamlit as st

from elicitation.errors import InputError
from elicitation.reports.capital.version_tables import standing
from elicitation.reports.escaping import direction, markdown
from elicitation.reports.pack import chapters, deck, pdf
from elicitation.reports.pack.slides import Slides
from elicitation.reports.pack.story import Screen, story
from elicitation.study.access.work import OVERSEERS
from elicitation.study.results import dossier
from elicitation.study.results.dossier import Showing
from elicitation.ui import visits, widgets
from elicitation.ui.capital.results import require_result
from elicitation.ui.visits import Page
from elicitation.ui.widgets import forms

SCREEN = "screen"

visit = visits.current()
user, study = visit.user, visit.study


def turn_to(position: int) -> None:
    st.session_state[SCREEN] = position


def draw(screen: Screen) -> None:
    st.html(f'<p class="headline">{html.escape(screen.headline)}</p>')
    widgets.lead(screen.note)
    if screen.chart:
        height = min(150 + 75 * len(screen.chart.bars), 470)
        figure = screen.chart.figure().update_layout(height=height, font_size=16).update_yaxes(tickfont_size=14)
        widgets.chart(figure, f"chart-{screen.topic}")
    for risk, words in screen.quotes:
        said = f"<b><bdi>{html.escape(risk)}</bdi></b><br>{html.escape(words)}"
        st.html(f'<p class="quote lead" dir="{direction(words)}">{said}</p>')


def hand_out(showing: Showing) -> None:
    version, template = showing.result.version, None
    name = f"{study.name} {f'v{version.number}' if version else 'draft'}"
    if visit.facilitates and (uploaded := st.file_uploader("The firm's PowerPoint template (optional)")):
        with forms.showing_errors():
            Slides(uploaded.getvalue())  # refused here, where it can be said why
            template = uploaded.getvalue()
    oversees = user.role in OVERSEERS
    with st.container(horizontal=True):
        widgets.download("PowerPoint", f"{name}.pptx", lambda: deck.deck(showing, template))
        widgets.download(
            "Excel",
            f"{name}.xlsx",
            lambda: chapters.workbook(dossier.get_dossier(user, study.id) if oversees else showing),
        )
        if oversees:
            widgets.download(
                "Validator's report (PDF)", f"{name}.pdf", lambda: pdf.report_pdf(dossier.get_dossier(user, study.id))
            )


st.html('<span class="unseen presenting"></span>')
st.title(Page.PRESENTATION.label, anchor=False)
with st.spinner("Preparing the presentation…"):
    try:
        showing = dossier.get_showing(user, study.id)
    except InputError:
        require_result(visit, None)  # says what is missing, and where to go
        raise
    screens = forms.remembered("story", repr(showing), lambda: story(showing))
position = min(st.session_state.get(SCREEN, 0), len(screens) - 1)
mark = markdown(standing(showing.result))
st.caption(f"{markdown(study.name)} · " + (mark if showing.result.version else f":orange-badge[{mark}]"))
with st.container(horizontal=True, vertical_alignment="center"):
    st.button("Back", on_click=turn_to, args=(position - 1,), disabled=not position, shortcut="Left")
    st.button(
        "Next",
        on_click=turn_to,
        args=(position + 1,),
        disabled=position == len(screens) - 1,
        shortcut="Right",
        type="primary",
    )
    st.markdown(f":gray[{position + 1} of {len(screens)} · {screens[position].topic}]")
with st.container():
    draw(screens[position])
with st.expander("The figures"):
    if table := screens[position].table:
        widgets.table(table)
    widgets.warnings(showing.result.capital.warnings, most=99)
with st.expander("Hand it out: PowerPoint, Excel, PDF"):
    hand_out(showing)
if visit.facilitates and not (showing.result.capital.model.appetite and showing.result.capital.model.financials):
    visit.link(Page.ANALYSIS, "Add screens on appetite and regulatory capital")
