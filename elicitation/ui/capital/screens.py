"""A screen of the story on a page, and the facilitator's form for the words that go before the board."""

import html
from collections.abc import Iterable

import streamlit as st

from elicitation import limits
from elicitation.language import Phrase, about, tr, word
from elicitation.reports.bars import Bars
from elicitation.reports.escaping import direction, html_text
from elicitation.reports.pack.story.screens import DECISION, Passage, Point, Screen, Tile
from elicitation.study.results import board
from elicitation.study.results.dossier import Showing
from elicitation.ui import widgets
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms, readers


def _tiles(tiles: Iterable[Tile]) -> str:
    items = (
        f'<div class="{"alarming" * one.alarming}"><dt>{html_text(one.title)}</dt><dd><b>{html_text(one.value)}</b>'
        f"{html_text(one.detail)}</dd></div>"
        for one in tiles
    )
    return f'<dl class="tiles">{"".join(items)}</dl>'


def _point(point: Point, kind: str = "") -> str:
    title, text = html_text(point.title), word(point.text)
    head = f'<b class="{"alarming" * point.alarming}"><bdi>{title}</bdi></b>' if title else ""
    return f'<p class="point {kind}" dir="{direction(text)}">{head}{html.escape(text)}</p>'


def _passage(passage: Passage) -> str:
    return f'<p class="passage">{html_text(passage.heading)}</p>{"".join(map(_point, passage.points))}'


def draw(screen: Screen, key: str) -> None:
    st.html(f'<p class="headline">{html_text(screen.headline)}</p>')
    widgets.lead(screen.note)
    if screen.tiles:
        st.html(_tiles(screen.tiles))
    places = iter(st.columns(screen.shares, gap="large") if screen.shares else ())
    if screen.chart:
        with next(places):
            figure = screen.chart.figure().update_layout(font_size=15).update_yaxes(tickfont_size=13)
            if isinstance(screen.chart, Bars):
                figure.update_layout(height=min(150 + 75 * len(screen.chart.bars), 470))
            widgets.chart(figure, f"chart-{key}")
    if screen.table:
        with next(places):
            widgets.table(screen.table)
    for together in screen.stacks:
        next(places).html("".join(map(_passage, together)))
    for place, quote in zip(st.columns(len(screen.quotes)) if screen.quotes else (), screen.quotes, strict=True):
        place.html(_point(quote._replace(text=Phrase("“{words}”", words=quote.text)), "quote"))
    if screen.decision:
        st.html(_point(Point(DECISION, screen.decision), "decision"))


def board_form(visit: Visit, showing: Showing) -> None:
    decision, revision = board.get_board_form(visit.user, visit.study.id)
    edit, words = forms.edit("board", revision), showing.board
    with st.form(edit.key("form"), border=False):
        decision = st.text_area(
            word(DECISION),
            decision,
            key=edit.key("decision"),
            placeholder=tr("Approve this capital, and fund the first two actions."),
        )
        readers.say(readers.VIEWERS)
        texts = {one.mark: word(about(showing.names[one.risk], one.text)) for one in words.arguments}
        marks = [one.mark for one in words.quotes]
        if texts:
            label = tr("Arguments to quote, up to {most}", most=limits.QUOTES)
            marks = st.multiselect(label, list(texts), marks, texts.__getitem__, key=edit.key("quotes"))
        if st.form_submit_button(tr("Save for the board"), type="primary"):
            with edit.saving(Phrase("It is saved, and the summary and the experts' screen show it.")):
                board.save_board_words(visit.user, visit.study.id, edit.revision, decision, marks)
