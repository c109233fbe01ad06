"""What makes every page easy to use: light and dark colours, typed text that stays, and the keyboard."""

from pathlib import Path

import streamlit as st

_HERE = Path(__file__).parent
PALETTE = (_HERE / "palette.css").read_text(encoding="utf-8")
_SCRIPT = "".join((_HERE / name).read_text(encoding="utf-8") for name in ("widgets/unsaved.js", "keyboard.js"))


def load() -> None:
    st.html(f"<style>{PALETTE}</style>")
    st.html(f'<span class="unseen"></span><script>{_SCRIPT}</script>', unsafe_allow_javascript=True)
