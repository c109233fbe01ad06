"""Findings and their remedies, the interval and restating, through the pages."""

import datetime as dt
import io
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pptx import Presentation

from elicitation.losses.window import Window
from elicitation.panel.scenario import Scenario
from elicitation.reports.pack.packs import PackKind, make_pack
from elicitation.study import assumptions, studies, transfer
from elicitation.study.access import people
from elicitation.study.data import histories, scenarios
from elicitation.study.delphi import briefing, rounds
from elicitation.study.results import caps, versions
from elicitation.study.studies import Step
from elicitation.ui.visits import Page
from tests.ui.touring import Site, field, figure, press, says, sound, table
from tests.workshop import WINDOW, Workshop, synthetic_losses

pytestmark = pytest.mark.slow


@pytest.fixture
def site(owner, monkeypatch):
    return Site(owner, monkeypatch)


def grave(w):
    return [one.code.value for one in w.findings() if one.blocks]


def heavy(owner):
    amounts = (1e3 * (1 + np.random.default_rng(1).pareto(1.2, 500))).round(2)
    return Workshop(owner, losses=synthetic_losses() | {"External fraud": amounts})


def test_a_finding_stands_on_three_pages_and_one_click_mends_it(site, owner):
    w = heavy(owner)
    for place in (Step.FIT, Step.BLEND, Step.CAPITAL):
        assert says(site.draw(None, w.id, place), "Capital is below a year that happened")
    evaluator = site.draw(w.tokens[3], w.id, Step.BLEND)
    assert says(evaluator, "that it lost in one year")
    assert not any("two-part" in button.label for button in evaluator.button)
    app = press(site.draw(None, w.id, Step.FIT), "Take the two-part law")
    assert (grave(w), w.cell(1).severity_law) == ([], "two-part")
    assert not says(app, "Capital is below a year that happened")


def test_an_answer_in_writing_unblocks_validation_and_reaches_the_deck(site, owner):
    w = heavy(owner)
    w.play()
    w.validate_weights()
    rounds.conclude_rounds(owner, w.id, w.round_id)
    assert says(site.draw(w.tokens[3], w.id, Step.BLEND), "1 grave finding stands")
    app = press(site.draw(None, w.id, Step.BLEND), "Answer it in writing")
    field(app.text_area, "Why the result").set_value("**Sold** in 2020")
    press(app, "Save the answer")
    app = site.draw(w.tokens[3], w.id, Step.BLEND)
    assert says(app, "**Sold** in 2020")
    press(app, "Validate and freeze")
    low, high, _ = versions.list_versions(owner, w.id)[0].interval
    slides = Presentation(io.BytesIO(make_pack(w.viewer, w.id, PackKind.DECK))).slides
    said = [" ".join(shape.text_frame.text for shape in slide.shapes if shape.has_text_frame) for slide in slides]
    ends = said[1].split("90% interval: ")[1].split(" An average")[0].split(" to ")
    assert list(map(figure, ends)) == pytest.approx([low, high], rel=0.05)
    assert "Answer: **Sold** in 2020" in said[1]


def test_the_other_remedies(site, owner):
    losses = synthetic_losses()
    losses["Internal fraud"][:2] = 0.01
    w = Workshop(owner, losses=losses)
    for name in "AB":
        scenarios.add_scenario(owner, w.id, name, "Flood", "", Scenario(1_500, 1e6, 9e6))
    caps.set_cap(owner, w.id, w.cells[1], 1, 2e4, "Card limits")
    histories.set_window(
        owner, w.id, studies.get_study(owner, w.id).revision, Window(WINDOW.start, dt.date(2026, 12, 31))
    )
    assert set(grave(w)) == {"broken-history", "tiny-amounts", "cap-below-history", "hidden-scenario"}
    site.unfold()
    app = press(site.draw(None, w.id, Step.CAPITAL), "Use the window 1 January 2015 to 31 December 2024")
    app = press(press(app, "Take the scenarios together"), "Give a threshold")
    field(app.text_input, "Threshold for this risk alone").set_value("1")
    app = press(press(app, "Save for this risk"), "Change the cap")
    field(app.text_input, "Cap on a single loss").set_value("")
    press(app, "Save the cap")
    assert grave(w) == []


def test_no_page_waits_for_the_interval_and_each_shows_it_once_it_is_known(site, workshop):
    places = (Step.BLEND, Step.CAPITAL, Page.PRESENTATION)
    for place in places:
        assert says(site.draw(None, workshop.id, place), "Working out the 90% interval")
    assert len(site.waiting) == 1
    site.work_out_intervals()
    for place in places:
        app = site.draw(None, workshop.id, place)
        assert (says(app, "90% interval"), says(app, "Working out")) == (True, False)
    app = site.draw(None, workshop.id, Step.CAPITAL)
    sound(field(app.toggle, "Show each risk's largest").set_value(True).run())
    for title in ("Capital", "Interval", "Allocation by risk"):
        assert figure(table(app, title)["Internal fraud"][-2]) == round(synthetic_losses()["Internal fraud"].max())


def test_capital_that_rests_on_one_guess_is_not_shown_as_sure(site, workshop):
    w = workshop
    scenarios.add_scenario(w.owner, w.id, "Flood", "New", "", Scenario(50, 2e7, 1e8))
    caps.set_largest_loss(w.owner, w.id, 0, 9e8, "Own funds")
    site.draw(None, w.id, Step.CAPITAL)
    site.work_out_intervals()
    app = site.draw(None, w.id, Step.CAPITAL)
    assert says(app, "of the capital has no losses behind it")
    assert says(app, "No single loss is taken to exceed 900 million EUR")
    rows = table(app, "Interval")
    assert rows["New: Flood"][0] == "held fixed"
    low, var, high = map(figure, rows["Total"][:3])
    assert low <= var <= high


def test_the_restated_history_is_shown_before_it_is_used(site, workshop):
    app = site.draw(None, workshop.id, Step.HISTORY)
    field(app.radio, "Prices").set_value("rate")
    field(app.radio, "Exposure").set_value("table").run()
    field(app.text_input, "Prices: growth").set_value("3")
    field(app.text_area, "Exposure: paste").set_value("\n".join(f"{year}\t100" for year in range(2015, 2025))).run()
    assert "Next year's figure is missing" in app.error[0].value.replace("\\", "")
    pasted = field(app.text_area, "Exposure: paste")
    sound(pasted.set_value(pasted.value + "\n2025\t150").run())
    _, recorded, factor, restated, *_ = map(figure, table(app, "Restated history")["2015"])
    assert (factor, restated) == pytest.approx((1.03**9, recorded * 1.03**9), rel=1e-3)
    assert workshop.cell().model.frequency.mean == 6
    press(app, "Use the restated history")
    assert workshop.cell().model.frequency.mean == pytest.approx(9)


def test_the_fit_page_merges_thin_risks_and_switches_the_studys_law(site, owner):
    w = Workshop(owner, losses=synthetic_losses() | {"Theft": [5, 9]}, bare=False)
    app = site.draw(None, w.id, Step.FIT, **{"fit-cell": w.cells[2]})
    field(app.selectbox, "Give its losses to").set_value(w.cells[1]).run()
    app = press(app, "Merge them")
    assert w.cell(1).fit.count == 202
    assert list(table(app, "The laws against what happened")) == ["Two-part (in use)", "Lognormal"]
    sound(field(app.button_group, "The study's law").set_value("lognormal").run())
    assert (
        {w.cell(i).severity_law for i in (0, 1)}
        == {assumptions.get_assumptions(owner, w.id)[0].severity}
        == {"lognormal"}
    )


@pytest.mark.parametrize("alone", [True, False])
def test_ones_own_save_lifts_no_stop_for_anothers_change(alone, site, workshop):
    w = workshop
    w.play()
    w.validate_weights()
    rounds.conclude_rounds(w.owner, w.id, w.round_id)
    app = site.draw(None, w.id, Step.BLEND)
    if not alone:
        scenarios.add_scenario(w.experts[0], w.id, "A flood", "External fraud", "", Scenario(20, 1e5, 5e5))
    field(app.text_input, "Reason for these weights").set_value("More trust")
    press(app, "Set these weights")
    assert says(app, "The study has changed since you were shown it") == (not alone)


def test_an_evaluator_is_told_that_ratings_have_changed(site, workshop):
    w = workshop
    app = site.draw(w.tokens[3], w.id, Step.PANEL)
    person = people.list_people(w.owner, w.id)[0]
    profile = replace(person.profile, ratings=dict.fromkeys(person.profile.ratings, 3))
    people.update_person(w.owner, w.id, person.id, person.revision, profile)
    assert says(press(app, "Validate this weight"), "first shown them, with a score of 8")
    assert people.list_people(w.owner, w.id)[0].signature is None


def test_the_facilitator_sees_what_the_filter_does_to_the_briefing(site, workshop):
    briefing.save_briefing(workshop.owner, workshop.id, 0, {"context": "Expert 2 has moved"})
    assert says(site.draw(None, workshop.id, Step.BRIEFING), "[a colleague] has moved")


@pytest.mark.parametrize(("file", "marked"), [("format-1.zip", True), ("format-4.zip", False)])
def test_an_interval_that_came_after_the_signature_is_marked_wherever_it_stands(site, owner, file, marked):
    study_id = transfer.import_study(owner, (Path(__file__).parents[1] / "study" / "stored" / file).read_bytes())
    mark = f"The interval was not signed. It is added here on {dt.date.today()}"
    site.draw(None, study_id, Step.CAPITAL)
    site.work_out_intervals()
    for place in (Step.BLEND, Step.CAPITAL, Page.PRESENTATION):
        assert bool(says(site.draw(None, study_id, place), mark)) is marked
    for kind in (PackKind.DECK, PackKind.WORKBOOK):
        with zipfile.ZipFile(io.BytesIO(make_pack(owner, study_id, kind))) as pack:
            assert any(mark.encode() in pack.read(name) for name in pack.namelist()) is marked
