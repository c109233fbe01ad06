"""A round may ask for the tail; an answer keeps its tail and its strikes; what an expert types is kept as a draft."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_JSON = sa.JSON(none_as_null=True)


def upgrade() -> None:
    op.add_column("round", sa.Column("return_periods", _JSON))
    for table in ("answer", "review_pass"):
        op.add_column(table, sa.Column("detail", _JSON))
    op.create_table(
        "draft",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("expert_id", sa.Integer, nullable=False),
        sa.Column("cell_id", sa.Integer, nullable=False),
        sa.Column("in_room", sa.Boolean, nullable=False),
        sa.Column("body", _JSON, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_draft"),
        sa.ForeignKeyConstraint(["expert_id"], ["participant.id"], "fk_draft_expert_id", ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["cell_id"], ["cell.id"], "fk_draft_cell_id", ondelete="CASCADE"),
        sa.UniqueConstraint("expert_id", "cell_id", "in_room", name="uq_draft_expert_id_cell_id_in_room"),
    )
