"""Release 0.1.0 stored an entry's action as an English phrase. Its hash covers that, so it stays, and is looked up."""

import json

# untranslated: what is stored
_CODES = {
    "Started the study": "audit-study-started",
    "Changed the study's settings": "audit-settings-changed",
    "Changed the study's options": "audit-options-changed",
    "Imported the study": "audit-study-imported",
    "Started from an earlier study": "audit-study-carried-over",
    "Saved a loss history": "audit-history-saved",
    "Changed the window": "audit-window-changed",
    "Added external losses": "audit-source-added",
    "Changed an external source": "audit-source-changed",
    "Removed an external source": "audit-source-removed",
    "Chose a cell's model": "audit-model-chosen",
    "Chose a Bayesian fit for a cell": "audit-sampled-fit-chosen",
    "Set a collection threshold": "audit-threshold-set",
    "Added a cell that rests on judgement": "audit-judgement-cell-added",
    "Left out the cells that cannot be fitted": "audit-thin-cells-left-out",
    "Confirmed the fits": "audit-fits-confirmed",
    "Cancelled an analysis": "audit-job-cancelled",
    "Added a scenario": "audit-scenario-added",
    "Changed a scenario": "audit-scenario-changed",
    "Set the largest losses apart as scenarios": "audit-losses-set-apart",
    "Added to the panel": "audit-people-added",
    "Changed a participant": "audit-person-changed",
    "Removed a participant": "audit-person-removed",
    "Erased a participant's name and address": "audit-person-erased",
    "Validated an expert's weight": "audit-weight-validated",
    "Issued a start-up link": "audit-start-link-issued",
    "Revoked the other start-up links": "audit-start-links-revoked",
    "Issued a link": "audit-link-issued",
    "Revoked a link": "audit-link-revoked",
    "Signed on": "audit-signed-on",
    "Signed out": "audit-signed-out",
    "Saved the briefing": "audit-briefing-saved",
    "Changed the risk map": "audit-risk-map-changed",
    "Added a calibration question": "audit-question-added",
    "Drew calibration questions from the loss history": "audit-questions-drawn",
    "Removed a calibration question": "audit-question-removed",
    "Opened the calibration questions": "audit-questions-opened",
    "Closed the calibration questions": "audit-questions-closed",
    "Did the practice": "audit-practice-done",
    "Answered a calibration question": "audit-question-answered",
    "Handed in the calibration questions": "audit-questions-handed-in",
    "Proposed an estimate": "audit-answer-proposed",
    "Struck simulated values": "audit-values-struck",
    "Accepted an estimate": "audit-answer-accepted",
    "Declined a cell": "audit-cell-declined",
    "Closed a round": "audit-round-closed",
    "Concluded the rounds": "audit-rounds-concluded",
    "Set a cell's weights": "audit-weights-set",
    "Set a cell's cap": "audit-cap-set",
    "Chose the method of the capital": "audit-method-chosen",
    "Set the risk appetite": "audit-appetite-set",
    "Entered the financials": "audit-financials-entered",
    "Validated the result": "audit-result-validated",
    "Reopened the study": "audit-study-reopened",
}
# untranslated: what is stored
_ROUND_OPENED, _JOB_STARTED = "Opened round ", "Started an analysis: "


# untranslated: what is stored
def action_of(phrase: str) -> str | None:
    """The same action as it is stored today, or None if that release did not write this."""
    if phrase.startswith(_ROUND_OPENED) and (number := phrase.removeprefix(_ROUND_OPENED)).isdecimal():
        return "audit-round-opened " + json.dumps({"number": int(number)})
    if phrase.startswith(_JOB_STARTED):
        return "audit-job-started " + json.dumps({"kind": phrase.removeprefix(_JOB_STARTED)})
    return _CODES.get(phrase)


def phrase_of(code: str) -> str | None:
    """What that release stored for an action that has no values."""
    return next((phrase for phrase, known in _CODES.items() if known == code), None)
