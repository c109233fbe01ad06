"""A study as it stood at an earlier entry of its trail. It is replayed into a database in memory, which any service's
own code can then read. So a validated version keeps its evidence, also one that an earlier release signed."""

import datetime as dt
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, cast

from sqlalchemy import (
    Column,
    ColumnDefault,
    ColumnElement,
    Connection,
    Date,
    DateTime,
    NullPool,
    create_engine,
    exc,
    select,
)
from sqlalchemy.orm import Session

from elicitation.errors import InputError
from elicitation.language import Message, joined
from elicitation.study.access.identities import Names
from elicitation.study.access.work import Work
from elicitation.study.audit import actions
from elicitation.study.audit.replay import chain_faults, replayed
from elicitation.study.recent import Recent
from elicitation.study.storage.contents import TABLES, Contents, RowValues, read_contents
from elicitation.study.storage.schema import AuditRow, Base, IdentityRow, ResultRow, StudyRow

# Each connection is a new, empty database.
_MEMORY = create_engine("sqlite://", poolclass=NullPool)  # untranslated: an address
_images: Recent[bytes] = Recent(4)

# What changes who can come in, and no figure or evidence.
ACCESS = (
    actions.LINK_ISSUED,
    actions.LINK_REVOKED,
    actions.SIGNED_ON,
    actions.SIGNED_OUT,
    actions.ACCOUNT_RELEASED,
    actions.NAMES_SEALED,
)
# The running of the rounds, which is no evidence either.
_ERRANDS = (
    actions.FEEDBACK_SEEN,
    actions.DEADLINE_SET,
    actions.QUERY_ASKED,
    actions.QUERY_ANSWERED,
    actions.MINUTE_TAKEN,
)
# What is put before the board beside a result, and is not signed with it.
_UNSIGNED = (actions.DECISIONS_SET, actions.BOARD_WORDS_SET)
# What can follow a validation, and leaves its evidence as it was. A result reads its own appetite and financials.
_BESIDE = (*ACCESS, *_ERRANDS, *_UNSIGNED, actions.APPETITE_SET, actions.FINANCIALS_ENTERED)
# What the trail withholds, or an erasure has struck since. No such row is ever deleted, so its place identifies it.
_FROM_TODAY = {
    "history": ("losses", "set_aside", "postings"),
    "source": ("losses",),
    "result": ("capital",),
    "answer": ("argument",),
}


def is_substantive() -> ColumnElement[bool]:
    """Picks the entries that can change what an evaluator signs, or the evidence for it."""
    signing = (actions.RESULT_VALIDATED, actions.RESULT_SENT_BACK, actions.RESULT_HANDED_IN)
    idle = actions.forms(*ACCESS, *_ERRANDS, *_UNSIGNED, *signing, actions.JOB_CANCELLED)
    return AuditRow.action.not_in(idle) & ~AuditRow.action.startswith(actions.job_started("").code)


def validation_entry(work: Work, result: ResultRow) -> int:
    """The number of the entry in which a result was validated, or 0 if the trail has none."""
    if result.signature:
        return result.signature["entry"]
    validations = AuditRow.action.in_(actions.forms(actions.RESULT_VALIDATED))
    ours = select(AuditRow.number).where(AuditRow.study_id == work.study.id, validations).order_by(AuditRow.id)
    return work.session.scalar(ours.offset(result.version - 1).limit(1)) or 0


def result_of(work: Work, version: int | None) -> ResultRow | None:
    """The result of this version or, with none given, the one that freezes the study."""
    if version is None:
        return work.validated
    known = list(work.session.scalars(select(ResultRow.version).filter_by(study_id=work.study.id)))
    if version in known:  # asked here, since a database refuses a number of too many digits
        return work.rows(ResultRow, ResultRow.version == version)[0]
    raise InputError(
        Message(
            "no-such-version",
            "The study has no version {version}. Its validated versions: {known}.",
            version=version,
            known=joined(map(str, sorted(known))) or Message("no-versions", "none"),
        )
    )


@contextmanager
def as_validated(work: Work, result: ResultRow | None) -> Iterator[Work]:
    """The study as it was when this result was validated or, with none, as it stands."""
    if result is None:
        yield work
        return
    entry = validation_entry(work, result)
    later = (AuditRow.number > entry) & AuditRow.action.not_in(actions.forms(*_BESIDE))
    if work.session.scalar(select(AuditRow.id).where(AuditRow.study_id == work.study.id, later).limit(1)) is None:
        yield work
        return
    with rewound(work, entry) as earlier:
        yield earlier


@contextmanager
def rewound(work: Work, entry: int) -> Iterator[Work]:
    """The study just after this entry, to read. It has no trail, links or jobs, and its rows may have other numbers."""
    image = _image(work, entry)
    with _MEMORY.connect() as connection:
        _driver(connection).deserialize(image)
        with Session(connection) as session:
            yield replace(work, session=session, study=session.get_one(StudyRow, work.study.id))


def _driver(connection: Connection) -> sqlite3.Connection:
    return cast(sqlite3.Connection, connection.connection.driver_connection)


def _image(work: Work, entry: int) -> bytes:
    digest = work.session.scalar(select(AuditRow.digest).filter_by(study_id=work.study.id, number=entry))
    key = (work.study.id, digest, *(row.seal for row in work.rows(IdentityRow, IdentityRow.erased)))
    try:
        return _images.get(key, lambda: _serialised(_contents_at(work, entry)))
    except (LookupError, TypeError, ValueError, exc.IntegrityError):
        raise InputError(
            Message(
                "trail-not-replayed",
                "The audit trail does not lead to the study as it was then. Verify it on the Audit page, and "
                "tell whoever runs the app.",
            )
        ) from None


def _contents_at(work: Work, entry: int) -> Contents:
    today, names = read_contents(work.session, work.study.id), Names(work)
    entries = [one for one in today["audit"] if one["number"] <= entry]
    if next(chain_faults(entries, list(names.people)), None):
        raise ValueError(entry)
    then = replayed(entries)
    for table, columns in _FROM_TODAY.items():
        for old, new in zip(then[table], today[table][: len(then[table])], strict=True):
            old.update({column: new[column] for column in columns})
    numbers = {}
    for old, new in zip(then["participant"], today["participant"][: len(then["participant"])], strict=True):
        numbers[new["id"]] = old["id"]
        old.update(names.at(new["id"], entry)._asdict(), account=None)
    then["identity"] = [
        row | {"participant_id": numbers[row["participant_id"]]}
        for row in today["identity"]
        if row["participant_id"] in numbers
    ]
    then["study"][0].update(id=work.study.id, chain_head="")
    return {name: [{"study_id": work.study.id, "revision": 1} | row for row in rows] for name, rows in then.items()}


def _typed(column: Column[Any], row: RowValues) -> Any:
    """A column that is younger than the row's entries has its default."""
    if column.name not in row:
        return column.default.arg if isinstance(column.default, ColumnDefault) and column.default.is_scalar else None
    value = row[column.name]
    if isinstance(value, str) and isinstance(column.type, Date | DateTime):
        return (dt.datetime if isinstance(column.type, DateTime) else dt.date).fromisoformat(value)
    return value


def _serialised(contents: Contents) -> bytes:
    with _MEMORY.connect() as connection:
        Base.metadata.create_all(connection)
        for name, rows in contents.items():
            if typed := [{x.name: _typed(x, row) for x in TABLES[name].columns} for row in rows]:
                connection.execute(TABLES[name].insert(), typed)
        connection.commit()
        return _driver(connection).serialize()
