"""Streamlit's main script. It runs before every page, so no page runs without a sign-in."""

from elicitation.ui.navigation import run

run()
