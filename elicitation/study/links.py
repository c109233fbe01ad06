"""Personal links. A token is random, shown once, and stored only as its hash."""

import hashlib
import secrets

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from elicitation.errors import AccessDenied, InputError
from elicitation.study.access import DEAD_LINK, Role, User, changing, require_all_studies
from elicitation.study.database import Database
from elicitation.study.recording import recording
from elicitation.study.tables import LinkRow, ParticipantRow, now


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def _new_link(session: Session, participant_id: int | None) -> str:
    # Hexadecimal, so that no mail program or Markdown takes a part of it for punctuation.
    token = secrets.token_hex(20)
    session.add(LinkRow(token_hash=_hash(token), participant_id=participant_id))
    return token


def live_links(session: Session, participant_id: int | None) -> list[LinkRow]:
    theirs = LinkRow.participant_id == participant_id
    return list(session.scalars(select(LinkRow).where(theirs, LinkRow.revoked_at.is_(None))))


def _revoke(links: list[LinkRow]) -> None:
    for link in links:
        link.revoked_at = now()


def sign_in(database: Database, token: str) -> User:
    with database.reading() as session:
        link = session.scalar(select(LinkRow).where(LinkRow.token_hash == _hash(token)))
        if link is None or link.revoked_at or (link.participant and link.participant.removed):
            raise AccessDenied(DEAD_LINK)
        if person := link.participant:
            return User(database, link.id, person.id, person.study_id, Role(person.role), person.name)
        return User(database, link.id, study_id=link.last_study_id)


def issue_start_link(database: Database) -> str:
    """Earlier start-up links stay valid, so that a restart signs no facilitator out."""
    with database.writing() as session, recording(session, "Issued a start-up link", None):
        return _new_link(session, None)


def other_start_links(user: User) -> int:
    with user.database.reading() as session:
        require_all_studies(session, user)
        return sum(link.id != user.link_id for link in live_links(session, None))


def revoke_other_start_links(user: User) -> None:
    with user.database.writing() as session, recording(session, "Revoked the other start-up links", None):
        require_all_studies(session, user)
        _revoke([link for link in live_links(session, None) if link.id != user.link_id])


def remember_study(user: User, study_id: int) -> None:
    """Where this link opens next time. It is a bookmark and no part of a study, so it is not audited."""
    with user.database.writing() as session:
        require_all_studies(session, user)
        session.execute(update(LinkRow).where(LinkRow.id == user.link_id).values(last_study_id=study_id))


def issue_link(user: User, study_id: int, participant_id: int) -> str:
    """A new link for one person. Their earlier one stops working."""
    with changing(user, study_id, "Issued a link", even_if_frozen=True) as work:
        if work.row(ParticipantRow, participant_id).removed:
            raise InputError("This person has been removed from the study. Add them again first.")
        _revoke(live_links(work.session, participant_id))
        return _new_link(work.session, participant_id)


def revoke_link(user: User, study_id: int, participant_id: int) -> None:
    with changing(user, study_id, "Revoked a link", even_if_frozen=True) as work:
        _revoke(live_links(work.session, work.row(ParticipantRow, participant_id).id))
