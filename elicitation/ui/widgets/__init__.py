"""What pages show. Users' text passes through here, and stays text."""

import html
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import plotly.graph_objects as go
import streamlit as st

from elicitation.reports.bars import Bars
from elicitation.reports.escaping import direction, markdown
from elicitation.reports.table import Table
from elicitation.ui.server.gate import downloads
from elicitation.ui.server.site import browser_token
from elicitation.units import counted

_MOST_ROWS = 520
_MIME = {
    "csv": "text/csv",
    "zip": "application/zip",
    "pdf": "application/pdf",
    "pptx": "application/vnd.openxmlformats-officedocument.presentationml.presentation",
    "toml": "application/toml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def table(content: Table, most: int = _MOST_ROWS) -> None:
    long = len(content.rows) > most
    st.html((replace(content, rows=content.rows[:most], total=False) if long else content).to_html())
    if (
        note
        := f"{content.note} {f'The first {most:,} of {len(content.rows):,} rows are shown.' if long else ''}".strip()
    ):
        st.caption(markdown(note))


def chart(content: go.Figure | Bars, key: str) -> None:
    figure = content.figure() if isinstance(content, Bars) else content
    st.plotly_chart(figure, key=key, config={"displayModeBar": False})


def _paragraphs(kind: str, texts: Iterable[str]) -> None:
    shown = [text for text in texts if text.strip()]
    if body := "".join(f'<p class="{kind}" dir="{direction(text)}">{html.escape(text)}</p>' for text in shown):
        st.html(body)


def lead(sentence: str) -> None:
    _paragraphs("lead", [sentence])


def prose(text: str) -> None:
    _paragraphs("prose", text.splitlines())


def quotes(texts: Iterable[str]) -> None:
    _paragraphs("quote", texts)


def heading(text: str) -> None:
    st.subheader(markdown(text), anchor=False)


def figures(values: Mapping[str, str]) -> None:
    items = (f"<div><dt>{html.escape(name)}</dt><dd>{html.escape(value)}</dd></div>" for name, value in values.items())
    st.html(f'<dl class="figures">{"".join(items)}</dl>')


def warnings(texts: Iterable[str], most: int = 3) -> None:
    """The first few in full view, and the rest folded."""
    texts = [re.sub(r" \(--[a-z][^)]*\)", "", text) for text in texts]  # the command line's name for a choice
    for text in texts[:most]:
        st.warning(markdown(text))
    if len(texts) > most:
        with st.expander(counted(len(texts) - most, "more warning" if most else "warning")):
            prose("\n".join(texts[most:]))


def download(label: str, name: str, content: Callable[[], bytes | str]) -> None:
    """The file is made when it is asked for, and only the link that asked can fetch it."""
    stem, _, ending = name.rpartition(".")
    stem = re.sub(r"\W+", "-", stem).strip("-").lower()[:80]
    token = browser_token()

    def made() -> bytes:
        file = found.encode() if isinstance(found := content(), str) else found
        downloads.grant(token, file)
        return file

    st.download_button(label, made, f"{stem}.{ending}", _MIME[ending], on_click="ignore", icon=":material/download:")


def scroll_to_top(step: str) -> None:
    """Once for each new step. On a phone the button that led here is far down the page."""
    script = "document.querySelector('[data-testid=stMain]').scrollTo(0, 0)"
    st.html(
        f'<span class="unseen" title="{html.escape(step)}"></span><script>{script}</script>',
        unsafe_allow_javascript=True,
    )
