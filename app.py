"""The entry point, for `streamlit run app.py` and for `elicitation serve` alike."""

import streamlit as st

from elicitation.ui.server import routes, sign_on

app = st.App(
    routes.SHELL,
    routes=routes.routes(),
    middleware=routes.MIDDLEWARE,
    lifespan=routes.lifespan,
    secrets=sign_on.secrets(),
    on_script_error=routes.apologise,
)
