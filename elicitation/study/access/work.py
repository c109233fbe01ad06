"""Who may do what. Every service opens its transaction here, and is refused here."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import Any, Protocol, TypeVar

from sqlalchemy import ColumnElement, Select, bindparam, select
from sqlalchemy.orm import Session

from elicitation import limits
from elicitation.characters import legible
from elicitation.errors import AccessDenied, Conflict, InputError
from elicitation.language import Message, Phrase, Plural, word
from elicitation.study.audit.recording import recording
from elicitation.study.storage.database import Database
from elicitation.study.storage.schema import Base, LinkRow, ParticipantRow, ResultRow, SectionRow, StudyRow, now
from elicitation.units import Period

DEAD_LINK = Message("dead-link", "This link no longer works. Ask your facilitator for a new one.")
SITTING_OVER = Message(
    "sitting-over", "The sitting is over. Thank you for taking part. For any later round, use your personal link."
)
NOT_ALLOWED = Message("not-allowed", "Your link does not allow that.")
CHANGED_MEANWHILE = Message(
    "changed-meanwhile", "Someone else changed this while you were editing, so your change was not saved."
)
_GONE = {
    "cell": Message("cell-gone", "This study has no such risk any more. Reload the page."),
    "history": Message("history-gone", "This study has no such history any more. Reload the page."),
    "job": Message("job-gone", "This study has no such job any more. Reload the page."),
    "participant": Message("participant-gone", "This study has no such participant any more. Reload the page."),
    "round": Message("round-gone", "This study has no such round any more. Reload the page."),
    "source": Message("source-gone", "This study has no such source any more. Reload the page."),
}
_ROW_GONE = Message("row-gone", "This study has no such entry any more. Reload the page.")

Row = TypeVar("Row", bound=Base)


class Role(StrEnum):
    FACILITATOR = "facilitator"
    EXPERT = "expert"
    EVALUATOR = "evaluator"
    VIEWER = "viewer"

    @property
    def label(self) -> str:
        """As it stands alone."""
        return _ROLES[self][0]

    @property
    def after_name(self) -> str:
        """As it follows a person's name, after a comma or in brackets."""
        return _ROLES[self][1]


_ROLES = {
    Role.FACILITATOR: (Message("role-facilitator", "Facilitator"), Message("named-facilitator", "facilitator")),
    Role.EXPERT: (Message("role-expert", "Expert"), Message("named-expert", "expert")),
    Role.EVALUATOR: (Message("role-evaluator", "Evaluator"), Message("named-evaluator", "evaluator")),
    Role.VIEWER: (Message("role-viewer", "Viewer"), Message("named-viewer", "viewer")),
}


EVERYONE = frozenset(Role)
FACILITATOR = frozenset({Role.FACILITATOR})
OVERSEERS = frozenset({Role.FACILITATOR, Role.EVALUATOR})
READERS = frozenset({*OVERSEERS, Role.VIEWER})
ANSWERING = frozenset({Role.FACILITATOR, Role.EXPERT})


@dataclass(frozen=True)
class User:
    """Without a participant, the holder of a start-up link. Without a link, whoever can open the database itself.

    `beside_facilitator` says that their browser also holds the link of a facilitator of their study.
    """

    database: Database
    link_id: int | None = None
    participant_id: int | None = None
    study_id: int | None = None
    role: Role = Role.FACILITATOR
    name: str = Role.FACILITATOR.label
    beside_facilitator: bool = False

    @property
    def runs_all_studies(self) -> bool:
        return self.participant_id is None


@cache
def _all_of(table: type[Base]) -> Select[Any]:
    """Kept, since building a query takes as long as running it."""
    return select(table).where(table.__table__.c.study_id == bindparam("our_study")).order_by(table.id)


_SECTION = _all_of(SectionRow).where(SectionRow.kind == bindparam("kind"))


@dataclass(frozen=True)
class Work:
    """An open transaction on one study, by a user whose link and role have just been checked."""

    session: Session
    study: StudyRow
    role: Role
    participant_id: int | None

    @property
    def period(self) -> Period:
        return Period(self.study.period)

    def rows(self, table: type[Row], *conditions: Any) -> list[Row]:
        query = _all_of(table).where(*conditions) if conditions else _all_of(table)
        return list(self.session.scalars(query, {"our_study": self.study.id}))

    def row(self, table: type[Row], row_id: int) -> Row:
        found = self.session.get(table, row_id)
        if found is None or getattr(found, "study_id", None) != self.study.id:
            raise InputError(_GONE.get(table.__tablename__, _ROW_GONE))
        return found

    def section(self, kind: str) -> SectionRow | None:
        return self.session.scalar(_SECTION, {"our_study": self.study.id, "kind": kind})

    def save_section(self, kind: str, body: dict[str, Any], revision: int) -> None:
        """A section that was never saved has revision 0."""
        if section := self.section(kind):
            revise(section, revision, body=body)
        else:
            self.session.add(SectionRow(study_id=self.study.id, kind=kind, body=body))

    @property
    def validated(self) -> ResultRow | None:
        """The result that freezes the study, if there is one."""
        return next(iter(self.rows(ResultRow, ResultRow.reopened_at.is_(None))), None)

    def require_unfrozen(self) -> None:
        if self.validated:
            raise InputError(
                Message(
                    "study-frozen",
                    "The result is validated, so the study is frozen. A facilitator can reopen it first.",
                )
            )

    def acting_as(self, participant_id: int, role: Role) -> tuple[ParticipantRow, bool]:
        """The expert or evaluator in whose name this is done, and whether a facilitator enters it in the room."""
        in_room = self.role is Role.FACILITATOR
        if not in_room and participant_id != self.participant_id:
            raise AccessDenied(Message("not-own-name", "You can act only in your own name."))
        person = self.row(ParticipantRow, participant_id)
        if person.role != role or person.removed:
            raise InputError(
                Message("not-an-expert", "{name} is not an expert of this study.", name=person.name)
                if role is Role.EXPERT
                else Message("not-an-evaluator", "{name} is not an evaluator of this study.", name=person.name)
            )
        return person, in_room


def require_live(link: LinkRow | None) -> LinkRow:
    if link and link.sitting_id and not link.revoked_at and link.expires_at <= now():
        raise AccessDenied(SITTING_OVER)
    if link is None or link.revoked_at or link.expires_at <= now() or (link.participant and link.participant.removed):
        raise AccessDenied(DEAD_LINK)
    return link


def link_is_live() -> ColumnElement[bool]:
    return LinkRow.revoked_at.is_(None) & (LinkRow.expires_at > now())


def link_is_personal() -> ColumnElement[bool]:
    """One that is handed to its owner, unlike a sign-on's or a sitting's."""
    return ~LinkRow.signed_on & LinkRow.sitting_id.is_(None)


def live_links(session: Session, participant_id: int | None, *where: ColumnElement[bool]) -> list[LinkRow]:
    query = select(LinkRow).where(LinkRow.participant_id == participant_id, link_is_live(), *where)
    return list(session.scalars(query))


def revoke(links: Iterable[LinkRow]) -> None:
    for link in links:
        link.revoked_at = now()


def identify(session: Session, user: User) -> ParticipantRow | None:
    """The link is checked anew on every call, so that revoking it takes effect at once."""
    if user.link_id is None:
        return None
    return require_live(session.get(LinkRow, user.link_id)).participant


def require_all_studies(session: Session, user: User) -> None:
    if identify(session, user):
        raise AccessDenied(
            Message("needs-start-link", "That needs the facilitator's link that is printed when the app starts.")
        )


def _admit(session: Session, user: User, study_id: int, roles: Collection[Role]) -> Work:
    person = identify(session, user)
    role = Role(person.role) if person else Role.FACILITATOR
    if role not in roles or (person and person.study_id != study_id):
        raise AccessDenied(NOT_ALLOWED)
    study = session.get(StudyRow, study_id)
    if study is None:
        raise InputError(Message("no-such-study", "There is no such study. Choose one on the Studies page."))
    return Work(session, study, role, person.id if person else None)


@contextmanager
def reading(user: User, study_id: int, roles: Collection[Role] = OVERSEERS) -> Iterator[Work]:
    with user.database.reading() as session:
        yield _admit(session, user, study_id, roles)


@contextmanager
def scribbling(user: User, study_id: int, roles: Collection[Role]) -> Iterator[Work]:
    """A change off the record, such as to someone's own draft. It has no entry in the trail."""
    with user.database.writing() as session:
        yield _admit(session, user, study_id, roles)


@contextmanager
def changing(
    user: User,
    study_id: int,
    action: Message,
    roles: Collection[Role] = FACILITATOR,
    reason: str = "",
    even_if_frozen: bool = False,
) -> Iterator[Work]:
    """A change and its entry in the audit trail, saved together or not at all."""
    with user.database.writing() as session:
        work = _admit(session, user, study_id, roles)
        if not even_if_frozen:
            work.require_unfrozen()
        with recording(session, action, work.participant_id, clean_text(reason, Phrase("The reason"))) as entry:
            entry.study_id = study_id
            yield work


class Revised(Protocol):
    revision: Any


def revise(row: Revised, revision: int, **values: Any) -> bool:
    """Set values on a row that the user saw at `revision`. Saving what is already there is no change or conflict."""
    if all(getattr(row, name) == value for name, value in values.items()):
        return False
    if row.revision != revision:
        raise Conflict(CHANGED_MEANWHILE)
    for name, value in values.items():
        setattr(row, name, value)
    row.revision += 1
    return True


def clean_text(text: str, what: str, most: int = limits.TEXT_CHARACTERS) -> str:
    """Typed text as it is stored. `what` is the subject of the refusal, such as "The reason".

    A message that the app writes in a user's place is worded now, and is the user's own text from then on.
    """
    text = legible(word(text)).strip()
    if len(text) > most:
        raise InputError(
            Plural(
                "text-too-long",
                "{what} has {count:,} character, and the limit is {most:,}. Shorten it.",
                "{what} has {count:,} characters, and the limit is {most:,}. Shorten it.",
                count=len(text),
                what=what,
                most=most,
            )
        )
    return text


def clean_name(name: str, what: str) -> str:
    """The same for a name, which is one short line and cannot be empty."""
    name = clean_text(" ".join(legible(word(name)).split()), what, limits.NAME_CHARACTERS)
    if not name:
        raise InputError(Message("name-missing", "{what} is missing. Type one.", what=what))
    return name
