"""Thresholds, scenarios, long analyses and Bayesian fits, through the services."""

import datetime as dt
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from sqlalchemy import update

from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.model.blend import blend
from elicitation.capital.model.model_file import parse_model
from elicitation.distributions import SPLICED
from elicitation.errors import InputError
from elicitation.fitting import cell_fit as fitting
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.options import FitOptions
from elicitation.fitting.recipe import Recipe
from elicitation.losses.options import ReadOptions
from elicitation.losses.window import Window
from elicitation.panel.answers.figures import Figures
from elicitation.panel.answers.scenario import ScenarioAnswer
from elicitation.panel.scenario import Scenario
from elicitation.panel.strikes import SampleKind, Strike
from elicitation.study import jobs, studies
from elicitation.study.access.work import User
from elicitation.study.audit import trail
from elicitation.study.data import analyses, cell_fits, cells, histories, scenarios, sources
from elicitation.study.data.analyses import AnalysisKind
from elicitation.study.data.cells import Basis
from elicitation.study.delphi import answers, questionnaire
from elicitation.study.jobs import State
from elicitation.study.results import blending, caps, versions
from elicitation.study.results.dossier import get_dossier
from elicitation.study.results.next_year import start_next_year
from elicitation.study.storage.database import Database
from elicitation.study.storage.schema import JobRow, ResultRow
from elicitation.units import Period
from tests.workshop import WINDOW, Workshop, losses_csv, read, synthetic_losses

HEAVY = SPLICED["weibull-pareto"](3.0, 2.2, 50_000.0).sample(np.random.default_rng(1), 400).round(2)


def finish(w, job_id):
    while (job := analyses.get_job(w.owner, w.id, job_id)).state is State.RUNNING:
        time.sleep(0.05)
    return job


def analyse(w, kind, add=False, **options):
    job = finish(w, analyses.start_analysis(w.owner, w.id, w.cells[0], kind, FitOptions(**options), None, add))
    assert (job.state, job.message) == (State.DONE, "")
    return analyses.get_analysis(w.evaluator, w.id, w.cells[0], kind)


def test_a_cell_follows_the_studys_threshold_unless_it_has_its_own(workshop):
    w, losses = workshop, synthetic_losses()
    cells.set_threshold(w.owner, w.id, None, studies.get_study(w.owner, w.id).revision, 2_000)
    cells.set_threshold(w.owner, w.id, w.cells[0], 1, 10_000)
    counts = [(losses["Internal fraud"] >= 10_000).sum(), (losses["External fraud"] >= 2_000).sum()]
    assert [w.cell(i).model.frequency.mean for i in (0, 1)] == pytest.approx(np.divide(counts, 10))
    with pytest.raises(InputError, match="No loss reaches"):
        cells.set_threshold(w.owner, w.id, w.cells[0], 2, 1e12)
    w.open()
    with pytest.raises(InputError, match="only losses of 10,000 EUR or more"):
        w.answer(0, 10, 50_000)
    answers.propose(w.experts[0], w.seat(0), Figures(5, 400_000))
    question = questionnaire.get_questionnaire(w.experts[0], w.id, w.experts[0].participant_id).questions[0]
    assert question.review.samples()[SampleKind.SINGLE_LOSSES].min() > question.asked.threshold == 10_000
    with pytest.raises(InputError, match="have been asked"):
        cells.set_threshold(w.owner, w.id, w.cells[0], 2, 20_000)


def test_a_law_with_no_mean_needs_a_cap_before_experts_are_asked(workshop):
    w = workshop
    cells.choose_model(w.owner, w.id, w.cells[0], 1, Basis.HISTORY, severity_law="pareto", reason="Prudence")
    assert (w.cell().reason, trail.audit_trail(w.owner, w.id)[0][0].reason) == ("Prudence", "Prudence")
    with pytest.raises(InputError, match="give it a cap"):
        w.open()
    caps.set_cap(w.owner, w.id, w.cells[0], 2, 5e6, "The vault holds no more")
    w.play()
    assert w.validate() == 1


def test_a_scenario_goes_through_the_rounds_like_any_cell(workshop):
    w = workshop
    w.cells.append(
        scenarios.add_scenario(w.experts[0], w.id, "Flood", "Internal fraud", "Retail banking", Scenario(20, 1e6, 4e6))
    )
    assert len(blending.get_draft(w.owner, w.id).model.cells) == 2
    cells.choose_model(w.owner, w.id, w.cells[2], 1, Basis.SCENARIO)
    assert blend(blending.get_draft(w.owner, w.id).model.cells[1]).severity.isf([0.5, 0.05]) == pytest.approx(
        [1e6, 4e6]
    )
    w.open()
    for expert, told in enumerate([(40, 1e6, 2e6), (25, 2e6, 1e7), (10, 3e6, 6e7)]):
        user, seat = w.experts[expert], w.seat(expert, 2)
        shown = answers.propose(user, seat, ScenarioAnswer(*told))
        if expert == 2:
            shown = answers.strike(user, seat, shown, Strike(SampleKind.SINGLE_LOSSES, 2e8))
        answers.accept(user, seat, shown, confirmed=True)
    w.close()
    w.validate()
    result = versions.get_result(w.viewer, w.id).capital
    flood = blend(result.model.cells[1])
    assert (flood.key.scenario, flood.frequency.mean) == ("Flood", 1 / 25)
    assert flood.severity.isf([0.5, 0.05]) == pytest.approx([2e6, 1e7])
    shares = result.final.shares("var", "categories")
    assert shares["Internal fraud"] == pytest.approx(
        sum(cell.var for cell in result.final.cells[:2]) / result.final.var
    )


def test_a_loss_set_apart_never_vanishes(workshop):
    w, amounts = workshop, np.sort(synthetic_losses()["Internal fraud"])
    rows = analyse(w, AnalysisKind.OUTLIERS).findings.outliers
    with pytest.raises(InputError, match="reason"):
        scenarios.set_apart(w.owner, w.id, w.cells[0], 60, 2, 3, "")
    scenarios.set_apart(w.owner, w.id, w.cells[0], 60, 2, 3, "A business since sold")
    made = [cell for cell in cells.list_cells(w.owner, w.id) if cell.origin]
    assert sorted((one.scenario.typical, one.scenario.once_in_years) for one in made) == [(x, 10) for x in amounts[-2:]]
    assert list(w.cell().fit.sample.amounts) == list(amounts[:-2])
    capital = versions.get_result(w.owner, w.id).capital.final
    assert sum(cell.var for cell in capital.cells[:3]) == pytest.approx(rows[2].var + rows[2].scenarios_var, rel=2e-4)
    cells.choose_model(w.owner, w.id, made[0].id, 1, Basis.LEFT_OUT)
    assert w.cell().fit.count == 59


def test_a_ranking_is_stored_and_knows_when_it_is_out_of_date(workshop):
    w = workshop
    found = analyse(w, AnalysisKind.RANKING, severity=("lognormal", "pareto", "lomax"), bootstrap=19)
    again = analyses.get_analysis(User(Database(w.owner.database.name)), w.id, w.cells[0], AnalysisKind.RANKING)
    assert again.findings.ranking.fits["lognormal"].law == w.cell().law
    assert found.findings.ranking.var["lognormal"] == pytest.approx(
        versions.get_result(w.owner, w.id).capital.final.cells[0].var, rel=1e-4
    )
    assert not found.outdated
    cells.set_threshold(w.owner, w.id, w.cells[0], 1, 10_000)
    assert analyses.get_analysis(w.owner, w.id, w.cells[0], AnalysisKind.RANKING).outdated


def test_a_job_starts_once_can_be_cancelled_and_is_not_left_running_by_a_crash(workshop):
    w, gate = workshop, threading.Event()
    with ThreadPoolExecutor(1) as executor:
        executor.submit(gate.wait)
        first, second = (
            analyses.start_analysis(w.owner, w.id, w.cells[0], AnalysisKind.RANKING, FitOptions(), executor)
            for _ in "12"
        )
        assert first == second
        jobs.cancel_job(w.owner, w.id, first)
        gate.set()
    found = analyses.get_analysis(w.owner, w.id, w.cells[0], AnalysisKind.RANKING)
    assert (found.job.state, found.found_by) == (State.CANCELLED, None)
    lost = analyse(w, AnalysisKind.RANKING).job.id
    with w.owner.database.writing() as session:
        session.execute(update(JobRow).filter_by(id=lost).values(state="running", alive_at=dt.datetime(2020, 1, 1)))
    assert "was stopped" in analyses.get_job(w.owner, w.id, lost).message
    assert analyse(w, AnalysisKind.RANKING).job.id > lost


@pytest.mark.slow
def test_an_averaged_fit_is_chosen_extended_reviewed_and_written_out(owner):
    w = Workshop(owner, losses={"Fires": HEAVY[:300]})
    first = analyse(w, AnalysisKind.SPLICED, method=FitMethod.SMC)
    average = first.findings.spliced.average
    analyses.choose_sampled(w.owner, w.id, w.cells[0], 1, first.found_by, "average", "The tail is uncertain")
    assert average.spread.low < average.var < average.spread.high
    assert versions.get_result(w.owner, w.id).capital.final.var == pytest.approx(average.var, rel=1e-4)

    histories.save_history(
        owner, w.id, "more.csv", read(losses_csv({"Fires": HEAVY})), ReadOptions(), WINDOW, "replace", 1
    )
    assert "losses have changed" in w.cell().problem
    with pytest.raises(InputError, match="changed since"):
        analyses.choose_sampled(w.owner, w.id, w.cells[0], 2, first.found_by, "average", "")
    second = analyse(w, AnalysisKind.SPLICED, add=True, method=FitMethod.SMC)
    assert (len(second.findings.spliced.fits.amounts), second.findings.spliced.fits.prior) == (
        400,
        first.findings.spliced.fits.prior,
    )
    analyses.choose_sampled(w.owner, w.id, w.cells[0], 2, second.found_by, "average", "")
    w.play(((30, 3e6), (40, 4e6), (50, 5e6)))
    w.validate()
    stored = versions.get_result(w.owner, w.id).capital
    with owner.database.reading() as session:
        model = parse_model(session.get(ResultRow, 1).model)
    assert (model.cells[0].severity.name, compute_capital(model).final.var) == ("average", stored.final.var)
    recipe = Recipe(severity="average", method=FitMethod.SMC, prior_unit=np.median(HEAVY[:300]))
    next_year = start_next_year(owner, w.id, "Next")
    assert model.cells[0].recipe == cells.list_cells(owner, next_year)[0].model.recipe == recipe
    assert list(get_dossier(owner, next_year).seeds.values()) == [1]


@pytest.mark.slow
def test_external_losses_inform_the_size_and_never_the_frequency(owner):
    rng = np.random.default_rng(4)
    w = Workshop(owner, losses={"Fires": np.append(rng.lognormal(8, 1, 190), rng.lognormal(14, 1, 10)).round(2)})
    peers = read(losses_csv({"Fires": rng.lognormal(15, 1, 300).round(2), "Other": [5, 6]}))
    with pytest.raises(InputError, match="in USD and the study in EUR"):
        sources.add_source(owner, w.id, "Peers", read("Amount (USD)\n5\n70"), 0, 1)
    sources.add_source(owner, w.id, "Peers", peers, 1e6, 0.4)
    with pytest.raises(InputError, match="already there"):
        sources.add_source(owner, w.id, "Again", peers, 1e6, 0.4)
    found = analyse(w, AnalysisKind.MIXTURE, method=FitMethod.GIBBS, severity=("lognormal-mixture",), sweeps=800)
    mixture = found.findings.mixture
    assert mixture.pooled.sources[1].threshold == 4e5
    assert mixture.pooled.law.mu[1] == pytest.approx(15 + np.log(0.4), abs=0.25)
    assert mixture.capital.spread.high < mixture.capital_alone.spread.high
    analyses.choose_sampled(owner, w.id, w.cells[0], 1, found.found_by, "lognormal-mixture", "")
    assert (w.cell().model.frequency.mean, w.cell().law) == (20, mixture.pooled.law)
    recipe = Recipe(severity="lognormal-mixture", method=FitMethod.GIBBS, sweeps=800, external=True)
    assert w.cell().model.recipe == recipe
    sources.remove_source(owner, w.id, 1)
    assert "Fit it again" in w.cell().problem


def test_a_fit_that_is_not_sound_cannot_be_chosen(owner):
    w = Workshop(owner, losses={"Fires": np.append(HEAVY[:100], [50_000.0] * 60)})
    found = analyse(w, AnalysisKind.SPLICED, method=FitMethod.SMC, severity=("gamma-pareto",))
    assert found.findings.spliced.fits.posteriors["gamma-pareto"].fit.flaw.code
    for law in ("average", "gamma-pareto"):
        with pytest.raises(InputError, match="not sound"):
            analyses.choose_sampled(owner, w.id, w.cells[0], 1, found.found_by, law, "")


def cell_of_file(tmp_path, losses, settings, keys):
    (tmp_path / "losses.csv").write_bytes(losses_csv(losses))
    text = f'format = 1\nlosses = {{ file = "losses.csv", start = {WINDOW.start}, {settings} }}\n'
    return parse_model(f'{text}[[cell]]\nbusiness_line = "Retail banking"\n{keys}', tmp_path).cells[0]


@pytest.mark.parametrize(
    ("period", "law", "method", "threshold"),
    [
        (Period.YEAR, "lognormal", FitMethod.LIKELIHOOD, 0),
        (Period.MONTH, "weibull", FitMethod.QUANTILE_DISTANCE, 5_000),
    ],
)
def test_a_study_and_a_model_file_give_the_same_cell(owner, tmp_path, period, law, method, threshold):
    study, window = (
        studies.create_study(owner, "Same", "EUR", period, 0.999),
        Window(WINDOW.start, dt.date(2024, 7, 31)),
    )
    histories.save_history(owner, study, "losses.csv", read(losses_csv()), ReadOptions(), window)
    cell = cells.list_cells(owner, study)[0].id
    caps.set_law_cap(owner, study, cell, 1, 5e6, "The vault holds no more")
    cells.set_threshold(owner, study, None, studies.get_study(owner, study).revision, threshold)
    cells.choose_model(owner, study, cell, 2, Basis.HISTORY, severity_law=law, method=method)
    settings = f'end = {window.end}, period = "{period}", method = "{method}", threshold = {threshold}, seed = 7'
    keys = f'category = "Internal fraud"\nseverity = {{ law = "{law}", cap = 5e6 }}'
    ours = cells.list_cells(owner, study)[0].model
    assert ours == cell_of_file(tmp_path, None, settings, keys)
    assert ours.recipe == Recipe("poisson", law, threshold, method)


@pytest.mark.slow
def test_they_agree_on_a_sampled_law_too(owner, tmp_path):
    w = Workshop(owner, losses={"Fires": HEAVY[:150]})
    found = analyse(w, AnalysisKind.SPLICED, method=FitMethod.SMC, severity="weibull-pareto", seed=3, tail_index=2)
    analyses.choose_sampled(owner, w.id, w.cells[0], 1, found.found_by, "weibull-pareto", "")
    settings = f'end = {WINDOW.end}, method = "smc", severity = "weibull-pareto", seed = 3, tail_index = 2'
    ours = w.cell().model
    assert ours == cell_of_file(tmp_path, {"Fires": HEAVY[:150]}, settings, 'category = "Fires"')
    assert ours.recipe == Recipe(severity="weibull-pareto", method=FitMethod.SMC, seed=3, tail_index=2)


def test_a_redraw_fits_nothing_again(workshop, monkeypatch):
    before = workshop.cell().model
    for module, name in ((cell_fits, "fit_counts"), (fitting, "fit_frequency"), (fitting, "fit_severities")):
        monkeypatch.setattr(module, name, lambda *_: pytest.fail("fitted again"))
    assert workshop.cell().model == before


def test_a_window_has_the_periods_that_the_first_release_gave_a_study():
    for months in range(1, 12 * 300):
        window = Window(dt.date(1900, 1, 1), dt.date(1900 + (months - 1) // 12, (months - 1) % 12 + 1, 28))
        assert all(window.periods(period) == window.years * period.per_year for period in Period)
