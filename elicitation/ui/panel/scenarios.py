"""A scenario's three figures, as the facilitator and the experts give them."""

from collections.abc import Callable, Sequence

import streamlit as st

from elicitation.language import tr, word
from elicitation.panel.scenario import Scenario
from elicitation.study.data import scenarios
from elicitation.taxonomy import BUSINESS_LINES, CATEGORIES, label_of
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms, readers


def scenario_fields(key: str, start: Scenario | None, currency: str) -> Callable[[], Scenario]:
    """Returns what reads the fields, so that a refusal comes with the click that needs them."""
    values = [float(f"{value:.6g}") for value in vars(start).values()] if start else [None] * 3
    first, second, third = st.columns(3)
    with first:
        years = forms.number_field(
            tr("Once in how many years?"),
            f"{key}-years",
            values[0],
            echo=lambda figure: tr("Understood as {figure} years", figure=figure),
            hint=tr("For example 25"),
        )
    with second:
        typical = forms.number_field(
            tr("A typical loss"), f"{key}-typical", values[1], currency, hint=tr("Half would cost more")
        )
    with third:
        severe = forms.number_field(
            tr("A severe loss"), f"{key}-severe", values[2], currency, hint=tr("One in 20 would cost more")
        )
    return lambda: Scenario(years.value, typical.value, severe.value)


def _shown(name: str) -> str:
    return word(label_of(name))


def place_fields(key: str, own_lines: Sequence[str] = ()) -> tuple[str, str]:
    """A risk category and a business line: Basel's, or the user's own."""
    left, right = st.columns(2)
    category = left.selectbox(
        tr("Risk category"), CATEGORIES, None, _shown, key=f"{key}-category", accept_new_options=True
    )
    lines = list(dict.fromkeys([*own_lines, *BUSINESS_LINES]))
    line = right.selectbox(
        tr("Business line (optional)"), lines, None, _shown, key=f"{key}-line", accept_new_options=True
    )
    return category or "", line or ""


def add_scenario(visit: Visit, label: str, news: str, own_lines: Sequence[str] = ()) -> None:
    key = forms.blank("scenario")
    name = st.text_input(
        tr("Name of the scenario"), key=f"{key}-name", placeholder=tr("For example: the data centre is flooded")
    )
    category, line = place_fields(key, own_lines)
    readers.say(readers.EVERYONE)
    scenario = scenario_fields(key, None, visit.study.currency)
    story = st.text_area(tr("What happens (optional)"), key=f"{key}-story", height=68)
    readers.say(readers.EXPERTS)
    if st.button(word(label), key=f"{key}-add"):
        with forms.saving(news):
            scenarios.add_scenario(visit.user, visit.study.id, name, category, line, scenario(), story)
            forms.clear("scenario")
