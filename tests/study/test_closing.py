"""What SQLite keeps beside its file, where that file lies, and what PostgreSQL cannot hold."""

import random
import shutil
import time
from pathlib import Path, PurePosixPath, PureWindowsPath
from types import SimpleNamespace

import psutil
import psycopg
import pytest
from sqlalchemy import text

from elicitation.errors import InputError, Unavailable
from elicitation.study import studies
from elicitation.study.access import erasure, people
from elicitation.study.access.work import Role, User
from elicitation.study.storage import database, migrating, recovery
from elicitation.study.storage.database import Database, Store
from elicitation.study.storage.folders import folder_warnings
from elicitation.study.storage.read_only import up_to_date
from elicitation.units import Period

on_sqlite = pytest.mark.parametrize("location", ["sqlite"], indirect=True)


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(database, "_PATIENCE_SECONDS", 0.1)


def holding(location, name):
    return [path.name for path in Path(location).parent.iterdir() if name.encode() in path.read_bytes()]


@on_sqlite
@pytest.mark.parametrize("somebody_reads", [False, True])
def test_an_erased_name_leaves_the_log(workshop, location, somebody_reads):
    (person,) = people.add_people(workshop.owner, workshop.id, [people.Profile("Zebulon Quux", Role.VIEWER)])
    assert holding(location, "Zebulon") == ["studies.db-wal"]
    with Store(location) as other, other.reading() as session:
        if somebody_reads:
            session.execute(text("select * from study")).all()
        erasure.erase_person(workshop.owner, workshop.id, person)
        assert bool(holding(location, "Zebulon")) == somebody_reads
        session.rollback()
        for _ in range(300 * somebody_reads):
            time.sleep(0.1 * bool(holding(location, "Zebulon")))
        assert holding(location, "Zebulon") == []


def test_closing_does_not_wait_for_a_slow_reader(tmp_path, migrated_file):
    user = User(Database(str(path := shutil.copy(migrated_file, tmp_path))))
    with user.database.engine.connect() as slow:
        slow.execute(text("select * from study")).all()
        studies.create_study(user, "Last", "EUR", Period.YEAR, 0.999)
        user.database.close()
        shutil.copy(path, tmp_path / "copy.db")
    with pytest.raises(Unavailable):
        studies.create_study(user, "Too late", "EUR", Period.YEAR, 0.999)
    with Database(str(tmp_path / "copy.db")) as copy:
        assert [study.name for study in studies.list_studies(User(copy))] == ["Last"]


@pytest.mark.parametrize(
    ("path", "named"),
    [
        (PurePosixPath("/home/a/studies.db"), "nfs4"),
        (PurePosixPath("/home/local/studies.db"), None),
        (PurePosixPath("/homework/studies.db"), None),
        (PurePosixPath("/far/studies.db"), "sshfs"),
        (PureWindowsPath(r"\\server\risk\studies.db"), "SMB"),
        (PureWindowsPath(r"Z:\studies.db"), "SMB"),
        (PureWindowsPath(r"\\?\C:\risk\studies.db"), None),
        (PureWindowsPath(r"C:\Users\a\OneDrive - Bank\risk\studies.db"), "OneDrive"),
        (PureWindowsPath(r"G:\My Drive\studies.db"), "Google Drive"),
        (PurePosixPath("/Users/a/Library/Mobile Documents/com~apple~CloudDocs/studies.db"), "iCloud"),
        (PurePosixPath("/srv/Nextcloud/studies.db"), "Nextcloud"),
        (PurePosixPath("/srv/not-dropbox/dropbox"), None),
    ],
    ids=str,
)
def test_a_risky_folder_is_named(monkeypatch, path, named):
    mounts = ["/ ext4 rw", "/home autofs rw", "/home nfs4 rw", "/home/local xfs rw", "/far fuse.sshfs rw"]
    listed = [line.split() for line in [*mounts, "Z:\\ NTFS rw,remote"]]
    found = [SimpleNamespace(mountpoint=place, fstype=kind, opts=options) for place, kind, options in listed]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: found)
    said = [one.values.get("kind") or one.values["product"] for one in folder_warnings(path)]
    assert said == [named] * bool(named)


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_postgresql_must_be_utf8_but_can_be_backed_up(postgres, migrated_file, tmp_path, encoding):
    server, name = postgres.new_database().rpartition("/")[0], encoding.lower()
    with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0")
    location, refusal = f"{server}/{name}", f"encoding {encoding}, and must have UTF-8"
    with pytest.raises(InputError, match=refusal):
        Database(location)
    with pytest.raises(InputError, match=refusal):
        recovery.restore(migrated_file, location)
    with Store(location) as store, store.writing() as session:  # as an earlier release would have
        assert store.revision() is None
        migrating.upgrade(session.connection())
    with pytest.raises(InputError, match=refusal), up_to_date(location):
        pass
    recovery.back_up(location, tmp_path / "backup.db")
    recovery.restore(tmp_path / "backup.db", postgres.new_database())


@pytest.mark.parametrize("location", ["postgresql"], indirect=True)
def test_a_category_too_long_for_postgresql_is_no_outage(workshop):
    with pytest.raises(InputError, match="too long for PostgreSQL"), workshop.owner.database.writing() as session:
        session.execute(text("update cell set category = :long"), {"long": random.Random(1).randbytes(3_200).hex()})


@on_sqlite
@pytest.mark.tampers
@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("cell.category", "Fraud\0ulent", r'cell.category "Fraud\\0ulent" holds a NUL'),
        (
            "cell.category",
            "Long" + random.Random(1).randbytes(3_198).hex(),
            r'cell.category "Long\w+…" has 6,400 characters',
        ),
        ("answer.argument", "Why\0", r'answer.argument "Why\\0" holds a NUL'),
    ],
    ids=["nul", "long", "elsewhere"],
)
def test_restore_names_what_postgresql_cannot_hold(workshop, location, postgres, tmp_path, column, value, cause):
    workshop.play()
    with workshop.owner.database.writing() as session:
        session.execute(text("update {} set {} = :value where id = 2".format(*column.split("."))), {"value": value})
    recovery.back_up(location, backup := tmp_path / "backup.db")
    with pytest.raises(InputError, match=f'"Synthetic study", {cause}.*Restore into a SQLite file'):
        recovery.restore(backup, target := postgres.new_database())
    with Store(target) as store:
        assert store.revision() is None
    recovery.restore(backup, str(tmp_path / "new.db"))
