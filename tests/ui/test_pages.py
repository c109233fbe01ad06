"""Every page, for every role, at every stage of a study. Sign-in itself is proved in tests/browser."""

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from elicitation.panel.answers.figures import Figures
from elicitation.study import studies
from elicitation.study.access import links, people
from elicitation.study.access.work import Role, User
from elicitation.study.data import cells
from elicitation.study.delphi import answers, briefing, rounds
from elicitation.study.results import blending, next_year, versions
from elicitation.ui import navigation, visits
from elicitation.ui.server import routes, site
from elicitation.units import Period
from tests.workshop import Workshop, synthetic_losses

VIEWS = {
    "Loss history": ("history-view", ["Over time", "Data quality (0)", "Set aside (0)"]),
    "Panel": ("panel-view", ["Weights", "Invitations"]),
    "Analysis": ("analysis-view", ["Bad years", "Appetite", "Regulatory", "Influence", "Accuracy"]),
}


@pytest.fixture
def draw(owner, monkeypatch):
    """Runs the real shell, with the cookie and the choice of page put in its way."""
    navigate, wanted = st.navigation, {}

    def to_wanted_page(pages, **options):
        navigate(pages, **options)
        page = next(page for page in pages if page.title == wanted["title"])
        page._can_be_called = True
        return page

    def draw(token, study_id, title, **state):
        wanted.update(title=title, token=token or start_link)
        app = AppTest.from_file(str(routes.SHELL), default_timeout=60)
        for key, value in ({visits.STUDY: study_id} | state).items():
            app.session_state[key] = value
        return sound(app.run())

    start_link = links.issue_start_link(owner.database)
    monkeypatch.setitem(vars(site.site), "database", owner.database)
    monkeypatch.setattr(navigation, "browser_token", lambda: wanted["token"])
    monkeypatch.setattr(st, "navigation", to_wanted_page)
    return draw


def sound(app):
    assert [*(error.value for error in app.exception), *(error.value for error in app.error)] == []
    return app


def field(widgets, label):
    return next(widget for widget in widgets if widget.label.startswith(label))


def press(app, label):
    return sound(field(app.button, label).click().run())


def tour(draw, study_id, tokens):
    for role, token in tokens.items():
        for place in navigation.offered(role, studies.get_study(User(site.site.database), study_id)):
            title = place.label
            assert draw(token, study_id, title).title[0].value in (title, "Elicitation")
            key, views = VIEWS.get(title, ("", [])) if role is Role.FACILITATOR else ("", [])
            for view in views:
                draw(token, study_id, title, **{key: view})


def test_an_empty_study_says_what_to_do(draw, owner):
    study_id = studies.create_study(owner, "Empty", "EUR", Period.YEAR, 0.999)
    tour(draw, study_id, {Role.FACILITATOR: None})
    assert "no capital yet" in draw(None, study_id, "Capital").info[0].value


@pytest.mark.parametrize("stage", ["prepared", "answering", "awkward answers", "validated", "reopened"])
def test_every_page_draws(draw, owner, stage):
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
    tokens = dict(zip((Role.EXPERT, Role.EVALUATOR, Role.VIEWER), (workshop.tokens[i] for i in (0, 3, 4)), strict=True))
    tour(draw, workshop.id, tokens | {Role.FACILITATOR: None})


def test_a_top_down_round_through_the_pages(draw, workshop):
    app = draw(None, workshop.id, "Rounds")
    field(app.radio, "Experts give").set_value(True).run()
    field(app.text_input, "Activity level").set_value("40m")
    field(app.checkbox, "Hide the loss history").check()
    press(app, "Open round 1")
    app = draw(workshop.tokens[0], workshop.id, "My estimates")
    assert not any("In the past" in box.value for box in app.info)
    field(app.text_input, "How many").set_value("5")
    field(app.text_input, "Mean annual loss of Retail banking").set_value("1,5 %")
    press(press(app, "Simulate"), "Accept")
    assert field(app.text_input, "Mean annual loss of Retail banking").value == "1.5"
    round_id = rounds.get_board(workshop.owner, workshop.id).open_round.id
    totals = [amounts.sum() for amounts in synthetic_losses().values()]
    answer = rounds.named_answers(workshop.owner, workshop.id, round_id)[0]
    assert answer.estimate.mean_annual_loss == pytest.approx(600_000 * totals[0] / sum(totals))


def test_choices_on_the_pages_reach_the_study(draw, workshop):
    owner, study = workshop.owner, workshop.id
    app = draw(None, study, "Fit")
    field(app.selectbox, "Law of the size").set_value("weibull").run()
    app = draw(None, study, "Panel")
    field(app.text_area, "Or paste").set_value("Viewer 2\tViewer\nExpert 4").run()
    press(app, "Add 2 people")
    app = draw(None, study, "Briefing")
    field(app.text_input, "Hazard").set_value("Shared passwords")
    press(app, "Save the situations")
    assert briefing.get_briefing(owner, study).risks[0].situations[0].hazard == "Shared passwords"
    assert len(people.list_people(owner, study)) == 7

    workshop.play()
    app = draw(None, study, "Blend and validation")
    field(app.number_input, "Weight on size").set_value(60.0)
    field(app.text_input, "Reason for these").set_value("New limits")
    press(app, "Set these weights")
    field(app.text_input, "Cap on").set_value("2m")
    field(app.text_input, "Reason for this cap").set_value("Till limit")
    press(app, "Save the cap")
    app = draw(None, study, "Capital")
    field(app.selectbox, "How the cells").set_value("gaussian").run()
    field(app.toggle, "Give a whole matrix").set_value(True).run()
    field(app.text_area, "Correlation matrix").set_value("1\t0,5\n0,5\t1").run()
    press(app, "Make this the study's method")
    model = blending.get_draft(owner, study).model
    cell = model.cells[0]
    assert (cell.severity.law.name, cell.severity.cap, cell.judgement.severity_weight) == ("weibull", 2e6, 0.6)
    assert model.dependence.correlation == [[1, 0.5], [0.5, 1]]


def test_calibration_and_a_look_back_through_the_pages(draw, workshop):
    owner, study = workshop.owner, workshop.id
    app = draw(None, study, "Panel")
    field(app.checkbox, "Calibration").check()
    press(app, "Save the options")
    app = draw(None, study, "Calibration")
    field(app.text_input, "Or write").set_value("How many **branches**?")
    field(app.text_input, "True value").set_value("120")
    press(press(app, "Add the question"), "Open the questions")
    app = draw(workshop.tokens[0], study, "My estimates")
    for label, typed in (("Low", "100"), ("Best guess", "100"), ("High", "200")):
        field(app.text_input, label).set_value(typed)
    field(app.button, "Next").click().run()
    assert "must rise" in app.error[0].value
    assert [one.value for one in app.text_input] == ["100", "100", "200"]
    field(app.text_input, "Low").set_value("50")
    press(press(app, "Next"), "Hand them in")
    app = press(draw(None, study, "Calibration"), "Close the questions")
    assert any("only one expert" in box.value for box in app.warning)
    sound(field(app.toggle, "Drop one").set_value(True).run())
    workshop.play()
    workshop.validate()
    new = next_year.start_next_year(owner, study, "Next year")
    assert "upload the losses since" in draw(None, new, "Look back").info[0].value
    tour(draw, study, {Role.EXPERT: workshop.tokens[0], Role.EVALUATOR: workshop.tokens[3]})
