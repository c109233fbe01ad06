"""An evaluator's sign-offs, made by the evaluator or entered for them in the room."""

from collections.abc import Sequence

import streamlit as st

from elicitation.panel import scoring
from elicitation.reports.escaping import markdown
from elicitation.reports.panel.people_tables import validation
from elicitation.study.access import people
from elicitation.study.access.people import Person
from elicitation.study.access.work import Role
from elicitation.ui import widgets
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms
from elicitation.units import percent


def signing_evaluator(visit: Visit, panel: Sequence[Person], key: str) -> int | None:
    if visit.user.role is Role.EVALUATOR:
        return visit.user.participant_id
    names = {person.id: person.name for person in panel if person.profile.role is Role.EVALUATOR}
    if not names:
        st.info("Only an evaluator can validate. Add one to the panel.")
        return None
    st.caption(
        "An evaluator does this from their own link. If one is in the room, you can enter it for them; "
        "that is recorded."
    )
    return st.selectbox("Evaluator in the room", list(names), None, format_func=names.__getitem__, key=key)


def validate_weights(visit: Visit, panel: Sequence[Person]) -> None:
    experts = [person for person in panel if person.profile.role is Role.EXPERT]
    waiting = [person for person in experts if person.profile.ratings and not person.validated_by]
    evaluator = signing_evaluator(visit, panel, "weights-evaluator") if waiting and not visit.study.frozen else None
    for expert in experts:
        profile = expert.profile
        with st.container(border=True):
            scored = (
                f"score {profile.score} of 18, weight {percent(profile.weight, 0)}"
                if profile.weight
                else "not rated yet"
            )
            st.markdown(f"**{markdown(expert.name)}**: {scored}")
            if profile.ratings:
                widgets.figures(
                    {title: scoring.RATINGS[profile.ratings[name]] for name, title in scoring.EXPERT_CRITERIA.items()}
                )
            if expert.validated_by:
                st.caption(markdown(f"✓ Validated. {validation(expert)}."))
            # The revision is in the key: a click on a score that has changed since finds no button.
            elif profile.ratings and st.button(
                "Validate this weight", key=f"validate-{expert.id}-{expert.revision}", disabled=not evaluator
            ):
                with forms.saving(f"{expert.name}'s weight is validated."):
                    people.validate_weight(visit.user, visit.study.id, expert.id, expert.revision, evaluator or 0)
    grid = "; ".join(f"{low}–{high} gives {percent(weight, 0)}" for low, high, weight in scoring.WEIGHT_GRID)
    st.caption(f"Low, medium and high count 1, 2 and 3. A score of {grid}.")
