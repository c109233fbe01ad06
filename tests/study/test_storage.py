"""The schema, the audit trail, editing at once, and lists of people."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text as sql_text

from elicitation.capital.analysis.result import compute_capital
from elicitation.errors import Conflict, InputError
from elicitation.reports.panel.people_tables import roster_template
from elicitation.reports.workbook import to_workbook
from elicitation.study import studies
from elicitation.study.access import people
from elicitation.study.access.roster import read_roster
from elicitation.study.access.work import Role, User, changing
from elicitation.study.audit import actions, trail
from elicitation.study.audit.verification import verify_study
from elicitation.study.data import cells, histories
from elicitation.study.delphi import briefing
from elicitation.study.results import blending, versions
from elicitation.study.results.management import Beside
from elicitation.study.storage.database import Database
from elicitation.study.storage.schema import Base
from elicitation.units import Period
from tests.study.evidence import assert_each_version_replays


def test_the_migrations_give_the_schema(owner):
    with owner.database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


@pytest.mark.parametrize("dump", sorted((Path(__file__).parent / "stored").glob("*.sql")), ids=lambda path: path.stem)
def test_a_database_of_each_schema_opens_whole(dump, tmp_path):
    with closing(sqlite3.connect(tmp_path / "old.db")) as connection:
        connection.executescript(dump.read_text("utf-8"))
    user = User(Database(str(tmp_path / "old.db")))
    (study,) = studies.list_studies(user)
    result = versions.get_result(user, study.id)
    stored = result.capital
    assert histories.get_history(user, study.id, version=1).losses.total == 31_000
    assert briefing.get_briefing(user, study.id).texts["context"] == "Synthetic"
    beside = {kind: result.with_later(kind).model if kind in result.later else stored.model for kind in Beside}
    assert (stored.model.seed, beside["appetite"].appetite.amount) == (5, 1e6)
    assert beside["financials"].financials.gross_income == [100, 200, 300]
    assert verify_study(user, study.id).faults == []
    for model in (stored.model, blending.get_draft(user, study.id).model):
        assert compute_capital(model).blended.var == pytest.approx(stored.blended.var, rel=2e-5)
    assert_each_version_replays(user, study.id)


def test_a_study_is_there_after_a_restart(workshop, location):
    workshop.play()
    again = User(Database(location if "://" in location else f"sqlite:///{location}"))
    assert studies.list_studies(again) == studies.list_studies(workshop.owner) != []


@pytest.mark.parametrize(
    ("sql", "cause"),
    [
        (
            "create table study(x); create table alembic_version(version_num); "
            "insert into alembic_version values ('9999')",
            "newer release",
        ),
        ("create table invoices(x)", "another program"),
        (None, "not a database"),
    ],
)
def test_a_database_that_is_not_ours_is_refused(tmp_path, sql, cause):
    path = tmp_path / "other.db"
    if sql:
        with closing(sqlite3.connect(path)) as connection:
            connection.executescript(sql)
    else:
        path.write_text("Date,Amount\n" * 99)
    before = path.read_bytes()
    with pytest.raises(InputError, match=cause):
        Database(str(path))
    assert path.read_bytes() == before


def test_a_change_and_its_record_are_one_transaction(workshop):
    def rename_and_fail():
        with changing(workshop.owner, workshop.id, actions.SETTINGS_CHANGED) as work:
            work.study.name = "Half done"
            work.session.flush()
            raise InputError("No.")

    _, before = trail.audit_trail(workshop.owner, workshop.id)
    with pytest.raises(InputError):
        rename_and_fail()
    study = studies.get_study(workshop.owner, workshop.id)
    assert (study.name, trail.audit_trail(workshop.owner, workshop.id)[1]) == ("Synthetic study", before)
    studies.update_study(workshop.owner, study.id, study.revision, study.name, "EUR", Period.YEAR, 0.99)
    (entry,), count = trail.audit_trail(workshop.owner, workshop.id, most=1)
    assert (count, entry.changes) == (
        before + 1,
        [{"table": "study", "id": study.id, "before": {"level": 0.999}, "after": {"level": 0.99}}],
    )


def test_every_stored_row_is_in_the_trail_and_no_name_is(workshop):
    workshop.play()
    workshop.validate()
    entries, _ = trail.audit_trail(workshop.evaluator, workshop.id)
    recorded = {(change["table"], change["id"]) for entry in entries for change in entry.changes}
    with workshop.owner.database.reading() as session:
        stored = {
            (name, i)
            for name in set(Base.metadata.tables) - {"audit"}
            for (i,) in session.execute(sql_text(f"select id from {name}"))
        }
    assert recorded == stored
    assert entries[0].actor == "Evaluator 1 (evaluator)"
    assert "Expert 1" not in repr([entry.changes for entry in entries])


def test_the_second_of_two_editors_is_told(workshop):
    briefing.save_briefing(workshop.owner, workshop.id, 0, {"context": "First"})
    briefing.save_briefing(workshop.owner, workshop.id, 0, {"context": "First"})
    with pytest.raises(Conflict):
        briefing.save_briefing(workshop.owner, workshop.id, 0, {"context": "Second"})
    assert briefing.get_briefing(workshop.experts[0], workshop.id).texts["context"] == "First"


def test_limits(workshop):
    with pytest.raises(InputError, match="5,000"):
        briefing.save_briefing(workshop.owner, workshop.id, 0, {"context": "x" * 5_001})
    with pytest.raises(InputError, match="200 participants"):
        people.add_people(
            workshop.owner, workshop.id, [people.Profile(f"Viewer {i}", Role.VIEWER) for i in range(2, 198)]
        )


def test_the_period_is_fixed_once_experts_are_asked(workshop):
    workshop.open()
    with pytest.raises(InputError, match="period"):
        studies.update_study(workshop.owner, workshop.id, 2, "Name", "EUR", Period.MONTH, 0.999)


def test_the_template_imports(workshop):
    profiles, warnings = read_roster(to_workbook([roster_template()], "Only the name is needed."), [])
    assert ([(one.role, one.score) for one in profiles], warnings) == ([(Role.EXPERT, 11), (Role.EVALUATOR, 13)], [])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Expert 4\nExpert 5", [("Expert 4", "expert", (), 0), ("Expert 5", "expert", (), 0)]),
        ("Unit 4, north\nUnit 5, south", [("Unit 4, north", "expert", (), 0), ("Unit 5, south", "expert", (), 0)]),
        (
            "Expert 4\tExpert\tET2\nEvaluator 2\tÉvaluateur",
            [("Expert 4", "expert", (), 1), ("Evaluator 2", "evaluator", (), 0)],
        ),
        (
            "Rôle;NOM;Ligne de métier\nexpert;Expert 4;Banque de détail",
            [("Expert 4", "expert", ("Retail banking",), 0)],
        ),
    ],
)
def test_a_pasted_list(workshop, text, expected):
    profiles, _ = read_roster(text.encode(), cells.list_cells(workshop.owner, workshop.id))
    assert [(one.name, one.role, one.lines, len(one.cells)) for one in profiles] == expected


@pytest.mark.parametrize(
    "text",
    [
        "First name,Last name,Role\nPlaceholder,Zq,Viewer",
        "Nom;Prénom;Rôle\nZq;Placeholder;Lecteur",
        "Name,Surname,Role\nPlaceholder,Zq,Viewer",
        "Surname,First name,Full name,Role\nZq,Placeholder,Placeholder Zq,Viewer",
    ],
)
def test_a_name_in_two_columns_is_joined(text):
    (profile,), warnings = read_roster(text.encode(), [])
    assert (profile.name, profile.role, warnings) == ("Placeholder Zq", Role.VIEWER, [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Name,Role\nA,Chief", "Row 2.*no role"),
        ("Name,Statistics\nA,4", "no rating"),
        ("Name,Statistics\nA,2", "Still to rate"),
        ("Name,Assigned to\nA,Flood", "Flood"),
    ],
)
def test_a_bad_list_names_its_row(text, cause):
    with pytest.raises(InputError, match=cause):
        read_roster(text.encode(), [])
