"""The editor for a whole matrix of correlations. It always gives a valid one, and says what it changed."""

from contextlib import suppress

import streamlit as st

from elicitation.capital.model.cells import Model
from elicitation.capital.model.correlations import Mended, mended
from elicitation.capital.model.dependence import USUAL_CORRELATION
from elicitation.capital.model.typed_matrix import read_correlation, read_matrix, written
from elicitation.errors import InputError
from elicitation.language import Figure, joined, sentences, tr, word
from elicitation.reports.capital import correlation_views
from elicitation.reports.capital.capital_tables import cell_names
from elicitation.reports.escaping import markdown
from elicitation.ui import widgets
from elicitation.ui.widgets import forms

_SHOWN_CHANGES = 10
# With more risks than this, the pairs are listed, and no grid is drawn.
_GRID_RISKS = 30


def _set_pair(key: str, size: int) -> None:
    """It reads the fields itself, since a figure that was just typed arrives with the click."""
    i, j, text = (st.session_state[f"{key}-{name}"] for name in ("first", "second", "value"))
    # Text that is no matrix, or no correlation, stays as it is, and the page says what is wrong with it.
    with suppress(InputError, IndexError):
        rows = read_matrix(st.session_state[key], size).rows
        rows[i][j] = rows[j][i] = read_correlation(text)
        st.session_state[key] = written(rows)


def _pair_fields(model: Model, key: str) -> None:
    names = [word(joined([Figure(number), name], ". ")) for number, name in enumerate(cell_names(model), 1)]
    left, right = st.columns(2)
    first = left.selectbox(tr("Risk"), range(len(names)), 0, names.__getitem__, key=f"{key}-first")
    second = right.selectbox(tr("Other risk"), range(len(names)), 1, names.__getitem__, key=f"{key}-second")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        text = st.text_input(tr("Their correlation"), "0.5", key=f"{key}-value", width=180, autocomplete="off")
        st.button(tr("Set this pair"), disabled=first == second, on_click=_set_pair, args=(key, len(names)))
    with st.container(), forms.showing_errors():
        read_correlation(text)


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
        st.session_state[key] = written([list(row) for row in rows])
    _pair_fields(model, key)
    below = st.container()
    text = st.text_area(tr("Correlation matrix"), height=150, key=key)
    st.caption(tr("Or paste it here: one row to a line, in the risks' order. The half below the diagonal is enough."))
    typed = forms.remembered("typed-matrix", (text, size), lambda: read_matrix(text, size))
    found = forms.remembered("mended", (text, size), lambda: mended(typed.rows, size))
    with below:
        if typed.labelled:
            st.info(tr("The labels were not read. Check below that the rows are in the risks' order."))
        tell_changes(found, model)
        table = correlation_views.matrix_table if size <= _GRID_RISKS else correlation_views.pairs_table
        widgets.table(table(found.matrix, model), 2 * _GRID_RISKS)
    return found.matrix
