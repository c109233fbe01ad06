"""All the rows of one study as plain values, for verifying it and for moving it."""

from typing import Any

from sqlalchemy import ColumnElement, Table, select
from sqlalchemy.orm import Session

from elicitation.study.storage.schema import OFF_THE_RECORD, AnswerRow, Base, LinkRow, RoundRow, SimulationRow, StudyRow

RowValues = dict[str, Any]
# By table, each in the order of its ids.
Contents = dict[str, list[RowValues]]

# Parents come before their children. Links are keys to one site, and no part of a study.
TABLES: dict[str, Table] = {
    table.name: table
    for table in Base.metadata.sorted_tables
    if table.name not in {one.__tablename__ for one in (LinkRow, *OFF_THE_RECORD)}
}


def _belongs(table: Table, study_id: int) -> ColumnElement[bool]:
    in_rounds = AnswerRow.round_id.in_(select(RoundRow.id).where(RoundRow.study_id == study_id))
    indirect = {
        StudyRow.__tablename__: StudyRow.id == study_id,
        AnswerRow.__tablename__: in_rounds,
        SimulationRow.__tablename__: SimulationRow.answer_id.in_(select(AnswerRow.id).where(in_rounds)),
    }
    return table.c.study_id == study_id if "study_id" in table.c else indirect[table.name]


def read_contents(session: Session, study_id: int) -> Contents:
    return {
        name: [
            dict(row)
            for row in session.execute(select(table).where(_belongs(table, study_id)).order_by(table.c.id)).mappings()
        ]
        for name, table in TABLES.items()
    }
