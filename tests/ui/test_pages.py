"""Every page, for every role, at every stage of a study. Sign-in itself is proved in tests/browser."""

import numpy as np
import pytest
from scipy import stats

from elicitation.panel.answers.figures import Figures
from elicitation.study import studies
from elicitation.study.access import people
from elicitation.study.access.work import Role
from elicitation.study.data import cells
from elicitation.study.delphi import answers, briefing
from elicitation.study.results import blending, next_year, versions
from elicitation.study.studies import Step
from elicitation.ui.visits import Page
from elicitation.units import Period
from tests.oracles import blended_lognormal, panjer_var
from tests.ui.touring import Site, card, field, figure, press, says, sound, table
from tests.workshop import WEIGHT, Workshop, synthetic_losses

STAGES = ["prepared", "answering", "awkward answers", "validated", "reopened"]


@pytest.fixture
def site(owner, monkeypatch):
    return Site(owner, monkeypatch)


@pytest.fixture
def draw(site):
    return site.draw


def test_an_empty_study_says_what_to_do(site, owner):
    study_id = studies.create_study(owner, "Empty", "EUR", Period.YEAR, 0.999)
    site.unfold()
    pages = {place: app for _, place, app in site.tour(study_id, {Role.FACILITATOR: None})}
    assert "no capital yet" in pages[Step.CAPITAL].info[0].value


def staged(owner, stage):
    """Three experts say 4, 5 and 6 internal frauds a year, and 300,000 in all; in the awkward stage, none."""
    workshop = Workshop(owner, "**Bold** <b>study</b>", synthetic_losses() | {"=Thin $x$": [5, 9]})
    if stage != "prepared":
        cells.choose_model(owner, workshop.id, workshop.cells[2], 1, cells.Basis.JUDGEMENT, sigma=1.0)
        workshop.open()
        workshop.answer(0, 0.001, 5, cell=2)
        for expert in range(3):
            workshop.answer(expert, *((0, 0) if stage == "awkward answers" else (4 + expert, 3e5)), largest=9e6)
        answers.propose(workshop.experts[0], workshop.seat(0, 1), Figures(0.002, 10))
    if stage not in ("prepared", "answering"):
        workshop.close()
        workshop.validate_weights()
    if stage in ("validated", "reopened"):
        workshop.validate()
    if stage == "reopened":
        versions.reopen(owner, workshop.id, "Again")
    return workshop


def blended_laws(risk, stage):
    """The yearly rate and the law of a loss that the stage should lead to, in closed form."""
    logs = np.log(synthetic_losses()[risk])
    rate, history = len(logs) / 10, stats.lognorm(logs.std(), scale=np.exp(logs.mean()))
    if risk != "Internal fraud" or stage in ("prepared", "answering"):
        return rate, history
    if stage == "awkward answers":
        return (1 - WEIGHT) * rate, history
    return blended_lognormal(rate, logs.mean(), logs.std(), 5, 3e5, WEIGHT)


def check_history_and_fit(pages):
    for risk, amounts in synthetic_losses().items():
        shown = map(figure, table(pages[Step.HISTORY], "Losses by risk")[risk])
        assert list(shown) == pytest.approx([len(amounts), amounts.sum(), np.median(amounts), amounts.max()], abs=0.51)
        rate, law = blended_laws(risk, "prepared")
        shown = map(figure, table(pages[Step.FIT], "Models by risk")[risk][1:5])
        assert list(shown) == pytest.approx([len(amounts), rate, rate * law.mean(), amounts.sum() / 10], abs=0.51)


def check_rounds_and_blend(pages, stage):
    if stage == "prepared":
        assert says(pages[Step.ROUNDS], "3 experts will be asked about 2 risks")
    elif stage == "answering":
        assert says(pages[Step.ROUNDS], "4 of 9 answers in")
        assert table(pages[Step.ROUNDS], "Answers so far")["External fraud"] == ["0", "0", "1", "2"]
    else:
        events, loss = (0, 0) if stage == "awkward answers" else (5, 3e5)
        row = table(pages[Step.ROUNDS], "Round 1")["Internal fraud"]
        assert [figure(row[i]) for i in (0, 1, 3)] == [3, events, loss]
        shown = map(figure, table(pages[Step.BLEND], "Events per year")["Internal fraud"])
        assert list(shown) == pytest.approx([6, events, WEIGHT, blended_laws("Internal fraud", stage)[0]], abs=1e-3)


def check_capital(pages, stage):
    """Each risk's VaR lies between Panjer's bounds, and every page gives their sum."""
    rows, column = table(pages[Step.CAPITAL], "Capital"), 0 if stage in ("prepared", "answering") else 1
    for risk in synthetic_losses():
        low, high = panjer_var(*blended_laws(risk, stage), 0.999, top=4e6 if risk == "Internal fraud" else 4e5)
        assert low <= figure(rows[risk][column]) <= high
    *parts, total = (figure(row[column]) for row in rows.values())
    assert total == pytest.approx(sum(parts), abs=2)
    headline = pages[Step.CAPITAL].metric[0].value
    assert figure(headline) == pytest.approx(total, rel=5e-3)
    assert says(pages[Page.PRESENTATION], headline)


@pytest.mark.slow
@pytest.mark.parametrize("stage", STAGES)
def test_every_page_draws_the_studys_figures(site, owner, stage):
    workshop, seen = staged(owner, stage), {role: {} for role in Role}
    tokens = dict(zip((Role.EXPERT, Role.EVALUATOR, Role.VIEWER), (workshop.tokens[i] for i in (0, 3, 4)), strict=True))
    for role, place, app in site.tour(workshop.id, tokens):
        seen[role][place] = app
    site.unfold()
    for role, place, app in site.tour(workshop.id, {Role.FACILITATOR: None}):
        seen[role][place] = app
    for role in (Role.FACILITATOR, Role.EVALUATOR):
        check_history_and_fit(seen[role])
        check_rounds_and_blend(seen[role], stage)
        check_capital(seen[role], stage)
    panel = table(seen[Role.FACILITATOR][Step.PANEL], "Panel")
    assert [panel[f"Expert {i}"][2:4] for i in (1, 2, 3)] == [["8", "25.0%"], ["11", "40.0%"], ["15", "75.0%"]]
    if stage in ("validated", "reopened"):
        check_capital(seen[Role.VIEWER], stage)
        assert says(seen[Role.EXPERT][Page.ESTIMATES], "You said 4 events per year, and 300,000 EUR a year")
    else:
        assert says(seen[Role.VIEWER][Step.CAPITAL], "No result has been validated yet")
    if stage == "answering":
        assert says(seen[Role.EXPERT][Page.ESTIMATES], "0.002 events per year, and 10 EUR a year")


def test_a_top_down_round_through_the_pages(draw, workshop):
    app = draw(None, workshop.id, Step.ROUNDS)
    field(app.radio, "Experts give").set_value(True).run()
    field(app.text_input, "Activity level").set_value("40m")
    field(app.checkbox, "Hide the loss history").check()
    press(app, "Open round 1")
    app = draw(workshop.tokens[0], workshop.id, Page.ESTIMATES)
    assert says(app, "The activity level of Retail banking, its net interest and its fees, is 40 million EUR")
    assert (card(app)["usual"], says(app, "As before"), says(app, "What each year cost")) == ({}, False, False)


def test_a_form_is_sent_nothing_of_a_hidden_historys_size(draw, owner):
    sent = []
    for times in (1, 37):
        w = Workshop(owner, f"Times {times}", {name: times * x for name, x in synthetic_losses().items()})
        w.open(show_history=False, return_periods=[10])
        sent.append(card(draw(w.tokens[0], w.id, Page.ESTIMATES)))
    assert (sent[0]["html"], sent[0]["link"]["past"], sent[0]["usual"]) == (sent[1]["html"], None, {})
    for name in ("excesses", "mean_excesses"):
        assert sent[0]["link"]["tables"][name] == pytest.approx(sent[1]["link"]["tables"][name], rel=1e-4)


@pytest.mark.slow
def test_choices_on_the_pages_reach_the_study(draw, workshop):
    owner, study = workshop.owner, workshop.id
    app = draw(None, study, Step.FIT)
    field(app.selectbox, "Law of the size").set_value("weibull").run()
    app = draw(None, study, Step.PANEL)
    field(app.text_area, "Or paste").set_value("Viewer 2\tViewer\nExpert 4").run()
    press(app, "Add 2 people")
    app = draw(None, study, Step.BRIEFING)
    field(app.text_input, "Hazard").set_value("Shared passwords")
    press(app, "Save the situations")
    assert briefing.get_briefing(owner, study).risks[0].situations[0].hazard == "Shared passwords"
    assert len(people.list_people(owner, study)) == 7

    workshop.play()
    app = draw(None, study, Step.BLEND)
    field(app.number_input, "Weight on size").set_value(60.0)
    field(app.text_input, "Reason for these").set_value("New limits")
    press(app, "Set these weights")
    field(app.text_input, "Cap on").set_value("2m")
    field(app.text_input, "Reason for this cap").set_value("Till limit")
    press(app, "Save the cap")
    app = draw(None, study, Step.CAPITAL)
    field(app.selectbox, "How the risks").set_value("gaussian").run()
    field(app.toggle, "Set each pair").set_value(True).run()
    field(app.text_area, "Correlation matrix").set_value("1\t0,5\n0,5\t1").run()
    press(app, "Make this the study's method")
    model = blending.get_draft(owner, study).model
    cell = model.cells[0]
    assert (cell.severity.law.name, cell.adopted_cap, cell.judgement.severity_weight) == ("weibull", 2e6, 0.6)
    assert model.dependence.correlation == [[1, 0.5], [0.5, 1]]


@pytest.mark.slow
def test_calibration_and_a_look_back_through_the_pages(site, draw, workshop):
    owner, study = workshop.owner, workshop.id
    app = draw(None, study, Step.PANEL)
    field(app.checkbox, "Calibration").check()
    press(app, "Save the options")
    app = draw(None, study, Page.CALIBRATION)
    field(app.text_input, "Or write").set_value("How many **branches**?")
    field(app.text_input, "True value").set_value("120")
    press(press(app, "Add the question"), "Open the questions")
    app = draw(workshop.tokens[0], study, Page.ESTIMATES)
    for label, typed in (("Low", "100"), ("Best guess", "100"), ("High", "200")):
        field(app.text_input, label).set_value(typed)
    field(app.button, "Next").click().run()
    assert "must rise" in app.error[0].value
    assert [one.value for one in app.text_input if one.key != "tab"] == ["100", "100", "200"]
    field(app.text_input, "Low").set_value("50")
    press(press(app, "Next"), "Hand them in")
    app = press(draw(None, study, Page.CALIBRATION), "Close the questions")
    assert any("only one expert" in box.value for box in app.warning)
    sound(field(app.toggle, "Drop one").set_value(True).run())
    workshop.play()
    workshop.validate()
    new = next_year.start_next_year(owner, study, "Next year")
    assert "upload the losses since" in draw(None, new, Page.LOOK_BACK).info[0].value
    assert len(list(site.tour(study, {Role.EXPERT: workshop.tokens[0], Role.EVALUATOR: workshop.tokens[3]}))) == 3 + 13


def test_the_trail_shows_what_an_expert_typed(workshop, draw):
    workshop.open()
    answers.propose(workshop.experts[0], workshop.seat(0), Figures(1 / 3, 1e6 / 3))
    app = draw(None, workshop.id, Page.AUDIT)
    newest, *_ = table(sound(field(app.toggle, "Show the trail").set_value(True).run()), "Audit trail").values()
    assert f"kind figures, stated {{'events': {1 / 3}, 'annual_loss': {1e6 / 3}}}" in newest[4]
