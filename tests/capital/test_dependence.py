import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from elicitation.capital.analysis.allocation import RULES
from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.engine.compound import Compound
from elicitation.capital.engine.copula import sample_total
from elicitation.capital.engine.joint import Independent
from elicitation.capital.engine.monte_carlo import cross_check
from elicitation.capital.engine.total import Portfolio
from elicitation.capital.model.cells import Cell, Observed
from elicitation.capital.model.dependence import frank_cdf
from elicitation.capital.model.views import View
from elicitation.distributions import Lognormal, NegativeBinomial, Poisson
from elicitation.distributions.gamma import Exponential, Gamma
from elicitation.distributions.lattice import Lattice
from elicitation.distributions.lomax import Lomax
from elicitation.distributions.pareto import Pareto
from elicitation.errors import InputError
from elicitation.panel.estimate import Estimate
from elicitation.taxonomy import CellKey
from elicitation.units import Period, Rate
from tests import oracles
from tests.capital.models import capital, cell, model

PAIR = (cell("A", 4, Gamma(0.5, 10), line="X"), cell("B", 2, Gamma(3, 4), line="Y"))
HEAVY = (cell("A", 10, Lognormal(0, 2)), cell("B", 30, Lognormal(0.5, 1.5)), cell("C", 0.5, Lomax(1.6, 50)))
KINDS = [
    {"kind": "sum"},
    {"kind": "independent"},
    {"kind": "gaussian", "correlation": 0.5},
    {"kind": "gaussian", "correlation": [[1, -0.6], [-0.6, 1]]},
    {"kind": "t", "correlation": 0.2, "df": 3},
    {"kind": "frank-counts", "theta": 8},
    {"kind": "frank-counts", "theta": -8},
    {"kind": "common-shock", "rate": 1.5},
]


def eulers(result):
    return [one.allocation.euler for one in result.cells]


def test_independent_cells_with_one_severity_pool_and_share_by_rate():
    result = capital(cell("A", 1, Gamma(2, 5)), cell("B", 3, Gamma(2, 5)), kind="independent")
    var, es = oracles.compound_gamma(stats.poisson(4), 2, 5, 0.999)
    assert result.var == pytest.approx(var, rel=result.error)
    assert eulers(result) == pytest.approx([es / 4, 3 * es / 4], rel=1e-5)


def test_when_every_loss_is_a_shock_the_cells_are_one_compound():
    """Each shock costs gamma(1) + gamma(3), and given their sum the first has a quarter of it."""
    result = capital(cell("A", 2, Gamma(1, 5)), cell("B", 2, Gamma(3, 5)), kind="common-shock", rate=2)
    var, es = oracles.compound_gamma(stats.poisson(2), 4, 5, 0.999)
    assert result.var == pytest.approx(var, rel=1e-5)
    assert eulers(result) == pytest.approx([es / 4, 3 * es / 4], rel=1e-5)


@pytest.mark.parametrize("theta", [-6, 0.5, 6])
def test_frank_counts_against_the_double_sum(theta):
    result = capital(cell("A", 3, Gamma(1, 5)), cell("B", 2, Gamma(2, 5)), kind="frank-counts", theta=theta, level=0.99)
    u, v = (stats.poisson.cdf(np.arange(-1, 40), mean) for mean in (3, 2))
    joint = -np.log1p(np.outer(np.expm1(-theta * u), np.expm1(-theta * v)) / np.expm1(-theta)) / theta
    chances = np.diff(np.diff(joint, axis=0), axis=1)
    first, second = np.meshgrid(np.arange(40), 2 * np.arange(40), indexing="ij")
    shape = np.maximum(first + second, 1e-12)
    assert (chances * stats.gamma.sf(result.var, shape, scale=5)).sum() == pytest.approx(0.01, rel=5e-5)
    beyond = chances * 5 * stats.gamma.sf(result.var, shape + 1, scale=5) / 0.01
    assert eulers(result) == pytest.approx([(first * beyond).sum(), (second * beyond).sum()], rel=2e-5)


@pytest.mark.parametrize("theta", [-200, -20, 1e-12, 20, 200])
def test_the_frank_copula_keeps_its_margins_at_any_theta(theta):
    u = np.linspace(0, 1, 11)
    assert frank_cdf(u, np.ones(11), theta) == pytest.approx(u, abs=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("cells", [PAIR, HEAVY])
@pytest.mark.parametrize(
    ("copula", "limit"),
    [
        ({"kind": "gaussian", "correlation": 0}, "independent"),
        ({"kind": "t", "correlation": 0, "df": 1000}, "independent"),
        ({"kind": "gaussian", "correlation": 1}, "sum"),
        ({"kind": "t", "correlation": 1, "df": 3}, "sum"),
    ],
)
def test_copulas_meet_their_limits(cells, copula, limit):
    sampled, exact = capital(*cells, **copula), capital(*cells, kind=limit)
    assert sampled.error < 0.01
    assert sampled.var == pytest.approx(exact.var, rel=sampled.error + (1e-3 if copula.get("df") == 1000 else 0))
    assert eulers(sampled) == pytest.approx(eulers(exact), abs=0.005 * exact.es)


@pytest.mark.slow
@pytest.mark.parametrize("dependence", KINDS)
def test_every_total_agrees_with_monte_carlo(dependence):
    chosen = model(*PAIR, level=0.99, **dependence)
    exact, simulated = compute_capital(chosen).final, cross_check(chosen, View.BLENDED, 400_000).total
    assert abs(exact.var - simulated.var) <= simulated.high - simulated.low + exact.var * exact.error
    assert simulated.high - simulated.low < 0.015 * exact.var


@given(st.floats(0.5, 20), st.floats(0.3, 2), st.booleans(), st.booleans(), st.booleans())
@settings(max_examples=12)
def test_any_cell_agrees_with_monte_carlo(mean, sigma, overdispersed, capped, predictive):
    frequency = NegativeBinomial(mean, 2, period=Period.HALF_YEAR) if overdispersed else Poisson(mean)
    severity = Lognormal(0, sigma).capped(4) if capped else Lognormal(0, sigma)
    one = cell("A", frequency, severity, (mean / 2, mean / 2, 0.4), observed=Observed(5, 30))
    chosen = model(one, level=0.99, uncertainty="predictive" if predictive else "none")
    exact, simulated = compute_capital(chosen).final.var, cross_check(chosen, View.BLENDED, 50_000).total
    assert abs(exact - simulated.var) <= simulated.high - simulated.low + 1e-5 * exact


def test_the_simulations_interval_covers_about_95_percent():
    chosen = model(cell("A", 2, Exponential(1)), level=0.99)
    var, _ = oracles.compound_gamma(stats.poisson(2), 1, 1, 0.99)
    intervals = [cross_check(replace(chosen, seed=seed), View.HISTORICAL, 5_000).total for seed in range(300)]
    assert 0.92 <= np.mean([one.low <= var <= one.high for one in intervals]) <= 0.99
    assert cross_check(chosen, View.HISTORICAL, 5_000) == cross_check(chosen, View.HISTORICAL, 5_000)


@given(st.sampled_from(KINDS), st.floats(2, 10), st.floats(0.3, 1.5), st.sampled_from(["annual", "summed-periods"]))
@settings(max_examples=16)
def test_allocations_add_up(dependence, mean, sigma, convention):
    cells = [cell("A", Poisson(mean, period=Period.HALF_YEAR), Lognormal(0, sigma), line=line) for line in "XY"]
    result = capital(
        cells[0], cell("A", cells[1].frequency, Gamma(2, 1), line="Y"), convention=convention, **dependence
    )
    for grouping in ("cells", "categories", "business_lines"):
        assert sum(part.euler for part in result.allocations(grouping).values()) == pytest.approx(result.es, rel=1e-12)
        for rule in RULES:
            assert sum(result.shares(rule, grouping).values()) == pytest.approx(1, rel=1e-12)


@pytest.mark.parametrize("dependence", [{"kind": "independent"}, {"kind": "gaussian", "correlation": 0.3}])
def test_with_a_var_of_zero_each_cell_contributes_its_mean(dependence):
    result = capital(cell("A", 1e-4, Exponential(10)), cell("B", 2e-4, Exponential(50)), **dependence)
    assert result.var == 0
    assert eulers(result) == pytest.approx([1, 10], rel=1e-6)


def test_euler_splits_the_atom_at_the_var():
    """Every loss is a cap, so the total is 1·N₁ + 2·N₂ and the formula can be summed directly."""
    result = capital(*(cell(f"{c}", 2, Lognormal(20, 0.1).capped(c)) for c in (1, 2)), kind="independent", level=0.99)
    first, second = np.meshgrid(np.arange(40), 2 * np.arange(40), indexing="ij")
    chances, total = np.outer(*[stats.poisson.pmf(np.arange(40), 2)] * 2), first + second
    var = next(x for x in range(99) if chances[total <= x].sum() >= 0.99)
    counted = chances * (
        (total > var) + (chances[total <= var].sum() - 0.99) / chances[total == var].sum() * (total == var)
    )
    assert result.var == pytest.approx(var, rel=1e-5)
    assert eulers(result) == pytest.approx([(first * counted).sum() / 0.01, (second * counted).sum() / 0.01], rel=1e-4)


@pytest.mark.parametrize(
    ("dependence", "cause"),
    [
        (
            {"kind": "gaussian", "correlation": [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]},
            "positive semi-definite",
        ),
        ({"kind": "gaussian", "correlation": [[1, 0.2, 0], [0.3, 1, 0], [0, 0, 1]]}, "symmetric"),
        ({"kind": "gaussian", "correlation": [[1, 0, 0], [0, 0.5, 0], [0, 0, 1]]}, "diagonal"),
        ({"kind": "gaussian", "correlation": [[1, 0], [0, 1]]}, "3 rows"),
        ({"kind": "t", "correlation": -0.8, "df": 4}, "The lowest is -0.5"),
        ({"kind": "common-shock", "rate": 0.6}, "above the historical frequency of C"),
        ({"kind": "frank-counts", "theta": 2}, "exactly two risks"),
    ],
)
def test_a_dependence_that_cannot_be_is_refused(dependence, cause):
    with pytest.raises(InputError, match=cause):
        capital(*HEAVY, **dependence)


@pytest.mark.parametrize("dependence", [KINDS[0], KINDS[1], KINDS[2], KINDS[5]])
def test_shares_without_meaning_are_null_with_a_warning(dependence):
    boundless = compute_capital(model(cell("Wild", 2, Lomax(0.9, 1)), PAIR[1], **dependence))
    assert math.isinf(boundless.final.es)
    assert boundless.to_dict()["historical"]["cells"][1]["allocation"] | {"var_share": None} == dict.fromkeys(
        ("var_share", "es_share", "euler")
    )
    with pytest.raises(InputError, match="no mean in Wild"):
        boundless.final.shares("euler")

    empty = compute_capital(model(cell("A", 0, Exponential(1)), cell("B", 0, Lomax(0.5, 1)), **dependence))
    assert (empty.final.var, empty.final.es, empty.final.cells[0].allocation.var_share) == (0, 0, None)
    assert len(empty.warnings) == 2


def test_a_sampled_total_that_is_far_from_known_says_so():
    cells = (cell("Often", 500, Lognormal(5, 1)), cell("Once in 1,000", 0.001, Lognormal(18, 1)))
    result = compute_capital(model(*cells, kind="gaussian", correlation=0))
    assert result.final.var == pytest.approx(capital(*cells, kind="independent").var, rel=result.final.error)
    assert any("known only to within" in warning for warning in result.warnings)


def test_a_cell_with_no_history_takes_shocks_only_in_the_blend():
    new = Cell.without_history(CellKey("New"), Period.YEAR, 1.0, None, Estimate(Rate(1, Period.YEAR), 5))
    result = compute_capital(model(PAIR[1], new, kind="common-shock", rate=0.5))
    assert result.historical.var == pytest.approx(oracles.compound_gamma(stats.poisson(2), 3, 4, 0.999)[0], rel=1e-5)
    assert eulers(result.historical)[1] == 0 < eulers(result.blended)[1]


def _gamma_euler(rates, shapes, scale, level):
    """Gammas of one scale add their shapes, and each takes its shape's share of their sum."""
    counts = np.meshgrid(*(np.arange(stats.poisson.isf(1e-14, rate) + 2) for rate in rates), indexing="ij")
    chances = math.prod(stats.poisson.pmf(n, rate) for n, rate in zip(counts, rates, strict=True)).ravel()[1:]
    own = np.array([(n * shape).ravel()[1:] for n, shape in zip(counts, shapes, strict=True)])
    var = optimize.brentq(lambda x: chances @ stats.gamma.sf(x, own.sum(axis=0)) - (1 - level), 1e-9, 1e9, xtol=1e-12)
    return scale * var, scale * own @ (chances * stats.gamma.sf(var, own.sum(axis=0) + 1)) / (1 - level)


@pytest.mark.parametrize("seed", range(4))
def test_euler_is_exact_for_a_cell_whose_losses_lie_far_below_a_step(seed):
    rng = np.random.default_rng(seed)
    rates, shapes = rng.uniform(0.5, 12, 3), rng.uniform(1, 2, 3) * [0.1, 20, 3_000]
    var, parts = _gamma_euler(rates, shapes, 50, 0.999)
    cells = (
        cell(str(i), float(rate), Gamma(shape, 50)) for i, (rate, shape) in enumerate(zip(rates, shapes, strict=True))
    )
    found = capital(*cells, kind="independent")
    assert found.var == pytest.approx(var, rel=found.error)
    assert [one.allocation.euler for one in found.cells] == pytest.approx(parts, rel=2e-5)


@pytest.mark.parametrize("seed", range(5))
def test_pooled_cells_have_the_product_of_their_own_transforms(seed):
    """Caps and a law's start are sharp bends, which no cubic may smooth over."""
    rng = np.random.default_rng(seed)
    laws = [Lognormal(2, 2), Lognormal(4, 1.5).capped(rng.uniform(2e3, 9e3)), Pareto(2.5, rng.uniform(500, 3e3))]
    losses = tuple(Compound(Poisson(rate), law) for rate, law in zip(rng.uniform(0.01, 5, 3), laws, strict=True))
    for points in rng.permutation([2**9, 2**12, 2**15]).tolist():
        lattice = Lattice(6e4 / points, points)
        wanted = lattice.tail(1 - math.prod(1 - loss.gap(lattice) for loss in losses))[: points // 2]
        assert lattice.tail(Independent(losses).gap(lattice))[: points // 2] == pytest.approx(
            wanted, rel=1e-6, abs=1e-10
        )


def test_a_pooled_cell_beside_an_overdispersed_one_keeps_its_euler_share():
    """A negative binomial of a huge size is Poisson, and goes by the transforms."""
    cells = [cell("A", 4, Lognormal(3, 1.5)), cell("B", 30, Lognormal(2, 1)), cell("C", 0.2, Lomax(2.5, 900))]
    pooled = capital(*cells, kind="independent")
    mixed = capital(replace(cells[0], frequency=NegativeBinomial(4, 1e9)), *cells[1:], kind="independent")
    assert [one.allocation.euler for one in mixed.cells] == pytest.approx(
        [one.allocation.euler for one in pooled.cells], rel=5e-5
    )


@pytest.mark.parametrize("copula", [{"kind": "gaussian"}, {"kind": "t", "df": 3}])
def test_a_copulas_euler_parts_do_not_depend_on_how_many_years_are_kept(copula, monkeypatch):
    """With too few kept, the years are drawn again."""
    portfolio = Portfolio.of(model(*HEAVY, correlation=0.4, **copula), View.HISTORICAL)
    found = []
    for kept in (0.5, 50):
        monkeypatch.setattr("elicitation.capital.engine.copula._KEPT", kept)
        found.append(sample_total(portfolio.tables(), portfolio.measures, portfolio.model.dependence, 0.999, 1).euler)
    assert found[0] == pytest.approx(found[1], rel=1e-12)
