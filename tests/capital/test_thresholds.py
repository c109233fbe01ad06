"""Thresholds, scenarios and the heavy laws, from a model file to capital."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from elicitation.capital.analysis.law_choice import Exposure, Ranking, outlier_effect
from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.engine.monte_carlo import cross_check
from elicitation.capital.model.blend import blend
from elicitation.capital.model.cells import Cell, Judgement, Model, Observed
from elicitation.capital.model.model_file import dump_model, load_model, parse_model
from elicitation.capital.model.views import View
from elicitation.distributions import Poisson
from elicitation.errors import InputError
from elicitation.fitting.cell_fit import fit_counts, fit_sizes
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.options import FitOptions
from elicitation.panel.estimate import Estimate
from elicitation.panel.review import simulate
from elicitation.panel.strikes import SampleKind, Years
from elicitation.panel.tail import ReturnLoss, return_loss
from elicitation.panel.typical import mean_from_typical_year, typical_year
from elicitation.taxonomy import CellKey
from elicitation.units import Period, Rate
from tests.distributions.test_laws import CASES, NO_MEAN, make
from tests.workshop import WINDOW, losses_csv, read

HEAD = 'format = 1\n[[cell]]\ncategory = "A"\n'
LOGNORMAL = 'severity = { law = "lognormal", mu = 8, sigma = 1.5 }\n'


def var(text):
    return compute_capital(parse_model(HEAD + text)).final.var


@pytest.mark.slow
@pytest.mark.parametrize("case", range(len(CASES)), ids=[case[0] for case in CASES])
def test_every_law_goes_through_review_blend_capital_and_a_model_file(case):
    law = make(*CASES[case][:2])
    threshold = float(law.isf(0.6))
    severity = law.capped(float(law.isf(1e-5)) if case in NO_MEAN else None)
    estimate = Estimate(Rate(4, Period.YEAR), 4 * 1.5 * severity.recorded(threshold).mean)
    cell = Cell(CellKey("A"), Poisson(3), severity, Judgement(estimate, 1, 1), Observed(10, 30), threshold=threshold)
    assert blend(cell).mean_annual_loss == pytest.approx(estimate.mean_annual_loss)
    assert blend(cell).all_events.mean == pytest.approx(4 / 0.6)
    assert simulate(Years(estimate, cell.recorded_severity), 1)[SampleKind.SINGLE_LOSSES].min() >= threshold
    year = typical_year(blend(cell).recorded_severity, 4)
    assert mean_from_typical_year(cell.recorded_severity, 4, year) == pytest.approx(estimate.mean_annual_loss)
    tail = (ReturnLoss(10, 2 * return_loss(blend(cell).recorded_severity, 4, 10)),)
    cell = replace(cell, judgement=replace(cell.judgement, tail=tail))
    assert 4 * blend(cell).recorded_severity.sf(tail[0].loss) == pytest.approx(0.1)
    model = Model((cell,), level=0.99)
    assert parse_model(dump_model(model)) == model
    result, check = compute_capital(model).blended, cross_check(model, View.BLENDED, 100_000).total
    assert abs(result.var - check.var) < check.high - check.low
    assert result.cells[0].error <= 1.05e-5


def test_the_frequency_is_corrected_for_what_lies_below_the_threshold():
    above = stats.lognorm(1.5, scale=math.exp(8)).sf(5_000)
    plain = var(f'{LOGNORMAL}frequency = {{ law = "negative-binomial", mean = {6 / above}, size = 2 }}')
    assert var(
        f'{LOGNORMAL}threshold = 5000\nfrequency = {{ law = "negative-binomial", mean = 6, size = 2 }}'
    ) == pytest.approx(plain)


@pytest.mark.parametrize("weight", [0.25, 1])
def test_an_expert_who_repeats_the_recorded_losses_changes_nothing(weight):
    mean = stats.lognorm(1.5, scale=math.exp(8)).expect(lb=5_000, conditional=True)
    cell = f'{LOGNORMAL}threshold = 5000\nperiod = "quarter"\nfrequency = {{ law = "poisson", mean = 6 }}\n'
    said = f"expert = {{ frequency = 6, mean_annual_loss = {24 * mean}, weight = {weight} }}"
    assert var(cell + said) == pytest.approx(var(cell), rel=1e-6)


def test_a_law_floored_at_zero_can_leave_no_var():
    """Losses come 1.5 times in 1,000 years, and half of them are floored away."""
    cell = 'severity = { law = "g-and-h", a = 0, b = 100, g = 0, h = 0 }\nfrequency = { law = "poisson", mean = %s }'
    assert var(cell % 0.0015) == 0
    assert var(cell % 0.004) == pytest.approx(100 * stats.norm.isf(0.25), rel=0.01)


def test_a_scenario_is_lognormal_through_its_two_losses():
    model = parse_model(HEAD + 'scenario = { name = "Flood", once_in_years = 50, typical = 2e6, severe = 2e7 }')
    cell = blend(model.cells[0])
    assert (cell.key.name, cell.frequency.mean) == ("A: Flood", 0.02)
    assert cell.severity.isf([0.5, 0.05]) == pytest.approx([2e6, 2e7])
    assert compute_capital(model).final.var == pytest.approx(2e7, rel=0.02)  # one event in 20, once in 50 years
    assert parse_model(dump_model(model)) == model


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("scenario = { once_in_years = 50, typical = 5, severe = 4 }", "severe loss must be"),
        (LOGNORMAL + "scenario = { once_in_years = 50, typical = 5, severe = 40 }", "Remove"),
        (LOGNORMAL + 'frequency = { law = "poisson", mean = 6 }\nthreshold = 1e12', "below the threshold"),
        (
            LOGNORMAL.replace(" }", ", cap = 9 }") + 'frequency = { law = "poisson", mean = 6 }\nthreshold = 10',
            "cap must",
        ),
    ],
)
def test_what_cannot_be_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_model(HEAD + text)


def test_a_model_file_takes_the_options_of_fit(tmp_path):
    losses = (
        make("weibull-pareto", {"shape": 3, "alpha": 1.8, "split": 5e3}).sample(np.random.default_rng(1), 400).round(2)
    )
    (tmp_path / "own.csv").write_bytes(losses_csv({"A": losses}))
    (tmp_path / "peers.csv").write_text("Amount (USD)\n" + "\n".join(map(str, losses[:90])))

    def cell(options, cells=""):
        (tmp_path / "model.toml").write_text(
            f'format = 1\ncurrency = "EUR"\nlosses = {{ file = "own.csv", {options} }}\n{cells}'
        )
        return load_model(tmp_path / "model.toml").cells[0]

    truncated = cell('threshold = 4000, severity = "Pareto"')
    kept = losses[losses >= 4_000]
    assert (truncated.threshold, truncated.frequency.mean) == (4_000, len(kept) / 10)
    assert truncated.severity.shape == pytest.approx(1 / np.log(kept / kept.min()).mean())
    assert cell('method = "smc"').severity.name == "average"
    assert cell('method = "interquantile"', '[[cell]]\ncategory = "A"').severity.a == pytest.approx(np.median(losses))
    with pytest.raises(InputError, match="USD"):
        cell('method = "gibbs", external = "peers.csv"')
    with pytest.raises(InputError, match="cannot be fitted by"):
        cell('method = "smc", severity = "burr"')


def counted(amounts):
    return fit_counts(CellKey("A"), read(losses_csv({"A": amounts})).losses, WINDOW, Period.YEAR, 0)


def test_the_ranking_recommends_the_plain_law_and_says_when_rivals_differ_widely():
    cell = counted(stats.lognorm(1.8, scale=1e4).ppf((np.arange(40) + 0.5) / 40).round(2))
    ranking = Ranking.of(fit_sizes(cell, FitOptions(severity="all")), Exposure(Poisson(4), 0, 0.999))
    assert ranking.recommendation.startswith("Lognormal is recommended")
    assert "cannot tell" in ranking.ambiguity("EUR")
    assert not any(ranking.fits[name].flaw for name in ranking.to_dict()["ranking"])
    law = ranking.fits["lognormal"].law
    exact = var(
        f'frequency = {{ law = "poisson", mean = 4 }}\nseverity = '
        f'{{ law = "lognormal", mu = {law.mu}, sigma = {law.sigma} }}'
    )
    assert ranking.var["lognormal"] == pytest.approx(exact, rel=1e-4)


def test_setting_the_largest_apart_is_fitting_without_them():
    rest = np.random.default_rng(1).lognormal(8, 1, 60).round(2)
    rows = outlier_effect(counted([*rest, 1e7]), "lognormal", FitMethod.LIKELIHOOD, Exposure(Poisson(6.1), 0, 0.999))
    laws = (
        f'frequency = {{ law = "poisson", mean = 6 }}\nseverity = '
        f'{{ law = "lognormal", mu = {np.log(rest).mean()}, sigma = {np.log(rest).std()} }}'
    )
    assert (rows[1].loss, rows[1].variance, rows[1].var) == pytest.approx((1e7, rest.var(), var(laws)), rel=1e-4)
    assert rows[1].scenarios_var == pytest.approx(
        var("scenario = { once_in_years = 10, typical = 1e7, severe = 3e7 }"), rel=1e-4
    )
