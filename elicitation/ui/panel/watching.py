"""Keeps a page up to date with what other people do."""

from collections.abc import Callable

import streamlit as st

from elicitation.errors import InputError, Unavailable


def redraw_when(changed: Callable[[], bool], seconds: float) -> None:
    """Ask every so many seconds. A link that has ended redraws the page too, which then says so."""

    def look() -> None:
        try:
            stale = changed()
        except InputError as error:
            stale = not isinstance(error, Unavailable)  # a short outage must not take away a form
        if stale:
            st.rerun()

    st.fragment(look, run_every=seconds)()
