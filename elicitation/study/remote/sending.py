"""Sending invitations and reminders, each at most once.

A message is claimed in the database after the server has accepted its address, and before it is handed over. So only
one sender gets to hand it over, and after a crash it is either certainly unsent or marked as in doubt. No transaction
is open while the server is spoken to.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from sqlalchemy import delete

from elicitation.errors import InputError
from elicitation.language import Message, store
from elicitation.limits import LINK_DAYS
from elicitation.study.access.links import add_link, expire_link
from elicitation.study.access.work import FACILITATOR, User, Work, changing, scribbling
from elicitation.study.archive import archived_since
from elicitation.study.audit import actions
from elicitation.study.remote.letters import letter
from elicitation.study.remote.outbox import Delivery, LetterKind, MailState, Outbox, Recipient, get_outbox
from elicitation.study.remote.smtp import UNCONFIRMED, MailServer, Misconfigured, Unconfirmed, Undelivered, Unreachable
from elicitation.study.storage.schema import MailRow, ParticipantRow, now

# After so many in a row, the rest are not made to wait for a server that is down.
_MOST_FAILURES = 3
NO_ADDRESS = Message("mail-no-address", "They have no e-mail address. Give one on the Messages page.")
SHUT_OUT = Message(
    "mail-link-revoked", "Their link was revoked, so they are sent no new one unasked. Send it on the Messages page."
)


@dataclass(frozen=True)
class PostOffice:
    """`link` makes a token's whole address."""

    server: MailServer
    link: Callable[[str], str]
    link_days: float = LINK_DAYS


@dataclass(frozen=True)
class Receipt:
    name: str
    address: str
    state: MailState
    reason: str = ""

    def to_dict(self) -> dict[str, str]:
        code = {"code": getattr(self.reason, "code", ""), "reason": self.reason} if self.reason else {}
        return {"name": self.name, "address": self.address, **code}


@dataclass(frozen=True)
class _Errand:
    user: User
    study_id: int
    recipient: Recipient
    kind: LetterKind

    @property
    def seen(self) -> Delivery:
        return self.recipient.deliveries[self.kind]

    def record(self, work: Work, attempt: int, state: MailState, reason: str = "") -> bool:
        """Only if the message still stands at this attempt. Otherwise somebody else has taken it."""
        person, purpose = work.row(ParticipantRow, self.recipient.person.id), self.seen.purpose
        row = next(iter(work.rows(MailRow, MailRow.participant_id == person.id, MailRow.purpose == purpose)), None)
        if (row.detail["attempt"] if row else 0) != attempt:
            return False
        if attempt == self.seen.attempt and (person.removed or person.email != self.recipient.address):
            return False
        row = row or MailRow(study_id=self.study_id, participant_id=person.id, purpose=purpose)
        row.state, row.updated_at = state.value, now()
        row.detail = {"attempt": self.seen.attempt + 1, "address": self.recipient.address, "reason": store(reason)}
        work.session.add(row)
        return True

    def claim(self, days: float) -> str | None:
        """The token of the link that it will carry, unless somebody else came first."""
        with changing(self.user, self.study_id, actions.LINK_ISSUED, even_if_frozen=True) as work:
            ours = self.record(work, self.seen.attempt, MailState.SENDING)
            return add_link(work, self.recipient.person.id, days) if ours else None

    def settle(self, token: str | None, state: MailState, reason: str = "") -> Receipt | None:
        with scribbling(self.user, self.study_id, FACILITATOR) as work:
            ours = self.record(work, self.seen.attempt + bool(token), state, reason)
            if token and state is MailState.FAILED:
                with changing(self.user, self.study_id, actions.LINK_REVOKED, even_if_frozen=True) as recorded:
                    expire_link(recorded, token)
        return Receipt(self.recipient.person.name, self.recipient.address, state, reason) if ours or token else None


def _send(post: PostOffice, outbox: Outbox, errand: _Errand) -> tuple[Receipt | None, Undelivered | None]:
    token = None
    try:
        with post.server.ready_for(errand.recipient.address) as hand_over:
            if not (token := errand.claim(post.link_days)):
                return None, None
            hand_over(letter(outbox, errand.recipient, errand.kind, post.link(token)))
            return errand.settle(token, MailState.SENT), None
    except Unconfirmed:
        return errand.settle(token, MailState.UNKNOWN, UNCONFIRMED), None
    except Undelivered as fault:
        return errand.settle(token, MailState.FAILED, fault.reason), fault


def send_letters(
    user: User, study_id: int, post: PostOffice, kind: LetterKind, seen: Mapping[int, Delivery], again: bool = False
) -> list[Receipt]:
    """Send each of these people their message, if it still stands as it was `seen`. One failure stops no other.

    One that was or may have been sent needs `again`. Those whom somebody else has dealt with get no receipt.
    """
    outbox = get_outbox(user, study_id)
    receipts: list[Receipt | None] = []
    outage: list[Undelivered] = []
    for recipient in outbox.of_kind(kind):
        errand, delivery = _Errand(user, study_id, recipient, kind), recipient.deliveries[kind]
        allowed = delivery.pending or (again and delivery.state is not MailState.SENDING)
        if seen.get(recipient.person.id) != delivery or not allowed:
            continue
        if not recipient.address:
            receipts.append(Receipt(recipient.person.name, "", MailState.UNSENT, NO_ADDRESS))
        elif len(outage) == _MOST_FAILURES or (outage and isinstance(outage[-1], Misconfigured)):
            receipts.append(errand.settle(None, MailState.FAILED, outage[-1].reason))
        else:
            receipt, fault = _send(post, outbox, errand)
            receipts.append(receipt)
            outage = [*outage, fault] if isinstance(fault, Unreachable) else []
    return [receipt for receipt in receipts if receipt]


def send_due_reminders(user: User, study_id: int, post: PostOffice | None) -> list[Receipt]:
    """For a schedule, so it is harmless however often it runs. With no `post`, it only says who would be sent one."""
    due = get_outbox(user, study_id).due()
    if study_id in archived_since(user):
        raise InputError(
            Message(
                "reminder-for-archived-study",
                "The study is archived, so nobody is reminded. Bring it back, or take it off the schedule.",
            )
        )
    obstacles = {one.person.id: SHUT_OUT if one.shut_out else "" if one.address else NO_ADDRESS for one in due}
    receipts = [
        Receipt(one.person.name, one.address, MailState.UNSENT, obstacles[one.person.id])
        for one in due
        if obstacles[one.person.id] or not post
    ]
    seen = {one.person.id: one.deliveries[LetterKind.REMINDER] for one in due if not obstacles[one.person.id]}
    return [*(send_letters(user, study_id, post, LetterKind.REMINDER, seen) if post and seen else ()), *receipts]


def link_for_letter(user: User, study_id: int, person_id: int, days: float = LINK_DAYS) -> str:
    """A token for a message that the facilitator sends themselves. The person's other links go on working."""
    with changing(user, study_id, actions.LINK_ISSUED, even_if_frozen=True) as work:
        return add_link(work, person_id, days)


def forget_mail(work: Work, person_id: int) -> None:
    """For an erased person: the rows hold their address."""
    work.session.execute(delete(MailRow).where(MailRow.participant_id == person_id))
