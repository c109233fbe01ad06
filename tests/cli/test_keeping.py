"""`elicitation compare` and `delete`."""

import shutil
from pathlib import Path

import pytest

from elicitation.study.access.work import User
from elicitation.study.results import blending, versions
from elicitation.study.storage.database import Database
from tests.workshop import Workshop

HERE = ("--database", "studies.db")


@pytest.fixture(autouse=True)
def _two_studies(tmp_path, migrated_file, monkeypatch):
    monkeypatch.setenv("LOGNAME", "operator1")
    with Database(str(shutil.copy(migrated_file, tmp_path))) as database:
        for name in ("First", "Second"):
            Workshop(User(database), name)


def test_a_refusal_changes_nothing(run):
    before = Path("studies.db").read_bytes()
    assert 'Deleting "First" cannot be undone' in run("delete", "first", *HERE, status=2)
    assert 'Its studies: "Second"; "First"' in run("delete", "Third", "--yes", *HERE, status=2)
    assert "no database" in run("delete", "First", "--yes", "--database", "other.db", status=2)
    assert (Path("studies.db").read_bytes() == before, Path("other.db").exists()) == (True, False)


def test_it_deletes_and_verify_shows_the_record(run):
    head = run("verify", "--json", *HERE)["trails"][0]["head"]
    done = run("delete", "first", "--yes", "--reason", "A trial", "--json", *HERE)["deleted"]
    assert [done[key] for key in ("name", "account", "reason", "head")] == ["First", "operator1", "A trial", head]
    verified = run("verify", "--head", done["digest"], "--json", *HERE)
    assert ([one["name"] for one in verified["trails"]][:-1], verified["deleted"]) == (["Second"], [done])
    assert 'Deleted "Second"' in run("delete", "Second", "--yes", *HERE)
    assert run("verify", *HERE).count("operator1, by command") == 2


@pytest.mark.slow
def test_it_compares_a_stored_study_and_its_file_alike(run):
    with Database("studies.db") as database:
        w = Workshop(User(database), "Third")
        w.play()
        w.validate()
        versions.reopen(w.owner, w.id, "Again")
        blending.set_weights(w.owner, w.id, w.cells[0], w.cell().revision, (0, 0), "History alone")
        signed = versions.get_result(w.owner, w.id, 1).capital
    found = run("compare", "Third", "1", "draft", "--json", *HERE)
    assert (found["versions"], found["warnings"]) == ({"before": 1, "after": None}, [])
    moved = signed.historical.var - signed.blended.var
    assert [one["change"] for one in (*found["cells"], found["total"])] == pytest.approx([moved, 0, moved])
    assert [one["code"] for one in found["cells"][0]["differences"]] == ["weight"]
    run("export", "Third", "-o", "third.zip", *HERE)
    assert run("compare", "third.zip", "v1", "Draft", "--json") == found
    printed = run("compare", "Third", "draft", "1", *HERE)
    assert ("from 46.7% to 0.0%" in printed, "from the earlier version to the later" in printed) == (True, True)
    assert '"one" is no version' in run("compare", "Third", "one", "2", *HERE, status=2)
    assert "Its validated versions: none" in run("compare", "First", "1", "draft", *HERE, status=2)
