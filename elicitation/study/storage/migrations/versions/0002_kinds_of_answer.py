"""An answer has a kind and keeps what was stated; a job may belong to a whole study; a result names its libraries."""

import sqlalchemy as sa
from alembic import op

from elicitation.study.storage.upgrades import from_first_schema

revision = "0002"
down_revision = "0001"

_JSON = sa.JSON(none_as_null=True)


def upgrade() -> None:
    for table in ("answer", "review_pass"):
        op.add_column(table, sa.Column("kind", sa.Text))
        op.add_column(table, sa.Column("stated", _JSON))
    _type_the_answers(op.get_bind())
    # Not in a batch, which on SQLite drops and remakes the table while simulations point to it.
    for column in ("percentage", "sigma", "ranges"):
        op.drop_column("answer", column)
    with op.batch_alter_table("review_pass") as batch:
        batch.drop_column("percentage")
        batch.drop_column("ranges")
        batch.alter_column("kind", nullable=False)
        batch.alter_column("stated", nullable=False)
    with op.batch_alter_table("job") as batch:
        batch.alter_column("cell_id", nullable=True)
    op.add_column("result", sa.Column("libraries", _JSON))


def _type_the_answers(connection: sa.Connection) -> None:
    found = sa.MetaData()
    found.reflect(connection, only=["study", "cell", "answer", "review_pass"])
    study, cell, answer, simulation = (found.tables[name] for name in ("study", "cell", "answer", "review_pass"))
    for study_id in connection.scalars(sa.select(study.c.id)).all():
        answered = answer.c.cell_id.in_(sa.select(cell.c.id).where(cell.c.study_id == study_id))
        ours = {
            study: study.c.id == study_id,
            cell: cell.c.study_id == study_id,
            answer: answered,
            simulation: simulation.c.answer_id.in_(sa.select(answer.c.id).where(answered)),
        }
        tables = {
            table.name: list(map(dict, connection.execute(table.select().where(where).order_by(table.c.id)).mappings()))
            for table, where in ours.items()
        }
        from_first_schema(tables)
        for table in (answer, simulation):
            typed = [
                {"row": row["id"], "kind": row["kind"], "stated": row["stated"]}
                for row in tables[table.name]
                if row["kind"]
            ]
            if typed:
                connection.execute(table.update().where(table.c.id == sa.bindparam("row")), typed)
