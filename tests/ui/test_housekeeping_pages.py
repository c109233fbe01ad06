"""Renaming, merging and comparing, through the pages."""

import pytest

from elicitation.panel.scenario import Scenario
from elicitation.study.data import cells, scenarios
from elicitation.study.renaming import rename_risk
from elicitation.study.results import versions
from elicitation.study.studies import Step
from elicitation.taxonomy import CellKey
from tests.ui.touring import Site, field, press, says, sound, table
from tests.workshop import losses_csv

pytestmark = pytest.mark.slow
STAFF = CellKey("**Staff** fraud", "Retail banking")


@pytest.fixture
def site(owner, monkeypatch):
    site = Site(owner, monkeypatch)
    site.unfold()
    return site


def test_the_fit_page_renames_a_scenario_and_offers_no_merge_without_losses(site, workshop):
    w = workshop
    flood, _ = (scenarios.add_scenario(w.owner, w.id, x, "ET5", "", Scenario(20, 1e5, 5e5)) for x in ("Flod", "Fire"))
    app = site.draw(None, w.id, Step.FIT, **{"fit-cell": flood})
    field(app.text_input, "Name of the scenario").set_value("Fire")
    field(app.button, "Rename the risk").click().run()
    assert ["nothing was renamed" in error.value for error in app.error] == [True]
    field(app.text_input, "Name of the scenario").set_value("Flood")
    press(app, "Rename the risk")
    assert {cell.id: cell.key.scenario for cell in cells.list_cells(w.owner, w.id)}[flood] == "Flood"


def test_a_merge_after_a_round_warns_first_and_is_undone(site, workshop):
    workshop.play()
    app = site.draw(None, workshop.id, Step.HISTORY)
    assert not says(app, "will no longer count")
    assert says(sound(field(app.selectbox, "Give its losses to").set_value(workshop.cells[1]).run()), "no longer count")
    assert table(press(app, "Merge them"), "Losses by risk")["External fraud"][0] == "260"
    assert table(press(app, "Undo the last merge"), "Losses by risk")["External fraud"][0] == "200"


def test_an_upload_can_keep_its_own_labels(site, workshop):
    w = workshop
    rename_risk(w.owner, w.id, w.cells[0], w.cell().key, STAFF)
    app = site.draw(None, w.id, Step.HISTORY)
    sound(app.file_uploader[0].set_value(("old.csv", losses_csv(), "text/csv")).run())
    assert says(app, 'which this study calls "**Staff** fraud (Retail banking)"')
    sound(field(app.checkbox, "Keep the file's own labels").check().run())
    assert not says(app, "which this study calls")
    assert "Internal fraud" in table(press(app, "Save this history"), "Losses by risk")


def test_a_viewer_compares_only_once_there_are_two_versions(site, workshop):
    w = workshop
    w.play()
    w.validate()
    versions.reopen(w.owner, w.id, "Again")
    rename_risk(w.owner, w.id, w.cells[0], w.cell().key, STAFF)
    assert not says(site.draw(w.tokens[-1], w.id, Step.CAPITAL), "Compare two versions")
    assert says(site.draw(w.tokens[3], w.id, Step.CAPITAL), "Draft (EUR)")
    w.validate()
    app = site.draw(w.tokens[-1], w.id, Step.CAPITAL)
    assert says(app, '**Staff** fraud: It was called "Internal fraud (Retail banking)".')
    assert table(app, "VaR by risk, in two versions")["Total"][2] == "0"
