"""A slider that reports while it is dragged. Streamlit's own reports only when it is let go."""

import streamlit as st

from elicitation.language import word
from elicitation.units import percent

_HTML = '<label><span></span> <output></output><input type="range" min="0" max="100"></label>'
# untranslated: CSS
_CSS = """
label { display: block; font-size: 1.2rem; }
output { font-weight: 700; }
input { display: block; width: 100%; height: 2rem; margin: 0; accent-color: var(--st-primary-color); }
"""
# untranslated: JavaScript, which is given all that it shows
_JS = """
export default function ({ parentElement, data, setStateValue }) {
  const input = parentElement.querySelector("input");
  const show = () => { parentElement.querySelector("output").textContent = data.figures[input.value]; };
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
    data = {"label": word(label), "value": shown, "figures": [word(percent(i / 100, 0)) for i in range(101)]}
    state = slider(key=key, data=data, default={"value": start}, on_value_change=lambda: None)
    return min(100, max(0, int(state["value"])))
