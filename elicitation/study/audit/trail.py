"""Reading the audit trail. `recording` writes it, and `verification` checks it."""

import datetime as dt
import json
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Text, cast, func, select

from elicitation.language import Message, Phrase, word
from elicitation.study.access.people import all_people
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


def _actors(work: Work) -> dict[int, str]:
    people = {
        person.id: Phrase("{name} ({role})", name=person.name, role=person.profile.role.after_name)
        for person in all_people(work).values()
    }
    return {STARTER: Role.FACILITATOR.label, **people}


def audit_trail(
    user: User, study_id: int, most: int | None = None, skip: int = 0, only: Filter = EVERYTHING
) -> tuple[list[Entry], int]:
    """Entries, the newest first, and how many there are in all."""
    with reading(user, study_id) as work:
        names, wanted = _actors(work), [AuditRow.study_id == study_id, *only.conditions()]
        rows = work.session.scalars(
            select(AuditRow).where(*wanted).order_by(AuditRow.id.desc()).offset(skip).limit(most)
        )
        entries = [
            Entry(
                row.number,
                row.at,
                names.get(row.actor_id or STARTER, _UNKNOWN),
                actions.read(row.action),
                row.reason,
                row.changes,
                row.digest,
            )
            for row in rows
        ]
        return entries, work.session.scalar(select(func.count(AuditRow.id)).where(*wanted)) or 0
