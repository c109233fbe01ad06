"""The panel's tail, the typical year and the typical loss, and that capital moves the way an answer means."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import integrate, stats

from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.analysis.what_if import blended_var, bridge
from elicitation.capital.model.blend import blend
from elicitation.capital.model.cells import Cell, Judgement, Model
from elicitation.capital.model.model_file import dump_model, parse_model
from elicitation.distributions import Lognormal
from elicitation.distributions.gamma import Exponential
from elicitation.distributions.pinned import Pinned
from elicitation.distributions.resizing import factor_for_mean, resized
from elicitation.errors import InputError
from elicitation.fitting.laws import fit_laws
from elicitation.fitting.recipe import Recipe
from elicitation.panel import typical
from elicitation.panel.estimate import Estimate
from elicitation.panel.tail import ReturnLoss, return_loss
from elicitation.units import Period, Rate
from tests import oracles
from tests.capital.models import cell
from tests.workshop import WINDOW, losses_csv, read

HISTORY = stats.lognorm(2, scale=math.exp(9))
HEAD = """format = 1
[[cell]]
category = "A"
frequency = { law = "poisson", mean = 10 }
severity = { law = "lognormal", mu = 9, sigma = 2 }
"""
HEAVIER = "frequency = 14, mean_annual_loss = 1.5e6, weight = 0.5, "
HEAVIER += "return_periods = [{ years = 50, loss = 12e6 }, { years = 10, loss = 2e6 }]"


def model(expert, more=""):
    return parse_model(f"{HEAD}{more}\nexpert = {{ {expert} }}")


class Knotted:
    """The rule for the tail, written out on SciPy's lognormal."""

    def __init__(self, rate, law, knots):
        self.law, self.own, self.wanted = (
            law,
            [0, *(law.sf(q) for q, _ in knots), 1],
            [0, *(r / rate for _, r in knots), 1],
        )

    def cdf(self, x):
        return 1 - np.interp(self.law.sf(x), self.own, self.wanted)


def test_the_tail_is_the_posterior_rate_and_the_bridges_third_step():
    rate, law = oracles.blended_lognormal(10, 9, 2, 14, 1.5e6, 0.5)
    knots = [(q, 0.5 / years + 0.5 * 10 * HISTORY.sf(q)) for years, q in ((50, 12e6), (10, 2e6))]
    result = compute_capital(model(HEAVIER))
    low, high = oracles.panjer_var(rate, Knotted(rate, law, knots), 0.999, 1.1 * result.final.var, 20_000)
    assert low <= result.final.var <= high < 1.002 * low
    (step,) = bridge(result).steps
    low, high = oracles.panjer_var(rate, law, 0.999, 30e6, 20_000)
    assert low <= result.final.var - step.tail <= high
    assert (step.main_cause, step.change) == ("tail", pytest.approx(result.final.var - result.historical.var))


def test_under_a_threshold_the_tail_is_of_recorded_losses_and_the_rest_stays():
    before = model(HEAVIER, "threshold = 5000").cells[0]
    after, plain = blend(before), blend(replace(before, judgement=replace(before.judgement, tail=())))
    wanted = [0.5 / years + 5 * HISTORY.sf(q) / HISTORY.sf(5_000) for years, q in ((10, 2e6), (50, 12e6))]
    assert 12 * after.recorded_severity.sf([2e6, 12e6]) == pytest.approx(wanted)
    assert after.all_events == plain.all_events
    assert after.severity.sf([100, 4_000]) == pytest.approx(HISTORY.sf([100, 4_000]))


@pytest.mark.parametrize("amounts", [(3, 6), (30, 60), (0.001, 900), (2_000, 3_000)])
def test_a_pinned_law_agrees_with_itself_however_far_its_points(amounts):
    law = Pinned(Exponential(1), 0.0, tuple(zip(amounts, (0.1, 0.02), strict=True)))
    assert law.sf(amounts) == pytest.approx([0.1, 0.02])
    levels = np.array([0.9, 0.5, 0.05, 0.01, 1e-4])
    assert law.sf(law.isf(levels)) == pytest.approx(levels, rel=1e-6)
    x = np.unique([*np.linspace(0, 1.2 * amounts[1] + 30, 400_001), *amounts])
    area = integrate.cumulative_trapezoid(law.sf(x), x)
    assert law.limited_mean(x[1::20_000]) == pytest.approx(area[::20_000], rel=1e-3)
    assert law.mean == pytest.approx(area[-1], rel=1e-4)


def test_a_model_file_keeps_the_tails():
    answers = ", ".join(f"{{ frequency = 9, typical_loss = 9e3{tail} }}" for tail in ("", ", return_periods = []", ""))
    found = model(f"{HEAVIER}, answers = [{answers}]")
    judgement = found.cells[0].judgement
    assert [judgement.of_one(one).tail for one in judgement.answers[:2]] == [((10, 2e6), (50, 12e6)), ()]
    assert parse_model(dump_model(found)) == found


@pytest.mark.parametrize(
    ("expert", "cause"),
    [
        ("mean_annual_loss = 6e5, return_periods = [{ years = 1, loss = 9 }], frequency = 1", "so few events"),
        (
            "mean_annual_loss = 6e5, return_periods = [{ years = 9, loss = 2e6 }], frequency = 9, cap = 2e6",
            "below 2,000,000",
        ),
        (
            "mean_annual_loss = 6e5, frequency = 9, return_periods = [{years=5, loss=8}, {years=9, loss=8}]",
            "must be larger",
        ),
        ("mean_annual_loss = 6e5, frequency = 9, return_periods = [{years=5, loss=8}, {years=5, loss=9}]", "different"),
        ("mean_annual_loss = 6e5, typical_year = 3e5, frequency = 9", "Keep one"),
        ("frequency = 9", "typical_year"),
        ("frequency = 0.69, typical_year = 3e5", "typical_loss"),
        ("frequency = 9, typical_year = 0", "above 0"),
    ],
)
def test_an_impossible_judgement_is_refused(expert, cause):
    with pytest.raises(InputError, match=cause):
        model(f"weight = 0.5, {expert}")


@pytest.mark.parametrize(("times", "warns"), [(99, False), (101, True)])
def test_a_tail_that_history_all_but_rules_out_calls_for_a_scenario(times, warns):
    tail = f"return_periods = [{{ years = 10, loss = {HISTORY.isf(0.01 / times)} }}]"
    found = compute_capital(model(f"frequency = 10, mean_annual_loss = 6e5, weight = 0.5, {tail}"))
    assert any("scenario would serve better" in text for text in found.warnings) == warns


def test_weights_that_ask_for_more_large_losses_than_events_are_warned_of():
    said = "frequency = 0.2, typical_loss = 9e3, return_periods = [{ years = 50, loss = 1e5 }]"
    found = compute_capital(model(f"frequency_weight = 1, severity_weight = 0.1, {said}"))
    assert any("than there are events" in text for text in found.warnings)


@pytest.mark.parametrize("rate", [0.7, 1, 8, 300, 50_000])
def test_the_typical_year_is_the_median_of_the_total(rate):
    exact, _ = oracles.compound_gamma(stats.poisson(rate), 1, 700, 0.5)
    assert typical.typical_year(Exponential(700), rate) == pytest.approx(exact, rel=1e-5)


@pytest.mark.parametrize(("threshold", "cap"), [(0, None), (5_000, None), (0, 2e5), (5_000, 2e5)])
@pytest.mark.parametrize("year", [60_000, 9e5])
def test_losses_are_resized_until_the_median_is_the_experts(threshold, cap, year):
    recorded, rng = Lognormal(9, 2).recorded(threshold).capped(cap), np.random.default_rng(1)
    law = resized(recorded, factor_for_mean(recorded, typical.mean_from_typical_year(recorded, 8, year) / 8))
    counts = rng.poisson(8, 100_000)
    totals = np.bincount(np.repeat(np.arange(len(counts)), counts), law.sample(rng, counts.sum()), len(counts))
    assert np.mean(totals < year) == pytest.approx(0.5, abs=0.005)
    law = resized(recorded, factor_for_mean(recorded, typical.mean_from_typical_loss(recorded, 8, year / 10) / 8))
    assert law.isf(0.5) == pytest.approx(year / 10)


@pytest.mark.parametrize(("year", "cause"), [(30_000, "too little"), (2e6, "too much")])
def test_a_year_that_a_threshold_or_a_cap_rules_out_is_refused(year, cause):
    with pytest.raises(InputError, match=cause):
        typical.mean_from_typical_year(Lognormal(9, 2).recorded(5_000).capped(2e5), 8, year)


@cache
def history(law, threshold):
    if law == "lognormal":
        return cell("A", 20, Lognormal(9, 2), threshold=threshold)
    losses = read(losses_csv({"A": np.random.default_rng(3).pareto(1.2, 300) * 9_000 + 1})).losses
    return Cell.fitted(
        fit_laws(next(iter(losses.cells)), losses, WINDOW, Period.YEAR, Recipe("poisson", law, threshold))
    )


def capital(past, weight, events, size, tail):
    """Each figure of the answer is a multiple of history's."""
    rate, recorded = past.frequency.mean, past.recorded_severity
    single = past.threshold + size * (recorded.mean - past.threshold)
    losses = [
        ReturnLoss(years, times * return_loss(recorded, rate, years))
        for years, times in zip((10, 50), tail, strict=False)
    ]
    assume(len(losses) < 2 or losses[0].loss < losses[1].loss)
    estimate = Estimate(Rate(rate * events, Period.YEAR), rate * events * single)
    return blended_var(Model((replace(past, judgement=Judgement(estimate, weight, weight, tail=tuple(losses))),)))


PASTS = st.builds(history, st.sampled_from(["two-part", "lognormal"]), st.sampled_from([0, 4_000]))
WEIGHTS, TIMES, RISE = st.floats(0.05, 1), st.floats(0.2, 5), st.floats(1.02, 3)
TAILS = st.one_of(st.just(()), st.tuples(TIMES, TIMES))
# The engine's own error, twice.
SLACK = 1 - 2e-5


@given(PASTS, WEIGHTS, st.booleans())
def test_repeating_history_changes_no_digit(past, weight, with_tail):
    assert capital(past, weight, 1, 1, (1, 1) * with_tail) == blended_var(Model((past,)))


@given(PASTS, WEIGHTS, TIMES, TIMES, TAILS, RISE)
def test_more_events_of_the_same_size_never_lower_capital(past, weight, events, size, tail, rise):
    assert capital(past, weight, rise * events, size, tail) >= SLACK * capital(past, weight, events, size, tail)


@given(PASTS, WEIGHTS, TIMES, TIMES, TAILS, RISE)
def test_larger_losses_never_lower_capital(past, weight, events, size, tail, rise):
    assert capital(past, weight, events, rise * size, tail) >= SLACK * capital(past, weight, events, size, tail)


@given(PASTS, WEIGHTS, TIMES, st.tuples(TIMES, TIMES), RISE, st.sampled_from([(1, 0), (0, 1), (1, 1)]))
def test_a_higher_tail_never_lowers_capital(past, weight, events, tail, rise, which):
    higher = tuple(times * rise**power for times, power in zip(tail, which, strict=True))
    assert capital(past, weight, events, 1, higher) >= SLACK * capital(past, weight, events, 1, tail)


@given(WEIGHTS, TIMES, TIMES, st.tuples(TIMES, TIMES), RISE)
def test_nor_does_a_higher_last_figure_beside_resized_two_part_losses(weight, events, size, tail, rise):
    """docs/method.md has the limits of the other cases."""
    past, higher = history("two-part", 0), (tail[0], rise * tail[1])
    assert capital(past, weight, events, size, higher) >= SLACK * capital(past, weight, events, size, tail)
