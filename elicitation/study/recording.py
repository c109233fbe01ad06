"""Writes the audit trail. It watches the session, so no service can change a row and forget to say so."""

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import event, inspect
from sqlalchemy.orm import Session

from elicitation.study.tables import AuditRow, Base

WITHHELD = "(not recorded)"


@contextmanager
def recording(session: Session, action: str, actor_id: int | None, reason: str = "") -> Iterator[AuditRow]:
    """Add one entry, in the same transaction, for all that changes inside. The caller sets its `study_id`."""
    entry = AuditRow(action=action, actor_id=actor_id, reason=reason, changes=[])

    def collect(session: Session, _: Any) -> None:
        for rows, kind in ((session.new, "added"), (session.dirty, "changed"), (session.deleted, "deleted")):
            changes = (_change(row, kind) for row in sorted(rows, key=lambda row: (row.__tablename__, row.id)))
            entry.changes += [change for change in changes if change["before"] or change["after"]]

    session.flush()
    event.listen(session, "after_flush", collect)
    try:
        yield entry
        session.flush()
    finally:
        event.remove(session, "after_flush", collect)
    if entry.changes:
        session.add(entry)
        session.flush()


def _change(row: Base, kind: str) -> dict[str, Any]:
    state = inspect(row)
    before, after = {}, {}
    for column in row.__table__.columns:
        history = state.attrs[column.name].history
        if column.name in ("id", "study_id", "revision") or (kind == "changed" and not history.has_changes()):
            continue
        private = column.info.get("private", False)
        value = _plain(state.dict.get(column.name), private)
        if kind == "changed":
            before[column.name] = _plain(next(iter(history.deleted), None), private)
            after[column.name] = value
        elif value is not None:
            (after if kind == "added" else before)[column.name] = value
    return {"table": row.__tablename__, "id": row.id, "before": before, "after": after}


def _plain(value: Any, private: bool) -> Any:
    return WITHHELD if private else value.isoformat() if isinstance(value, dt.date) else value
