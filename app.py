"""The entry point, for `streamlit run app.py` and for `elicitation serve` alike."""

import streamlit as st

from elicitation.ui import server, sign_on

app = st.App(
    server.SHELL,
    routes=server.routes(),
    middleware=server.MIDDLEWARE,
    lifespan=server.lifespan,
    secrets=sign_on.secrets(),
    on_script_error=server.apologise,
)
