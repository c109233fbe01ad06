"""Sittings and their minutes; rounds that close risk by risk; answers on paper; deadlines, mail and questions."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

_JSON = sa.JSON(none_as_null=True)


def _create(
    table: str, parents: dict[str, str], needed: dict[str, Any], optional: dict[str, Any], *unique: str
) -> None:
    parents = {"study_id": "study"} | parents
    op.create_table(
        table,
        *(sa.Column(name, sa.Integer, nullable=False) for name in ("id", *parents)),
        *(sa.Column(name, kind, nullable=False) for name, kind in needed.items()),
        *(sa.Column(name, kind) for name, kind in optional.items()),
        sa.PrimaryKeyConstraint("id", name=f"pk_{table}"),
        *(sa.ForeignKeyConstraint([name], [f"{to}.id"], f"fk_{table}_{name}") for name, to in parents.items()),
        *([sa.UniqueConstraint(*unique, name="_".join(["uq", table, *unique]))] if unique else []),
    )
    op.create_index(f"ix_{table}_study_id", table, ["study_id"])


def upgrade() -> None:
    text, number, moment, flag = sa.Text, sa.Integer, sa.DateTime, sa.Boolean
    for name, kind in (("asked_cells", _JSON), ("closed_cells", _JSON), ("deadline", moment), ("seen_at", moment)):
        op.add_column("round", sa.Column(name, kind))
    op.add_column("answer", sa.Column("medium", text))
    op.add_column("link", sa.Column("sitting_id", number))
    _create("sitting", {}, {"first_round": number, "started_at": moment}, {"last_round": number, "ended_at": moment})
    sitting, person = {"sitting_id": "sitting"}, {"participant_id": "participant"}
    _create("attendance", sitting | person, {}, {}, "sitting_id", "participant_id")
    _create("minute", sitting | {"cell_id": "cell"}, {"text": text, "revision": number}, {"round_number": number})
    _create(
        "room",
        sitting,
        {"screen_key": text, "code": text, "shows_capital": flag, "moves": number},
        {"cell_id": number, "timer_ends": moment},
        "sitting_id",
    )
    _create("knock", sitting | person, {"token_hash": text, "number": number, "state": text}, {}, "token_hash")
    _create(
        "mail",
        person,
        {"purpose": text, "state": text, "detail": _JSON, "updated_at": moment},
        {},
        "participant_id",
        "purpose",
    )
    _create(
        "query",
        {"expert_id": "participant"},
        {"text": text, "asked_at": moment, "reply": text, "to_all": flag, "revision": number},
        {"replied_at": moment},
    )
