"""An evaluator's sign-offs, made by the evaluator or entered for them in the room."""

from collections.abc import Sequence

import streamlit as st

from elicitation.language import Phrase, joined, tr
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
    """The evaluator in whose name a validation is made: the visitor, or one whom the facilitator picks."""
    if visit.user.role is Role.EVALUATOR:
        return visit.user.participant_id
    names = {person.id: person.name for person in panel if person.profile.role is Role.EVALUATOR}
    if not names:
        st.info(tr("Only an evaluator can validate. Add one to the panel."))
        return None
    st.caption(
        tr(
            "An evaluator does this from their own link. If one is in the room, you can enter it for them; "
            "that is recorded."
        )
    )
    return st.selectbox(tr("Evaluator in the room"), list(names), None, format_func=names.__getitem__, key=key)


def validate_weights(visit: Visit, panel: Sequence[Person]) -> None:
    experts = [person for person in panel if person.profile.role is Role.EXPERT]
    waiting = any(person.awaits_validation for person in experts)
    evaluator = signing_evaluator(visit, panel, "weights-evaluator") if waiting and not visit.study.frozen else None
    for expert in experts:
        profile = expert.profile
        with st.container(border=True):
            name = markdown(expert.name)
            st.markdown(
                tr(
                    "**{name}**: score {score} of 18, weight {weight}",
                    name=name,
                    score=profile.score,
                    weight=percent(profile.weight, 0),
                )
                if profile.weight
                else tr("**{name}**: not rated yet", name=name)
            )
            if profile.ratings:
                widgets.figures(
                    {title: scoring.RATINGS[profile.ratings[name]] for name, title in scoring.EXPERT_CRITERIA.items()}
                )
            if visit.user.role is Role.EVALUATOR and expert.awaits_validation:
                first = st.session_state.setdefault(f"ratings-seen-{expert.id}", profile)
                if first.ratings != profile.ratings:
                    said = tr(
                        "These ratings have changed since you were first shown them, with a score of {score}.",
                        score=first.score,
                    )
                    st.warning(said)
            if expert.signature:
                st.caption(markdown(tr("✓ Validated. {by_whom}.", by_whom=validation(expert))))
            # The revision is in the key: a click on a score that has changed since finds no button.
            elif profile.ratings and st.button(
                tr("Validate this weight"), key=f"validate-{expert.id}-{expert.revision}", disabled=not evaluator
            ):
                with forms.saving(Phrase("{name}'s weight is validated.", name=expert.name)):
                    people.validate_weight(visit.user, visit.study.id, expert.id, expert.revision, evaluator or 0)
    grid = [
        tr("{low}–{high} gives {weight}", low=low, high=high, weight=percent(weight, 0))
        if i
        else tr("A score of {low}–{high} gives {weight}", low=low, high=high, weight=percent(weight, 0))
        for i, (low, high, weight) in enumerate(scoring.WEIGHT_GRID)
    ]
    st.caption(tr("Low, medium and high count 1, 2 and 3. {grid}.", grid=joined(grid, "; ")))
