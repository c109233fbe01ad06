"""A slider that reports while it is dragged. Streamlit's own reports only when it is let go."""

import streamlit as st

_HTML = '<label><span></span> <output></output><input type="range" min="0" max="100"></label>'
_CSS = """
label { display: block; font-size: 1.2rem; }
output { font-weight: 700; }
input { display: block; width: 100%; height: 2rem; margin: 0; accent-color: var(--st-primary-color); }
"""
_JS = """
export default function ({ parentElement, data, setStateValue }) {
  const input = parentElement.querySelector("input");
  const show = () => { parentElement.querySelector("output").textContent = `${input.value}%`; };
  if (input.oninput) return;  // a redraw must not move the slider under the user's finger
  parentElement.querySelector("span").textContent = data.label;
  input.value = data.value;
  show();
  let timer = null;
  input.oninput = () => {
    show();
    timer ??= setTimeout(() => { timer = null; setStateValue("value", Number(input.value)); }, 120);
  };
}
"""


def live_slider(label: str, start: int, key: str) -> int:
    """A percentage, from 0 to 100."""
    slider = st.components.v2.component("live_slider", html=_HTML, css=_CSS, js=_JS)
    shown = st.session_state.get(key, {}).get("value", start)
    state = slider(
        key=key, data={"label": label, "value": shown}, default={"value": start}, on_value_change=lambda: None
    )
    return min(100, max(0, int(state["value"])))
