"""What the facilitator decides about one risk: its laws, its cap, its threshold, or a scenario's figures."""

import streamlit as st

from elicitation.distributions import FREQUENCIES, SEVERITIES
from elicitation.fitting.severity import OFFERED
from elicitation.language import Phrase, tr, word
from elicitation.panel.scenario import severe_ratio
from elicitation.study.data import cells, scenarios
from elicitation.study.data.cells import Basis, StudyCell
from elicitation.study.data.model_choice import changed_choice
from elicitation.study.results import caps
from elicitation.ui import widgets
from elicitation.ui.panel.scenarios import scenario_fields
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms, readers
from elicitation.units import number

_BASES = {
    Basis.HISTORY: Phrase("Its loss history"),
    Basis.JUDGEMENT: Phrase("Judgement alone"),
    Basis.LEFT_OUT: Phrase("Leave it out"),
}


def sigma_field(key: str, stored: float | None) -> float:
    sigma = st.number_input(tr("Spread of single losses (σ)"), 0.05, 5.0, stored or 1.5, 0.1, key=key)
    st.caption(
        tr("One loss in twenty then costs over {ratio} times the typical one.", ratio=number(severe_ratio(sigma), 2))
    )
    return sigma


def model(visit: Visit, cell: StudyCell) -> None:
    """Choose what a risk rests on, and by which laws."""
    edit = forms.edit(f"model-{cell.id}", cell.revision)
    first, second, third = st.columns(3)
    basis = first.selectbox(
        tr("This risk rests on"),
        list(_BASES),
        list(_BASES).index(cell.basis),
        lambda one: word(_BASES[one]),
        key=edit.key("basis"),
    )
    frequency, severity, sigma = cell.frequency_law, cell.severity_law, None
    if basis is Basis.HISTORY:
        counts, sizes = list(FREQUENCIES), list(dict.fromkeys([*OFFERED, severity]))
        frequency = second.selectbox(
            tr("Law of the count"),
            counts,
            counts.index(frequency),
            lambda law: word(FREQUENCIES[law].title),
            key=edit.key("count"),
        )
        severity = third.selectbox(
            tr("Law of the size"),
            sizes,
            sizes.index(severity),
            lambda law: word(SEVERITIES[law].title),
            key=edit.key("size"),
        )
    elif basis is Basis.JUDGEMENT:
        with second:
            sigma = sigma_field(edit.key("sigma"), cell.sigma)
    reason = st.text_input(tr("Reason for this choice (optional)"), cell.reason, key=edit.key("reason"))
    readers.say(readers.EVALUATORS)
    choice = changed_choice(cell, basis, frequency, severity, sigma, reason)
    # A choice is saved as it is made, unless that would replace someone else's.
    if choice and (edit.shown == cell.revision or st.button(tr("Save this choice"), key=edit.key("save"))):
        with edit.saving(Phrase("The choice is saved.")):
            cells.choose_model(visit.user, visit.study.id, cell.id, edit.revision, *choice)


def cap(visit: Visit, cell: StudyCell) -> None:
    """The cap of history's own law, which one with no mean needs."""
    edit = forms.edit(f"law-cap-{cell.id}", cell.revision)
    with st.container(border=True):
        if cell.needs_cap:
            st.markdown(tr("**This law has no mean, and experts give one.** Say what a single loss can cost at most."))
        else:
            st.markdown(tr("This risk's law is capped, on history alone too. Leave the amount empty to lift the cap."))
        amount = forms.number_field(tr("Cap on a single loss"), edit.key("cap"), cell.law_cap, visit.study.currency)
        reason = st.text_input(tr("Reason for this cap"), cell.law_cap_reason, key=edit.key("reason"))
        readers.say(readers.EVALUATORS)
        if st.button(tr("Save the cap"), key=edit.key("save")):
            with edit.saving(Phrase("The cap is saved.")):
                limit = amount.value if cell.needs_cap else amount.optional
                caps.set_law_cap(visit.user, visit.study.id, cell.id, edit.revision, limit, reason)


def scenario(visit: Visit, cell: StudyCell) -> None:
    """Show a scenario as it was first told, and let it be retold, taken in or left out."""
    assert cell.scenario
    widgets.prose(
        tr(
            "As first told: {scenario}. The panel's answers will replace that.",
            scenario=cell.scenario.sentence(visit.study.currency),
        )
    )
    if not visit.can_edit:
        return
    edit = forms.edit(f"scenario-{cell.id}", cell.revision)
    told, used = scenario_fields(edit.key("told"), cell.scenario, visit.study.currency), cell.basis is Basis.SCENARIO
    leave = tr("Return its loss to the history") if cell.origin else tr("Leave it out")
    with st.container(horizontal=True):
        switch = st.button(leave if used else tr("Take it into the study"), type="secondary" if used else "primary")
        save = st.button(tr("Save these figures"))
        drop = cell.basis is Basis.SUGGESTED and st.button(tr("Turn it down"))
    if save:
        with edit.saving(Phrase("The scenario is saved.")):
            scenarios.retell_scenario(visit.user, visit.study.id, cell.id, edit.revision, told())
    if switch or drop:
        with edit.saving(Phrase("The choice is saved.")):
            basis = Basis.LEFT_OUT if used or drop else Basis.SCENARIO
            cells.choose_model(visit.user, visit.study.id, cell.id, edit.revision, basis, reason=cell.reason)


def thresholds(visit: Visit, cell: StudyCell) -> None:
    """Set the collection threshold of the study, or of this risk alone."""
    st.markdown(tr("If losses are recorded only from some amount up, say so. The fits then start there."))
    for place, label, cell_id, revision, value, hint in zip(
        st.columns(2),
        (tr("Threshold for every risk"), tr("Threshold for this risk alone")),
        (None, cell.id),
        (visit.study.revision, cell.revision),
        (visit.study.threshold or None, cell.own_threshold),
        (tr("Leave it empty for none"), tr("Leave it empty to follow the study; 0 for none")),
        strict=True,
    ):
        with place:
            edit = forms.edit(f"threshold-{cell_id}", revision)
            amount = forms.number_field(label, edit.key("amount"), value, visit.study.currency, hint=hint)
            if st.button(tr("Save for this risk") if cell_id else tr("Save for every risk"), key=edit.key("save")):
                with edit.saving(Phrase("The threshold is saved.")):
                    cells.set_threshold(visit.user, visit.study.id, cell_id, edit.revision, amount.optional)
