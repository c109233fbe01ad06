"""Capital net of insurance, against closed forms and against years that are simulated here with NumPy alone."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.model.cells import Observed
from elicitation.capital.model.decisions import Cover, Decisions
from elicitation.distributions import Lognormal, NegativeBinomial
from elicitation.distributions.gamma import Gamma
from elicitation.distributions.pareto import Pareto
from elicitation.distributions.retained import Retained
from elicitation.reports.capital.decision_views import cover_chart
from tests import oracles
from tests.capital.models import cell, model

YEARS, LEVEL = 400_000, 0.99
FRAUD, ERRORS = cell("Fraud", 4, Lognormal(9, 1.5)), cell("Errors", 6, Lognormal(9, 1.1))


def covered(*cells, covers, most_relief=None, interval=False, **settings):
    decisions = Decisions(covers={name: Cover(**terms) for name, terms in covers.items()}, most_relief=most_relief)
    return compute_capital(replace(model(*cells, **settings), decisions=decisions), interval=interval)


def years(counts, law, rng, deductible=0, limit=math.inf, annual_limit=math.inf, pays=1, scales=None):
    """Each year's gross loss, and what it recovers."""
    year = np.repeat(np.arange(len(counts)), counts)
    losses = rng.lognormal(law.mu, law.sigma, len(year)) * (1 if scales is None else scales[year])
    claimed = np.bincount(year, np.clip(losses - deductible, 0, limit), len(counts))
    return np.bincount(year, losses, len(counts)), pays * np.minimum(claimed, annual_limit)


def assert_agrees(found, simulated, slack=0.0):
    """Within the order statistics that hold the VaR with 99.9% confidence, and four standard errors of ES."""
    low, high = np.sort(simulated)[stats.binom.ppf([0.0005, 0.9995], len(simulated), LEVEL).astype(int)]
    assert low * (1 - slack - 1e-4) <= found.var <= high * (1 + slack + 1e-4)
    excess = np.maximum(simulated - found.var, 0) / (1 - LEVEL)
    margin = 4 * excess.std() / math.sqrt(len(excess)) + (slack + 1e-3) * found.es
    assert found.es == pytest.approx(found.var + excess.mean(), abs=margin)


@given(
    st.sampled_from([0.0, 500.0, 2e4]),
    st.sampled_from([3e3, 1e5, math.inf]),
    st.sampled_from([0.3, 0.9, 1.0]),
    st.floats(10, 3e5),
)
def test_what_is_retained_of_a_loss_has_the_limited_mean_of_its_integral(deductible, limit, pays, x):
    z = np.linspace(-8, 8, 20_001)
    losses = np.exp(9 + 1.5 * z)
    kept = np.minimum(losses - pays * np.clip(losses - deductible, 0, limit), x)
    expected = integrate.trapezoid(kept * stats.norm.pdf(z), z)
    found = Retained(Lognormal(9, 1.5), deductible, limit, pays).limited_mean(x)
    assert found == pytest.approx(expected, rel=1e-5, abs=1e-3)


@pytest.mark.parametrize(
    "terms",
    [
        {"deductible": 2e4, "limit": 2e5, "pays": 0.9},
        {"deductible": 5e4},
        {"limit": 1e5},
        {"deductible": 1e4, "limit": 1e5, "annual_limit": 1.2e5, "pays": 0.9},
        {"deductible": 1e4, "limit": 3e5, "annual_limit": 3e5},
        {"deductible": 5e4, "annual_limit": 5e6},
        {"limit": 1e4, "annual_limit": 4e4, "pays": 0.8},
    ],
)
def test_a_net_risk_agrees_with_simulated_years(terms):
    rng = np.random.default_rng(1)
    gross, recovered = years(rng.poisson(4, YEARS), FRAUD.severity, rng, **terms)
    result = covered(FRAUD, covers={"Fraud": terms}, level=LEVEL)
    assert_agrees(result.net.cells[0], gross - recovered)
    assert result.net.cells[0].error < (0.01 if "annual_limit" in terms else 1e-4)
    margin = 4 * recovered.std() / math.sqrt(YEARS)
    assert result.appraisal.covers[0].worth.loss_saved == pytest.approx(recovered.mean(), abs=margin)


@pytest.mark.parametrize("annual_limit", [3e4, 1e6])
def test_an_annual_limit_alone_is_exact(annual_limit):
    var, es = oracles.compound_gamma(oracles.count_law(20), 2, 1e3, 0.999)
    net = covered(cell("A", 20, Gamma(2, 1e3)), covers={"A": {"annual_limit": annual_limit, "pays": 0.8}}).net
    assert net.var == pytest.approx(var - 0.8 * min(var, annual_limit), rel=3e-5)
    assert net.es == pytest.approx(es - 0.8 * min(es, annual_limit), rel=5e-4)


def test_frequent_claims_that_use_the_limit_up_in_some_years():
    rng, law = np.random.default_rng(2), Lognormal(7, 0.8)
    terms = {"deductible": 500, "limit": 5e3, "annual_limit": 1.3e5, "pays": 0.95}
    gross, recovered = years(rng.negative_binomial(30, 30 / 130, 100_000), law, rng, **terms)
    net = covered(cell("A", NegativeBinomial(100, 30), law), covers={"A": terms}, level=LEVEL).net
    assert_agrees(net, gross - recovered, slack=net.error)
    assert net.error < 0.02


def test_predictive_capital_scales_the_loss_and_not_the_terms():
    rng, terms = np.random.default_rng(3), {"deductible": 2e4, "limit": 2e5, "annual_limit": 2.5e5}
    counts = rng.poisson(rng.gamma(8, 4 / 8, YEARS))
    gross, recovered = years(counts, FRAUD.severity, rng, **terms, scales=rng.lognormal(0, 1.5 / 8**0.5, YEARS))
    uncertain = replace(FRAUD, observed=Observed(2, 8))
    net = covered(uncertain, covers={"Fraud": terms}, level=LEVEL, uncertainty="predictive").net
    assert_agrees(net, gross - recovered)


def joined_counts(rng, kind):
    if kind == "common-shock":
        shocks = rng.poisson(3.5, YEARS)
        return shocks + rng.poisson(0.5, YEARS), shocks + rng.poisson(2.5, YEARS)
    u, v = rng.random((2, YEARS))
    if kind == "frank-counts":  # by the inverse of the conditional law, with θ = 8
        v = -np.log1p(v * math.expm1(-8) / (v + (1 - v) * np.exp(-8 * u))) / 8
    return (np.searchsorted(stats.poisson.cdf(range(60), mean), x) for x, mean in ((u, 4), (v, 6)))


@pytest.mark.parametrize("annual", [{}, {"annual_limit": 1.5e5}])
@pytest.mark.parametrize(
    "dependence",
    [
        {"kind": "independent"},
        {"kind": "gaussian", "correlation": 0.5},
        {"kind": "t", "correlation": 0.5, "df": 4.0},
        {"kind": "frank-counts", "theta": 8.0},
        {"kind": "common-shock", "rate": 3.5},
    ],
    ids=lambda dependence: dependence["kind"],
)
def test_the_net_total_under_every_dependence(dependence, annual):
    rng, terms = np.random.default_rng(4), {"deductible": 1e4, "limit": 1e5, "pays": 0.9, **annual}
    first, second = joined_counts(rng, dependence["kind"])
    own = np.subtract(*years(first, FRAUD.severity, rng, **terms)), years(second, ERRORS.severity, rng)[0]
    if "correlation" in dependence:
        scores = rng.multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]], YEARS)
        scores /= np.sqrt(rng.chisquare(4, (YEARS, 1))) if "df" in dependence else 1
        own = [np.sort(one)[scores[:, i].argsort().argsort()] for i, one in enumerate(own)]
    result = covered(FRAUD, ERRORS, covers={"Fraud": terms}, level=LEVEL, **dependence)
    assert_agrees(result.net, own[0] + own[1], slack=result.net.error)
    assert result.net.error < 0.02
    assert sum(one.allocation.euler for one in result.net.cells) == pytest.approx(result.net.es)
    assert result.final == compute_capital(model(FRAUD, ERRORS, level=LEVEL, **dependence)).final


def test_the_premium_is_set_against_the_recovery_and_the_capital_freed():
    """Half of every loss is recovered, so both figures halve."""
    var, _ = oracles.compound_gamma(oracles.count_law(20), 2, 1e3, 0.999)
    found = covered(cell("A", 20, Gamma(2, 1e3)), covers={"A": {"pays": 0.5, "premium": 21e3}}).to_dict()
    assert found["covers"][0]["benefit"] == pytest.approx(20e3 + 0.1 * var / 2 - 21e3, rel=1e-4)
    assert list(found["net"]) == list(found["historical"])


def test_the_most_relief_holds_the_total_and_says_so():
    result = covered(FRAUD, ERRORS, covers={"Fraud": {}, "Errors": {}}, most_relief=0.2, kind="independent")
    assert (result.net.var, result.net.es) == pytest.approx((0.8 * result.final.var, 0.8 * result.final.es))
    assert [one.var for one in result.net.cells] == [0, 0]
    assert sum(one.allocation.euler for one in result.net.cells) == pytest.approx(result.net.es)
    chart = cover_chart(result.appraisal)
    assert (chart.columns[-2].name, chart.columns[-2].value) == (
        "Beyond the most relief",
        pytest.approx(result.net.var),
    )
    assert all(one.value < 0 for one in chart.columns[1:3])
    assert any("no more than 20%" in warning for warning in result.to_dict()["warnings"])


@pytest.mark.parametrize("terms", [{"limit": 1e5}, {"limit": 1e5, "annual_limit": 1e9}])
def test_a_law_with_no_mean_has_a_finite_recovery_under_a_limit(terms):
    result = covered(cell("A", 2, Pareto(0.8, 1e3)), covers={"A": {"deductible": 1e4, **terms}})
    layer = integrate.quad(lambda x: (1e3 / x) ** 0.8, 1e4, 1.1e5)[0]
    assert result.appraisal.covers[0].worth.loss_saved == pytest.approx(2 * layer, rel=1e-4)
    assert result.to_dict()["net"]["total"]["es"] is None


def test_an_unlimited_cover_gives_such_a_law_a_mean_and_has_no_benefit_in_figures():
    found = covered(cell("A", 2, Pareto(0.8, 1e3)), covers={"A": {"deductible": 1e4}}).to_dict()
    assert found["net"]["total"]["expected_loss"] == pytest.approx(2 * (1e3 + 5 * 1e3**0.8 * (1e4**0.2 - 1e3**0.2)))
    assert (found["covers"][0]["benefit"], "has no mean" in found["warnings"][-1]) == (None, True)


@pytest.mark.parametrize("kind", ["sum", "independent"])
def test_the_net_interval_comes_from_the_same_draws(kind):
    seen = [replace(one, observed=Observed(10, 50)) for one in (FRAUD, ERRORS)]
    result = covered(*seen, covers={"Fraud": {"pays": 0.5}, "Errors": {"pays": 0.5}}, interval=True, kind=kind)
    assert result.net.interval[:2] == pytest.approx([end / 2 for end in result.final.interval[:2]], rel=0.01)


@pytest.mark.parametrize(
    ("events", "terms"), [(300, {"limit": 1e4, "annual_limit": 1.3e6}), (100, {"deductible": 100, "annual_limit": 7e5})]
)
def test_losses_far_smaller_than_a_step_of_the_second_lattice(events, terms):
    rng, law = np.random.default_rng(5), Lognormal(8, 1)
    batches = [np.subtract(*years(rng.poisson(events, 10_000), law, rng, **terms)) for _ in range(10)]
    net = covered(cell("A", events, law), covers={"A": terms}, level=LEVEL).net
    assert_agrees(net, np.concatenate(batches), slack=net.error)
    assert net.error < 2e-3


def test_cover_never_raises_a_var():
    rare = covered(cell("A", 0.001, Lognormal(16, 1)), covers={"A": {"deductible": 1e6, "annual_limit": 2e7}})
    assert (rare.final.var, rare.net.var) == (0, 0)
    idle = covered(cell("A", 5, Lognormal(10, 2).capped(5e5)), covers={"A": {"deductible": 1e6, "annual_limit": 1e6}})
    assert idle.final.var * (1 - 1e-3) <= idle.net.var <= idle.final.var


def test_covers_that_are_always_used_up_take_just_their_limits_off_joined_counts():
    risks = [cell(name, 10, Lognormal(10, 0.5)) for name in "AB"]
    result = covered(*risks, covers={name: {"annual_limit": 5e4} for name in "AB"}, kind="common-shock", rate=10.0)
    assert (result.net.var, result.net.es) == pytest.approx((result.final.var - 1e5, result.final.es - 1e5), rel=1e-3)
    assert any("known only to within" in one for one in result.appraisal.warnings)


@pytest.mark.parametrize("dependence", [{"kind": "independent"}, {"kind": "gaussian", "correlation": 0.5}])
def test_a_cover_that_is_always_used_up_shifts_the_interval_by_its_limit(dependence):
    risks = [replace(cell(name, 100, Lognormal(8, 1)), observed=Observed(10, 1_000)) for name in "AB"]
    result = covered(*risks, covers={"A": {"annual_limit": 3e5}}, interval=True, **dependence)
    assert result.net.interval[:2] == pytest.approx([end - 3e5 for end in result.final.interval[:2]], rel=0.01)


def test_where_nothing_is_estimated_the_net_interval_is_the_net_var():
    risks = [cell(name, 0.5, Lognormal(16, 1)) for name in "AB"]
    risks = [replace(one, key=one.key._replace(scenario=one.key.category)) for one in risks]
    covers = {one.key.name: {"annual_limit": 5e7} for one in risks}
    net = covered(*risks, covers=covers, interval=True, scenarios="together").net
    assert net.interval[:2] == pytest.approx([net.var] * 2, rel=1e-3)
