"""One contract for every law, checked against SciPy."""

import json
import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from elicitation.distributions import SEVERITIES, NegativeBinomial, Poisson
from elicitation.distributions.moments import mean_square
from elicitation.distributions.registry import parse_severity, severity_table
from elicitation.errors import InputError
from elicitation.units import Period
from tests.oracles import count_law

ERLANGS = stats.Mixture([stats.make_distribution(stats.gamma)(a=a) * 10 for a in (1, 2, 3)], weights=[0.7, 0.2, 0.1])
VARIANCES = np.geomspace(1e-2, 1e6, 2_000)
VARIANCE_DENSITY = VARIANCES * stats.invgauss(1 / (4 * 0.06), scale=16).pdf(VARIANCES)


def tukey(a, b, g, h):
    def score(x):
        def excess(z):
            return a + b * (math.expm1(g * z) / g if g else z) * math.exp(np.polyval(h[::-1], z * z) * z * z / 2) - x

        return optimize.brentq(excess, -9, 9, xtol=1e-14)

    return np.vectorize(lambda x: stats.norm.sf(score(x)) if x < 1e9 else 0.0)


def spliced(body, alpha, split):
    """As docs/method.md states it, from the body's own law."""
    mass = 1 / (1 + split * body.pdf(split) / (alpha * body.cdf(split)))
    return lambda x: np.where(
        x <= split, 1 - mass * body.cdf(x) / body.cdf(split), (1 - mass) * (split / np.maximum(x, split)) ** alpha
    )


def mixed(first, second):
    return lambda x: 0.7 * first.sf(x) + 0.3 * second.sf(x)


def nig(x):
    """A normal whose variance v is inverse Gaussian, and whose mean is mu + beta·v."""
    return integrate.trapezoid(
        VARIANCE_DENSITY * special.ndtr((3 + 0.08 * VARIANCES - x) / VARIANCES**0.5), np.log(VARIANCES)
    )


TWO_PART = {"tail_share": 0.25, "pareto_weight": 0.4, "xi": 0.3, "beta": 20, "score": 0.5, "sigma": 1.1}
TWO_PART |= {"tail_losses": 2, "body": (0.005, 4, 30), "tail": (90, 40)}


def two_part(x):
    lognormal = stats.lognorm(1.1, scale=30 * math.exp(-0.55))
    tail = 0.4 * stats.genpareto.sf(x, 0.3, 30, 20) + 0.6 * lognormal.sf(x) / lognormal.sf(30)
    return np.where(x < 30, np.interp(x, [0.005, 4, 30], [1, 0.5, 0.25]), 0.25 * tail)


TWO = {"weights": (0.7, 0.3)}
CASES = [
    ("lognormal", {"mu": 2, "sigma": 1.3}, stats.lognorm(1.3, scale=math.exp(2)).sf),
    ("weibull", {"shape": 0.6, "scale": 40}, stats.weibull_min(0.6, scale=40).sf),
    ("exponential", {"scale": 7}, stats.expon(scale=7).sf),
    ("gamma", {"shape": 0.4, "scale": 30}, stats.gamma(0.4, scale=30).sf),
    ("log-logistic", {"shape": 1.8, "scale": 12}, stats.fisk(1.8, scale=12).sf),
    ("log-logistic", {"shape": 1.0, "scale": 12}, stats.fisk(1.0, scale=12).sf),
    ("pareto", {"shape": 1.7, "scale": 0.005}, stats.pareto(1.7, scale=0.005).sf),
    ("lomax", {"shape": 2.5, "scale": 20}, stats.lomax(2.5, scale=20).sf),
    ("lomax", {"shape": 1.0, "scale": 20}, stats.lomax(1.0, scale=20).sf),
    ("lomax", {"shape": 0.7, "scale": 20}, stats.lomax(0.7, scale=20).sf),
    ("burr", {"c": 1.4, "k": 1.9, "scale": 20}, stats.burr12(1.4, 1.9, scale=20).sf),
    ("burr", {"c": 2.0, "k": 0.2, "scale": 5}, stats.burr12(2.0, 0.2, scale=5).sf),
    ("inverse-gaussian", {"mean": 12, "shape": 0.1}, stats.invgauss(120, scale=0.1).sf),
    ("normal-inverse-gaussian", {"alpha": 0.1, "beta": 0.08, "mu": 3, "delta": 4}, np.vectorize(nig)),
    ("g-and-h", {"a": 8, "b": 9, "g": 1.1, "h": 0.3}, tukey(8, 9, 1.1, [0.3])),
    ("g-and-h", {"a": 8, "b": 9, "g": 0, "h": 0.3}, tukey(8, 9, 0, [0.3])),
    ("g-and-h", {"a": 8, "b": 9, "g": 0.5, "h": 1.1}, tukey(8, 9, 0.5, [1.1])),
    ("g-and-h-polynomial", {"a": 8, "b": 9, "g": 1, "h": (0.2, -0.01, 0.001)}, tukey(8, 9, 1, [0.2, -0.01, 0.001])),
    (
        "lognormal-pareto",
        {"sigma": 1.5, "alpha": 1.6, "split": 30},
        spliced(stats.lognorm(1.5, scale=30 * math.exp(-3.6)), 1.6, 30),
    ),
    ("gamma-pareto", {"shape": 0.9, "alpha": 2.1, "split": 30}, spliced(stats.gamma(0.9, scale=10), 2.1, 30)),
    ("weibull-pareto", {"shape": 0.5, "alpha": 2, "split": 30}, spliced(stats.weibull_min(0.5, scale=1.2), 2, 30)),
    (
        "lognormal-mixture",
        TWO | {"mu": (0, 3), "sigma": (2, 1)},
        mixed(stats.lognorm(2), stats.lognorm(1, scale=math.exp(3))),
    ),
    (
        "gamma-mixture",
        TWO | {"shape": (0.8, 3), "scale": (2, 20)},
        mixed(stats.gamma(0.8, scale=2), stats.gamma(3, scale=20)),
    ),
    ("mixed-erlang", {"weights": (0.7, 0.2, 0.1), "scale": 10}, ERLANGS.ccdf),
    (
        "average",
        TWO | {"laws": ({"law": "exponential", "scale": 5}, {"law": "lomax", "shape": 3, "scale": 40})},
        mixed(stats.expon(scale=5), stats.lomax(3, scale=40)),
    ),
    ("two-part", TWO_PART, two_part),
    (
        "piecewise-lognormal",
        {"amounts": (30 / math.e**2, 30, 30 * math.e), "levels": tuple(stats.norm.cdf([-1, 0, 1])), "start": 0},
        lambda x: np.where(x < 30, stats.lognorm(2, scale=30).sf(x), stats.lognorm(1, scale=30).sf(x)),
    ),
]
NO_MEAN = [5, 8, 9, 11, 16, 17]
X = np.array([0.01, 1.0, 9.0, 60.0, 150.0])


def make(name, parameters):
    return parse_severity({"law": name, **parameters})


def area(survival, low, high):
    edges = [low, *(x for x in (0.005, 1, 30, 1e3) if low < x < high), high]
    return sum(
        integrate.quad(lambda x: float(survival(np.float64(x))), *ends, limit=200)[0] for ends in pairwise(edges)
    )


def test_every_registered_law_is_under_contract():
    assert {name for name, _, _ in CASES} == set(SEVERITIES)


@pytest.mark.slow
@pytest.mark.parametrize("case", range(len(CASES)), ids=[case[0] for case in CASES])
def test_severity_contract(case):
    name, parameters, survival = CASES[case]
    law = make(name, parameters)
    assert law.parameters == parameters
    assert parse_severity(json.loads(json.dumps(severity_table(law)))) == law
    assert law.sf(X) == pytest.approx(survival(X), rel=1e-8)
    assert law.isf(survival(X)) == pytest.approx(X, rel=1e-6, abs=1e-7)
    assert np.exp(law.logpdf(X[1:])) == pytest.approx(
        (survival(X[1:] - 1e-4) - survival(X[1:] + 1e-4)) / 2e-4, rel=1e-5
    )
    assert law.limited_mean(X) == pytest.approx([area(survival, 0, x) for x in X], rel=1e-7)
    assert law.mean == pytest.approx(math.inf if case in NO_MEAN else area(survival, 0, np.inf), rel=1e-5)
    assert law.scaled(3).sf(3 * X) == pytest.approx(survival(X), rel=1e-8)
    assert law.sf(law.isf(1e-12)) == pytest.approx(1e-12, rel=1e-4, abs=0)
    sample = law.sample(np.random.default_rng(1), 20_000)
    assert (sample[:, None] > X).mean(axis=0) == pytest.approx(survival(X), abs=0.012)
    assert np.mean(sample > 0) == pytest.approx(law.above_zero, abs=0.01)
    assert law.log_sd == pytest.approx(np.log(sample[sample > 0]).std(), rel=0.05)

    recorded, share = law.recorded(0.5), float(survival(np.float64(0.5)))
    assert law.share_from(0.5) == pytest.approx(share)
    assert recorded.sf(X) == pytest.approx(np.minimum(survival(X) / share, 1), rel=1e-8)
    assert recorded.limited_mean(60.0) == pytest.approx(0.5 + area(survival, 0.5, 60) / share, rel=1e-6)
    assert stats.kstest(recorded.sample(np.random.default_rng(1), 300), lambda x: 1 - survival(x) / share).pvalue > 1e-3

    capped = law.capped(9.0)
    assert capped.mean == pytest.approx(area(survival, 0, 9), rel=1e-7)
    assert capped.sf([1.0, 9.0]) == pytest.approx([float(survival(np.float64(1))), 0])
    assert capped.scaled(1000).isf(1e-6) == 9.0


@pytest.mark.parametrize(("name", "parameters"), [case[:2] for case in CASES])
@pytest.mark.parametrize("bad", [-1.0, math.nan, math.inf])
def test_a_parameter_out_of_range_is_refused_by_name(name, parameters, bad):
    spoilt = list(parameters)[-1]
    bad = 11 * bad if name == "g-and-h" else bad
    if isinstance(parameters[spoilt], tuple):
        bad = (bad, *parameters[spoilt][1:])
    with pytest.raises(InputError, match=spoilt):
        make(name, parameters | {spoilt: bad})


def test_a_polynomial_h_must_keep_the_law_rising():
    for h in ([0.2, -0.01], [0.1, -0.1, 0.001]):
        with pytest.raises(InputError, match="rising"):
            make("g-and-h", {"a": 8, "b": 9, "g": 1, "h": h})


def test_g_and_h_inverts_for_random_parameters():
    rng = np.random.default_rng(2)
    for g, h in zip(rng.uniform(-1, 3, 50), rng.uniform(0, 1.2, 50) ** 2, strict=True):
        z = rng.uniform(-2, 8, 200)
        law = make("g-and-h", {"a": 0, "b": 1, "g": g, "h": h})
        assert law.score(np.expm1(g * z) / g * np.exp(h * z * z / 2)) == pytest.approx(z, abs=1e-9)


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


@pytest.mark.parametrize(("name", "parameters"), [case[:2] for case in CASES])
def test_the_second_moment_under_a_cap_is_the_integral_of_the_survival_function(name, parameters):
    law = make(name, parameters)
    x = np.geomspace(1e-6, float(law.isf(1e-4)), 200_001)
    wanted = np.trapezoid(2 * x * law.sf(x), x)
    assert mean_square(law.capped(x[-1])) == pytest.approx(wanted, rel=1e-4)
    assert mean_square(law) >= wanted


@pytest.mark.parametrize(("name", "parameters"), [case[:2] for case in CASES])
def test_every_law_takes_any_amount_and_any_level(name, parameters):
    law = make(name, parameters)
    assert law.cdf([-1, 0, math.inf]).tolist() == [0, pytest.approx(1 - law.above_zero), 1]
    lowest, middle, highest = law.ppf([0, 0.8, 1])
    assert 0 <= lowest < middle < highest == math.inf
    assert (law.cdf(middle), law.cdf(0.999 * lowest - 1e-9), law.sf(highest)) == pytest.approx((0.8, 0, 0))
    assert np.mean(law.rvs(4_000, 1) <= middle) == pytest.approx(0.8, abs=0.025)
