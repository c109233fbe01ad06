"""What a study needs before it is signed: its defaults, answers to findings, the interval, caps and restating."""

import datetime as dt
import threading
import time
import tomllib

import numpy as np
import pytest

from elicitation.capital.analysis.interval import Intervals
from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.model.model_file import dump_model, parse_model
from elicitation.errors import Conflict, InputError
from elicitation.fitting.options import FitOptions
from elicitation.losses.restating import ByYear, Restatement
from elicitation.losses.window import Window
from elicitation.panel.scenario import Scenario
from elicitation.study import assumptions, jobs, studies, transfer, worked_example
from elicitation.study.audit import trail, verification
from elicitation.study.data import analyses, cells, histories, merging, restating, scenarios
from elicitation.study.delphi import calibration, rounds
from elicitation.study.results import blending, caps, intervals, next_year, versions
from tests.workshop import WINDOW, Workshop, synthetic_losses


def laws(owner, study_id):
    return [cell.severity_law for cell in cells.list_cells(owner, study_id)]


def capital(w):
    return versions.get_result(w.owner, w.id).capital


def revision(w):
    return assumptions.get_assumptions(w.owner, w.id)[1]


def with_a_huge_loss(owner):
    losses = synthetic_losses()
    losses["External fraud"][0] = 5e6
    w = Workshop(owner, losses=losses)
    w.play()
    w.validate_weights()
    rounds.conclude_rounds(owner, w.id, w.round_id)
    return w


def sign(w):
    digest = blending.get_draft(w.evaluator, w.id).digest
    return versions.validate_result(w.evaluator, w.id, w.evaluator.participant_id, digest)


def test_a_new_study_takes_the_two_part_law_and_the_lognormal_is_one_step_away(owner):
    w = Workshop(owner, bare=False)
    assert (laws(owner, w.id), capital(w).model.scenarios) == (["two-part"] * 2, "together")
    cells.choose_model(owner, w.id, w.cells[1], 1, cells.Basis.HISTORY, severity_law="weibull")
    cells.choose_usual_law(owner, w.id, revision(w), "lognormal")
    assert laws(owner, w.id) == ["lognormal", "weibull"]


@pytest.mark.slow
def test_the_example_keeps_the_papers_laws_and_has_an_interval(owner):
    result = versions.get_result(owner, study_id := worked_example.open_example(owner))
    assert set(laws(owner, study_id)) == {"lognormal"}
    low, high, _ = result.version.interval
    assert 0.9e9 < low < result.version.var < high < 3.5e9


def test_a_two_part_study_is_signed_moved_and_carried_over(owner):
    w = Workshop(owner, bare=False)
    restating.set_restatement(owner, w.id, revision(w), Restatement(ByYear(0.02)))
    caps.set_largest_loss(owner, w.id, revision(w), 5e7, "Own funds")
    w.play()
    w.validate()
    signed = versions.get_result(w.viewer, w.id).capital
    assert compute_capital(parse_model(dump_model(signed.model)), interval=True).capitals == signed.capitals
    moved = transfer.import_study(owner, transfer.export_study(owner, w.id), "Moved")
    assert versions.get_result(owner, moved).capital.capitals == signed.capitals
    later = next_year.start_next_year(owner, w.id, "Later")
    assert assumptions.get_assumptions(owner, later)[0] == assumptions.get_assumptions(owner, w.id)[0]
    assert versions.get_result(owner, later).capital.historical.var == signed.historical.var


def test_a_grave_finding_blocks_validation_until_it_is_answered(owner):
    w = with_a_huge_loss(owner)
    (grave,) = (one for one in w.findings() if one.grave)
    with pytest.raises(InputError, match="1 grave finding stands"):
        sign(w)
    for text in ("", " ... "):
        with pytest.raises(InputError, match="Say why in a sentence"):
            blending.answer_finding(owner, w.id, grave.mark, text)
    unanswered = blending.get_draft(owner, w.id).digest
    blending.answer_finding(owner, w.id, grave.mark, "That business was sold.")
    with pytest.raises(Conflict):
        versions.validate_result(w.evaluator, w.id, w.evaluator.participant_id, unanswered)
    assert sign(w) == 1
    (kept,) = (one for one in versions.get_result(w.viewer, w.id).capital.findings if one.grave)
    assert (kept.text, kept.answer, kept.blocks) == (grave.text, "That business was sold.", False)


def test_an_answer_lapses_with_its_figures_and_a_remedy_needs_none(owner):
    w = with_a_huge_loss(owner)
    w.answer_findings()
    histories.set_window(owner, w.id, studies.get_study(owner, w.id).revision, Window(WINDOW.start, WINDOW.end))
    assert not any(one.blocks for one in w.findings())
    restating.set_restatement(owner, w.id, 0, Restatement(ByYear(0.03)))
    (grave,) = (one for one in w.findings() if one.blocks)
    assert blending.get_draft(owner, w.id).replies.last_words(grave) == "Argument A"
    scenarios.set_apart(owner, w.id, w.cells[1], 200, 1, 3, "A one-off")
    assert w.cell(1).fit.count == 199
    with pytest.raises(Conflict, match="finding has changed"):
        blending.answer_finding(owner, w.id, grave.mark, "Too late")
    assert sign(w) == 1


def test_a_real_loss_is_not_forgotten_as_a_scenario_or_under_judgement(owner):
    losses = synthetic_losses() | {"Theft": np.array([8e7, 1e4, 2e4])}
    losses["External fraud"][0] = 5e7
    w = Workshop(owner, losses=losses)
    cells.choose_model(owner, w.id, w.cells[2], 1, cells.Basis.JUDGEMENT, sigma=1.0)
    scenarios.set_apart(owner, w.id, w.cells[1], 200, 1, 3, "A one-off")
    w.open()
    w.answer(0, 1, 50_000, cell=2)
    w.close()
    assert [(one.code, one.cell) for one in w.findings() if one.grave] == [("below-history", "Theft (Retail banking)")]
    caps.set_largest_loss(owner, w.id, 0, 2e6, "Own funds")
    capped = [one.text for one in w.findings() if one.code == "cap-below-history"]
    assert sorted(text.split("one of ")[1][:10] for text in capped) == ["50 million", "80 million"]


def test_an_answer_with_no_say_is_not_in_the_model_file(workshop):
    workshop.set_questions([10, 20, 30])
    for expert in (0, 1):
        workshop.take_questions(expert, [(5, 11, 20), (10, 19, 40), (10, 31, 50)])
    calibration.close_questions(workshop.owner, workshop.id)
    workshop.choose_options(weighting="global")
    workshop.play()
    workshop.validate_weights()
    assert capital(workshop).model.cells[0].judgement.answers == ()


def test_the_interval_is_one_quiet_job_that_nobody_waits_for(workshop, monkeypatch):
    w, launched = workshop, []
    monkeypatch.setattr(intervals, "launch", lambda *job: launched.append(job))
    model, entries = capital(w).model, trail.audit_trail(w.owner, w.id)[1]
    job = intervals.request_intervals(w.evaluator, w.id, model)
    assert intervals.request_intervals(w.owner, w.id, model) == job
    assert (job.state, len(launched), capital(w).final.interval) == (jobs.State.RUNNING, 1, None)
    thread = threading.Thread(target=jobs._run, args=launched.pop())
    thread.start()
    thread.join()
    assert isinstance(intervals.request_intervals(w.owner, w.id, model), Intervals)
    assert capital(w).capitals == compute_capital(model, interval=True).capitals
    assert trail.audit_trail(w.owner, w.id)[1] == entries
    cells.choose_usual_law(w.owner, w.id, 0, "two-part")
    assert capital(w).final.interval is None


def test_verify_recomputes_a_signed_interval(workshop, monkeypatch):
    workshop.play()
    workshop.validate()
    with monkeypatch.context() as patch:
        patch.setattr("elicitation.capital.analysis.interval.ENDS", (0.05, 0.9))
        (fault,) = verification.verify_study(workshop.owner, workshop.id).faults
    assert "interval's high end" in fault


@pytest.mark.parametrize("experts", [2, 3])
def test_a_model_file_lists_answers_sorted_and_only_from_three_up(workshop, experts):
    workshop.play(((10, 900_000), (4, 200_000), (8, 400_000))[:experts])
    workshop.validate_weights()
    listed = tomllib.loads(dump_model(capital(workshop).model))["cell"][0]["expert"].get("answers", [])
    assert [list(one.values()) for one in listed] == ([[4, 2e5], [8, 4e5], [10, 9e5]] if experts == 3 else [])


@pytest.mark.parametrize("law", ["lognormal", "pareto"])
def test_an_adopted_cap_leaves_history_alone_even_where_the_law_has_its_own(workshop, law):
    w = workshop
    cells.choose_model(w.owner, w.id, w.cells[0], 1, cells.Basis.HISTORY, severity_law=law)
    if w.cell().needs_cap:
        caps.set_cap(w.owner, w.id, w.cells[0], 2, 5e7, "As release 0.1.0 stored a law's cap")
    w.play()
    w.validate_weights()
    before = capital(w)
    caps.set_cap(w.owner, w.id, w.cells[0], w.cell().revision, 5e5, "The panel's largest credible loss")
    assert capital(w).historical == before.historical
    assert capital(w).blended.var < before.blended.var
    assert (w.cell().cap, w.cell().law_cap) == (5e5, 5e7 if law == "pareto" else None)


def test_the_largest_loss_needs_a_reason_and_room_for_the_answers(workshop):
    workshop.play()
    for amount, reason, words in ((1e7, "", "reason"), (8e4, "Own funds", "90,000 EUR, is not below")):
        with pytest.raises(InputError, match=words):
            caps.set_largest_loss(workshop.owner, workshop.id, 0, amount, reason)
    scenarios.add_scenario(workshop.owner, workshop.id, "Flood", "New", "", Scenario(20, 1e7, 9e7))
    caps.set_largest_loss(workshop.owner, workshop.id, 0, 1e6, "Own funds")
    assert capital(workshop).blended.cells[-1].var == pytest.approx(2e6, rel=1e-4)  # two floods, one year in 830


def test_a_table_that_the_window_outgrows_is_left_aside_in_full_view(workshop):
    w, index = workshop, ByYear(None, tuple((year, 1.0 + year % 2) for year in range(2015, 2025)))
    recorded = capital(w).historical.var
    restating.set_restatement(w.owner, w.id, 0, Restatement(index))
    assert capital(w).historical.var < recorded
    histories.set_window(
        w.owner, w.id, studies.get_study(w.owner, w.id).revision, Window(WINDOW.start, dt.date(2025, 1, 31))
    )
    assert "no figure for 2025" in blending.get_draft(w.owner, w.id).obstacles[0]
    assert any("nothing is restated" in text for text in capital(w).warnings)
    with pytest.raises(InputError, match="no figure for 2025"):
        w.open()


def test_prices_cannot_move_a_threshold_that_experts_were_asked_about(workshop):
    w = workshop
    cells.set_threshold(w.owner, w.id, None, studies.get_study(w.owner, w.id).revision, 1_000)
    restating.set_restatement(w.owner, w.id, 0, Restatement(ByYear(0.1)))
    assert w.cell().threshold == pytest.approx(1_000 * 1.1**9)
    w.open()
    with pytest.raises(InputError, match="would move a collection threshold"):
        restating.set_restatement(w.owner, w.id, 1, Restatement())
    restating.set_restatement(w.owner, w.id, 1, Restatement(ByYear(0.1), ByYear(0.05)))
    with pytest.raises(InputError, match="this window would move a collection threshold"):
        histories.set_window(
            w.owner, w.id, studies.get_study(w.owner, w.id).revision, Window(dt.date(2018, 1, 1), WINDOW.end)
        )


def test_merging_moves_the_losses_and_is_kept_for_next_years_file(owner):
    w = Workshop(owner, losses=synthetic_losses() | {"Theft": np.array([5.0, 9.0])})
    with pytest.raises(InputError, match="another risk"):
        merging.merge_cells(owner, w.id, {w.cells[2]: w.cells[2]})
    cells.choose_usual_law(owner, w.id, 0, "two-part")
    merging.merge_cells(owner, w.id, {w.cells[2]: w.cells[1]})
    merging.undo_merge(owner, w.id, histories.get_history(owner, w.id).id)
    parted = cells.list_cells(owner, w.id)
    assert ([cell.fit.count for cell in parted], histories.get_history(owner, w.id).options.merge) == ([60, 200, 2], {})
    merging.merge_cells(owner, w.id, {parted[2].id: w.cells[1]})
    assert [cell.fit.count for cell in cells.list_cells(owner, w.id)] == [60, 202]
    merges = histories.get_history(owner, w.id).options.merge
    assert merges == {"Theft (Retail banking)": "External fraud (Retail banking)"}
    w.open()
    with pytest.raises(InputError, match="Round 1 is asking"):
        merging.merge_cells(owner, w.id, {w.cells[0]: w.cells[1]})


@pytest.mark.slow
def test_a_bayesian_fit_keeps_its_posterior_for_the_interval(owner):
    rng = np.random.default_rng(1)
    w = Workshop(
        owner, losses={"Internal fraud": np.append(rng.lognormal(7, 0.5, 150), rng.lognormal(11, 0.8, 50)).round(2)}
    )
    options = FitOptions(method="gibbs", severity=("lognormal-mixture",), sweeps=400)
    job = analyses.start_analysis(owner, w.id, w.cells[0], analyses.AnalysisKind.MIXTURE, options)
    while analyses.get_job(owner, w.id, job).state is jobs.State.RUNNING:
        time.sleep(0.05)
    analyses.choose_sampled(owner, w.id, w.cells[0], 1, job, "lognormal-mixture", "Two causes")
    (cell,) = parse_model(dump_model(capital(w).model)).cells
    assert cell == w.cell().model
    assert np.std([law.mu[1] for law in cell.posterior]) == pytest.approx(0.8 / 50**0.5, rel=0.35)
