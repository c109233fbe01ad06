import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.engine import measuring
from elicitation.capital.engine.compound import Compound
from elicitation.capital.engine.measuring import measure, measure_cell
from elicitation.distributions import Lognormal, NegativeBinomial, Poisson
from elicitation.distributions.gamma import Exponential, Gamma
from elicitation.distributions.lomax import Lomax
from elicitation.distributions.weibull import Weibull
from tests import oracles
from tests.capital.models import cell, model

LEVELS = st.sampled_from([0.9, 0.99, 0.999, 0.9999])


def between(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


def assert_exact(mean, size, shape, scale, level, tolerance=1e-5):
    frequency = Poisson(mean) if size is None else NegativeBinomial(mean, size)
    risk = measure(Compound(frequency, Gamma(shape, scale)), level)
    var, es = oracles.compound_gamma(oracles.count_law(mean, size), shape, scale, level)
    assert abs(risk.var - var) <= risk.error * var
    assert risk.error <= tolerance
    assert risk.es == pytest.approx(es, rel=1e-5)


@given(between(5e-4, 3_000), st.none() | between(1, 50), between(0.3, 500), between(1e-6, 1e12), LEVELS)
def test_the_reported_error_bounds_the_true_one(mean, size, shape, scale, level):
    assert_exact(mean, size, shape, scale, level)


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        (0.0005, None, 1, 1, 0.9999),
        (35_000, None, 1, 1, 0.9),
        (35_000, None, 0.02, 1e9, 0.9999),
        (35_000, None, 40_000, 1, 0.9999),
        (35_000, 20, 2, 1, 0.999),
        (10_000_000, None, 2, 1, 0.999),
        (3, 0.2, 1e4, 1, 0.999),
        # Losses so alike that the total climbs in stairs, which coarse lattices agree in missing.
        (2128.2, None, 43_586.27, 0.008, 0.9),
        (258.78, 4.63554, 27_829.47, 2.3e-5, 0.9999),
    ],
)
def test_the_corners_of_the_range(case):
    assert_exact(*case)


def test_what_cannot_be_reached_is_said():
    """With P(N > 0) a hair above the tail, the VaR is ill-conditioned."""
    rare = -math.log(0.999) * (1 + 1e-6)
    result = compute_capital(model(cell("Rare", rare, Exponential(1))))
    var, _ = oracles.compound_gamma(stats.poisson(rare), 1, 1, 0.999)
    assert 1e-5 < abs(result.final.error) < 1
    assert result.final.var == pytest.approx(var, rel=result.final.error)
    assert any("known to a relative error" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("severity", "peer"),
    [
        (Lognormal(0, 3.5), stats.lognorm(3.5)),
        (Weibull(0.25, 2), stats.weibull_min(0.25, scale=2)),
        (Lomax(0.6, 5), stats.lomax(0.6, scale=5)),
    ],
)
def test_heavy_tails_lie_within_panjers_bounds(severity, peer):
    risk = measure(Compound(Poisson(3), severity), 0.999)
    low, high = oracles.panjer_var(3, peer, 0.999, 1.2 * risk.var, points=20_000)
    assert low <= risk.var <= high < 1.001 * low
    assert math.isinf(risk.es) == isinstance(severity, Lomax)


def test_a_var_on_the_caps_atom_is_the_cap():
    """P(S > cap) is below 0.1%, and P(S ≥ cap) above it."""
    risk = measure(Compound(Poisson(0.02), Exponential(1e6).capped(1e6)), 0.999)
    assert risk.var == pytest.approx(1e6, rel=min(risk.error, 1e-5))


def test_losses_that_all_hit_the_cap_give_the_counts_quantile():
    risk = measure(Compound(Poisson(600), Lognormal(20, 0.5).capped(50)), 0.999)
    assert risk.var == pytest.approx(50 * stats.poisson.ppf(0.999, 600), rel=min(risk.error, 1e-5))


def test_a_var_of_zero_keeps_its_es():
    risk = measure(Compound(Poisson(0.0005), Lognormal(0, 2)), 0.999)
    assert (risk.var, risk.error) == (0, 0)
    assert risk.es == pytest.approx(0.0005 * math.exp(2) / 0.001)


@given(between(0.2, 200), st.floats(0.2, 3), between(1e-9, 1e12), LEVELS)
def test_capital_scales_with_the_unit_of_money(mean, sigma, unit, level):
    one, other = (measure(Compound(Poisson(mean), Lognormal(mu, sigma)), level) for mu in (0, math.log(unit)))
    assert (other.var, other.es) == pytest.approx((unit * one.var, unit * one.es), rel=2e-5)


@given(between(0.2, 200), st.floats(0.2, 3), st.floats(1.01, 2))
def test_capital_rises_with_frequency_level_and_cap(mean, sigma, more):
    def var(mean=mean, level=0.99, cap=5.0):
        return measure(Compound(Poisson(mean), Lognormal(0, sigma).capped(cap)), level).var

    assert var() * (1 - 2e-5) <= min(var(mean=more * mean), var(level=1 - 0.01 / more), var(cap=5 * more))


def test_uncertain_parameters_against_direct_integration():
    """A gamma mean makes Poisson counts negative binomial; the lognormal scale is then integrated numerically."""
    _, risk = measure_cell(Compound(Poisson(4), Gamma(2, 10), rate_variance=0.05, log_scale_sd=0.4), 0.999)
    n, z = np.arange(1, 80)[:, None], np.linspace(-8, 8, 801)
    beyond = oracles.count_law(4, 20).pmf(n) * stats.gamma.sf(risk.var, 2 * n, scale=10 * np.exp(0.4 * z))
    assert np.trapezoid(beyond.sum(axis=0) * stats.norm.pdf(z), z) == pytest.approx(0.001, rel=5e-5)
    assert risk.error <= 1.05e-5


def test_an_unchanged_cell_is_not_recomputed(monkeypatch):
    cells = [cell("A", 3.21, Lognormal(1, 1)), cell("B", 4.32, Lognormal(2, 1))]
    compute_capital(model(*cells))
    measured = []
    monkeypatch.setattr(measuring, "measure", lambda loss, level: measured.append(loss) or measure(loss, level))
    compute_capital(model(cells[0], cell("B", 5.43, Lognormal(2, 1))))
    assert [loss.frequency.mean for loss in measured] == [5.43]
