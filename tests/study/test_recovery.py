"""Backups, migrations, two processes, and a database that goes away."""

import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from sqlalchemy import inspect, text

from elicitation.errors import InputError, Unavailable
from elicitation.study import jobs, studies
from elicitation.study.access import links
from elicitation.study.access.work import User
from elicitation.study.audit.verification import verify_all
from elicitation.study.data.analyses import get_job
from elicitation.study.delphi import boards, briefing, rounds
from elicitation.study.storage import locations, migrating, recovery
from elicitation.study.storage.database import Database, Store
from tests.workshop import Workshop

MIGRATION = """
import sqlalchemy as sa
from alembic import op
revision, down_revision = "9001", {newest!r}
def upgrade():
    op.add_column("study", sa.Column("later", sa.Text()))
    assert {sound}
"""


@pytest.mark.slow
@pytest.mark.parametrize("target", ["sqlite", "postgresql"])
def test_a_backup_in_use_restores_into_either_database(workshop, location, target, postgres, tmp_path):
    workshop.drop_the_second_cell()
    workshop.play()
    workshop.validate()
    before = workshop.everything_stored()
    with workshop.owner.database.writing() as session:  # a change that is still under way
        session.execute(text("update study set name = 'Half done'"))
        recovery.back_up(location, tmp_path / "backup.db")
        session.execute(text("update study set name = 'Synthetic study'"))
    place = postgres.new_database() if target == "postgresql" else str(tmp_path / "restored.db")
    recovery.restore(tmp_path / "backup.db", place)
    restored = User(Database(place))
    assert workshop.everything_stored(restored.database) == before
    assert links.sign_in(restored.database, workshop.tokens[0]).name == "Expert 1"
    assert min(Workshop(restored, "A further study").cells) > max(workshop.cells)
    assert [(one.results, one.faults) for one in verify_all(restored)] == [(1, []), (0, [])]
    with pytest.raises(InputError, match="not empty"):
        recovery.restore(tmp_path / "backup.db", place)
    with pytest.raises(InputError, match="already exists"):
        recovery.back_up(location, tmp_path / "backup.db")
    restored.database.engine.dispose()


@pytest.mark.parametrize("sound", [True, False])
def test_a_migration_runs_after_a_backup_and_an_older_release_then_refuses(
    workshop, location, sound, tmp_path, monkeypatch
):
    before, newest = workshop.everything_stored(), migrating.newest()
    later = shutil.copytree(migrating.MIGRATIONS, tmp_path / "migrations")
    (later / "versions" / "9001_later.py").write_text(MIGRATION.format(newest=newest, sound=sound))
    with monkeypatch.context() as patch, suppress(AssertionError):
        patch.setattr(migrating, "MIGRATIONS", later)
        patch.setattr(locations, "data_folder", lambda: tmp_path)
        Database(location).engine.dispose()
    (backup,) = tmp_path.glob(f"*.schema-{newest}.db")
    assert workshop.everything_stored(Database(str(backup))) == before
    assert ("later" in [one["name"] for one in inspect(Store(location).engine).get_columns("study")]) == sound
    if sound:
        with pytest.raises(InputError, match="newer release"):
            Database(location)
    assert workshop.everything_stored() == before


def test_answers_that_race_a_closing_round_count_once_or_are_refused(workshop, location):
    other = User(Database(location))  # as a second process would have it
    workshop.open()
    accepted, halfway = set(), threading.Event()

    def answer(seat):
        with suppress(InputError):
            workshop.answer(seat[0], 5, 1e5, cell=seat[1])
            accepted.add(seat)
        halfway.set()

    with ThreadPoolExecutor(6) as pool:
        pool.map(answer, [(expert, cell) for expert in range(3) for cell in range(2)])
        halfway.wait()
        rounds.close_round(other, workshop.id, workshop.round_id)
    named = boards.named_answers(other, workshop.id, workshop.round_id)
    counted = [(int(one.expert[-1]) - 1, int(one.cell == "External fraud")) for one in named if one.estimate]
    assert sorted(counted) == sorted(accepted) != []
    other.database.engine.dispose()


def test_another_process_sees_and_cancels_a_job(workshop, location):
    other, stopped = User(Database(location)), threading.Event()

    def endless(runner):
        try:
            while not stopped.wait(0.05):
                runner.progress("Working", 0.5)
        finally:
            stopped.set()

    job = jobs.start_job(workshop.owner, workshop.id, workshop.cells[0], "test", {}, endless, None)
    assert jobs.start_job(other, workshop.id, workshop.cells[0], "test", {}, endless, None) == job
    jobs.cancel_job(other, workshop.id, job)
    assert stopped.wait(60)
    assert get_job(workshop.owner, workshop.id, job).state == "cancelled"
    other.database.engine.dispose()


@pytest.mark.parametrize("location", ["postgresql"], indirect=True)
def test_postgresql_stops_and_starts_again(workshop, postgres):
    briefing.save_briefing(workshop.owner, workshop.id, 0, {"context": "Confirmed"})
    postgres.stop()
    try:
        for service, more in ((studies.get_study, ()), (briefing.save_briefing, (1, {"context": "Refused"}))):
            with pytest.raises(Unavailable, match="does not answer just now"):
                service(workshop.owner, workshop.id, *more)
    finally:
        postgres.start()
    assert briefing.get_briefing(workshop.owner, workshop.id).texts["context"] == "Confirmed"


@pytest.mark.parametrize("location", ["sqlite"], indirect=True)
def test_a_full_database_says_so(workshop):
    with workshop.owner.database.writing() as session:
        session.execute(text("PRAGMA max_page_count = 1"))  # no more than it has
    with pytest.raises(Unavailable, match="out of space"):
        briefing.save_briefing(workshop.owner, workshop.id, 0, dict.fromkeys(briefing.TITLES, "x" * 5_000))
    assert briefing.get_briefing(workshop.owner, workshop.id).revision == 0


def test_a_backup_that_is_cut_short_is_refused_before_anything_is_made(workshop, location, tmp_path):
    recovery.back_up(location, path := tmp_path / "backup.db")
    path.write_bytes(path.read_bytes()[:-9_000])
    with pytest.raises(InputError, match=r"backup\.db (cannot be opened|is damaged)"):
        recovery.restore(path, str(tmp_path / "new.db"))
    assert not (tmp_path / "new.db").exists()
