"""An evaluator sends a result back, and the facilitator hands it in again. The trail holds what each of them wrote."""

from dataclasses import dataclass

from elicitation.errors import InputError
from elicitation.language import Message, Phrase
from elicitation.study.access.work import Role, User, Work, changing, clean_text, reading
from elicitation.study.audit import actions
from elicitation.study.audit.recording import last_entry, next_number
from elicitation.study.audit.trail import Entry, entries_where
from elicitation.study.storage.schema import AuditRow
from elicitation.study.studies import Step, study_of

_SECTION = "sent-back"
_OBSTACLE = Message(
    "result-sent-back", "The result was sent back. It can be validated once the facilitator has handed it in again."
)


@dataclass(frozen=True)
class Exchange:
    """Each sending back and handing in, the oldest first. `standing` are the objections that await the facilitator."""

    entries: list[Entry]
    standing: list[Entry]


def _is_back(work: Work) -> bool:
    section = work.section(_SECTION)
    return bool(section and section.body["back"])


def objections(work: Work) -> list[str]:
    """As an obstacle to validation, so that nobody signs over an evaluator's objection."""
    return [_OBSTACLE] if _is_back(work) else []


def exchange_of(work: Work) -> Exchange:
    if work.section(_SECTION) is None:
        return Exchange([], [])
    entries = entries_where(
        work, AuditRow.action.in_(actions.forms(actions.RESULT_SENT_BACK, actions.RESULT_HANDED_IN))
    )[::-1]
    answered, _ = last_entry(work.session, work.study.id, AuditRow.action.in_(actions.forms(actions.RESULT_HANDED_IN)))
    return Exchange(entries, [entry for entry in entries if entry.number > answered])


def get_exchange(user: User, study_id: int) -> Exchange:
    with reading(user, study_id) as work:
        return exchange_of(work)


def _note(work: Work, back: bool) -> None:
    section = work.section(_SECTION)
    body = {"back": back, "entry": next_number(work.session, work.study.id)}
    work.save_section(_SECTION, body, section.revision if section else 0)


def send_back(user: User, study_id: int, reason: str) -> None:
    """It changes no figure. The same reason twice is a second click, and is recorded once."""
    with changing(user, study_id, actions.RESULT_SENT_BACK, {Role.EVALUATOR}, reason) as work:
        if not (reason := clean_text(reason, Phrase("The reason"))):
            raise InputError(
                Message("sending-back-needs-reason", "Say why you send it back, so that the facilitator can mend it.")
            )
        if Step.ROUNDS not in study_of(work).done:
            raise InputError(
                Message("nothing-to-send-back", "There is no result to send back until the rounds are concluded.")
            )
        if reason not in (entry.reason for entry in exchange_of(work).standing):
            _note(work, back=True)


def hand_in_again(user: User, study_id: int, last_read: int, reply: str = "") -> None:
    """`last_read` is the number of the last objection that the facilitator was shown."""
    with changing(user, study_id, actions.RESULT_HANDED_IN, reason=reply) as work:
        if not (standing := exchange_of(work).standing):
            return
        if standing[-1].number != last_read:
            raise InputError(
                Message("objection-unread", "An evaluator has just added a reason. Read it, then hand the result in.")
            )
        _note(work, back=False)
