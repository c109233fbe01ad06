"""What an audit entry can say was done. The trail stores an action's code and values, and words it when it is read.

A code is stored for good, so none may be renamed or removed.
"""

import json
from collections.abc import Callable

from elicitation.language import Message
from elicitation.study.audit.first_release import action_of, phrase_of

STUDY_STARTED = Message("audit-study-started", "Started the study")
SETTINGS_CHANGED = Message("audit-settings-changed", "Changed the study's settings")
OPTIONS_CHANGED = Message("audit-options-changed", "Changed the study's options")
STUDY_IMPORTED = Message("audit-study-imported", "Imported the study")
STUDY_CARRIED_OVER = Message("audit-study-carried-over", "Started from an earlier study")
HISTORY_SAVED = Message("audit-history-saved", "Saved a loss history")
ANSWERS_CARRIED_OVER = Message("audit-answers-carried-over", "Carried answers over to the risks of a new history")
WINDOW_CHANGED = Message("audit-window-changed", "Changed the window")
SOURCE_ADDED = Message("audit-source-added", "Added external losses")
SOURCE_CHANGED = Message("audit-source-changed", "Changed an external source")
SOURCE_REMOVED = Message("audit-source-removed", "Removed an external source")
MODEL_CHOSEN = Message("audit-model-chosen", "Chose a risk's model")
SAMPLED_FIT_CHOSEN = Message("audit-sampled-fit-chosen", "Chose a Bayesian fit for a risk")
THRESHOLD_SET = Message("audit-threshold-set", "Set a collection threshold")
JUDGEMENT_CELL_ADDED = Message("audit-judgement-cell-added", "Added a risk that rests on judgement")
THIN_CELLS_LEFT_OUT = Message("audit-thin-cells-left-out", "Left out the risks that cannot be fitted")
FITS_CONFIRMED = Message("audit-fits-confirmed", "Confirmed the fits")
JOB_CANCELLED = Message("audit-job-cancelled", "Cancelled an analysis")
SCENARIO_ADDED = Message("audit-scenario-added", "Added a scenario")
SCENARIO_CHANGED = Message("audit-scenario-changed", "Changed a scenario")
LOSSES_SET_APART = Message("audit-losses-set-apart", "Set the largest losses apart as scenarios")
PEOPLE_ADDED = Message("audit-people-added", "Added to the panel")
PERSON_CHANGED = Message("audit-person-changed", "Changed a participant")
EXPERTS_RATED = Message("audit-experts-rated", "Rated the experts")
PERSON_REMOVED = Message("audit-person-removed", "Removed a participant")
PERSON_ERASED = Message("audit-person-erased", "Erased a participant's name and address")
NAMES_SEALED = Message("audit-names-sealed", "Sealed the participants' names")
ACCOUNT_RELEASED = Message("audit-account-released", "Released a participant from their work account")
WEIGHT_VALIDATED = Message("audit-weight-validated", "Validated an expert's weight")
START_LINK_ISSUED = Message("audit-start-link-issued", "Issued a start-up link")
START_LINKS_REVOKED = Message("audit-start-links-revoked", "Revoked the other start-up links")
LINK_ISSUED = Message("audit-link-issued", "Issued a link")
LINK_REVOKED = Message("audit-link-revoked", "Revoked a link")
SIGNED_ON = Message("audit-signed-on", "Signed on")
SIGNED_OUT = Message("audit-signed-out", "Signed out")
BRIEFING_SAVED = Message("audit-briefing-saved", "Saved the briefing")
RISK_MAP_CHANGED = Message("audit-risk-map-changed", "Changed the risk map")
QUESTION_ADDED = Message("audit-question-added", "Added a calibration question")
QUESTIONS_DRAWN = Message("audit-questions-drawn", "Drew calibration questions from the loss history")
QUESTION_REMOVED = Message("audit-question-removed", "Removed a calibration question")
QUESTIONS_OPENED = Message("audit-questions-opened", "Opened the calibration questions")
QUESTIONS_CLOSED = Message("audit-questions-closed", "Closed the calibration questions")
PRACTICE_DONE = Message("audit-practice-done", "Did the practice")
QUESTION_ANSWERED = Message("audit-question-answered", "Answered a calibration question")
QUESTIONS_HANDED_IN = Message("audit-questions-handed-in", "Handed in the calibration questions")
ANSWER_PROPOSED = Message("audit-answer-proposed", "Proposed an estimate")
VALUES_STRUCK = Message("audit-values-struck", "Struck simulated values")
ANSWER_ACCEPTED = Message("audit-answer-accepted", "Accepted an estimate")
STRIKE_UNDONE = Message("audit-strike-undone", "Undid a strike")
ANSWER_KEPT = Message("audit-answer-kept", "Kept an earlier estimate")
CELL_PASSED = Message("audit-cell-passed", "Passed on a risk")
CELL_DECLINED = Message("audit-cell-declined", "Declined a risk")
ROUND_CLOSED = Message("audit-round-closed", "Closed a round")
CLOSING_UNDONE = Message("audit-closing-undone", "Undid the closing of a round")
FEEDBACK_SEEN = Message("audit-feedback-seen", "Let a round's feedback out to the experts")
PAPER_ENTERED = Message("audit-paper-entered", "Entered answers from paper")
SHEET_TAKEN = Message("audit-sheet-taken", "Took an answer sheet back")
DEADLINE_SET = Message("audit-deadline-set", "Set a round's deadline")
QUERY_ASKED = Message("audit-query-asked", "Asked the facilitator a question")
QUERY_ANSWERED = Message("audit-query-answered", "Replied to an expert's question")
SITTING_STARTED = Message("audit-sitting-started", "Started a sitting")
EXPERT_ADMITTED = Message("audit-expert-admitted", "Admitted to the sitting")
VOTE_OPENED = Message("audit-vote-opened", "Put a risk to another vote")
VOTE_REVEALED = Message("audit-vote-revealed", "Closed a round for one risk, and revealed it")
MINUTE_TAKEN = Message("audit-minute-taken", "Wrote in the minutes")
SITTING_ENDED = Message("audit-sitting-ended", "Ended a sitting")
ROUNDS_CONCLUDED = Message("audit-rounds-concluded", "Concluded the rounds")
WEIGHTS_SET = Message("audit-weights-set", "Set a risk's weights")
CAP_SET = Message("audit-cap-set", "Set a risk's cap")
LAW_CAP_SET = Message("audit-law-cap-set", "Set the cap of a risk's law")
LARGEST_LOSS_SET = Message("audit-largest-loss-set", "Set the firm's largest possible loss")
USUAL_LAW_CHOSEN = Message("audit-usual-law-chosen", "Chose the study's law of sizes")
HISTORY_RESTATED = Message("audit-history-restated", "Set the prices and the exposure")
RISK_RENAMED = Message("audit-risk-renamed", "Renamed a risk")
RISKS_MERGED = Message("audit-risks-merged", "Merged risks")
MERGE_UNDONE = Message("audit-merge-undone", "Undid a merge of risks")
FINDING_ANSWERED = Message("audit-finding-answered", "Answered a finding")
METHOD_CHOSEN = Message("audit-method-chosen", "Chose the method of the capital")
APPETITE_SET = Message("audit-appetite-set", "Set the risk appetite")
FINANCIALS_ENTERED = Message("audit-financials-entered", "Entered the financials")
DECISIONS_SET = Message("audit-decisions-set", "Changed the cover or the what-ifs")
BOARD_WORDS_SET = Message("audit-board-words-set", "Wrote the decision asked, or picked the quotes")
RESULT_VALIDATED = Message("audit-result-validated", "Validated the result")
RESULT_SENT_BACK = Message("audit-result-sent-back", "Sent the result back")
RESULT_HANDED_IN = Message("audit-result-handed-in", "Handed the result in again")
STUDY_REOPENED = Message("audit-study-reopened", "Reopened the study")
STUDY_ARCHIVED = Message("audit-study-archived", "Archived the study")
STUDY_BROUGHT_BACK = Message("audit-study-brought-back", "Brought the study back from the archive")
STUDY_DELETED = Message("audit-study-deleted", "Deleted a study")

_PLAIN = {action.code: action for action in list(globals().values()) if isinstance(action, Message)}
_JOBS = {
    "ranking": Message("job-ranking", "ranking"),
    "spliced": Message("job-spliced", "spliced"),
    "mixture": Message("job-mixture", "mixture"),
    "outliers": Message("job-outliers", "outliers"),
}


def round_opened(number: int) -> Message:
    return Message("audit-round-opened", "Opened round {number}", number=number)


def job_started(kind: str) -> Message:
    return Message("audit-job-started", "Started an analysis: {kind}", kind=_JOBS.get(kind, kind))


_WITH_VALUES: dict[str, Callable[..., Message]] = {"audit-round-opened": round_opened, "audit-job-started": job_started}


def stored(action: Message) -> str:
    """The code and then any values, as in: audit-round-opened {"number": 2}. The entry's hash covers both."""
    return " ".join([action.code, json.dumps(action.values, sort_keys=True)]) if action.values else action.code


def forms(*actions: Message) -> list[str]:
    """All that the trail may hold for these actions, whichever release wrote it."""
    return [form for action in actions for form in (stored(action), phrase_of(action.code)) if form]


def read(text: str) -> str:
    """The action that an entry holds, whichever release wrote it. One that is unknown is shown as it is stored."""
    code, _, values = (action_of(text) or text).partition(" ")
    try:
        return _WITH_VALUES[code](**json.loads(values)) if values else _PLAIN[code]
    except (KeyError, TypeError, ValueError):
        return text
