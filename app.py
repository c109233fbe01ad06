"""The entry point, for `streamlit run app.py` and for `elicitation serve` alike."""

import streamlit as st

from elicitation.ui import server

app = st.App(
    server.SHELL,
    routes=server.ROUTES,
    middleware=server.MIDDLEWARE,
    lifespan=server.lifespan,
    on_script_error=server.apologise,
)
