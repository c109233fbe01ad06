"""The result for a committee room: one message to a screen, and the files to hand out."""

import html
from functools import partial

import streamlit as st

from elicitation.errors import InputError
from elicitation.language import tr, word
from elicitation.reports.capital.version_tables import standing
from elicitation.reports.escaping import direction, markdown
from elicitation.reports.pack import packs
from elicitation.reports.pack.screens import Screen
from elicitation.reports.pack.story import story
from elicitation.reports.pack.templates import checked_template
from elicitation.study.results import dossier
from elicitation.study.results.dossier import Showing
from elicitation.ui import visits, widgets
from elicitation.ui.capital import interval, signing
from elicitation.ui.capital.results import chosen_version, require_result
from elicitation.ui.visits import Page
from elicitation.ui.widgets import forms

SCREEN = "screen"
BACK, ONWARD = "Left", "Right"  # untranslated: Streamlit's names of the arrow keys

visit = visits.current()
user, study = visit.user, visit.study


def turn_to(position: int) -> None:
    st.session_state[SCREEN] = screens[position].key


def draw(screen: Screen) -> None:
    st.html(f'<p class="headline">{html.escape(word(screen.headline))}</p>')
    widgets.lead(screen.note)
    if screen.chart:
        height = min(150 + 75 * len(screen.chart.bars), 470)
        figure = screen.chart.figure().update_layout(height=height, font_size=16).update_yaxes(tickfont_size=14)
        widgets.chart(figure, f"chart-{screen.key}")
    for quote in (*screen.quotes, *screen.points):
        risk, words = map(word, quote)
        said = f"<b><bdi>{html.escape(risk)}</bdi></b><br>{html.escape(words)}"
        st.html(f'<p class="quote lead" dir="{direction(words)}">{said}</p>')


def hand_out(showing: Showing) -> None:
    template = None
    if visit.facilitates and (uploaded := st.file_uploader(tr("The firm's PowerPoint template (optional)"))):
        with forms.showing_errors():
            template = forms.remembered("template", uploaded.file_id, lambda: checked_template(uploaded.getvalue()))
    with st.container(horizontal=True):
        for kind in packs.kinds_offered(user):
            make = partial(packs.make_pack, user, study.id, kind, template, shown=showing)
            widgets.download(kind.label, packs.pack_name(showing, kind), make)


st.html('<span class="unseen presenting"></span>')
st.title(word(Page.PRESENTATION.label), anchor=False)
version = chosen_version(visit)
with st.spinner(tr("Preparing the presentation…")):
    try:
        showing = dossier.get_showing(user, study.id, version)
    except InputError:
        require_result(visit, None)  # says what is missing, and where to go
        raise
    signing.note_shown(visit, showing.result)
    capital, job = interval.requested(visit, showing.result.capital)
    showing = showing.with_capital(capital)
    screens = forms.remembered("story", repr(showing), lambda: story(showing))
# By its key, since the interval's screen comes in while the others are being shown.
position = next((place for place, screen in enumerate(screens) if screen.key == st.session_state.get(SCREEN)), 0)
mark = markdown(standing(showing.result))
st.caption(f"{markdown(showing.study.name)} · " + (mark if showing.result.version else f":orange-badge[{mark}]"))
with st.container(horizontal=True, vertical_alignment="center"):
    st.button(tr("Back"), on_click=turn_to, args=(position - 1,), disabled=not position, shortcut=BACK)
    st.button(
        tr("Next"),
        on_click=turn_to,
        args=(position + 1,),
        disabled=position == len(screens) - 1,
        shortcut=ONWARD,
        type="primary",
    )
    place = tr("{page} of {pages}", page=position + 1, pages=len(screens))
    st.markdown(f":gray[{place} · {word(screens[position].topic)}]")
interval.progress(visit, job)
with st.container():
    draw(screens[position])
with st.expander(tr("The figures")):
    if table := screens[position].table:
        widgets.table(table)
    widgets.warnings(showing.result.capital.lesser_warnings, most=0)
with st.expander(tr("Hand it out: PowerPoint, Excel, PDF")):
    hand_out(showing)
if visit.facilitates and not {"appetite", "regulatory"} <= {screen.key.removesuffix("-later") for screen in screens}:
    visit.link(Page.ANALYSIS, tr("Add screens on appetite and regulatory capital"))
