"""Joining a sitting by its code: a phone picks a name and knocks, and the facilitator admits it.

The phone keeps a token from the start. Admitting it makes that token a link, which lasts as long as the sitting.
"""

import datetime as dt
import secrets
from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum

from sqlalchemy import select
from sqlalchemy.orm import Session

from elicitation import limits
from elicitation.errors import AccessDenied, InputError
from elicitation.language import Message
from elicitation.study.access.links import token_hash
from elicitation.study.access.veil import veiled
from elicitation.study.access.work import Role, User, Work, changing, live_links, revoke
from elicitation.study.audit import actions
from elicitation.study.room.sittings import require_room
from elicitation.study.storage.database import Database
from elicitation.study.storage.schema import AttendanceRow, KnockRow, LinkRow, ParticipantRow, RoomRow, StudyRow, now

DEAD_CODE = Message("dead-code", "This code does not work, or its sitting is over. Scan the one on the screen.")
# In case nobody ends the sitting.
_LINK_LIFE = dt.timedelta(hours=24)
_NUMBERS = range(100, 1000)


class Knocked(StrEnum):
    WAITING = "waiting"
    ADMITTED = "admitted"
    REFUSED = "refused"


@dataclass(frozen=True)
class Knock:
    """It is `contested` if another phone has asked for the same name, or is in the room under it."""

    id: int
    name: str
    number: int
    state: Knocked
    contested: bool = False


@dataclass(frozen=True)
class Door:
    """What the code shows a phone: the experts' names, and its own `knock` if it has made one."""

    study_id: int
    study: str
    names: dict[int, str]
    knock: Knock | None


def _by_code(session: Session, code: str) -> tuple[Work, RoomRow]:
    typed = "".join(sign for sign in code.upper() if sign.isascii() and sign.isalnum())
    if (room := session.scalar(select(RoomRow).where(RoomRow.code == typed))) is None:
        raise AccessDenied(DEAD_CODE)
    return Work(session, session.get_one(StudyRow, room.study_id), Role.EXPERT, None), room


def _experts(work: Work) -> dict[int, str]:
    rows = work.rows(ParticipantRow, ParticipantRow.role == Role.EXPERT.value, ~ParticipantRow.removed)
    return {row.id: row.name for row in sorted(rows, key=lambda row: row.name.casefold())}


def knocks_of(work: Work) -> list[Knock]:
    """Those that wait, and those that are admitted."""
    names, rows = _experts(work), work.rows(KnockRow, KnockRow.state != Knocked.REFUSED.value)
    claimed = [row.participant_id for row in rows]
    return [
        Knock(row.id, names[row.participant_id], row.number, Knocked(row.state), claimed.count(row.participant_id) > 1)
        for row in rows
        if row.participant_id in names
    ]


def _own(work: Work, token: str) -> KnockRow | None:
    return next(iter(work.rows(KnockRow, KnockRow.token_hash == token_hash(token))), None)


def at_the_door(database: Database, code: str, token: str = "") -> Door:
    with database.reading() as session:
        work, _ = _by_code(session, code)
        names, row = _experts(work), _own(work, token)
        known = row and row.participant_id in names
        own = Knock(row.id, names[row.participant_id], row.number, Knocked(row.state)) if row and known else None
        return Door(work.study.id, veiled(work, work.study.name), names, own)


def knock(database: Database, code: str, expert_id: int | None, earlier: str = "") -> str:
    """Ask to join under an expert's name, in place of the phone's `earlier` token. With no name, take that back."""
    with database.writing() as session:
        work, room = _by_code(session, code)
        if (row := _own(work, earlier)) and row.state != Knocked.ADMITTED:
            session.delete(row)
        if expert_id is None:
            return ""
        if expert_id not in _experts(work):
            raise InputError(Message("name-not-listed", "That name is not on the panel. Pick yours from the list."))
        taken = {row.number for row in work.rows(KnockRow, KnockRow.state != Knocked.REFUSED.value)}
        if len(taken) >= 2 * limits.PARTICIPANTS:
            raise InputError(Message("door-crowded", "Too many phones are waiting to join. Tell the facilitator."))
        token, number = secrets.token_hex(20), secrets.choice([one for one in _NUMBERS if one not in taken])
        asked = {"participant_id": expert_id, "token_hash": token_hash(token), "state": Knocked.WAITING.value}
        session.add(KnockRow(study_id=work.study.id, sitting_id=room.sitting_id, number=number, **asked))
        return token


def _shut_out(work: Work, row: KnockRow) -> None:
    revoke(link for link in live_links(work.session, row.participant_id) if link.token_hash == row.token_hash)
    row.state = Knocked.REFUSED.value


def admit(user: User, study_id: int, knock_ids: Collection[int]) -> None:
    """Any other phone under the same name is turned away. The expert's personal link stays as it is."""
    with changing(user, study_id, actions.EXPERT_ADMITTED) as work:
        sitting_id, experts = require_room(work).sitting_id, _experts(work)
        present = {row.participant_id for row in work.rows(AttendanceRow, AttendanceRow.sitting_id == sitting_id)}
        for row in work.rows(KnockRow, KnockRow.id.in_(knock_ids)):
            if row.state != Knocked.WAITING or (expert_id := row.participant_id) not in experts:
                continue
            for other in work.rows(KnockRow, KnockRow.participant_id == expert_id, KnockRow.id != row.id):
                _shut_out(work, other)
            row.state = Knocked.ADMITTED.value
            ends = now() + _LINK_LIFE
            work.session.add(
                LinkRow(token_hash=row.token_hash, participant_id=expert_id, expires_at=ends, sitting_id=sitting_id)
            )
            if expert_id not in present:
                work.session.add(AttendanceRow(study_id=study_id, sitting_id=sitting_id, participant_id=expert_id))


def turn_away(user: User, study_id: int, knock_id: int) -> None:
    """Refuse a phone that waits, or put out one that was admitted under a wrong name."""
    with changing(user, study_id, actions.LINK_REVOKED) as work:
        for row in work.rows(KnockRow, KnockRow.id == knock_id):
            theirs = (AttendanceRow.sitting_id == row.sitting_id) & (AttendanceRow.participant_id == row.participant_id)
            for present in work.rows(AttendanceRow, theirs) if row.state == Knocked.ADMITTED else ():
                work.session.delete(present)
            _shut_out(work, row)
