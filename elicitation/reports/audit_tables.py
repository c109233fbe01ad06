"""The audit trail, and what verifying it found, as tables."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from elicitation.language import Message, Phrase, moment, restore, word
from elicitation.reports.table import Column, Table
from elicitation.study.audit.recording import WITHHELD
from elicitation.study.audit.trail import Entry
from elicitation.study.audit.verification import Verdict, identifier
from elicitation.study.deletion import Deletion

_TITLES = (
    Message("audit-entry-number", "No."),
    Phrase("When (UTC)"),
    Phrase("Who"),
    Phrase("What"),
    Phrase("Before"),
    Phrase("After"),
    Phrase("Why"),
    Phrase("Hash"),
)
_NO_VALUE, _NOT_RECORDED = Message("audit-no-value", "none"), Phrase("(not recorded)")


def audit_table(entries: Sequence[Entry], most_characters: int | None = None) -> Table:
    """Who changed what, from which values to which, and why. Only a whole table, for a download, has the hashes."""
    titles = _TITLES[:-1] if most_characters else _TITLES
    rows = [
        (
            one.number,
            moment(one.at),
            one.actor,
            one.action,
            _side(one, "before", most_characters),
            _side(one, "after", most_characters),
            one.reason,
            one.digest,
        )[: len(titles)]
        for one in entries
    ]
    return Table(Phrase("Audit trail"), [Column(title) for title in titles], rows)


def _side(entry: Entry, side: str, most_characters: int | None) -> str:
    parts = []
    for change in entry.changes:
        edited = change["before"] and change["after"]
        values = ", ".join(
            f"{identifier(column)} {_value(value)}"
            for column, value in change[side].items()
            if edited or value not in (None, "")
        )
        if values:
            parts.append(f"{identifier(change['table']).capitalize()} {change['id']}: {values.rstrip('.')}.")
    text = " ".join(parts)
    return text if most_characters is None or len(text) <= most_characters else text[:most_characters] + "…"


def _value(value: Any) -> str:
    """As it is stored, and so the same in every language, but for the words that the app itself put there."""
    if value is None:
        return word(_NO_VALUE)
    return word(_NOT_RECORDED) if value == WITHHELD else str(_worded(value))


def _worded(value: Any) -> Any:
    """A message inside a stored value shows as its sentence, and not as its code and values."""
    if isinstance(value, list):
        return [_worded(item) for item in value]
    if not isinstance(value, dict):
        return value
    with suppress(LookupError, TypeError, ValueError, AttributeError):  # most are no message
        return word(restore(value))
    return {key: _worded(item) for key, item in value.items()}


def verdicts_table(verdicts: Sequence[Verdict]) -> Table:
    """How much of each trail was checked, and whether it is intact."""
    columns = [
        Column(Phrase("Trail")),
        Column(Phrase("Entries"), "count"),
        Column(Phrase("Results recomputed"), "count"),
        Column(Phrase("Intact")),
    ]
    rows = [
        (one.name, len(one.digests), one.results, Phrase("No") if one.faults else Phrase("Yes")) for one in verdicts
    ]
    return Table(Phrase("Audit trails"), columns, rows)


def deletions_table(deletions: Sequence[Deletion], whole: bool = False) -> Table:
    """What is on record of the studies that were deleted. Only a `whole` table has the hashes in full."""
    columns = [
        Column(Phrase("Study")),
        Column(Phrase("When (UTC)")),
        Column(Phrase("Who")),
        Column(Phrase("Why")),
        Column(Phrase("Validated versions"), "count"),
        Column(Phrase("Its last hash")),
    ]
    rows = [
        (one.name, moment(one.at), one.who, one.reason, one.versions)
        + ((one.head, one.digest) if whole else (one.head[:12] + "…",))
        for one in deletions
    ]
    return Table(Phrase("Deleted studies"), columns + [Column(Phrase("Hash of this record"))] * whole, rows)
