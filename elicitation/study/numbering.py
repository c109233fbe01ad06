"""A deleted study's numbers are never given out again.

SQLite numbers a row one above the highest that is left. An open tab, a running job or a signed-in user that still held
a deleted row's number would then come upon another study's. PostgreSQL's sequences never go back.
"""

from collections import defaultdict
from typing import Any

from sqlalchemy import Table, event, func, select
from sqlalchemy.orm import Session

from elicitation.study.audit import actions
from elicitation.study.storage.schema import AuditRow, Base

# The key, in the record of a deletion, of the highest number that each table had given out.
NUMBERS = "numbers"


def highest_numbers(session: Session) -> dict[str, int]:
    """By table, the highest number that a row has, or that a deleted study's had."""
    spent = _spent(session)
    return {name: max(_highest(session, table), spent.get(name, 0)) for name, table in Base.metadata.tables.items()}


def _highest(session: Session, table: Table) -> int:
    return session.scalar(select(func.max(table.c.id))) or 0


def _spent(session: Session) -> dict[str, int]:
    deletions = select(AuditRow.changes).filter_by(study_id=None, action=actions.STUDY_DELETED.code)
    changes = session.scalar(deletions.order_by(AuditRow.id.desc()).limit(1))
    return changes[0][NUMBERS] if changes else {}


@event.listens_for(Session, "before_flush")
def _pass_spent_numbers(session: Session, *_: Any) -> None:
    new: dict[str, list[Base]] = defaultdict(list)
    for row in session.new:
        # Nothing refers to an audit entry by its row's number.
        if isinstance(row, Base) and not isinstance(row, AuditRow) and row.id is None:
            new[row.__tablename__].append(row)
    spent = _spent(session) if new and session.get_bind().dialect.name == "sqlite" else {}
    for name in new.keys() & spent.keys():
        table = Base.metadata.tables[name]
        if not table.dialect_options["sqlite"]["autoincrement"] and _highest(session, table) < spent[name]:
            for number, row in enumerate(new[name], spent[name] + 1):
                row.id = number
