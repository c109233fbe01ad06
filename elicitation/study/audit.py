"""Reading the audit trail. `recording` writes it."""

import datetime as dt
from dataclasses import dataclass
from typing import Any

from sqlalchemy import func, select

from elicitation.study.access import User, reading
from elicitation.study.people import all_people
from elicitation.study.tables import AuditRow


@dataclass(frozen=True)
class Entry:
    id: int
    at: dt.datetime
    actor: str
    action: str
    reason: str
    changes: list[dict[str, Any]]


def audit_trail(user: User, study_id: int, most: int | None = None, skip: int = 0) -> tuple[list[Entry], int]:
    """Entries, the newest first, and how many there are in all."""
    with reading(user, study_id) as work:
        names = {person.id: f"{person.name} ({person.profile.role})" for person in all_people(work).values()}
        ours = AuditRow.study_id == study_id
        rows = work.session.scalars(select(AuditRow).where(ours).order_by(AuditRow.id.desc()).offset(skip).limit(most))
        entries = [
            Entry(row.id, row.at, names.get(row.actor_id or 0, "Facilitator"), row.action, row.reason, row.changes)
            for row in rows
        ]
        return entries, work.session.scalar(select(func.count(AuditRow.id)).where(ours)) or 0
