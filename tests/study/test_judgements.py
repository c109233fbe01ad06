"""Calibration, practice, ranges and the look back, through the services."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from typer.testing import CliRunner

from elicitation.capital.analysis.look_back import Realised
from elicitation.capital.model.blend import blend
from elicitation.capital.model.cells import Cell
from elicitation.capital.model.model_file import dump_model, parse_model
from elicitation.cli import app
from elicitation.distributions import Lognormal, Poisson
from elicitation.errors import InputError
from elicitation.panel.answers.ranges import Ranges
from elicitation.panel.curves import Range
from elicitation.panel.strikes import SampleKind, Strike
from elicitation.study.access import people
from elicitation.study.data import cells, scenarios
from elicitation.study.delphi import answers, calibration, exercises, questionnaire
from elicitation.study.results import blending, next_year
from elicitation.taxonomy import CellKey
from tests.workshop import synthetic_losses

Z = stats.norm.ppf(0.95)


def asked(workshop, expert=0):
    user = workshop.experts[expert]
    return questionnaire.get_questionnaire(user, workshop.id, user.participant_id).questions


def own(workshop, expert=0):
    user = workshop.experts[expert]
    return exercises.get_exercises(user, workshop.id, user.participant_id)


def first_cell(workshop):
    return blending.get_draft(workshop.owner, workshop.id).model.cells[0]


def test_drawn_questions_are_true_and_keep_the_history_hidden(workshop):
    workshop.choose_options(calibration=True)
    calibration.draw_from_history(workshop.owner, workshop.id, 0, 50)
    items = calibration.get_calibration(workshop.owner, workshop.id).quiz.items
    (largest,) = (item for item in items if 'largest loss under "Internal fraud"' in item.text)
    assert largest.truth == pytest.approx(synthetic_losses()["Internal fraud"].max(), rel=1e-5)
    calibration.open_questions(workshop.owner, workshop.id, 1)
    workshop.open()
    assert asked(workshop) == []
    with pytest.raises(InputError, match="come first"):
        workshop.answer(0, 5, 1e5)
    workshop.take_questions(0, [(1, 2, 3)] * len(items))
    assert asked(workshop)[0].past
    assert {item.truth for item in own(workshop).calibration.items} == {None}
    with pytest.raises(InputError, match="handed them in"):
        workshop.take_questions(0, [(1, 2, 4)])


def test_no_question_is_drawn_from_a_history_that_has_been_seen(workshop):
    workshop.open()
    with pytest.raises(InputError, match="memory"):
        calibration.draw_from_history(workshop.owner, workshop.id, 0, 5)


@pytest.mark.slow
def test_measured_scores_weight_the_medians_and_leave_epsilon(workshop):
    workshop.set_questions([9, 11] * 5)
    for expert, answer in enumerate([(1, 2, 3), (20, 21, 22), (5, 10, 15)]):
        workshop.take_questions(expert, [answer] * 10)
    workshop.play()
    workshop.validate_weights()
    plain = first_cell(workshop).judgement
    workshop.choose_options(weighting="global")
    weighted = first_cell(workshop).judgement
    assert (plain.estimate.mean_annual_loss, weighted.estimate.mean_annual_loss) == (400_000, 900_000)
    assert weighted.frequency_weight == plain.frequency_weight
    with pytest.raises(InputError, match="Close the questions"):
        workshop.validate()
    assert own(workshop).calibration.score is None
    calibration.close_questions(workshop.owner, workshop.id)
    assert [own(workshop, i).calibration.score.bins for i in range(3)] == [(0, 0, 0, 10), (10, 0, 0, 0), (0, 5, 5, 0)]
    workshop.choose_options(cutoff=0.99)
    assert first_cell(workshop).judgement == plain


def test_the_practice_shows_its_truths_only_afterwards(workshop):
    assert own(workshop).practice is None
    workshop.choose_options(practice=True)
    assert {item.truth for item in own(workshop).practice.items} == {None}
    user = workshop.experts[0]
    exercises.finish_practice(user, workshop.id, user.participant_id, [(100, 1000)] * 6)
    assert own(workshop).practice.hits == [True, False, False, True, False, True]


def give_range(workshop, expert, sigma, strike=None):
    user, seat = workshop.experts[expert], workshop.seat(expert)
    loss = Range(tuple(20_000 * math.exp(sigma * z) for z in (-Z, 0, Z)))
    shown = answers.propose(user, seat, Ranges.fit(5, loss))
    answers.accept(user, seat, answers.strike(user, seat, shown, strike) if strike else shown, confirmed=True)


def test_the_panels_sigma_enters_the_blend_only_when_asked(workshop):
    workshop.choose_options(ranges=True)
    workshop.open()
    for expert, sigma in enumerate((0.5, 2.0, 2.5)):
        give_range(workshop, expert, sigma)
    workshop.close()
    workshop.play(figures=())  # all are carried over
    workshop.validate_weights()
    past = first_cell(workshop).severity
    assert blend(first_cell(workshop)).severity.sigma == past.sigma
    workshop.choose_options(panel_sigma=True)
    model = blending.get_draft(workshop.owner, workshop.id).model
    law, weight = blend(model.cells[0]).severity, model.cells[0].judgement.severity_weight
    assert law.sigma**2 == pytest.approx(weight * 4 + (1 - weight) * past.sigma**2)
    assert law.mu == pytest.approx(weight * math.log(20_000) + (1 - weight) * past.mu)
    assert parse_model(dump_model(model)).cells == model.cells
    cell = workshop.cell()
    cells.choose_model(workshop.owner, workshop.id, cell.id, cell.revision, cell.basis, severity_law="weibull")
    assert any("needs a lognormal" in text for text in blending.get_draft(workshop.owner, workshop.id).model.warnings)


def test_at_full_weight_a_blended_sigma_keeps_the_panels_mean_and_the_share_below_the_threshold():
    (cell,) = parse_model("""format = 1
        [[cell]]
        category = "A"
        threshold = 2000
        frequency = { law = "poisson", mean = 3 }
        severity = { law = "lognormal", mu = 8, sigma = 1 }
        expert = { frequency = 2, mean_annual_loss = 90000, weight = 1, sigma = 1.7 }""").cells
    assert (blend(cell).mean_annual_loss, blend(cell).severity.log_sd) == pytest.approx((90_000, 1.7))
    assert blend(cell).threshold == 2000
    assert blend(cell).recorded_share == pytest.approx(stats.norm.sf(math.log(2000) - 8))


def test_a_strike_keeps_the_experts_own_shape(workshop):
    workshop.choose_options(ranges=True)
    workshop.open()
    give_range(workshop, 0, 2.0, Strike(SampleKind.SINGLE_LOSSES, above=1e6))
    question = asked(workshop)[0]
    assert question.accepted.estimate.mean_annual_loss < 0.9 * 5 * 20_000 * math.exp(2)
    assert (question.accepted.answer.sigma, question.accepted.answer.loss.severity.law.name) == (
        pytest.approx(2),
        "lognormal",
    )


@pytest.mark.parametrize("total", [0, 4_000, 300_000])
def test_a_forecasts_percentile_and_score_agree_with_a_simulation(total):
    cell = Cell(CellKey("A"), Poisson(1.2), Lognormal(8, 1.5))
    rng = np.random.default_rng(1)
    counts = rng.poisson(1.8, 400_000)
    years = np.bincount(np.repeat(np.arange(len(counts)), counts), rng.lognormal(8, 1.5, counts.sum()), len(counts))
    x, y = np.log1p(years / math.exp(8)), math.log1p(total / math.exp(8))
    found = Realised(cell, 18, 1, total).under(cell)
    assert found.score == pytest.approx(np.abs(x - y).mean() - np.abs(x - np.roll(x, 1)).mean() / 2, abs=0.006)
    assert found.percentile == pytest.approx((years < total).mean() + (years == total).mean() / 2, abs=0.003)


@pytest.mark.slow
def test_next_year_looks_back_at_the_validated_forecasts(workshop):
    owner = workshop.owner
    with pytest.raises(InputError, match="Validate this one first"):
        next_year.start_next_year(owner, workshop.id, "Next")
    workshop.play(figures=((4, 200_000), (20, 4e6), (30, 9e6)))
    workshop.validate()
    new = next_year.start_next_year(owner, workshop.id, "Next")
    assert not any(one.has_link or one.signature for one in people.list_people(owner, new))
    assert next_year.get_look_back(owner, new).window is None
    workshop.add_a_year("Next")
    found = json.loads(
        CliRunner().invoke(app, ["look-back", "next", "--database", owner.database.name, "--json"]).stdout
    )
    fraud, quiet = found["cells"]
    assert (fraud["events"], fraud["total"], quiet["total"]) == (20, 4e6, 0)
    assert fraud["panel"]["score"] < fraud["blended"]["score"] < fraud["historical"]["score"]
    assert fraud["historical"]["percentile"] > 0.99
    assert min(found["experts"], key=lambda one: one["score"])["name"] == "Expert 2"
    assert min(found["score_by_weight"], key=lambda one: one["score"])["weight"] == 1


def test_an_expert_who_left_before_answering_takes_no_weight(workshop):
    workshop.set_questions([9, 11] * 5)
    for expert, answer in enumerate([(5, 10, 15), (1, 2, 10), (20, 21, 22)]):
        workshop.take_questions(expert, [answer] * 10)
    with pytest.raises(InputError, match="Close them first"):
        workshop.choose_options(calibration=False)
    people.remove_person(workshop.owner, workshop.id, workshop.experts[0].participant_id)
    workshop.choose_options(weighting="global_optimised")
    weights = calibration.get_calibration(workshop.owner, workshop.id).weights
    assert weights == {workshop.experts[1].participant_id: 1, workshop.experts[2].participant_id: 0}


@pytest.mark.slow
def test_next_year_keeps_a_narrow_assignment_and_asks_only_about_new_losses(workshop):
    owner, expert = workshop.owner, people.list_people(workshop.owner, workshop.id)[2]
    people.update_person(owner, workshop.id, expert.id, 1, replace(expert.profile, cells=(workshop.cells[1],)))
    scenarios.set_apart(owner, workshop.id, workshop.cells[1], 200, 1, 3, "A one-off")
    workshop.drop_the_second_cell()
    workshop.play(figures=[(4, 200_000)])
    workshop.validate()
    new = next_year.start_next_year(owner, workshop.id, "Next")
    assert not any(map(people.list_people(owner, new)[2].profile.answers_for, cells.list_cells(owner, new)))
    with pytest.raises(InputError, match="saw this history"):
        calibration.draw_from_history(owner, new, 0, 9)
    workshop.add_a_year("Next")
    calibration.draw_from_history(owner, new, 0, 9)
    assert {item.truth for item in calibration.get_calibration(owner, new).quiz.items} == {20, 2e5, 4e6}
