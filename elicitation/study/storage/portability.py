"""Values that SQLite holds and PostgreSQL cannot. The audit trail covers them, so they are named and never changed."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, Table, UniqueConstraint, exc, select

from elicitation.errors import InputError
from elicitation.language import Message, Phrase

TOO_LONG_TO_INDEX = "54000"  # PostgreSQL's code. Its limit is about 2,700 bytes, after compression
_SHOWN = 30
_REMEDY = Phrase(
    "Restore into a SQLite file, which can hold it. From there, export and import move the other studies to PostgreSQL."
)

_Values = Mapping[Any, Any]


def refusal(source: Connection, table: Table, rows: Sequence[_Values], error: exc.DBAPIError) -> InputError | None:
    """Why PostgreSQL did not take these rows of the source, if that lies in a value."""
    texts = [(row, column, value) for row in rows for column, value in row.items() if isinstance(value, str)]
    if found := next((one for one in texts if "\0" in one[2]), None):
        row, column, value = found
        return InputError(
            Message(
                "value-holds-nul",
                'In the study "{study}", {column} "{value}" holds a NUL character, which PostgreSQL cannot store. '
                "{remedy}",
                study=_shown(_study_of(source, table, row), most=200),
                column=f"{table.name}.{column}",
                value=_shown(value, max(0, value.index("\0") - _SHOWN + 10)),
                remedy=_REMEDY,
            )
        )
    keys = {column.name for key in table.constraints if isinstance(key, UniqueConstraint) for column in key.columns}
    if getattr(error.orig, "sqlstate", None) == TOO_LONG_TO_INDEX and (indexed := [x for x in texts if x[1] in keys]):
        row, column, value = max(indexed, key=lambda one: len(one[2].encode()))
        return InputError(
            Message(
                "value-too-long-to-index",
                'In the study "{study}", {column} "{value}" has {length:,} characters, too many for PostgreSQL. '
                "{remedy}",
                study=_shown(_study_of(source, table, row), most=200),
                column=f"{table.name}.{column}",
                value=_shown(value),
                length=len(value),
                remedy=_REMEDY,
            )
        )
    return None


def _shown(value: str, start: int = 0, most: int = _SHOWN) -> str:
    return "…" * bool(start) + value[start : start + most].replace("\0", "\\0") + "…" * (len(value) > start + most)


def _study_of(source: Connection, table: Table, row: _Values) -> str:
    """Its name. Every table's keys lead there."""
    if table.name == "study":
        return row["name"]
    keys = [key for key in table.foreign_keys if key.column.table is not table and row[key.parent.name]]
    if not keys:
        return ""
    key = min(keys, key=lambda key: key.column.table.name != "study")
    parent = source.execute(select(key.column.table).where(key.column == row[key.parent.name])).mappings().first()
    return _study_of(source, key.column.table, parent) if parent else ""
