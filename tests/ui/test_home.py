"""A study's home, and the warning that no weight is validated."""

import datetime as dt

import pytest

from elicitation.panel.answers.figures import Figures
from elicitation.panel.tail import ReturnLoss
from elicitation.study.access import people
from elicitation.study.delphi import rounds
from elicitation.study.remote import deadlines
from elicitation.study.results import sending_back
from elicitation.study.studies import Step
from elicitation.ui.server.site import site
from elicitation.ui.visits import Page
from tests.ui.touring import Site, says, table

pytestmark = pytest.mark.slow


@pytest.fixture
def draw(owner, monkeypatch):
    return Site(owner, monkeypatch).draw


def test_unvalidated_weights_are_told_before_any_round_and_until_the_last_is_validated(draw, workshop, monkeypatch):
    w = workshop
    monkeypatch.setattr(type(site), "only_this_machine", False)  # which the Room page would warn of too

    def told():
        pages = [
            draw(None, w.id, place) for place in (Page.STUDY_HOME, Page.ROOM, Step.ROUNDS, Step.BLEND, Step.CAPITAL)
        ]
        return {(says(app, "Panel: weights not validated"), *(box.value[:28] for box in app.warning)) for app in pages}

    assert told() == {(True, "No expert's weight is valida")}
    for expert in people.list_people(w.owner, w.id)[:2]:
        people.validate_weight(w.evaluator, w.id, expert.id, expert.revision, w.evaluator.participant_id)
    assert told() == {(True, "The weight of 1 expert is no")}
    w.validate_weights()
    assert told() == {(False,)}


def test_the_home_lists_who_is_waited_for(draw, workshop):
    w = workshop
    w.open()
    for cell in (0, 1):
        w.answer(0, 4, 200_000, cell=cell)
    w.answer(1, 4, 200_000)
    assert table(draw(None, w.id, Page.STUDY_HOME), "Waiting for") == {
        "Expert 2": ["Expert", "To answer on 1 of 2 risks"],
        "Expert 3": ["Expert", "To answer on 2 of 2 risks"],
        "Evaluator 1": ["Evaluator", "To validate 3 weights"],
    }
    w.close()
    w.validate_weights()
    rounds.conclude_rounds(w.owner, w.id, w.round_id)
    app = draw(None, w.id, Page.STUDY_HOME)
    assert table(app, "Waiting for") == {"Evaluator 1": ["Evaluator", "To validate the result"]}
    sending_back.send_back(w.evaluator, w.id, "Too few answers")
    app = draw(None, w.id, Page.STUDY_HOME)
    assert (says(app, "Too few answers"), says(app, "Nobody.")) == (True, True)


def test_the_home_gives_the_deadline_and_says_when_it_has_passed(draw, workshop, monkeypatch):
    w, due = workshop, deadlines.now().replace(second=0, microsecond=0) + dt.timedelta(days=2)
    w.open()
    deadlines.set_deadline(w.owner, w.id, w.round_id, due)
    assert says(draw(None, w.id, Page.STUDY_HOME), f"The deadline is {due.day}")
    monkeypatch.setattr(deadlines, "now", lambda: due + dt.timedelta(minutes=1))
    assert says(draw(None, w.id, Page.STUDY_HOME), "These experts are late")


def test_the_rounds_and_the_blend_warn_of_a_risk_that_rests_on_one_answer(draw, workshop):
    w = workshop
    w.validate_weights()
    w.open(return_periods=[50])
    for expert, loss in enumerate((2e6, 3e6, 4e6)):
        w.say(expert, Figures(6, 300_000), (ReturnLoss(50, loss),))
    w.answer(0, 30, 200_000, cell=1)
    w.close()
    on_rounds, on_blend = (draw(None, w.id, place) for place in (Step.ROUNDS, Step.BLEND))
    for app in (on_rounds, on_blend):
        assert says(app, "Only one or two experts answered on: External fraud.")
    assert says(on_rounds, "Not yet: spread of 33% (Loss exceeded once in 50 years)")
