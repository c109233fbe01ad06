"""A study's external loss sources."""

from dataclasses import dataclass
from typing import Any

from elicitation.errors import InputError
from elicitation.fitting.external import External
from elicitation.fitting.samplers.pooling import OWN
from elicitation.language import Message, Phrase, Plural
from elicitation.losses.loss_table import packed_digest
from elicitation.losses.reader import LossFile
from elicitation.study.access.work import User, Work, changing, clean_name, reading, revise
from elicitation.study.audit import actions
from elicitation.study.data.histories import require_currency, unpacked
from elicitation.study.data.renamings import former_names, renamings_of
from elicitation.study.storage.schema import SourceRow

MOST_SOURCES = 5


@dataclass(frozen=True, eq=False)
class StoredSource:
    id: int
    source: External
    revision: int


def _in_use(work: Work) -> list[SourceRow]:
    return work.rows(SourceRow, ~SourceRow.removed)


def source_marks(work: Work) -> list[list[Any]]:
    """What a stored fit remembers of each source, to know whether it still stands."""
    return [[row.digest, row.threshold, row.factor] for row in _in_use(work)]


def stored_sources(work: Work) -> list[StoredSource]:
    former = former_names(renamings_of(work))
    return [
        StoredSource(row.id, External(row.name, unpacked(row), row.threshold, row.factor, former), row.revision)
        for row in _in_use(work)
    ]


def list_sources(user: User, study_id: int) -> list[StoredSource]:
    with reading(user, study_id) as work:
        return stored_sources(work)


def add_source(user: User, study_id: int, name: str, file: LossFile, threshold: float, factor: float) -> None:
    """Keep other firms' losses beside the study's own. They are listed from `threshold` up, and scaled by `factor`."""
    with changing(user, study_id, actions.SOURCE_ADDED) as work:
        require_currency(file, work.study.currency)
        source = External(clean_name(name, Phrase("The source's name")), file.losses, threshold, factor)
        rows = _in_use(work)
        packed = file.losses.pack()
        digest = packed_digest(packed)
        if source.name.casefold() in {OWN.casefold(), *(row.name.casefold() for row in rows)}:
            raise InputError(
                Message(
                    "source-name-taken",
                    'There is already a source called "{name}". Choose another name.',
                    name=source.name,
                )
            )
        if twin := next((row for row in rows if row.digest == digest), None):
            raise InputError(
                Message("source-already-there", 'These losses are already there, as "{name}".', name=twin.name)
            )
        if len(rows) >= MOST_SOURCES:
            raise InputError(
                Plural(
                    "too-many-sources",
                    "A study holds {count} external source. Remove one first.",
                    "A study holds {count} external sources. Remove one first.",
                    count=MOST_SOURCES,
                )
            )
        values = {"name": source.name, "threshold": threshold, "factor": factor, "digest": digest, "losses": packed}
        work.session.add(SourceRow(study_id=study_id, **values))


def update_source(user: User, study_id: int, source_id: int, revision: int, threshold: float, factor: float) -> None:
    with changing(user, study_id, actions.SOURCE_CHANGED) as work:
        row = work.row(SourceRow, source_id)
        source = External(row.name, unpacked(row), threshold, factor)
        revise(row, revision, threshold=source.threshold, factor=source.factor)


def remove_source(user: User, study_id: int, source_id: int) -> None:
    """Its losses stay, for the results that used them."""
    with changing(user, study_id, actions.SOURCE_REMOVED) as work:
        work.row(SourceRow, source_id).removed = True
