"""An expert's questions to the facilitator, and the replies. One that goes to all never tells who asked."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field

from sqlalchemy import func, select

from elicitation.errors import Conflict, InputError
from elicitation.language import Message, Phrase
from elicitation.study.access.identities import Names
from elicitation.study.access.veil import UNVEILED, Veil, veiled
from elicitation.study.access.work import (
    ANSWERING,
    CHANGED_MEANWHILE,
    FACILITATOR,
    Role,
    User,
    Work,
    changing,
    clean_text,
    reading,
)
from elicitation.study.audit import actions
from elicitation.study.remote.deadlines import Deadline, awaited_round, deadline_of
from elicitation.study.storage.schema import QueryRow, now

MOST_WAITING = 20
# The section with each question as the whole panel reads it, by its place among the study's, which an import keeps.
_WORDINGS = "query-wordings"
_UNANSWERED = QueryRow.replied_at.is_(None)


@dataclass(frozen=True)
class OwnQuery:
    text: str = field(metadata=UNVEILED)
    reply: str
    to_all: bool


@dataclass(frozen=True, order=True)
class SharedReply:
    """`question` is as the facilitator put it, and empty if they withheld it. It has no author, number or time."""

    question: str
    reply: str


@dataclass(frozen=True)
class Correspondence:
    """An expert's own questions, the newest first, and the replies to others' that went to all, by the alphabet."""

    own: list[OwnQuery]
    shared: list[SharedReply]


@dataclass(frozen=True)
class ExpertQuery:
    """For the facilitator. `shared` is what the other experts read or, until it goes to all, what they would read."""

    id: int
    expert: str
    text: str
    asked_at: dt.datetime
    reply: str
    to_all: bool
    shared: SharedReply
    revision: int


@dataclass(frozen=True)
class Bulletin:
    """What an expert is told beside their estimates. `replies` are those that they can read."""

    deadline: Deadline | None
    replies: int


def _wordings(work: Work) -> dict[str, str]:
    section = work.section(_WORDINGS)
    return section.body if section else {}


def _save_wordings(work: Work, wordings: dict[str, str]) -> None:
    section = work.section(_WORDINGS)
    work.save_section(_WORDINGS, wordings, section.revision if section else 0)


def _by_place(work: Work) -> dict[str, QueryRow]:
    return {str(place): row for place, row in enumerate(work.rows(QueryRow), 1)}


def ask_facilitator(user: User, study_id: int, expert_id: int, text: str) -> None:
    """The same question again, while it waits, is a second click."""
    with changing(user, study_id, actions.QUERY_ASKED, ANSWERING, even_if_frozen=True) as work:
        work.acting_as(expert_id, Role.EXPERT)
        if not (text := clean_text(text, Phrase("The question"))):
            raise InputError(Message("query-empty", "The question is empty. Type it, and send it again."))
        waiting = [row.text for row in work.rows(QueryRow, QueryRow.expert_id == expert_id, _UNANSWERED)]
        if text in waiting:
            return
        if len(waiting) >= MOST_WAITING:
            raise InputError(
                Message(
                    "too-many-queries",
                    "You have {most} questions that wait for a reply, which is the limit. Wait for one.",
                    most=MOST_WAITING,
                )
            )
        work.session.add(QueryRow(study_id=study_id, expert_id=expert_id, text=text))


def reply_to_query(
    user: User, study_id: int, query_id: int, revision: int, reply: str, to_all: bool = False, wording: str = ""
) -> None:
    """`wording` is the question as the others read it, if the reply goes to all. Empty, it is withheld."""
    with changing(user, study_id, actions.QUERY_ANSWERED, even_if_frozen=True) as work:
        row, wordings = work.row(QueryRow, query_id), _wordings(work)
        if not (reply := clean_text(reply, Phrase("The reply"))):
            raise InputError(Message("query-reply-empty", "The reply is empty. Type it, and send it again."))
        place = next(place for place, one in _by_place(work).items() if one is row)
        reworded = wordings | {place: clean_text(wording, Phrase("The question"))} if to_all else wordings
        if (reply, to_all, reworded) == (row.reply, row.to_all, wordings):
            return
        if row.revision != revision:
            raise Conflict(CHANGED_MEANWHILE)
        row.reply, row.to_all, row.replied_at, row.revision = reply, to_all, now(), revision + 1
        if reworded:
            _save_wordings(work, reworded)


def list_queries(user: User, study_id: int) -> list[ExpertQuery]:
    """The oldest first."""
    with reading(user, study_id, FACILITATOR) as work:
        names, veil, wordings = Names(work), Veil(work), _wordings(work)
        return [
            ExpertQuery(
                row.id,
                names.today(row.expert_id),
                row.text,
                row.asked_at,
                row.reply,
                row.to_all,
                veil.over(SharedReply(wordings.get(place, row.text), row.reply)),
                row.revision,
            )
            for place, row in _by_place(work).items()
        ]


def count_unanswered(user: User, study_id: int) -> int:
    """Cheap enough for a page to ask every few seconds."""
    with reading(user, study_id) as work:
        return work.session.scalar(select(func.count()).where(QueryRow.study_id == study_id, _UNANSWERED)) or 0


def get_correspondence(user: User, study_id: int, expert_id: int) -> Correspondence:
    with reading(user, study_id, ANSWERING) as work:
        work.acting_as(expert_id, Role.EXPERT)
        rows, wordings = _by_place(work), _wordings(work)
        own = [OwnQuery(row.text, row.reply, row.to_all) for row in rows.values() if row.expert_id == expert_id]
        shared = [
            SharedReply(wordings.get(place, ""), row.reply)
            for place, row in rows.items()
            if row.to_all and row.expert_id != expert_id
        ]
        own, shared = veiled(work, (own, shared))
        # Sorted once veiled, or the order would give away a hidden name's first letter.
        return Correspondence(own[::-1], sorted(shared))


def get_bulletin(user: User, study_id: int, expert_id: int) -> Bulletin:
    """It holds no typed text, so it needs no veil, and is cheap enough for every step of an expert's page."""
    with reading(user, study_id, ANSWERING) as work:
        work.acting_as(expert_id, Role.EXPERT)
        readable = (
            (QueryRow.study_id == study_id) & ~_UNANSWERED & (QueryRow.to_all | (QueryRow.expert_id == expert_id))
        )
        replies = work.session.scalar(select(func.count()).where(readable)) or 0
        return Bulletin(deadline_of(work, awaited_round(work)), replies)


def strike_from_queries(work: Work, struck: Callable[[str], str]) -> None:
    """Take an erased person's name out of every question and reply."""
    for row in work.rows(QueryRow):
        row.text, row.reply = struck(row.text), struck(row.reply)
    if wordings := _wordings(work):
        _save_wordings(work, {place: struck(text) for place, text in wordings.items()})
