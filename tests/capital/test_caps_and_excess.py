"""Caps apply last, a threshold stays where it is, and scenarios can be taken together."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from elicitation.capital.analysis import what_if
from elicitation.capital.analysis.law_choice import Exposure, outlier_effect
from elicitation.capital.analysis.look_back import Realised
from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.model.blend import blend
from elicitation.capital.model.model_file import dump_model, parse_model
from elicitation.capital.model.views import View
from elicitation.distributions import Poisson
from elicitation.distributions.resizing import factor_for_mean, resized
from elicitation.errors import InputError
from elicitation.fitting.fit import FitMethod
from elicitation.panel.estimate import Estimate
from elicitation.panel.review import simulate
from elicitation.panel.strikes import SampleKind, Years
from elicitation.units import Period, Rate
from tests.capital.registers import model_on, steady
from tests.distributions.test_laws import CASES, NO_MEAN, make

HISTORY = stats.lognorm(2, scale=math.exp(9))
RECORDED_MEAN = math.exp(11) * stats.norm.sf((math.log(2e4) - 13) / 2) / HISTORY.sf(2e4)
CELL = """[[cell]]
category = "A"
frequency = { law = "poisson", mean = 10 }
severity = { law = "lognormal", mu = 9, sigma = 2 }
"""


def model(text, top=""):
    return parse_model(f"format = 1\n{top}\n{text}")


def scenarios(*years, cap=""):
    told = "typical = 1e8, severe = 4e8"
    return "".join(
        f'[[cell]]\ncategory = "S{i}"\nscenario = {{ once_in_years = {n}, {told}{cap} }}\n' for i, n in enumerate(years)
    )


def simulated_var(rate, draw, years=400_000, level=0.99):
    rng = np.random.default_rng(1)
    counts = rng.poisson(rate, years)
    return np.quantile(np.bincount(np.repeat(np.arange(years), counts), draw(rng, counts.sum()), years), level)


@pytest.mark.parametrize("seed", range(6))
def test_no_adopted_cap_raises_capital_or_moves_history(seed):
    rng = np.random.default_rng(seed)
    cap, said = (
        10 ** rng.uniform(5.5, 8),
        f"frequency = {rng.uniform(1, 20)}, mean_annual_loss = {rng.uniform(5e5, 3e6)}",
    )
    text = f"""{CELL}threshold = {seed % 2 * 5e3}
        expert = {{ {said}, weight = 0.5@ }}
        [[cell]]
        category = "B"
        judgement_only = {{ sigma = 2@ }}
        expert = {{ {said} }}
        [[cell]]
        category = "C"
        scenario = {{ once_in_years = 50, typical = 2e6, severe = 4e7@ }}"""
    plain, capped = (compute_capital(model(text.replace("@", more))) for more in ("", f", cap = {cap}"))
    assert capped.historical == plain.historical
    for before, after in zip(plain.blended.cells, capped.blended.cells, strict=True):
        assert after.var <= before.var * (1 + 1e-5)
        assert after.es < before.es
    assert parse_model(dump_model(capped.model)) == capped.model


def test_a_capped_scenario_is_the_same_law_cut_off():
    (cell,) = model(scenarios(50, cap=", cap = 2e8")).cells
    law = stats.lognorm(math.log(4) / stats.norm.ppf(0.95), scale=1e8)
    assert blend(cell).severity.sf([5e7, 1.9e8, 2e8]) == pytest.approx([*law.sf([5e7, 1.9e8]), 0])


def test_a_cap_alone_makes_a_blend_and_counts_as_size():
    result = compute_capital(model(CELL + "expert = { cap = 1e6 }"))
    (step,) = what_if.bridge(result).steps
    assert (step.frequency, step.severity) == (0, result.blended.var - result.historical.var)
    assert step.severity < 0


def test_the_firms_largest_loss_caps_every_law():
    capped = model(CELL + scenarios(50), "largest_loss = 3e7")
    assert {view.of(cell).severity.cap for cell in capped.cells for view in View} == {3e7}
    assert parse_model(dump_model(capped)) == capped
    assert "cap" not in dump_model(capped)


@pytest.mark.parametrize("largest", [1e9, 2e8, 5e7])
def test_the_firms_largest_loss_never_raises_capital(largest):
    rare = CELL.replace("mean = 10", "mean = 0.1").replace("mu = 9, sigma = 2", "mu = 12, sigma = 2.5")
    rare += "expert = { frequency = 0.1, mean_annual_loss = 1e6, weight = 0.5 }"
    plain, capped = (compute_capital(model(rare, top)) for top in ("", f"largest_loss = {largest}"))
    for before, after in zip(plain.capitals, capped.capitals, strict=True):
        assert after.var == pytest.approx(min(before.var, largest), rel=1e-3)


def test_a_law_with_no_mean_takes_the_firms_largest_loss_as_its_cap():
    boundless = CELL.replace('"lognormal", mu = 9, sigma = 2', '"pareto", shape = 0.8, scale = 1e3')
    capped = model(boundless + "expert = { frequency = 10, mean_annual_loss = 1e6, weight = 1 }", "largest_loss = 1e8")
    assert blend(capped.cells[0]).mean_annual_loss == pytest.approx(1e6)
    assert parse_model(dump_model(capped)) == capped


def test_a_panel_at_full_weight_gets_its_events_and_mean_above_the_threshold():
    judged = model(
        CELL + "threshold = 2e4\nexpert = { frequency = 10, mean_annual_loss = 5e5, weight = 1 }", "level = 0.99"
    )
    cell = blend(judged.cells[0])
    assert cell.all_events.mean * float(cell.severity.sf(2e4)) == pytest.approx(10)
    assert (cell.threshold, cell.mean_annual_loss) == pytest.approx((2e4, 5e5))
    factor = 3e4 / (RECORDED_MEAN - 2e4)

    def draw(rng, count):
        losses = rng.lognormal(9, 2, count)
        return np.where(losses < 2e4, losses, 2e4 + factor * (losses - 2e4))

    assert compute_capital(judged).blended.var == pytest.approx(simulated_var(10 / HISTORY.sf(2e4), draw), rel=0.03)


@pytest.mark.parametrize("sigma", ["", ", sigma = 2"])
def test_repeating_the_model_changes_nothing_under_a_threshold(sigma):
    annual = 10 * RECORDED_MEAN
    text = f"{CELL}threshold = 2e4\nexpert = {{ frequency = 10, mean_annual_loss = {annual}, weight = 0.6{sigma} }}"
    result = compute_capital(model(text))
    assert result.blended.var == pytest.approx(result.historical.var, rel=1e-5)


def test_a_mean_below_the_threshold_is_refused_with_both_figures():
    with pytest.raises(InputError, match="10,000 is below the threshold of 20,000"):
        compute_capital(
            model(CELL + "threshold = 2e4\nexpert = { frequency = 10, mean_annual_loss = 1e5, weight = 1 }")
        )


@pytest.mark.parametrize("case", [i for i in range(0, len(CASES), 5) if i not in NO_MEAN])
@pytest.mark.parametrize("cap", [None, 90])
def test_any_law_is_resized_by_its_excess(case, cap):
    name, parameters, survival = CASES[case]
    recorded = make(name, parameters).recorded(9).capped(cap)
    factor = factor_for_mean(recorded, 30)
    moved, x = resized(recorded, factor), np.array([9.5, 20, 80])
    assert moved.sf(x) == pytest.approx(survival(9 + (x - 9) / factor) / survival(np.float64(9)), rel=1e-7)
    assert moved.isf(moved.sf(x)) == pytest.approx(x, rel=1e-6)
    assert moved.law.sf([1.0, 8.0]) == pytest.approx(survival(np.array([1.0, 8.0])), rel=1e-7)
    assert float(moved.limited_mean(80)) == pytest.approx(9 + integrate.quad(moved.sf, 9, 80)[0], rel=1e-5)
    assert (moved.mean, moved.threshold, moved.cap) == (pytest.approx(30), 9, cap)


def test_the_review_and_the_look_back_keep_the_threshold():
    (cell,) = model(CELL + "threshold = 2e4").cells
    said = Estimate(Rate(10, Period.YEAR), 2.2e5)
    singles = simulate(Years(said, cell.recorded_severity), 1)[SampleKind.SINGLE_LOSSES]
    assert singles.min() >= 2e4
    assert singles.mean() == pytest.approx(2.2e4, rel=0.02)
    # Five events or fewer come one year in 15, and four or fewer one year in 34; none costs under 20,000.
    assert Realised(cell, 12, 10, 2e5).judged(said).low == pytest.approx(1.1e5, rel=0.1)


def test_the_first_rules_bring_back_the_three_faults():
    text = CELL + "threshold = 2e4\nexpert = { frequency = 10, mean_annual_loss = 5e5, weight = 1 }\n"
    first = model(text + scenarios(50, cap=", cap = 2e8"), 'rules = "0.1.0"')
    moved, scenario = map(blend, first.cells)
    assert moved.threshold == pytest.approx(2e4 * 5e4 / RECORDED_MEAN)
    assert scenario.severity.mean == pytest.approx(1e8 * math.exp((math.log(4) / stats.norm.ppf(0.95)) ** 2 / 2))
    assert parse_model(dump_model(first)) == first


def test_scenarios_together_are_one_total_however_they_are_split():
    whole, halves, apart = (
        compute_capital(model(CELL + scenarios(*years), top))
        for years, top in (([250], ""), ([500, 1_000, 1_000], 'scenarios = "together"'), ([500, 1_000, 1_000], ""))
    )
    assert (halves.blended.var, halves.blended.es) == pytest.approx((whole.blended.var, whole.blended.es), rel=1e-5)
    assert apart.blended.var < whole.blended.var / 1.2
    own = whole.blended.shares("var")
    expected = [own["A"], *(own["S0: scenario"] * part for part in (0.5, 0.25, 0.25))]
    assert list(halves.blended.shares("var").values()) == pytest.approx(expected, rel=1e-3)
    assert sum(cell.allocation.euler for cell in halves.blended.cells) == pytest.approx(halves.blended.es)
    assert halves.historical.var == whole.historical.var
    assert what_if.exceedance(halves.model, View.BLENDED, [1_000])[0] == pytest.approx(whole.blended.var, rel=2e-3)
    assert what_if.simulated(halves.model, 200_000).total.holds(whole.blended.var)
    bridge = what_if.bridge(halves)
    moved = sum(step.change for step in bridge.steps) + bridge.diversification
    assert bridge.historical + moved == pytest.approx(bridge.blended)


def test_losses_set_apart_are_priced_as_the_study_would_take_them(tmp_path):
    (fit,) = model_on(tmp_path, steady(20)).records.fits.values()
    rows = outlier_effect(fit, "lognormal", FitMethod.LIKELIHOOD, Exposure(Poisson(2), 0, 0.99), together=True)
    largest, sigma = fit.sample.amounts[-3:], math.log(3) / stats.norm.ppf(0.95)
    wanted = simulated_var(0.3, lambda rng, count: rng.choice(largest, count) * rng.lognormal(0, sigma, count))
    assert rows[3].scenarios_var == pytest.approx(wanted, rel=0.02)
