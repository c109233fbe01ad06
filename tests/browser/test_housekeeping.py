"""Renaming, merging, comparing, archiving and deleting, as a facilitator does them."""

import zipfile

import numpy as np
import pytest
from playwright.sync_api import expect

from elicitation.study.access.work import User
from elicitation.study.results import versions
from elicitation.study.storage.database import Database
from tests.browser import steps
from tests.workshop import Workshop, losses_csv, synthetic_losses

LOSSES = synthetic_losses() | {"Theft": np.arange(1.0, 21) * 100}


@pytest.fixture
def reopened(server):
    with Database(str(server.database)) as database:
        w = Workshop(User(database), losses=LOSSES)
        w.play()
        w.validate()
        versions.reopen(w.owner, w.id, "Again")
    return w


def test_rename_merge_and_compare(server, arrive, reopened, tmp_path):
    host = arrive(server.link)
    host.click("Open")
    host.go("Loss history")
    host.unfold("Rename or merge a risk")
    host.fill("Risk category", "Staff fraud")
    host.fill("Business line", "Branches")
    host.tick("Also in the 2 other risks")
    host.click("Rename the risk")
    assert [row[0] for row in host.table("Losses by risk")][:3] == ["External fraud", "Staff fraud", "Theft"]
    host.choose("Which risk", "Theft")
    host.fill("Risk category", "staff fraud")
    host.click("Rename the risk")
    host.sees("Staff fraud (Branches) is there already")
    host.sees("answers on these two will no longer count")
    host.click("Merge them")
    assert [row[:2] for row in host.table("Losses by risk")][:2] == [["External fraud", "200"], ["Staff fraud", "80"]]

    (file := tmp_path / "old-labels.csv").write_bytes(losses_csv(LOSSES))
    host.unfold("Upload another file")
    host.upload(file)
    host.sees('The file has "Internal fraud (Retail banking)", which this study calls "Staff fraud (Branches)".')
    host.sees("in 2 risks")

    host.go("Capital")
    host.unfold("Compare two versions")
    rows = {row[0]: row[1:] for row in host.table("VaR by risk, in two versions")}
    assert (rows["External fraud (Branches)"][2], rows["Theft (Retail banking)"][1]) == ("0", "–")
    host.sees('External fraud (Branches): It was called "External fraud (Retail banking)".')
    host.sees("Theft (Retail banking): Merged into Staff fraud (Branches).")
    *parts, total = (steps.figure(row[2]) for row in rows.values())
    assert sum(parts) == pytest.approx(total, abs=2)


def test_archive_and_delete(server, arrive, reopened, tmp_path):
    host, viewer = arrive(server.link), arrive(f"{server.url}/join/{reopened.tokens[-1]}")
    host.click("Open")
    old_tab = host.new_tab(host.page.url)
    host.page.bring_to_front()
    host.go("Studies")
    host.unfold("Archive or delete Synthetic study")
    host.click("Archive it")
    expect(host.main.get_by_text("Your studies")).to_have_count(0)
    host.unfold("1 archived study")
    viewer.reload()
    viewer.sees("Version 1, validated by")
    host.click("Bring it back")
    host.sees("Your studies")

    host.unfold("Archive or delete Synthetic study")
    assert zipfile.is_zipfile(host.download("Export it first", tmp_path))
    host.fill("Why, for the record", "A **trial**")
    host.fill("To confirm", "Synthetic")
    host.click("Delete it for good")
    host.sees("Nothing was deleted")
    host.fill("To confirm", "Synthetic study")
    host.click("Delete it for good")
    host.unfold("1 deleted study")
    ((name, _, _, why, validated, _),) = host.table("Deleted studies")
    assert (name, why, validated) == ("Synthetic study", "A **trial**", "1")

    steps.start_study(host, "The next one", "EUR")
    old_tab.reload()
    expect(old_tab.page.locator("h1").first).to_have_text("Elicitation")
    viewer.reload()
    viewer.sees("no longer works")
