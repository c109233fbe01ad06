"""The palette, which follows the system's light or dark mode."""

from pathlib import Path

import streamlit as st

PALETTE = (Path(__file__).parent / "palette.css").read_text(encoding="utf-8")


def load() -> None:
    st.html(f"<style>{PALETTE}</style>")
