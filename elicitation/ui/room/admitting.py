"""The phones at the door of a sitting, as the facilitator sees them."""

import streamlit as st

from elicitation.language import tr, tr_plural
from elicitation.reports.escaping import markdown
from elicitation.study.room import door
from elicitation.study.room.door import Knock, Knocked
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms


def _named(knock: Knock) -> str:
    return tr("**{name}**, number {number}", name=markdown(knock.name), number=knock.number)


def _admit_button(visit: Visit, label: str, knocks: list[Knock], primary: bool) -> None:
    # The key has the phones that were on show, so that a click never admits one that came after.
    key = "-".join(["admit", str(primary), *(str(knock.id) for knock in knocks)])
    if st.button(label, key, type="primary" if primary else "secondary"):
        with forms.saving():
            door.admit(visit.user, visit.study.id, [knock.id for knock in knocks])


def _away_button(visit: Visit, label: str, knock: Knock) -> None:
    if st.button(label, f"away-{knock.id}", type="tertiary"):
        with forms.saving():
            door.turn_away(visit.user, visit.study.id, knock.id)


def waiting_phones(visit: Visit, knocks: list[Knock]) -> None:
    if not (waiting := [knock for knock in knocks if knock.state is Knocked.WAITING]):
        return
    with st.container(border=True):
        st.caption(tr("Waiting to be let in. A phone will see that expert's own answers, so check who holds it."))
        if plain := [knock for knock in waiting if not knock.contested]:
            label = tr_plural("Admit {count:,} phone", "Admit {count:,} phones", count=len(plain))
            _admit_button(visit, label, plain, primary=True)
        for knock in waiting:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(_named(knock), width="stretch")
                if len(waiting) > 1 or knock.contested:
                    _admit_button(visit, tr("Admit"), [knock], primary=False)
                _away_button(visit, tr("Refuse"), knock)
            if knock.contested:
                st.warning(tr("Another phone has this name too. Ask for the number: admitting one puts the other out."))


def admitted_phones(visit: Visit, knocks: list[Knock]) -> None:
    for knock in (one for one in knocks if one.state is Knocked.ADMITTED):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(_named(knock), width="stretch")
            _away_button(visit, tr("Put out"), knock)
