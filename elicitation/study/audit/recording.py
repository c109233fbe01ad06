"""Writes the audit trail. It watches the session, so no service can change a row and forget to say so."""

import datetime as dt
import hashlib
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from sqlalchemy import ColumnElement, event, func, inspect, select
from sqlalchemy.orm import Session

from elicitation.language import Message
from elicitation.study.audit import actions
from elicitation.study.storage.schema import OFF_THE_RECORD, AuditRow, Base, ParticipantRow, StudyRow, now

WITHHELD = "(not recorded)"  # untranslated: a mark that is stored and hashed
_UNRECORDED = ("id", "study_id", "revision", "chain_head")


@contextmanager
def recording(session: Session, action: Message, actor_id: int | None, reason: str = "") -> Iterator[AuditRow]:
    """Add one entry, in the same transaction, for all that changes inside. The caller sets its `study_id`."""
    entry = AuditRow(action=actions.stored(action), actor_id=actor_id, reason=reason, changes=[])

    def collect(session: Session, _: Any) -> None:
        for rows, kind in ((session.new, "added"), (session.dirty, "changed"), (session.deleted, "deleted")):
            public = [row for row in rows if not isinstance(row, OFF_THE_RECORD)]
            changes = (_change(row, kind) for row in sorted(public, key=lambda row: (row.__tablename__, row.id)))
            entry.changes += [change for change in changes if change["before"] or change["after"]]

    session.flush()
    event.listen(session, "after_flush", collect)
    try:
        yield entry
        session.flush()
    finally:
        event.remove(session, "after_flush", collect)
    if entry.changes:
        _seal(session, entry)


def chain_digest(previous: str, entry: Mapping[str, Any], actor: int) -> str:
    """`actor` is their place in the order of joining the study, which an import keeps; 0 for a start-up link."""
    fields = [entry["number"], entry["at"].isoformat(), actor, entry["action"], entry["reason"], entry["changes"]]
    return _hash([previous, *fields])


def last_entry(session: Session, study_id: int | None, *wanted: ColumnElement[bool]) -> tuple[int, str]:
    """Its number and its hash, which are 0 and empty where there is none."""
    ours = select(AuditRow.number, AuditRow.digest).where(AuditRow.study_id == study_id, *wanted)
    number, digest = session.execute(ours.order_by(AuditRow.id.desc()).limit(1)).first() or (0, "")
    return number, digest


def next_number(session: Session, study_id: int) -> int:
    """The number that the entry which is being recorded will have."""
    return last_entry(session, study_id)[0] + 1


def _seal(session: Session, entry: AuditRow) -> None:
    number, previous = last_entry(session, entry.study_id)
    study = session.get(StudyRow, entry.study_id) if entry.study_id else None
    earlier = (ParticipantRow.study_id == entry.study_id) & (ParticipantRow.id <= (entry.actor_id or 0))
    actor = session.scalar(select(func.count()).where(earlier)) or 0
    # Hashed as it will read back from the database.
    entry.number, entry.at, entry.changes = number + 1, now(), json.loads(json.dumps(entry.changes))
    entry.digest = chain_digest(study.chain_head if study else previous, vars(entry), actor)
    if study:
        study.chain_head = entry.digest
    session.add(entry)
    session.flush()


def _change(row: Base, kind: str) -> dict[str, Any]:
    state = inspect(row)
    before, after = {}, {}
    for column in row.__table__.columns:
        history = state.attrs[column.name].history
        if column.name in _UNRECORDED or (kind == "changed" and not history.has_changes()):
            continue
        value = recorded(column, state.dict.get(column.name))
        if kind == "changed":
            before[column.name] = recorded(column, next(iter(history.deleted), None))
            after[column.name] = value
        else:
            (after if kind == "added" else before)[column.name] = value
    return {"table": row.__tablename__, "id": row.id, "before": before, "after": after}


def recorded(column: ColumnElement[Any], value: Any) -> Any:
    """A value as the trail holds it."""
    return WITHHELD if column.info.get("private") else _hash(value) if column.info.get("hashed") else plain(value)


def _hash(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def plain(value: Any) -> Any:
    return value.isoformat() if isinstance(value, dt.date) else value
