"""Names are sealed in the trail; a signature says how its signer came in; a person is bound to one account."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("participant", sa.Column("account", sa.Text))
    for table in ("participant", "result"):
        op.add_column(table, sa.Column("signature", sa.JSON(none_as_null=True)))
    op.create_table(
        "identity",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("study_id", sa.Integer, nullable=False),
        sa.Column("participant_id", sa.Integer, nullable=False),
        sa.Column("since", sa.Integer, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("name", "email", "salt", "seal")),
        sa.Column("erased", sa.Boolean, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_identity"),
        sa.ForeignKeyConstraint(["study_id"], ["study.id"], "fk_identity_study_id"),
        sa.ForeignKeyConstraint(["participant_id"], ["participant.id"], "fk_identity_participant_id"),
    )
    op.create_index("ix_identity_study_id", "identity", ["study_id"])
