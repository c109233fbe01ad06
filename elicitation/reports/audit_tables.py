"""The audit trail as a table."""

from collections.abc import Sequence

from elicitation.reports.table import Column, Table
from elicitation.study.audit.trail import Entry


def audit_table(entries: Sequence[Entry], most_characters: int | None = None) -> Table:
    """Only a whole table, for a download, has the hashes."""

    def side(entry: Entry, name: str) -> str:
        parts = []
        for change in entry.changes:
            edited = change["before"] and change["after"]
            values = [
                f"{column.replace('_', ' ')} {'none' if value is None else value}"
                for column, value in change[name].items()
                if edited or value not in (None, "")
            ]
            parts += (
                [f"{change['table'].replace('_', ' ').capitalize()} {change['id']}: {', '.join(values).rstrip('.')}."]
                if values
                else []
            )
        text = " ".join(parts)
        return text if most_characters is None or len(text) <= most_characters else text[:most_characters] + "…"

    titles = ("No.", "When (UTC)", "Who", "What", "Before", "After", "Why", "Hash")[: 7 if most_characters else 8]
    rows = [
        (
            one.number,
            f"{one.at:%Y-%m-%d %H:%M:%S}",
            one.actor,
            one.action,
            side(one, "before"),
            side(one, "after"),
            one.reason,
            one.digest,
        )[: len(titles)]
        for one in entries
    ]
    return Table("Audit trail", [Column(title) for title in titles], rows)
