"""One contract for every law, checked against SciPy."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from elicitation.distributions import SEVERITIES, Capped, NegativeBinomial, Poisson
from elicitation.errors import InputError
from elicitation.units import Period
from tests.oracles import count_law

ERLANGS = stats.Mixture([stats.make_distribution(stats.gamma)(a=a) * 10 for a in (1, 2, 3)], weights=[0.7, 0.2, 0.1])
CASES = [
    ("lognormal", {"mu": 2, "sigma": 1.3}, stats.lognorm(1.3, scale=math.exp(2)).sf),
    ("weibull", {"shape": 0.6, "scale": 40}, stats.weibull_min(0.6, scale=40).sf),
    ("exponential", {"scale": 7}, stats.expon(scale=7).sf),
    ("gamma", {"shape": 0.4, "scale": 30}, stats.gamma(0.4, scale=30).sf),
    ("lomax", {"shape": 2.5, "scale": 20}, stats.lomax(2.5, scale=20).sf),
    ("lomax", {"shape": 1.0, "scale": 20}, stats.lomax(1.0, scale=20).sf),
    ("lomax", {"shape": 0.7, "scale": 20}, stats.lomax(0.7, scale=20).sf),
    ("mixed-erlang", {"weights": (0.7, 0.2, 0.1), "scale": 10}, ERLANGS.ccdf),
]
X = np.array([0.01, 1.0, 9.0, 60.0, 150.0])


def test_every_registered_law_is_under_contract():
    assert {name for name, _, _ in CASES} == set(SEVERITIES)


@pytest.mark.parametrize(("name", "parameters", "survival"), CASES)
def test_severity_contract(name, parameters, survival):
    law = SEVERITIES[name](**parameters)
    assert law.parameters == parameters
    assert law.sf(X) == pytest.approx(survival(X), rel=1e-9)
    assert law.isf(survival(X)) == pytest.approx(X, rel=1e-7)
    assert law.limited_mean(X) == pytest.approx([integrate.quad(survival, 0, x)[0] for x in X], rel=1e-7)
    has_mean = name != "lomax" or parameters["shape"] > 1
    assert law.mean == pytest.approx(integrate.quad(survival, 0, np.inf)[0] if has_mean else math.inf, rel=1e-6)
    assert law.scaled(3).sf(3 * X) == pytest.approx(survival(X), rel=1e-9)
    sample = law.sample(np.random.default_rng(1), 20_000)
    assert stats.kstest(sample, lambda x: 1 - survival(x)).pvalue > 0.001
    assert law.log_sd == pytest.approx(np.log(sample).std(), rel=0.03)

    capped = Capped(law, 9.0)
    assert capped.mean == pytest.approx(integrate.quad(survival, 0, 9)[0], rel=1e-7)
    assert capped.sf([1.0, 9.0]) == pytest.approx([survival(1.0), 0])
    assert capped.scaled(100).isf(1e-6) == 9.0


@pytest.mark.parametrize(("name", "parameters"), [case[:2] for case in CASES])
@pytest.mark.parametrize("bad", [-1.0, 0.0, math.nan, math.inf])
def test_a_parameter_out_of_range_is_refused_by_name(name, parameters, bad):
    spoilt = list(parameters)[-1]
    with pytest.raises(InputError, match=spoilt):
        SEVERITIES[name](**parameters | {spoilt: bad})


@pytest.mark.parametrize(("law", "size"), [(Poisson(3.5), None), (NegativeBinomial(3.5, 1.7), 1.7)])
def test_frequency_contract(law, size):
    exact, counts, z = count_law(3.5, size), np.arange(200), 0.3 + 0.4j
    assert law.logpmf(counts[:30]) == pytest.approx(exact.logpmf(counts[:30]))
    assert law.cdf(counts[:30]) == pytest.approx(exact.cdf(counts[:30]))
    assert law.variance == pytest.approx(exact.var())
    pgf, gap = exact.pmf(counts) @ z**counts, np.array([1 - z])
    assert np.exp(law.log_pgf(gap)) == pytest.approx(pgf)
    assert law.log_pgf_slope(gap) == pytest.approx(exact.pmf(counts) @ (counts * z ** (counts - 1.0)) / pgf)
    assert law.sample(np.random.default_rng(1), 50_000).var() == pytest.approx(exact.var(), rel=0.05)


def test_a_year_has_k_times_the_mean_and_the_size():
    assert NegativeBinomial(3, 2, period=Period.QUARTER).over(Period.YEAR) == NegativeBinomial(12, 8)
