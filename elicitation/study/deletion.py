"""Deleting a study for good, and the record of that in the site's own trail."""

import datetime as dt
from dataclasses import dataclass
from typing import Any, Self

from sqlalchemy import ColumnElement, Table, delete, false, or_, select, update

from elicitation.errors import InputError
from elicitation.language import Message, Phrase
from elicitation.study.access.work import FACILITATOR, User, clean_text, reading, require_all_studies
from elicitation.study.audit import actions
from elicitation.study.audit.recording import last_entry, recording
from elicitation.study.numbering import NUMBERS, highest_numbers
from elicitation.study.storage.schema import AuditRow, Base, LinkRow, ResultRow, StudyRow

# A start-up link only remembers a study, and is no part of it.
_BOOKMARK = LinkRow.__table__.c.last_study_id


@dataclass(frozen=True)
class Deletion:
    """All that is left of a study. `head` is the hash of the last of its `entries`, and `digest` this record's own.

    It was deleted with the start-up link of the number `link`, or else by a command, under the system's `account`.
    """

    name: str
    at: dt.datetime
    link: int | None
    account: str
    reason: str
    versions: int
    entries: int
    head: str
    digest: str

    @classmethod
    def of(cls, entry: AuditRow) -> Self:
        change = entry.changes[0]
        return cls(at=entry.at, reason=entry.reason, digest=entry.digest, **change["before"], **change["by"])

    @property
    def who(self) -> str:
        if self.link:
            return Phrase("Facilitator, by start-up link {number}", number=self.link)
        return Phrase("{account}, by command", account=self.account) if self.account else Phrase("A command")

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"at": self.at.isoformat(timespec="seconds") + "Z"}


def delete_study(user: User, study_id: int, name: str, reason: str = "", account: str = "") -> Deletion:
    """Remove every row of the study whose `name` this is. A job that runs on it stops at its next report."""
    with user.database.writing() as session, reading(user, study_id, FACILITATOR) as work:
        require_all_studies(session, user)
        if name.casefold().split() != work.study.name.casefold().split():
            raise InputError(
                Message(
                    "deletion-not-confirmed",
                    'Nothing was deleted. To delete this study, type its name: "{study}".',
                    study=work.study.name,
                )
            )
        entries, head = last_entry(session, study_id)
        left = {"name": work.study.name, "versions": len(work.rows(ResultRow)), "entries": entries, "head": head}
        change = {"table": StudyRow.__tablename__, "id": study_id, "before": left, "after": {}}
        change |= {"by": {"link": user.link_id, "account": account}, NUMBERS: highest_numbers(session)}
        with recording(session, actions.STUDY_DELETED, None, clean_text(reason, Phrase("The reason"))) as entry:
            # Past the session, or the site's trail would keep all that the rows held.
            session.execute(update(LinkRow).filter_by(last_study_id=study_id).values(last_study_id=None))
            for table in reversed(Base.metadata.sorted_tables):
                session.execute(delete(table).where(_belongs(table, study_id)))
            entry.changes = [change]
        deletion = Deletion.of(entry)
    user.database.flush_log()
    return deletion


def _belongs(table: Table, study_id: int) -> ColumnElement[bool]:
    """Picks a table's rows whose keys lead to the study, so that a new table needs no line here."""
    if table is StudyRow.__table__:
        return table.c.id == study_id
    if "study_id" in table.c:
        return table.c.study_id == study_id
    keys = [key for key in table.foreign_keys if key.parent is not _BOOKMARK and key.column.table is not table]
    return or_(
        false(), *(key.parent.in_(select(key.column).where(_belongs(key.column.table, study_id))) for key in keys)
    )


def list_deletions(user: User) -> list[Deletion]:
    """The newest first."""
    with user.database.reading() as session:
        require_all_studies(session, user)
        entries = select(AuditRow).filter_by(study_id=None, action=actions.STUDY_DELETED.code)
        return [Deletion.of(entry) for entry in session.scalars(entries.order_by(AuditRow.id.desc()))]
