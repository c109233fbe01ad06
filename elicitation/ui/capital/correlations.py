"""The editor for a whole matrix of correlations. It always gives a valid one, and says what it changed."""

import re
from contextlib import suppress

import streamlit as st

from elicitation.capital.model.cells import Model
from elicitation.capital.model.correlations import Mended, mended
from elicitation.capital.model.dependence import USUAL_CORRELATION
from elicitation.errors import InputError
from elicitation.language import Figure, Phrase, joined, sentences, tr, word
from elicitation.losses.amounts import parse_typed
from elicitation.reports.capital import correlation_views
from elicitation.reports.capital.capital_tables import cell_names
from elicitation.reports.escaping import markdown
from elicitation.ui import widgets
from elicitation.ui.widgets import forms

_Rows = list[list[float | None]]
_SHOWN_CHANGES = 10
# With more risks than this, the pairs are listed, and no grid is drawn.
_GRID_RISKS = 30


def _written(rows: _Rows) -> str:
    return "\n".join("\t".join("" if x is None else f"{x:.10g}" for x in row) for row in rows)


def _read(text: str, size: int) -> _Rows:
    """Half a matrix, below its diagonal, serves as well as the whole. Between tabs, a blank stays one."""
    lines = [line for line in text.splitlines() if line.strip()]
    typed = [line.rstrip().split("\t") if "\t" in line else re.split(r",?[\s;]+", line.strip()) for line in lines]
    rows = [
        [parse_typed(one, Phrase("Row {number}", number=i)) if one.strip() else None for one in line]
        for i, line in enumerate(typed, 1)
    ]
    return [[*row, *[None] * (size - len(row))] if len(row) > i else row for i, row in enumerate(rows)]


def _set_pair(key: str, size: int) -> None:
    """It reads the fields itself, since a figure that was just typed arrives with the click."""
    i, j, value = (st.session_state[f"{key}-{name}"] for name in ("first", "second", "value"))
    # Text that is no matrix stays as it is, and the page says what is wrong with it.
    with suppress(InputError, IndexError):
        rows = _read(st.session_state[key], size)
        rows[i][j] = rows[j][i] = value
        st.session_state[key] = _written(rows)


def _pair_fields(model: Model, key: str) -> None:
    names = [word(joined([Figure(number), name], ". ")) for number, name in enumerate(cell_names(model), 1)]
    left, right = st.columns(2)
    first = left.selectbox(tr("Risk"), range(len(names)), 0, names.__getitem__, key=f"{key}-first")
    second = right.selectbox(tr("Other risk"), range(len(names)), 1, names.__getitem__, key=f"{key}-second")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(tr("Their correlation"), -1.0, 1.0, 0.5, 0.05, key=f"{key}-value", width=180)
        st.button(tr("Set this pair"), disabled=first == second, on_click=_set_pair, args=(key, len(names)))


def tell_changes(found: Mended, model: Model) -> None:
    if found.reasons:
        st.warning(markdown(sentences(tr("The matrix was not valid, and has been mended."), *found.reasons)))
    if found.moved:
        widgets.table(correlation_views.changes_table(found, model), _SHOWN_CHANGES)


def matrix_field(model: Model, start: float | list[list[float]] | None, key: str) -> list[list[float]]:
    """Raises `InputError` only for text that is no square of numbers."""
    size = len(model.cells)
    if size == 1:
        return [[1.0]]
    if key not in st.session_state:
        rows = mended(USUAL_CORRELATION if start is None else start, size).matrix
        st.session_state[key] = _written([list(row) for row in rows])
    _pair_fields(model, key)
    below = st.container()
    text = st.text_area(tr("Correlation matrix"), height=150, key=key)
    st.caption(tr("Or paste it here: one row to a line, in the risks' order. The half below the diagonal is enough."))
    found = forms.remembered("mended", (text, size), lambda: mended(_read(text, size), size))
    with below:
        tell_changes(found, model)
        table = correlation_views.matrix_table if size <= _GRID_RISKS else correlation_views.pairs_table
        widgets.table(table(found.matrix, model), 2 * _GRID_RISKS)
    return found.matrix
