import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from elicitation.capital.analysis.diversification import Knob, dependence_curve, knobs_for, yearly_covariances
from elicitation.capital.engine.total import Portfolio
from elicitation.capital.model.cells import Observed
from elicitation.capital.model.views import View
from elicitation.distributions import Lognormal, NegativeBinomial, Poisson
from elicitation.distributions.g_and_h import GAndH
from elicitation.distributions.gamma import Gamma
from elicitation.distributions.lomax import Lomax
from elicitation.distributions.moments import mean_square
from elicitation.errors import InputError
from elicitation.taxonomy import CellKey
from elicitation.units import Period
from tests import oracles
from tests.capital.models import cell, model

PAIR = (cell("A", 4, Gamma(0.5, 10)), cell("B", 2, Gamma(3, 4)))
# Each is λ·E[X²].
VARIANCES = [4 * 75, 2 * 192]


@pytest.mark.parametrize(
    ("law", "wanted"),
    [
        (Lognormal(3, 3.5), math.exp(6 + 2 * 3.5**2)),
        (Lomax(2.02, 7), 2 * 49 / 1.02 / 0.02),
        (Lomax(2, 7), math.inf),
        (Lomax(0.8, 7), math.inf),
        (Lomax(1, 1).capped(99), 2 * (99 - math.log(100))),
        (GAndH(0, 1, 2, 0.4), math.inf),
        (Gamma(0.05, 3), 0.05 * 1.05 * 9),
    ],
)
def test_the_second_moment_of_a_loss(law, wanted):
    assert mean_square(law) == pytest.approx(wanted, rel=1e-5)


def test_overdispersed_half_years_add_up_to_a_year():
    half = cell("A", NegativeBinomial(3, 2, period=Period.HALF_YEAR), Gamma(3, 4))
    found = yearly_covariances(model(half, convention="summed-periods"))
    assert found.total == pytest.approx(2 * (3 * 48 + 7.5 * 144))


def test_uncertain_parameters_add_to_the_variance():
    """The rate's variance is λ/l, and the losses' common factor is lognormal with a variance of σ²/m in logs."""
    one = cell("A", 6, Lognormal(0, 1), observed=Observed(5, 30))
    wanted = (6 * math.e**2 + (36 + 6 / 5) * math.e) * math.exp(2 / 30) - 36 * math.e * math.exp(1 / 30)
    assert yearly_covariances(model(one, uncertainty="predictive")).total == pytest.approx(wanted, rel=1e-6)


@pytest.mark.parametrize(
    ("dependence", "covariance"),
    [
        ({"kind": "independent"}, 0),
        ({"kind": "common-shock", "rate": 1.5}, 1.5 * 5 * 12),
        ({"kind": "frank-counts", "theta": 0}, 0),
        ({"kind": "gaussian", "correlation": 0}, 0),
    ],
)
def test_covariances_in_closed_form(dependence, covariance):
    found = yearly_covariances(model(*PAIR, **dependence))
    assert found.matrix == pytest.approx(np.array([[300, covariance], [covariance, 384]]), abs=1e-4)
    assert found.total == pytest.approx(sum(VARIANCES) + 2 * covariance)


@pytest.mark.parametrize(
    ("dependence", "rho", "df"),
    [
        ({"kind": "sum"}, 1, None),
        ({"kind": "gaussian", "correlation": [[1, -0.7], [-0.7, 1]]}, -0.7, None),
        ({"kind": "t", "correlation": 0, "df": 2}, 0, 2),
        ({"kind": "t", "correlation": 0.6, "df": 4}, 0.6, 4),
    ],
)
def test_a_copulas_covariance_is_that_of_simulated_years(dependence, rho, df):
    rng, years = np.random.default_rng(1), 400_000
    totals = [np.sort(rng.gamma(rng.poisson(rate, years) * k, scale)) for rate, k, scale in ((4, 0.5, 10), (2, 3, 4))]
    scores = rng.multivariate_normal([0, 0], [[1, rho], [rho, 1]], years).T
    ranks = stats.rankdata(scores / (np.sqrt(rng.chisquare(df, years)) if df else 1), "ordinal", axis=1).astype(int) - 1
    wanted = np.corrcoef(totals[0][ranks[0]], totals[1][ranks[1]])[0, 1]
    assert yearly_covariances(model(*PAIR, **dependence)).correlations[0, 1] == pytest.approx(wanted, abs=0.008)


def test_equal_heavy_cells_that_move_together_have_a_correlation_of_one():
    """A third of their variance lies beyond one year in a billion."""
    twins = [cell(name, 20, Lognormal(0, 3.1)) for name in "AB"]
    found = yearly_covariances(model(*twins))
    assert found.matrix[0, 1] == pytest.approx(20 * math.exp(2 * 3.1**2), rel=2e-3)


def test_very_frequent_losses_are_normal_and_have_the_copulas_correlation():
    twins = [cell(name, 3e5, Lognormal(3, 0.5)) for name in "AB"]
    found = yearly_covariances(model(*twins, kind="gaussian", correlation=0.3))
    assert found.matrix[0, 1] == pytest.approx(0.3 * 3e5 * math.exp(6.5), rel=0.02)


def test_an_infinite_variance_is_null_and_leaves_the_others_alone():
    found = yearly_covariances(model(*PAIR, cell("C", 1, Lomax(1.5, 9)), kind="common-shock", rate=1)).to_dict()
    assert found["variance"] == [pytest.approx(300), pytest.approx(384), None]
    assert (found["covariance"][0][2], found["correlation"][0][2]) == (pytest.approx(5 * 18), None)
    assert found["total_variance"] is None


def test_scenarios_that_are_taken_together_move_with_the_rest_as_one():
    """Two halves of a compound Poisson loss add up to it, so the total is twice that loss."""
    halves = [replace(cell("S", 2, Gamma(0.5, 10)), key=CellKey("S", scenario=name)) for name in "xy"]
    found = yearly_covariances(model(PAIR[0], *halves, scenarios="together")).to_dict()
    assert found["total_variance"] == pytest.approx(4 * 300, rel=1e-3)
    assert found["covariance"][1] == [None, pytest.approx(150), 0]


def test_a_withheld_cell_is_left_out():
    hidden = replace(model(*PAIR, kind="independent"), withheld=frozenset([CellKey("B")]))
    found = yearly_covariances(hidden).to_dict()
    assert (found["cells"], found["total_variance"]) == (["A"], 700)
    assert dependence_curve(hidden, Knob.RATE).points[-1].value == 1


def test_the_curve_over_shocks_runs_from_independence_to_one_compound():
    twins = model(cell("A", 3, Gamma(2, 5)), cell("B", 3, Gamma(2, 5)))
    points = dependence_curve(twins, Knob.RATE).points
    ends = [oracles.compound_gamma(stats.poisson(rate), shape, 5, 0.999)[0] for rate, shape in ((6, 2), (3, 4))]
    assert [(points[i].value, points[i].total.var) for i in (0, -1)] == [
        (0, pytest.approx(ends[0], rel=1e-5)),
        (3, pytest.approx(ends[1], rel=1e-5)),
    ]


@pytest.mark.slow
@pytest.mark.parametrize("knob", [Knob.CORRELATION, Knob.THETA])
def test_a_curve_rises_through_the_independent_total(knob):
    curve = dependence_curve(model(*PAIR), knob)
    found = {point.value: point.total for point in curve.points}
    assert [total.var for total in found.values()] == sorted(total.var for total in found.values())
    independent = Portfolio.of(model(*PAIR, kind="independent"), View.BLENDED).total().var
    assert found[0].var == pytest.approx(independent, rel=2 * found[0].error)


def test_only_the_curves_that_can_be_computed_are_offered():
    spread = cell("C", NegativeBinomial(3, 2), Gamma(1, 1))
    assert knobs_for(model(*PAIR, kind="frank-counts", theta=2)) == [Knob.THETA, Knob.CORRELATION, Knob.RATE]
    assert knobs_for(model(*PAIR, spread)) == [Knob.CORRELATION]
    assert knobs_for(model(cell("A", Poisson(1), Gamma(1, 1)))) == []
    with pytest.raises(InputError, match="exactly two risks"):
        dependence_curve(model(*PAIR, spread), Knob.THETA)
    with pytest.raises(InputError, match="among: correlation, theta, rate"):
        Knob.named("rho")
