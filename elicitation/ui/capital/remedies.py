"""What the button under a finding does: mend it at once, open the form that does, or lead to the right page."""

import streamlit as st

from elicitation.capital.analysis.finding import Finding, Remedy
from elicitation.distributions import TwoPart
from elicitation.language import Phrase, tr, word
from elicitation.study.data import cells, histories
from elicitation.study.data.cells import StudyCell
from elicitation.study.results import blending
from elicitation.study.studies import Step
from elicitation.ui import visits
from elicitation.ui.capital import overrides
from elicitation.ui.capital.method import method_of
from elicitation.ui.fitting import choices, merging
from elicitation.ui.losses import restating, window
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms

# The session's key for the risk that the Fit page should open with.
SENT_TO_RISK = "sent-to-risk"

_LABELS = {
    Remedy.TWO_PART: Phrase("Take the two-part law"),
    Remedy.LAWS: Phrase("Look at this risk's laws"),
    Remedy.THRESHOLD: Phrase("Give a threshold…"),
    Remedy.MERGE: Phrase("Merge it…"),
    Remedy.WINDOW: Phrase("Change the window…"),
    Remedy.RESTATE: Phrase("Restate the history…"),
    Remedy.TOGETHER: Phrase("Take the scenarios together"),
    Remedy.SCENARIO: Phrase("Look at this scenario"),
    Remedy.LAW_CAP: Phrase("Change the cap…"),
    Remedy.ADOPTED_CAP: Phrase("Change the cap…"),
    Remedy.LARGEST_LOSS: Phrase("Change the largest possible loss…"),
    Remedy.WEIGHTS: Phrase("Set the weights…"),
    Remedy.ROUND: Phrase("Go to the rounds"),
}
_AT_ONCE = (Remedy.TWO_PART, Remedy.LAWS, Remedy.TOGETHER, Remedy.SCENARIO, Remedy.ROUND)


def label(finding: Finding) -> str:
    return tr("Use the window {window}", window=finding.window) if finding.window else word(_LABELS[finding.remedy])


def has_form(finding: Finding) -> bool:
    return finding.window is None and finding.remedy not in _AT_ONCE


def _cell(visit: Visit, finding: Finding) -> StudyCell:
    return next(cell for cell in cells.list_cells(visit.user, visit.study.id) if cell.key.name == finding.cell)


def apply(visit: Visit, finding: Finding) -> None:
    """For a remedy that needs nothing typed."""
    user, study = visit.user, visit.study
    if finding.remedy is Remedy.ROUND:
        visits.go(study.id, Step.ROUNDS)
    elif finding.remedy in (Remedy.LAWS, Remedy.SCENARIO):
        st.session_state[SENT_TO_RISK] = _cell(visit, finding).id
        visits.go(study.id, Step.FIT)
    elif finding.window:
        with forms.saving(Phrase("The window is saved.")):
            histories.set_window(user, study.id, study.revision, finding.window)
    elif finding.remedy is Remedy.TOGETHER:
        with forms.saving(Phrase("The method is saved.")):
            draft = blending.get_draft(user, study.id)
            method = method_of(draft.model).model_copy(update={"scenarios": "together"})
            blending.set_method(user, study.id, draft.method_revision, method)
    else:
        with forms.saving(Phrase("The choice is saved.")):
            cell = _cell(visit, finding)
            cells.choose_model(user, study.id, cell.id, cell.revision, cell.basis, cell.frequency_law, TwoPart.name)


def form(visit: Visit, finding: Finding) -> None:
    """The same form as elsewhere in the app, under the finding that calls for it."""
    user, study = visit.user, visit.study
    match finding.remedy:
        case Remedy.WINDOW | Remedy.RESTATE:
            history = histories.get_history(user, study.id)
            assert history
            (window.change_window if finding.remedy is Remedy.WINDOW else restating.restate)(visit, history)
        case Remedy.LARGEST_LOSS:
            overrides.largest_loss(visit)
        case Remedy.THRESHOLD:
            choices.thresholds(visit, _cell(visit, finding))
        case Remedy.LAW_CAP:
            choices.cap(visit, _cell(visit, finding))
        case Remedy.MERGE:
            merging.merge_one(visit, _cell(visit, finding), cells.list_cells(user, study.id))
        case _:
            view = next(one for one in blending.get_draft(user, study.id).panel if one.cell.key.name == finding.cell)
            (overrides.weights if finding.remedy is Remedy.WEIGHTS else overrides.adopted_cap)(visit, view)
