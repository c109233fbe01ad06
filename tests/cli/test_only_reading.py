"""The commands that only read a database leave it, and its folder, as they were."""

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from elicitation.errors import Unavailable
from elicitation.study import studies
from elicitation.study.access.work import User
from elicitation.study.storage import migrating, recovery
from elicitation.study.storage.database import Database, Store
from elicitation.study.storage.read_only import up_to_date
from elicitation.units import Period
from tests.cli.folders import contents
from tests.workshop import Workshop

FIRST_SCHEMA = Path(__file__).parents[1] / "study" / "stored" / "0001.sql"
READERS = ["verify", "export Study -o out.zip", "report Study -o out.pdf --briefing", "influence Study", "backup b.db"]


@pytest.fixture(scope="module")
def played(tmp_path_factory, migrated_file):
    path = shutil.copy(migrated_file, tmp_path_factory.mktemp("played"))
    with Database(str(path)) as database:
        Workshop(User(database), "Study").play()
    return path


@pytest.fixture
def kept(tmp_path, played):
    (tmp_path / "kept #1 100%").mkdir()
    return Path(shutil.copy(played, tmp_path / "kept #1 100%"))


def first_schema(path):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(FIRST_SCHEMA.read_text("utf-8"))
    return path


@pytest.mark.parametrize("command", READERS)
@pytest.mark.parametrize("kind", ["closed", "backup"])
def test_nothing_is_written(run, kept, kind, command):
    if kind == "backup":
        recovery.back_up(str(kept), kept := kept.with_name("backup.db"))
    before = contents(kept.parent)
    run(*command.split(), "--database", kept)
    assert contents(kept.parent) == before


@pytest.mark.parametrize("kind", ["in use", "crashed", "without its index", "read-only"])
def test_verify_sees_what_is_still_in_the_log(run, kept, tmp_path, monkeypatch, kind):
    with Database(str(kept)) as live:
        studies.create_study(User(live), "Later", "EUR", Period.YEAR, 0.999)
        folder = kept.parent if kind == "in use" else shutil.copytree(kept.parent, tmp_path / "copy")
        if kind == "without its index":
            (folder / "studies.db-shm").unlink()
        if kind == "read-only":
            Store(str(folder / "studies.db")).close()
            monkeypatch.setattr(
                os, "access", lambda path, right: right != os.W_OK or not Path(path).is_relative_to(folder)
            )  # rights do not bind root
        before, stamp = contents(folder), folder.stat().st_mtime_ns
        found = run("verify", "--database", folder / "studies.db", "--json")
        assert [trail["name"] for trail in found["trails"]] == ["Study", "Later"]
        assert (contents(folder), folder.stat().st_mtime_ns) == (before, stamp)


def test_an_older_format_is_read_through_a_copy(run, kept):
    old = first_schema(kept.with_name("old.db"))
    before = contents(kept.parent)
    assert next(trail["results"] for trail in run("verify", "--database", old, "--json")["trails"]) == 1
    assert contents(kept.parent) == before


def test_postgresql_is_only_read(run, postgres, tmp_path):
    location = postgres.new_database()
    assert "is empty" in run("verify", "--database", location, status=2)
    run("restore", first_schema(tmp_path / "old.db"), "--database", location)
    assert run("verify", "--database", location, "--json")["trails"][0]["results"] == 1
    with Store(location) as store:
        assert store.revision() == "0001"
        with store.writing() as session:
            migrating.upgrade(session.connection())
    with up_to_date(location) as database, pytest.raises(Unavailable, match="read-only"):
        studies.create_study(User(database), "Later", "EUR", Period.YEAR, 0.999)


def with_a_blank_page(content):
    return content[:20_480] + bytes(4_096) + content[24_576:]


@pytest.mark.parametrize("command", [*READERS, "look-back Study"])
@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        (lambda content: b"", "is empty"),
        (lambda content: content[: len(content) // 2], "is damaged"),
        (with_a_blank_page, "is damaged"),
        (lambda content: b"Date,Amount\n" * 99, "not a database"),
    ],
)
def test_an_empty_or_damaged_file_is_refused_by_cause(run, kept, tmp_path, command, harm, cause):
    kept.write_bytes(harm(kept.read_bytes()))
    before = contents(tmp_path)
    assert cause in run(*command.split(), "--database", kept, status=2)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("command", ["export Study -o out.zip", "influence Study", "backup b.db"])
@pytest.mark.parametrize("value", ["'{\"cut'", "cast(x'7bff7d' as text)"])
def test_damage_inside_a_value_is_no_fault_of_our_own(run, kept, command, value):
    with closing(sqlite3.connect(kept)) as connection, connection:
        connection.execute(f"update participant set ratings = {value}")
    assert "damaged" in run(*command.split(), "--database", kept, status=2)


def test_a_command_that_writes_says_that_the_database_is_read_only(run, kept):
    with kept.open("r+b") as file:  # SQLite's own mark of a file that it may not write, since rights do not bind root
        file.seek(18)
        file.write(b"\3")
    assert "is read-only" in run("link", "--database", kept, status=2)
    run("verify", "--database", kept)


def test_a_file_without_the_right_to_write_gets_no_log(run, kept, monkeypatch):
    monkeypatch.setattr(os, "access", lambda _, right: right != os.W_OK)
    assert "is read-only" in run("link", "--database", kept, status=2)
    assert os.listdir(kept.parent) == [kept.name]


def test_a_synchronised_folder_is_among_the_warnings(run, tmp_path, played):
    (tmp_path / "OneDrive - Bank").mkdir()
    path = shutil.copy(played, tmp_path / "OneDrive - Bank")
    for command in [*READERS, "link", "import out.zip --name Again"]:
        warnings = run(*command.split(), "--database", path, "--json")["warnings"]
        assert sum("OneDrive synchronises" in warning for warning in warnings) == 1, command
