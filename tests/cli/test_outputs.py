"""No command writes over an input or a database, and one that fails leaves nothing behind."""

import os
import shutil
import sqlite3
import stat
import sys
from contextlib import closing
from pathlib import Path

import pytest

from elicitation import outputs
from elicitation.capital.analysis import fit_survey
from elicitation.errors import InputError
from elicitation.fitting.samplers.posterior_file import check_posterior_output
from elicitation.reports.pack import packs
from elicitation.study import transfer
from elicitation.study.storage import migrating
from tests.cli.folders import contents

STUDY_FILE = Path(__file__).parents[1] / "study" / "stored" / "format-1.zip"
POSTERIOR = Path(__file__).parents[1] / "fitting" / "posterior-format-2.json"
FIT = "fit bank/losses.csv --method smc --save-posterior"
posix = pytest.mark.skipif(sys.platform == "win32", reason="links and rights differ on Windows")


@posix
@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (f"{FIT} bank/losses.csv", "which this command reads"),
        (f"{FIT} bank/../bank/losses.csv", "which this command reads"),
        (f"{FIT} soft.csv", "which this command reads"),
        (f"{FIT} hard.csv", "which this command reads"),
        (f"{FIT} bank/model.toml", "no stored posterior"),
        (f"{FIT} studies.db", "is a database"),
        (f"{FIT} studies.db-wal", "is a database"),
        (f"{FIT} studies.db-shm", "is a database"),
        (f"{FIT} bank", "a folder or a device"),
        (f"{FIT} missing/new.json", "cannot write there"),
        ("report Any -o firm.pptx --template firm.pptx", "which this command reads"),
        ("report study.pdf -o study.pdf", "which this command reads"),
        ("report Any -o soft.pdf --database studies.db", "is a database"),
        ("report Any -o other.xlsx --database studies.db", "is a database"),
        ("report Any -o firm.pptx --database firm.pptx", "is a database"),
        ("report Any -o missing/pack.pdf --database studies.db", "cannot write there"),
        ("export Any -o hard.zip --database studies.db", "is a database"),
        ("export Any -o log.zip --database studies.db", "is a database"),
        ("backup studies.db-wal --database studies.db", "is a database"),
        ("backup soft.pdf --database studies.db", "already exists"),
        ("backup gone.db --database studies.db", "log of an earlier database"),
        ("restore studies.db --database studies.db-journal", "is a database"),
        ("restore studies.db --database hard.zip", "not empty"),
        ("restore studies.db --database gone.db", "log of an earlier database"),
        ("restore studies.db --database bank/losses.csv", "not a database"),
        ("import study.pdf --database study.pdf", "not a database"),
        ("import study.pdf --database studies.db-wal", "is a database"),
        ("example linked", "is a database"),
        ("import bank/losses.csv --database new/folder/new.db", "no study file"),
        ("import missing.zip --database new.db", "cannot be opened"),
        ("import bank/losses.csv --database empty.db", "no study file"),
        ("restore bank/losses.csv --database new/new.db", "not a database"),
        ("restore empty.db --database new/new.db", "is empty"),
    ],
)
def test_a_refusal_comes_first_and_changes_nothing(run, tmp_path, migrated_file, monkeypatch, command, cause):
    shutil.copy(migrated_file, "studies.db")
    shutil.copy(STUDY_FILE, "study.pdf")
    for name in ("firm.pptx", "gone.db-wal"):
        Path(name).write_bytes(b"Somebody's own")
    Path("empty.db").touch()
    with closing(sqlite3.connect("other.xlsx")) as other:
        other.execute("create table invoices(x)")
    os.mkdir("linked")
    os.link("bank/losses.csv", "hard.csv")
    os.link("studies.db", "hard.zip")
    soft = {"soft.csv": "bank/losses.csv", "soft.pdf": "studies.db", "log.zip": "studies.db-wal"}
    for name, target in (soft | {"linked/study.zip": "../studies.db-wal"}).items():
        os.symlink(target, name)
    monkeypatch.setattr(fit_survey, "survey_fits", None)  # so the long work cannot start
    monkeypatch.setattr(packs, "make_pack", None)
    before = contents(tmp_path)
    (message,) = run(*command.split(), status=2).splitlines()
    assert cause in message
    assert contents(tmp_path) == before


@pytest.mark.parametrize("command", ["import study.zip", "restore backup.db"])
def test_an_interruption_leaves_no_new_database(run, tmp_path, migrated_file, monkeypatch, command):
    def interrupt(*_):
        raise KeyboardInterrupt

    shutil.copy(migrated_file, "backup.db")
    shutil.copy(STUDY_FILE, "study.zip")
    monkeypatch.setattr(transfer, "_renumbered", interrupt)
    monkeypatch.setattr(migrating, "_count_on", interrupt)
    before = contents(tmp_path)
    run(*command.split(), "--database", "new/folder/new.db", status=130)
    assert contents(tmp_path) == before


def test_a_failed_import_leaves_postgresql_empty(run, postgres, migrated_file):
    location = postgres.new_database()
    run("import", "bank/losses.csv", "--database", location, status=2)
    run("restore", migrated_file, "--database", location)


@posix
def test_an_export_is_private_and_replaces_an_earlier_one(run, tmp_path):
    name = run("import", STUDY_FILE, "--database", "new/new.db", "--json")["study"]
    Path("out.zip").write_bytes(b"")
    os.chmod("out.zip", 0o644)
    for _ in range(2):
        run("export", name, "-o", "out.zip", "--database", "new/new.db")
    assert [stat.S_IMODE(os.stat(file).st_mode) for file in ("out.zip", "new/new.db")] == [0o600, 0o600]
    run("import", "out.zip", "--name", "Again", "--database", "new/new.db")
    run("link", "--database", "new/new.db")
    assert os.listdir("new") == ["new.db"]


def test_an_earlier_posterior_may_be_replaced(tmp_path):
    check_posterior_output(Path(shutil.copy(POSTERIOR, tmp_path)), [])


@posix
def test_a_file_is_private_from_its_first_byte_and_a_link_and_rights_are_kept(tmp_path):
    with outputs.by_rename(file := tmp_path / "file", private=True) as partial:
        assert (stat.S_IMODE(partial.stat().st_mode), file.exists()) == (0o600, False)
    file.chmod(0o640)
    (link := tmp_path / "link").symlink_to(file)
    outputs.write_output(link, b"New")
    assert (file.read_bytes(), stat.S_IMODE(file.stat().st_mode), link.is_symlink()) == (b"New", 0o640, True)


def test_a_write_that_fails_keeps_the_earlier_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (file := tmp_path / "pack.pdf").write_bytes(b"Earlier")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        outputs.write_output(file, b"New")
    assert (file.read_bytes(), os.listdir(tmp_path)) == (b"Earlier", ["pack.pdf"])


def test_a_database_that_another_process_made_meanwhile_is_kept(tmp_path):
    with pytest.raises(FileExistsError), outputs.by_rename(file := tmp_path / "studies.db", replace=False):
        file.write_bytes(b"Theirs")
    assert (file.read_bytes(), os.listdir(tmp_path)) == (b"Theirs", ["studies.db"])
