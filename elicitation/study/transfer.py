"""Moving a whole study between machines."""

import copy
from collections.abc import Mapping

from sqlalchemy import exc, insert
from sqlalchemy.orm import Session

from elicitation.errors import InputError, Unavailable
from elicitation.language import Message
from elicitation.study.access.identities import seal_new_names
from elicitation.study.access.work import FACILITATOR, User, reading, require_all_studies
from elicitation.study.audit import actions
from elicitation.study.audit.recording import recording
from elicitation.study.audit.verification import trail_faults
from elicitation.study.data.following import require_cell_room
from elicitation.study.delphi import boards
from elicitation.study.jobs import State
from elicitation.study.results import blending, versions
from elicitation.study.storage.contents import TABLES, Contents, RowValues, read_contents
from elicitation.study.storage.schema import AuditRow, Base
from elicitation.study.storage.study_file import damaged, pack_study
from elicitation.study.storage.study_intake import require_postgresql_names, unpack_isolated
from elicitation.study.studies import FORECAST, checked_settings, get_study
from elicitation.units import Period

# For each table, the new number of each old one.
Numbers = Mapping[str, Mapping[int, int]]


def export_study(user: User, study_id: int) -> bytes:
    """It holds who answered what. Links and work accounts are keys to one site, and stay there."""
    with reading(user, study_id, FACILITATOR) as work:
        contents = read_contents(work.session, study_id)
    return pack_study(_without_accounts(contents))


def _without_accounts(contents: Contents) -> Contents:
    return contents | {"participant": [row | {"account": None} for row in contents["participant"]]}


def import_study(user: User, content: bytes, name: str = "") -> int:
    """All or nothing. The trail comes along unchanged, and gains one entry, which lists every row's new number."""
    with user.database.reading() as session:
        require_all_studies(session, user)
    return add_study(user, unpack_isolated(content), name)


def add_study(user: User, contents: Contents, name: str = "") -> int:
    """The same, for a study file that is already unpacked."""
    with user.database.reading() as session:
        require_all_studies(session, user)
    if user.database.engine.dialect.name == "postgresql":
        require_postgresql_names(contents)
    if faults := trail_faults(contents):
        raise damaged(faults[0])
    require_cell_room(len(contents["cell"]))
    (study,) = contents["study"]
    with user.database.writing() as session:
        study["name"] = checked_settings(
            session, None, name or study["name"], study["currency"], Period.YEAR, study["level"]
        )["name"]
        try:
            with recording(session, actions.STUDY_IMPORTED, None) as entry:
                study_id = entry.study_id = _insert(session, _without_accounts(contents))
                with reading(user, study_id) as work:
                    seal_new_names(work)
            for service in (get_study, boards.get_board, blending.get_draft, versions.list_versions):
                service(user, study_id)
        except (Unavailable, exc.OperationalError, exc.InterfaceError):
            raise
        except (InputError, exc.StatementError, LookupError, TypeError, ValueError, AttributeError, AssertionError):
            raise damaged(Message("study-file-inconsistent", "its parts do not fit together.")) from None
    return study_id


def _insert(session: Session, contents: Contents) -> int:
    classes = {mapper.class_.__tablename__: mapper.class_ for mapper in Base.registry.mappers}
    numbers: dict[str, dict[int, int]] = {}
    made = []
    for name, table in TABLES.items():
        parents = {key.parent.name: key.column.table.name for key in table.foreign_keys}
        records = [
            {column: value for column, value in old.items() if column != "id"}
            | {
                column: numbers[parent][old[column]] if old[column] and parent != name else None
                for column, parent in parents.items()
            }
            for old in contents[name]
        ]
        if name == AuditRow.__tablename__:
            session.execute(insert(table), records)  # past the session, so that the trail does not record itself
            continue
        rows = [classes[name](**record) for record in records]
        session.add_all(rows)
        session.flush()
        numbers[name] = {old["id"]: row.id for old, row in zip(contents[name], rows, strict=True)}
        made += [(name, old, row) for old, row in zip(contents[name], rows, strict=True)]
    for name, old, row in made:
        for column, value in _renumbered(name, old, numbers).items():
            setattr(row, column, value)
    return numbers["study"][contents["study"][0]["id"]]


def _renumbered(table: str, old: RowValues, numbers: Numbers) -> RowValues:
    """The references that no foreign key to an earlier table shows."""
    cells, people = numbers["cell"], numbers["participant"]
    if table == "participant":
        # A cell that is gone becomes 0, since an empty list would mean every cell.
        return {"cells": [cells.get(i, 0) for i in old["cells"]], "validated_by": people.get(old["validated_by"])}
    if table == "cell":
        told, sampled = copy.deepcopy(old["told"]), old["sampled"]
        if told and "origin" in told:
            told["origin"]["cell"] = cells.get(told["origin"]["cell"], 0)
        return {"told": told, "sampled": sampled and sampled | {"job": numbers["job"].get(sampled["job"], 0)}}
    if table == "round":
        lists = {name: old[name] and [cells.get(i, 0) for i in old[name]] for name in ("asked_cells", "closed_cells")}
        if not (top_down := old["top_down"]):
            return lists
        shares = {str(cells[int(i)]): share for i, share in top_down["shares"].items() if int(i) in cells}
        return lists | {"top_down": top_down | {"shares": shares}}
    if table == "section" and old["kind"] == FORECAST:
        keys = {"answers": "expert", "records": "expert_id"}
        return {
            "body": old["body"]
            | {part: [one | {key: people[one[key]]} for one in old["body"][part]] for part, key in keys.items()}
        }
    return {"state": State.CANCELLED.value} if table == "job" and old["state"] == State.RUNNING else {}
