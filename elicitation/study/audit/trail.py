"""Reading the audit trail. `recording` writes it, and `verification` checks it."""

import datetime as dt
import json
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Text, cast, func, select

from elicitation.language import Message, Phrase, word
from elicitation.study.access.identities import Names
from elicitation.study.access.work import Role, User, Work, reading
from elicitation.study.audit import actions
from elicitation.study.audit.first_release import action_of
from elicitation.study.storage.schema import AuditRow

# Whoever holds a start-up link is no participant, and goes by this number.
STARTER = 0
_UNKNOWN = Message("unknown-actor", "Unknown")


@dataclass(frozen=True)
class Entry:
    number: int
    at: dt.datetime
    actor: str
    action: str
    reason: str
    changes: list[dict[str, Any]]
    digest: str


@dataclass(frozen=True)
class Filter:
    """`words` are sought in the reason and in the values before and after. Days are in UTC, both included.

    `action` holds the forms in which one action is stored, as `trail_choices` gives them.
    """

    actor: int | None = None
    action: tuple[str, ...] = ()
    since: dt.date | None = None
    until: dt.date | None = None
    words: str = ""

    def conditions(self) -> list[ColumnElement[bool]]:
        found = [] if self.actor is None else [AuditRow.actor_id == (self.actor or None)]
        found += [AuditRow.action.in_(self.action)] if self.action else []
        found += [AuditRow.at >= dt.datetime.combine(self.since, dt.time.min)] if self.since else []
        found += [AuditRow.at <= dt.datetime.combine(self.until, dt.time.max)] if self.until else []
        for sought in self.words.replace("\x00", "").split():
            stored = json.dumps(sought)[1:-1]
            changes = cast(AuditRow.changes, Text).icontains(stored, autoescape=True)
            found.append(AuditRow.reason.icontains(sought, autoescape=True) | changes)
        return found


EVERYTHING = Filter()


def trail_choices(user: User, study_id: int) -> tuple[dict[int, str], dict[tuple[str, ...], str]]:
    """The people and the actions that the trail can be filtered by. An action is keyed by all its stored forms."""
    with reading(user, study_id) as work:
        forms: dict[str, list[str]] = {}
        for text in work.session.scalars(select(AuditRow.action).where(AuditRow.study_id == study_id).distinct()):
            forms.setdefault(action_of(text) or text, []).append(text)
        choices = {tuple(sorted(texts)): actions.read(texts[0]) for texts in forms.values()}
        return _actors(work), dict(sorted(choices.items(), key=lambda choice: word(choice[1])))


def _titled(name: str, role: str) -> str:
    return Phrase("{name} ({role})", name=name, role=Role(role).after_name)


def _actors(work: Work) -> dict[int, str]:
    names = Names(work)
    return {STARTER: Role.FACILITATOR.label} | {i: _titled(names.today(i), x.role) for i, x in names.people.items()}


def _actor(names: Names, row: AuditRow) -> str:
    """Under the name that they had at the time."""
    if row.actor_id is None:
        return Role.FACILITATOR.label
    person = names.people.get(row.actor_id)
    return _titled(names.signed_as(person.id, row.number), person.role) if person else _UNKNOWN


def entries_where(work: Work, *wanted: ColumnElement[bool], most: int | None = None, skip: int = 0) -> list[Entry]:
    """The newest first."""
    query = select(AuditRow).where(AuditRow.study_id == work.study.id, *wanted).order_by(AuditRow.id.desc())
    names = Names(work)
    return [
        Entry(row.number, row.at, _actor(names, row), actions.read(row.action), row.reason, row.changes, row.digest)
        for row in work.session.scalars(query.offset(skip).limit(most))
    ]


def audit_trail(
    user: User, study_id: int, most: int | None = None, skip: int = 0, only: Filter = EVERYTHING
) -> tuple[list[Entry], int]:
    """Entries, the newest first, and how many there are in all."""
    with reading(user, study_id) as work:
        wanted = only.conditions()
        count = work.session.scalar(select(func.count(AuditRow.id)).where(AuditRow.study_id == study_id, *wanted))
        return entries_where(work, *wanted, most=most, skip=skip), count or 0
