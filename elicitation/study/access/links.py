"""Personal links. A token is random, shown once, stored only as its hash, and expires."""

import datetime as dt
import hashlib
import json
import secrets
from dataclasses import dataclass

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from elicitation.errors import AccessDenied, InputError
from elicitation.language import Message
from elicitation.limits import LINK_DAYS
from elicitation.study.access.veil import as_allowed
from elicitation.study.access.work import (
    DEAD_LINK,
    Role,
    User,
    Work,
    changing,
    link_is_personal,
    live_links,
    require_all_studies,
    require_live,
    revoke,
)
from elicitation.study.audit import actions
from elicitation.study.audit.recording import recording
from elicitation.study.storage.database import Database
from elicitation.study.storage.schema import LinkRow, ParticipantRow, StudyRow, now

# How long a sign-on counts before the provider is asked again.
SIGN_ON = dt.timedelta(hours=12)


@dataclass(frozen=True)
class Account:
    """Whom a provider vouched for, and when, in UTC. `address` is in small letters, and empty unless it is verified."""

    issuer: str
    subject: str
    address: str
    vouched_at: dt.datetime

    @property
    def mark(self) -> str:
        """An address can pass to somebody else. The issuer and the subject together cannot."""
        return token_hash(json.dumps([self.issuer, self.subject]))

    @property
    def time_left(self) -> dt.timedelta:
        return max(min(self.vouched_at + SIGN_ON - now(), SIGN_ON), dt.timedelta())


@dataclass(frozen=True)
class Membership:
    participant_id: int
    study: str
    role: Role


def token_hash(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def _new_link(session: Session, participant_id: int | None, life: dt.timedelta, signed_on: bool = False) -> str:
    # Hexadecimal, so that no mail program or Markdown takes a part of it for punctuation.
    token = secrets.token_hex(20)
    session.add(
        LinkRow(
            token_hash=token_hash(token), participant_id=participant_id, expires_at=now() + life, signed_on=signed_on
        )
    )
    return token


def sign_in(database: Database, token: str) -> User:
    with database.reading() as session:
        link = require_live(session.scalar(select(LinkRow).where(LinkRow.token_hash == token_hash(token))))
        if person := link.participant:
            return User(database, link.id, person.id, person.study_id, Role(person.role), person.name)
        return User(database, link.id, study_id=link.last_study_id)


def issue_start_link(database: Database, days: float = LINK_DAYS) -> str:
    """Earlier start-up links stay valid, so that a restart signs no facilitator out."""
    with database.writing() as session, recording(session, actions.START_LINK_ISSUED, None):
        return _new_link(session, None, dt.timedelta(days))


def other_start_links(user: User) -> int:
    with user.database.reading() as session:
        require_all_studies(session, user)
        return sum(link.id != user.link_id for link in live_links(session, None))


def revoke_other_start_links(user: User) -> None:
    with user.database.writing() as session, recording(session, actions.START_LINKS_REVOKED, None):
        require_all_studies(session, user)
        revoke(link for link in live_links(session, None) if link.id != user.link_id)


def remember_study(user: User, study_id: int) -> None:
    """Where this link opens next time. It is a bookmark and no part of a study, so it is not audited."""
    with user.database.writing() as session:
        require_all_studies(session, user)
        session.execute(update(LinkRow).where(LinkRow.id == user.link_id).values(last_study_id=study_id))


def issue_link(user: User, study_id: int, participant_id: int, days: float = LINK_DAYS) -> str:
    """A new link for one person. Their earlier ones stop working, but for a sign-on's and a sitting's."""
    with changing(user, study_id, actions.LINK_ISSUED, even_if_frozen=True) as work:
        revoke(live_links(work.session, participant_id, link_is_personal()))
        return add_link(work, participant_id, days)


def add_link(work: Work, participant_id: int, days: float) -> str:
    """One more link for a person, beside those that they may be using."""
    if work.row(ParticipantRow, participant_id).removed:
        raise InputError(
            Message("link-for-removed-person", "This person has been removed from the study. Add them again first.")
        )
    return _new_link(work.session, participant_id, dt.timedelta(days))


def expire_link(work: Work, token: str) -> None:
    """End a link that never reached its owner. Only a facilitator's decision counts as revoking."""
    for link in work.session.scalars(select(LinkRow).where(LinkRow.token_hash == token_hash(token))):
        link.expires_at = now()


def revoke_link(user: User, study_id: int, participant_id: int) -> None:
    with changing(user, study_id, actions.LINK_REVOKED, even_if_frozen=True) as work:
        revoke(live_links(work.session, work.row(ParticipantRow, participant_id).id))


def release_account(user: User, study_id: int, participant_id: int) -> None:
    """Let another work account take a person's place, as when the firm has made theirs anew."""
    with changing(user, study_id, actions.ACCOUNT_RELEASED, even_if_frozen=True) as work:
        work.row(ParticipantRow, participant_id).account = None
        revoke(link for link in live_links(work.session, participant_id) if link.signed_on)


def memberships(database: Database, account: Account) -> list[Membership]:
    """The places that are bound to this account, and those of its address that are bound to none; the newest first."""
    theirs = ParticipantRow.account == account.mark
    if account.address:
        theirs |= ParticipantRow.account.is_(None) & (ParticipantRow.email == account.address)
    query = select(ParticipantRow, StudyRow).join(StudyRow).where(theirs, ~ParticipantRow.removed)
    with database.reading() as session:
        found = session.execute(query.order_by(StudyRow.id.desc())).all()
        # One account is one person, with one role in a study, even if its address has changed to a colleague's.
        bound = {study.id for person, study in found if person.account}
        return [
            Membership(person.id, as_allowed(_work(session, study, person), study.name), Role(person.role))
            for person, study in found
            if person.account or study.id not in bound
        ]


def _work(session: Session, study: StudyRow, person: ParticipantRow) -> Work:
    return Work(session, study, Role(person.role), person.id)


def bound_elsewhere(database: Database, account: Account) -> bool:
    """Whether this address has a place that another account took first."""
    taken = (ParticipantRow.email == account.address) & (ParticipantRow.account != account.mark)
    with database.reading() as session:
        return bool(account.address and session.scalar(select(ParticipantRow.id).where(taken, ~ParticipantRow.removed)))


def sign_on(database: Database, account: Account, participant_id: int) -> str:
    """A short-lived link for one of those places, so that a sign-on is checked, and ended, like any link.

    The first one binds the place to the account. It ends `SIGN_ON` after the provider vouched, however late it is made.
    """
    with database.writing() as session, recording(session, actions.SIGNED_ON, participant_id) as entry:
        places = [one.participant_id for one in memberships(database, account)]
        if participant_id not in places or not account.time_left:
            raise AccessDenied(DEAD_LINK)
        person = session.get_one(ParticipantRow, participant_id)
        entry.study_id, person.account = person.study_id, account.mark
        return _new_link(session, participant_id, account.time_left, signed_on=True)


def sign_out(user: User) -> None:
    """Ends a sign-on's link. A personal link stays, since its owner may need it again."""
    with user.database.writing() as session, recording(session, actions.SIGNED_OUT, user.participant_id) as entry:
        entry.study_id = user.study_id
        revoke(link for link in live_links(session, user.participant_id) if link.id == user.link_id and link.signed_on)
