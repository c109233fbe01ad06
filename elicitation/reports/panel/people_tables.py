"""Tables of the people who take part."""

from collections.abc import Sequence

from elicitation.reports.panel.panel_tables import IN_ROOM
from elicitation.reports.table import Column, Table
from elicitation.study.access.people import Person, Profile
from elicitation.study.access.roster import HEADERS
from elicitation.study.access.work import Role
from elicitation.study.data.cells import StudyCell


def assignment(profile: Profile, cells: Sequence[StudyCell]) -> str | None:
    if profile.role is not Role.EXPERT:
        return None
    return "; ".join([*profile.lines, *(cell.name for cell in cells if cell.id in profile.cells)]) or "All risks"


def validation(person: Person) -> str | None:
    if person.profile.role is not Role.EXPERT:
        return None
    if person.validated_by:
        return f"By {person.validated_by}" + (f", {IN_ROOM}" if person.validated_in_room else "")
    return "Not yet" if person.profile.ratings else "Not rated yet"


def profiles_table(profiles: Sequence[Profile], cells: Sequence[StudyCell]) -> Table:
    columns = [
        Column("Name"),
        Column("Role"),
        Column("Asked about"),
        Column("Score", "count"),
        Column("Weight", "percent"),
    ]
    rows = [(one.name, one.role.capitalize(), assignment(one, cells), one.score, one.weight) for one in profiles]
    return Table("People", columns, rows)


def people_table(people: Sequence[Person], cells: Sequence[StudyCell]) -> Table:
    table = profiles_table([person.profile for person in people], cells)
    rows = [
        (*row, validation(one), "Issued" if one.has_link else "None")
        for row, one in zip(table.rows, people, strict=True)
    ]
    return Table("Panel", [*table.columns, Column("Weight validated"), Column("Link")], rows)


def roster_template() -> Table:
    rows = [
        ("Placeholder expert", "Expert", "All", "High", "Medium", "Medium", "Low", "Low", "Medium", "", ""),
        ("Placeholder evaluator", "Evaluator", "", "High", "", "", "Medium", "Medium", "High", "High", ""),
    ]
    return Table("Panel", [Column(title) for title in HEADERS], rows)
