"""What the facilitator may set by hand: a risk's weights, a cap on its blend, and the firm's largest possible loss."""

import streamlit as st

from elicitation.language import Phrase, tr
from elicitation.study import assumptions
from elicitation.study.results import blending, caps
from elicitation.study.results.panel_view import PanelView
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms, readers


def weights(visit: Visit, view: PanelView) -> None:
    edit = forms.edit(f"weights-{view.cell.id}", view.cell.revision)
    start = view.weights or (view.panel_weight or 0.0,) * 2
    labels = {"frequency": tr("Weight on frequency (%)"), "size": tr("Weight on size (%)")}
    frequency, severity = (
        place.number_input(labels[what], 0.0, 100.0, round(100 * weight, 4), 5.0, "%g", key=edit.key(what)) / 100
        for place, what, weight in zip(st.columns(2), labels, start, strict=True)
    )
    reason = st.text_input(tr("Reason for these weights"), view.reason, key=edit.key("reason"))
    readers.say(readers.VIEWERS)
    with st.container(horizontal=True):
        chosen = st.button(tr("Set these weights"), key=edit.key("set"))
        reset = view.weights is not None and st.button(tr("Return to the panel's weight"), key=edit.key("reset"))
    if chosen or reset:
        with edit.saving(Phrase("The weights are saved.")):
            blending.set_weights(
                visit.user,
                visit.study.id,
                view.cell.id,
                edit.revision,
                (frequency, severity) if chosen else None,
                reason,
            )


def adopted_cap(visit: Visit, view: PanelView) -> None:
    edit = forms.edit(f"cap-{view.cell.id}", view.cell.revision)
    st.markdown(tr("It applies last, to the blend alone. The figure on history alone stays as it is."))
    suggested = view.cell.cap or max(view.largest_losses, default=None)
    amount = forms.number_field(
        tr("Cap on a single loss"),
        edit.key("cap"),
        suggested,
        visit.study.currency,
        hint=tr("Leave it empty for no cap"),
    )
    reason = st.text_input(tr("Reason for this cap"), view.cell.cap_reason, key=edit.key("reason"))
    readers.say(readers.EVALUATORS)
    if st.button(tr("Save the cap"), key=edit.key("save")):
        with edit.saving(Phrase("The cap is saved.")):
            caps.set_cap(visit.user, visit.study.id, view.cell.id, edit.revision, amount.optional, reason)


def largest_loss(visit: Visit) -> None:
    assumed, revision = assumptions.get_assumptions(visit.user, visit.study.id)
    edit = forms.edit("largest-loss", revision)
    st.markdown(
        tr(
            "The most that one event can cost the firm, such as its own funds. "
            "It caps every law, and narrows the interval."
        )
    )
    amount = forms.number_field(
        tr("Largest possible loss"),
        edit.key("amount"),
        assumed.largest_loss,
        visit.study.currency,
        hint=tr("Leave it empty for none"),
    )
    reason = st.text_input(tr("Reason for this amount"), assumed.largest_reason, key=edit.key("reason"))
    readers.say(readers.EVALUATORS)
    if st.button(tr("Save the largest possible loss"), key=edit.key("save")):
        with edit.saving(Phrase("The largest possible loss is saved.")):
            caps.set_largest_loss(visit.user, visit.study.id, edit.revision, amount.optional, reason)
