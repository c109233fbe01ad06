"""The Decisions page, and the editor for correlations."""

import pytest

from elicitation.capital.model.appetite import Appetite
from elicitation.panel.scenario import Scenario
from elicitation.study.data import scenarios
from elicitation.study.results import blending, decisions, management, versions
from elicitation.study.studies import Step
from elicitation.ui.visits import Page
from tests.ui.touring import Site, field, figure, press, says, sound, table

pytestmark = pytest.mark.slow
FRAUD = "Internal fraud (Retail banking)"


@pytest.fixture
def site(workshop, monkeypatch):
    return Site(workshop.owner, monkeypatch)


def own_var(w):
    return versions.get_result(w.owner, w.id).capital.final.cells[0].var


def test_an_action_is_entered_changed_and_removed(site, workshop):
    w = workshop
    app = site.draw(None, w.id, Page.DECISIONS)
    field(app.text_input, "Name").set_value("**Checks**")
    field(app.text_input, "Size of losses").set_value("-25%")
    assert "Choose the risks" in field(app.button, "Save the what-if").click().run().error[0].value
    field(app.multiselect, "Risks").set_value([FRAUD])
    press(app, "Save the what-if")
    assert figure(table(app, "Actions, by benefit")["**Checks**"][1]) == pytest.approx(own_var(w) / 4, rel=0.01)
    assert field(app.text_input, "Name").value == ""
    field(app.selectbox, "Which").set_value("**Checks**").run()
    field(app.text_input, "Size of losses").set_value("100")
    press(app, "Save the what-if")
    assert figure(table(app, "Stresses")["**Checks**"][0]) == pytest.approx(own_var(w) / 1e6, rel=0.01)
    assert not says(site.draw(w.tokens[3], w.id, Page.DECISIONS), "Save the what-if")
    app = site.draw(None, w.id, Page.DECISIONS)
    press(field(app.selectbox, "Which").set_value("**Checks**").run(), "Remove it")
    assert decisions.get_decisions(w.owner, w.id)[0].what_ifs == ()


def test_a_cover_is_shown_under_each_dependence(site, workshop):
    w, tab = workshop, {"decisions-view": "Cover"}
    site.unfold()
    app = site.draw(None, w.id, Page.DECISIONS, **tab)
    field(app.text_input, "Limit on each").set_value("-1m")
    assert "above 0" in field(app.button, "Save the cover").click().run().error[0].value
    field(app.text_input, "Limit on each").set_value("")
    field(app.text_input, "Share that is paid").set_value("50")
    field(app.text_input, "Premium").set_value("5m")
    press(app, "Save the cover")
    assert says(app, "does not earn its keep")
    assert says(app, "has no limit, so it is taken to pay a loss of any size")
    sound(field(app.toggle, "Show it under each").set_value(True).run())
    totals = table(app, "Cover under each dependence")
    assert (len(totals), figure(totals["Added up, with no diversification"][2])) == (
        4,
        pytest.approx(own_var(w) / 2e6, 0.01),
    )


def test_the_reverse_stress_and_the_tornado(site, workshop):
    w = workshop
    assert says(site.draw(None, w.id, Page.DECISIONS, **{"decisions-view": "Reverse stress"}), "None is set yet")
    total = versions.get_result(w.owner, w.id).capital.final.var
    management.save_appetite(w.owner, w.id, 0, Appetite(amount=total + own_var(w) / 2))
    assert says(site.draw(None, w.id, Page.DECISIONS, **{"decisions-view": "Reverse stress"}), "losses 50% larger")
    app = site.draw(None, w.id, Page.DECISIONS, **{"decisions-view": "What matters most"})
    site.work_out_intervals()
    app = site.draw(None, w.id, Page.DECISIONS, **{"decisions-view": "What matters most"})
    assert says(app, "how large losses can be in Internal fraud")


def test_the_editor_mends_correlations_that_contradict_each_other(site, workshop):
    w = workshop
    scenarios.add_scenario(
        w.owner, w.id, "Flood", "Damage to physical assets", "Retail banking", Scenario(20, 1e5, 5e5)
    )
    app = site.draw(None, w.id, Step.CAPITAL)
    field(app.selectbox, "How the risks").set_value("gaussian").run()
    field(app.text_input, "Correlation between").set_value("-0.9").run()
    assert says(sound(app), "has been mended")
    field(app.toggle, "Set each pair").set_value(True).run()
    field(app.text_area, "Correlation matrix").set_value("1\n1 1\n0 0,2 1").run()
    field(app.selectbox, "Risk").set_value(2)
    field(app.text_input, "Their correlation").set_value("90")
    assert "not a correlation" in field(app.button, "Set this pair").click().run().error[0].value
    assert field(app.text_area, "Correlation matrix").value == "1\n1 1\n0 0,2 1"
    field(app.text_input, "Their correlation").set_value("1")
    press(app, "Set this pair")
    assert table(app, "Correlations that were changed")["Internal fraud"][1:] == ["0.000", "0.157"]
    press(app, "Make this the study's method")
    assert blending.get_draft(w.owner, w.id).model.dependence.correlation[1] == pytest.approx(
        [0.7607, 1, 0.7607], abs=2e-4
    )
