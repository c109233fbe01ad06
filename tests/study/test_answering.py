"""An answer does what its author meant: as before, the tail, strikes, keeping and passing, drafts and dissent."""

import datetime as dt
import math

import numpy as np
import pytest
from scipy import stats

from elicitation.capital.analysis.dissent import by_answer
from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.model.model_file import dump_model, parse_model
from elicitation.errors import InputError
from elicitation.losses.options import ReadOptions
from elicitation.losses.window import Window
from elicitation.panel.answers.figures import Figures
from elicitation.panel.answers.scenario import ScenarioAnswer
from elicitation.panel.answers.top_down import TopDown
from elicitation.panel.delphi import Quantity, Term
from elicitation.panel.scenario import Scenario
from elicitation.panel.strikes import SampleKind, Strike
from elicitation.panel.tail import ReturnLoss
from elicitation.reports.pack.chapters import chapters
from elicitation.reports.pack.story.outline import story
from elicitation.reports.table import Table
from elicitation.study import assumptions, studies, transfer
from elicitation.study.access import erasure
from elicitation.study.access.work import changing
from elicitation.study.audit import actions, trail
from elicitation.study.data import cells, histories, scenarios
from elicitation.study.delphi import answers, boards, drafts, questionnaire
from elicitation.study.results import blending, caps, dossier, next_year, versions
from elicitation.study.storage.schema import RoundRow
from tests import oracles
from tests.workshop import WEIGHT, Workshop, read, synthetic_losses

LOGS = np.log(synthetic_losses()["Internal fraud"])
HISTORY = stats.lognorm(LOGS.std(), scale=np.exp(LOGS.mean()))
MEAN = 6 * HISTORY.mean()


def model(w):
    return blending.get_draft(w.owner, w.id).model


def status(w, expert=0):
    question = w.question(expert)
    return question.status, question.carried_over, question.accepted and question.accepted.estimate.frequency.events


def pipelines(owner, shared, law, threshold):
    w = Workshop(owner, bare=False)
    file, options = (shared / "data" / "pipeline-accidents.csv").read_bytes(), ReadOptions(amount="All Costs")
    window, before = Window(dt.date(2010, 1, 1), dt.date(2016, 12, 31)), histories.get_history(owner, w.id).id
    histories.save_history(owner, w.id, "p.csv", read(file, amount="All Costs"), options, window, "replace", before)
    cells.choose_usual_law(owner, w.id, assumptions.get_assumptions(owner, w.id)[1], law)
    cells.set_threshold(owner, w.id, None, studies.get_study(owner, w.id).revision, threshold)
    w.cells = [cell.id for cell in cells.list_cells(owner, w.id) if cell.model]
    return w


@pytest.mark.parametrize("threshold", [0, 50_000])
@pytest.mark.parametrize("law", ["two-part", "lognormal"])
def test_as_before_leaves_the_pipelines_capital_exactly_as_it_was(owner, shared, law, threshold):
    w = pipelines(owner, shared, law, threshold)
    w.validate_weights()
    w.open()
    for expert in range(3):
        for cell in range(7):
            w.say(expert, Figures(), cell=cell)
    w.close()
    for _ in range(2):
        found = model(w)
        assert [(bool(cell.judgement), cell.threshold) for cell in found.cells] == [(True, threshold)] * 7
        for result in (compute_capital(found), compute_capital(parse_model(dump_model(found)))):
            assert [cell.var for cell in result.blended.cells] == [cell.var for cell in result.historical.cells]
        # It still means "as before" under a law that is chosen after the round.
        other = "lognormal" if law == "two-part" else "two-part"
        cells.choose_usual_law(owner, w.id, assumptions.get_assumptions(owner, w.id)[1], other)
    assert any("has changed since the round" in text for text in found.warnings)


def test_the_question_starts_from_the_fitted_model_and_events_alone_keep_the_size(workshop):
    workshop.open()
    assert workshop.question().usual.estimate.mean_annual_loss == pytest.approx(MEAN)
    for said, annual in ((Figures(3), MEAN / 2), (Figures(typical_loss=2 * HISTORY.median()), 2 * MEAN)):
        workshop.say(0, said)
        accepted = workshop.question().accepted
        assert (accepted.answer, accepted.estimate.mean_annual_loss) == (said, pytest.approx(annual))
    workshop.say(0, Figures(8, typical_year=5e5))
    single = workshop.question().accepted.estimate.mean_single_loss
    low, high = oracles.panjer_var(
        8, stats.lognorm(LOGS.std(), scale=HISTORY.median() * single / HISTORY.mean()), 0.5, 6e5
    )
    assert low <= 5e5 <= high


def test_with_history_hidden_nothing_is_as_before(workshop):
    workshop.open(show_history=False)
    for said, cause in ((Figures(), "how many"), (Figures(4), "what they cost")):
        with pytest.raises(InputError, match=cause):
            workshop.say(0, said)


def test_a_new_study_asks_for_the_tail_and_an_older_one_on_request(owner):
    for bare, periods in ((False, (10, 50)), (True, ())):
        w = Workshop(owner, f"Bare: {bare}", bare=bare)
        w.open()
        assert w.question().asked.return_periods == periods
    with pytest.raises(InputError, match="another way"):
        w.say(0, Figures(), [ReturnLoss(10, 1e6)])
    w.close()
    with pytest.raises(InputError, match="up to 3"):
        w.open(return_periods=[5, 10, 20, 50])


def judged_tail(w, losses):
    """An expert with None leaves the tail as it is."""
    w.validate_weights()
    w.open(return_periods=[10, 50])
    for expert, loss in enumerate(losses):
        w.say(expert, Figures(), [ReturnLoss(50, loss)] if loss else [])
    w.close()
    return model(w).cells[0].judgement


def test_the_panels_tail_is_the_median_and_one_who_leaves_it_counts_for_history(workshop):
    past = HISTORY.isf(1 / 300)
    judgement = judged_tail(workshop, [None, 3 * past, None])
    assert judgement.tail == ()
    assert [bool(one.tail) for one in judgement.answers].count(True) == 1
    judgement = judged_tail(workshop, [None, 1.05 * past, 1.08 * past])
    assert judgement.tail[1] == (50, 1.05 * past)
    assert parse_model(dump_model(model(workshop))).cells == model(workshop).cells
    heard = workshop.question().outcome.feedback.asked[Quantity(Term.TAIL, 50)]
    assert (heard.lower, heard.median) == pytest.approx((1.025 * past, 1.05 * past))


def test_a_tail_that_is_left_follows_the_experts_other_figures(workshop):
    workshop.validate_weights()
    workshop.open(return_periods=[10, 50])
    for expert in range(3):
        workshop.say(expert, Figures(annual_loss=2 * MEAN))
    assert [one.loss for one in workshop.question().accepted.tail] == pytest.approx(2 * HISTORY.isf([1 / 60, 1 / 300]))
    workshop.close()
    result = compute_capital(model(workshop))
    assert result.blended.cells[0].var == pytest.approx(2**WEIGHT * result.historical.cells[0].var, rel=2e-5)


@pytest.mark.parametrize("size", [0.2, 5])
def test_lowering_a_tail_that_had_followed_resized_losses_never_raises_capital(workshop, size):
    workshop.validate_weights()
    implied, found = size * HISTORY.isf(1 / 300), []
    for times in (0.3, 0.6, 0.95, None, 1.05, 2):
        workshop.open(return_periods=[10, 50])
        workshop.say(0, Figures(annual_loss=size * MEAN), [ReturnLoss(50, times * implied)] if times else [])
        workshop.close()
        found.append(compute_capital(model(workshop)).final.var)
        if times == 0.95:
            assert any("the opposite way, so it is left out" in text for text in model(workshop).warnings)
    assert found == sorted(found)


def test_a_stated_tail_outlives_a_change_of_periods(workshop):
    judged_tail(workshop, [4e6] * 3)
    workshop.open(return_periods=[20, 100], skip_agreed=True)
    workshop.close()
    # Beyond the stated loss, rates stay in proportion to history's.
    assert model(workshop).cells[0].judgement.tail[1] == pytest.approx((100, HISTORY.isf(HISTORY.sf(4e6) / 2)))


def test_nobody_is_credited_with_a_loss_that_they_struck(workshop):
    workshop.open(return_periods=[50])
    user, seat = workshop.experts[0], workshop.seat(0)
    answers.strike(user, seat, answers.propose(user, seat, Figures()), Strike(SampleKind.SINGLE_LOSSES, 150_000))
    assert workshop.question().review.given.tail[0].loss == 150_000


def test_a_kept_answer_and_the_feedback_follow_a_new_law_or_activity_level(workshop):
    w = workshop
    w.open(activity={"Retail banking": 2e7})
    for expert in range(3):
        w.say(expert, Figures())
        w.say(expert, TopDown(20, 2), cell=1)
    w.close()
    cells.choose_model(w.owner, w.id, w.cells[0], 1, cells.Basis.HISTORY, severity_law="exponential")
    w.open(activity={"Retail banking": 4e7})
    totals = [amounts.sum() for amounts in synthetic_losses().values()]
    for cell, annual in enumerate((totals[0] / 10, 8e5 * totals[1] / sum(totals))):
        answers.keep(w.experts[0], w.seat(0, cell))
        question = w.question(0, cell)
        assert [
            question.accepted.estimate.mean_annual_loss,
            question.outcome.feedback.annual_loss.median,
        ] == pytest.approx([annual] * 2)


def test_a_cap_adopted_below_the_panels_tail_lowers_capital_and_leaves_a_model_file(workshop):
    judged_tail(workshop, [3e6, 4e6, 5e6])
    before = compute_capital(model(workshop)).final.var
    caps.set_cap(workshop.owner, workshop.id, workshop.cells[0], 1, 3.5e6, "Synthetic limit")
    assert compute_capital(parse_model(dump_model(model(workshop)))).final.var < before
    workshop.open()
    with pytest.raises(InputError, match="below 3,500,000 EUR"):
        workshop.say(0, Figures(), [ReturnLoss(50, 4e6)])


@pytest.mark.slow
def test_the_pack_and_the_look_back_carry_the_tail(workshop):
    judged_tail(workshop, [3e6, 4e6, 5e6])
    workshop.validate()
    found = dossier.get_dossier(workshop.owner, workshop.id)
    experts = next(topic.screen for topic in story(found.showing) if topic.key == "experts")
    assert "Once in 50 years: 4 million, against" in experts.passages[0].points[0].text
    parts = [part for chapter in chapters(found) for part in chapter.parts if isinstance(part, Table)]
    tables = {part.key or part.title: part for part in parts}
    assert tables["Bridge"].columns[-1].title == "From the largest losses (EUR)"
    blended = 1 / (WEIGHT / 50 + (1 - WEIGHT) * 6 * HISTORY.sf(4e6))
    assert tables["tail"].rows[-1][-1] == pytest.approx(blended, rel=0.005)
    assert tables["other-figures"].rows[1][-3:] == (3.5e6, 4e6, 4.5e6)
    new = next_year.start_next_year(workshop.owner, workshop.id, "Next")
    workshop.add_a_year("Next")
    looked = next_year.get_look_back(workshop.owner, new)
    last = looked.to_dict()["cells"][0]["large_losses"][-1]
    assert list(last.values()) == pytest.approx([50, 4e6, 6 * HISTORY.sf(4e6), 0.02, 1 / blended, 0])
    assert len({one.score for one in looked.records}) == 3


def test_a_strike_is_remembered_and_can_be_undone(workshop):
    workshop.open()
    user, seat, strike = workshop.experts[0], workshop.seat(0), Strike(SampleKind.SINGLE_LOSSES, above=150_000)
    kept = HISTORY.expect(ub=150_000, conditional=True)
    struck = answers.strike(user, seat, answers.propose(user, seat, Figures()), strike)
    assert answers.strike(user, seat, struck, strike) == struck
    again = answers.propose(user, seat, Figures(12))
    review = workshop.question().review
    assert review.given.estimate.mean_annual_loss == pytest.approx(12 * kept)
    assert review.samples()[SampleKind.SINGLE_LOSSES].max() <= 150_000
    undone = answers.undo_strike(user, seat, again)
    assert workshop.question().review.given.estimate.mean_annual_loss == pytest.approx(2 * MEAN)
    answers.accept(user, seat, answers.strike(user, seat, undone, strike))
    workshop.close()
    assert blending.get_draft(workshop.owner, workshop.id).panel[0].largest_losses == [150_000]
    workshop.open()
    for afresh, annual in ((False, 6 * kept), (True, MEAN)):
        answers.propose(user, workshop.seat(0), Figures(), afresh=afresh)
        assert workshop.question().review.given.estimate.mean_annual_loss == pytest.approx(annual)


def test_strikes_that_do_not_fit_new_figures_are_lifted_and_the_expert_is_told(workshop):
    workshop.open(return_periods=[50])
    user, seat, strike = workshop.experts[0], workshop.seat(0), Strike(SampleKind.ANNUAL_LOSSES, above=400_000)
    answers.strike(user, seat, answers.propose(user, seat, Figures()), strike)
    shown = answers.propose(user, seat, Figures(), [ReturnLoss(50, 2e6)])
    assert (workshop.question().review.given.strikes, workshop.question().review.strikes_lifted) == ((), True)
    with pytest.raises(InputError, match="You expect a loss above 2,000,000 EUR"):
        answers.strike(user, seat, shown, strike)


@pytest.mark.parametrize(("times", "far"), [(9.9, False), (10, True), (0.1, True)])
def test_an_answer_ten_times_off_is_confirmed_and_flagged(workshop, times, far):
    workshop.open()
    user, seat = workshop.experts[0], workshop.seat(0)
    shown = answers.propose(user, seat, Figures(annual_loss=times * MEAN))
    if far:
        with pytest.raises(InputError, match="Confirm that you mean it"):
            answers.accept(user, seat, shown)
    answers.accept(user, seat, shown, confirmed=far)
    assert boards.get_board(workshop.owner, workshop.id).cells[0].far_off == far
    assert bool(boards.named_answers(workshop.owner, workshop.id, workshop.round_id)[0].far_off) == far


def test_keeping_passing_and_withdrawing_are_three_things(workshop):
    workshop.play()
    workshop.open()
    for expert, act in enumerate((answers.keep, answers.pass_on, answers.decline)):
        act(workshop.experts[expert], workshop.seat(expert))
    wanted = [("accepted", False, 4), ("accepted", True, 8), ("declined", False, None)]
    assert [status(workshop, expert) for expert in range(3)] == wanted
    answers.pass_on(workshop.experts[0], workshop.seat(0, 1))
    assert workshop.question(0, 1).status == "declined"
    answers.keep(workshop.experts[2], workshop.seat(2))
    assert (status(workshop, 2), workshop.question(2).argument) == (("accepted", False, 10), "Argument B")


def test_an_argument_is_needed_once_and_only_well_outside_the_middle_half(workshop):
    workshop.open()
    for expert, (events, annual) in enumerate(((4, 4e5), (8, 4e5), (8.4, 4e5))):
        workshop.answer(expert, events, annual)
    workshop.close()
    workshop.open()
    answers.keep(workshop.experts[2], workshop.seat(2))
    assert workshop.question().to_argue == [Quantity(Term.EVENTS)]
    with pytest.raises(InputError, match="Say why"):
        answers.keep(workshop.experts[0], workshop.seat(0))
    answers.keep(workshop.experts[0], workshop.seat(0), "Fewer branches")
    workshop.close()
    workshop.open()
    workshop.answer(0, 4, 4e5)
    assert workshop.question().argument == "Fewer branches"
    with pytest.raises(InputError, match="Say why"):
        workshop.answer(0, 3, 4e5)


def test_an_agreed_risk_need_not_be_asked_again(workshop):
    workshop.open()
    for expert in range(3):
        workshop.answer(expert, 6, 3e5)
        workshop.answer(expert, 10 * (expert + 1), 1e5, cell=1)
    workshop.close()
    workshop.open(skip_agreed=True)
    assert (status(workshop), workshop.question(0, 1).done) == (("accepted", True, 6), False)
    workshop.answer(0, 6.2, 3e5)
    assert status(workshop) == ("accepted", False, 6.2)


def test_a_lone_dissenter_on_an_agreed_risk_is_asked_again(workshop):
    workshop.open()
    for expert, events in enumerate((6, 6, 8)):
        workshop.answer(expert, events, 3e5)
    workshop.close()
    workshop.open(skip_agreed=True)
    assert [workshop.question(expert).done for expert in range(3)] == [True, True, False]


def test_a_draft_is_its_authors_alone_and_outlives_the_round(workshop):
    w, user = workshop, workshop.experts[0]
    w.open()
    entries = trail.audit_trail(w.owner, w.id)[1]
    drafts.save_draft(user, w.id, user.participant_id, w.cells[0], fields={"events": "7"}, retyping=w.round_id)
    assert (trail.audit_trail(w.owner, w.id)[1], w.question().retyping) == (entries, True)
    answers.propose(user, w.seat(0), Figures(7))
    w.close()
    drafts.save_draft(user, w.id, user.participant_id, w.cells[0], argument="Half a thought")
    assert w.question().cut_short
    w.open()
    assert (w.question().draft.fields, w.question().draft.argument) == ({"events": "7"}, "Half a thought")
    assert "thought" not in repr(questionnaire.get_questionnaire(w.owner, w.id, user.participant_id))
    copy = transfer.import_study(w.owner, transfer.export_study(w.owner, w.id), "Copy")
    assert (copy != w.id, w.everything_stored().count("Half a thought")) == (True, 1)
    w.answer(0, 7, 3e5)
    assert w.question().draft == drafts.AnswerDraft()
    drafts.save_draft(user, w.id, user.participant_id, w.cells[1], argument="Half a thought")
    erasure.erase_person(w.owner, w.id, user.participant_id)
    assert "Half a thought" not in w.everything_stored()


def test_a_dissenters_answer_shows_as_capital(workshop):
    workshop.validate_weights()
    workshop.open()
    for expert, said in enumerate((Figures(), Figures(annual_loss=30 * MEAN), Figures())):
        workshop.say(expert, said)
    workshop.close()
    result = versions.get_result(workshop.owner, workshop.id).capital
    past = result.historical.cells[0].var
    (found,) = by_answer(result)
    assert (found.var, *found.vars) == pytest.approx((past, past, past, 30**WEIGHT * past), rel=2e-5)
    assert "panel-split" in [finding.code for finding in result.findings]


@pytest.mark.parametrize("earlier_release", [False, True])
def test_a_round_goes_on_as_it_began(owner, earlier_release):
    """All three say that the scenario typically costs 10 million."""
    w = Workshop(owner, bare=False)
    w.cells.append(scenarios.add_scenario(owner, w.id, "Flood", "Other", "", Scenario(20, 1e7, 4e7)))
    w.open()
    if earlier_release:
        with changing(owner, w.id, actions.SETTINGS_CHANGED) as work:
            work.row(RoundRow, w.round_id).return_periods = None
    asked = w.question().asked
    assert (asked.linked, asked.return_periods) == ((False, ()) if earlier_release else (True, (10, 50)))
    for expert, (years, severe) in enumerate(((5, 2e7), (20, 3e7), (100, 1e9))):
        w.say(expert, ScenarioAnswer(years, 1e7, severe), cell=2)
    w.close()

    def typical():
        cell = model(w).cells[-1]
        return cell.judgement.estimate.mean_single_loss * math.exp(-(cell.severity.sigma**2) / 2)

    assert (typical() == pytest.approx(1e7)) != earlier_release
    assert any("Open and close another round" in text for text in model(w).warnings) == earlier_release
    w.play(())
    assert typical() == pytest.approx(1e7)
