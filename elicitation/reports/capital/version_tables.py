"""Who validated which version of a result, as sentences and a table."""

from collections.abc import Sequence

from elicitation.reports.panel.panel_tables import IN_ROOM
from elicitation.reports.table import Column, Table, amount
from elicitation.study.results.versions import Result, Version


def sign_off(version: Version) -> str:
    in_room = f" ({IN_ROOM})" if version.in_room else ""
    return f"Version {version.number}, validated by {version.validated_by}{in_room} on {version.validated_at:%Y-%m-%d}."


def standing(result: Result) -> str:
    if result.version is None:
        return "Draft: not validated, and it may still change."
    return sign_off(result.version) + (" The study has been reopened since." if result.version.reopened_at else "")


def versions_table(versions: Sequence[Version], currency: str) -> Table:
    rows = [
        (
            sign_off(one),
            one.var,
            one.comment,
            f"{one.reopened_at:%Y-%m-%d}: {one.reopen_reason}" if one.reopened_at else None,
        )
        for one in versions
    ]
    return Table(
        "Versions", [Column("Version"), amount("Capital", currency), Column("Comment"), Column("Reopened")], rows
    )
