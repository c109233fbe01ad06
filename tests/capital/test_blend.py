import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from elicitation.capital.analysis import what_if
from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.model.blend import blend, frequency_update, severity_update
from elicitation.capital.model.cells import Cell, Observed
from elicitation.capital.model.views import View
from elicitation.distributions import Lognormal, NegativeBinomial, Poisson
from elicitation.distributions.gamma import Gamma
from elicitation.distributions.lomax import Lomax
from elicitation.distributions.weibull import Weibull
from elicitation.errors import InputError
from elicitation.panel.estimate import Estimate
from elicitation.taxonomy import CellKey
from elicitation.units import Period, Rate
from tests import oracles
from tests.capital.models import capital, cell, model

HALF = Period.HALF_YEAR
SEVERITIES = [Lognormal(9, 1.5), Weibull(0.5, 900), Lomax(2, 50), Lomax(0.8, 50).capped(4_000)]


def test_the_lognormal_formula():
    blended = blend(cell("A", Poisson(10.57, period=HALF), Lognormal(10.6, 1.67), (11.5, 21_313_000, 0.25, 0.5)))
    assert blended.frequency.mean == pytest.approx(0.25 * 11.5 + 0.75 * 10.57)
    assert blended.severity.mu == pytest.approx(0.5 * (math.log(21_313_000 / 23) - 1.67**2 / 2) + 0.5 * 10.6)
    assert blended.severity.sigma == 1.67


@given(st.sampled_from(SEVERITIES), st.sampled_from(list(Period)), st.floats(0, 1), st.floats(0.1, 50))
def test_an_expert_who_repeats_the_model_changes_nothing(severity, period, weight, mean):
    frequency = NegativeBinomial(mean, 2, period=period)
    blended = blend(cell("A", frequency, severity, (mean, mean * period.per_year * severity.mean, weight)))
    assert (blended.frequency.mean, blended.frequency.size) == pytest.approx((mean, 2))
    assert blended.severity.isf([0.5, 0.1]) == pytest.approx(severity.isf([0.5, 0.1]), rel=1e-9)


def test_under_a_cap_the_capped_mean_meets_the_experts():
    blended = blend(cell("A", 5, Lomax(0.8, 50).capped(4_000), (5, 5 * 1_000, 1))).severity
    assert integrate.quad(stats.lomax(0.8, scale=blended.law.scale).sf, 0, 4_000)[0] == pytest.approx(1_000)


@pytest.mark.parametrize(
    ("severity", "cause"), [(Lomax(0.8, 50), "Give it a cap"), (Gamma(1, 9).capped(100), "below the cap")]
)
def test_a_mean_that_cannot_be_met_is_refused(severity, cause):
    with pytest.raises(InputError, match=f"Fraud: .*{cause}"):
        blend(cell("Fraud", 5, severity, (5, 500, 0.25)))


def test_with_no_events_expected_only_the_frequency_moves():
    blended = blend(cell("A", 8, Lognormal(3, 1), (0, 0, 0.25)))
    assert (blended.frequency.mean, blended.severity) == (6, Lognormal(3, 1))


@pytest.mark.parametrize(("multiple", "warned"), [(51, True), (49, False), (1 / 49, False), (1 / 51, True)])
def test_a_slip_of_units_is_flagged(multiple, warned):
    result = compute_capital(model(cell("A", 2, Gamma(1, 50), (2, 100 * multiple, 0.25))))
    assert any("slip of units" in warning for warning in result.warnings) == warned


def test_prior_and_posterior_are_conjugate():
    one = cell("A", 10, Lognormal(3, 2), (6, 6 * math.exp(4 + 2), 0.25), observed=Observed(12, 120))
    rate, size = frequency_update(one), severity_update(one)
    scale = (1 / 0.25 - 1) / 12  # ε = 1/(1 + b·l)
    posterior = stats.gamma(6 / scale + 120, scale=scale / (1 + scale * 12))
    assert (rate.posterior.mean, rate.posterior.sd, rate.worth) == pytest.approx((posterior.mean(), posterior.std(), 4))
    assert rate.prior.sd == pytest.approx(stats.gamma(6 / scale, scale=scale).std())
    prior_variance = (1 / 0.25 - 1) * 4 / 120  # ε = 1/(1 + m·σ₀²/σ²)
    assert (size.prior.mean, size.prior.sd**2) == pytest.approx((4, prior_variance))
    assert (size.posterior.mean, size.posterior.sd**-2) == pytest.approx((3.25, 1 / prior_variance + 120 / 4))


def test_a_cell_with_no_history_is_the_panels_view():
    new = Cell.without_history(CellKey("New"), Period.YEAR, 1.2, None, Estimate(Rate(3, Period.YEAR), 900))
    result = compute_capital(model(new, uncertainty="predictive"))
    low, high = oracles.panjer_var(3, stats.lognorm(1.2, scale=300 / math.exp(0.72)), 0.999, 1.2 * result.final.var)
    assert result.historical.var == 0
    assert low <= result.blended.var <= high
    assert what_if.bridge(result).steps[0].frequency == result.blended.var


def test_summed_periods_is_k_times_one_periods_var():
    result = capital(cell("A", Poisson(3, period=Period.QUARTER), Gamma(2, 5)), convention="summed-periods")
    var, es = oracles.compound_gamma(stats.poisson(3), 2, 5, 0.999)
    assert (result.var, result.es) == pytest.approx((4 * var, 4 * es), rel=1e-5)


def test_predictive_capital_needs_the_evidence():
    with pytest.raises(InputError, match="observed"):
        capital(cell("A", 3, Gamma(2, 5)), uncertainty="predictive")


def exact(rate, scale, level=0.999):
    return oracles.compound_gamma(stats.poisson(rate), 2, scale, level)[0]


JUDGED = (cell("A", 4, Gamma(2, 5), (8, 8 * 40, 0.5)), cell("B", 3, Gamma(2, 7)))


@pytest.mark.parametrize("dependence", [{}, {"kind": "independent"}, {"kind": "t", "correlation": 0.3, "df": 4}])
def test_the_bridge_splits_by_both_orders_and_adds_up(dependence):
    bridge = what_if.bridge(compute_capital(model(*JUDGED, **dependence)))
    moved, still = bridge.steps
    assert moved.frequency == pytest.approx((exact(6, 5) - exact(4, 5) + exact(6, 10) - exact(4, 10)) / 2, rel=1e-4)
    assert (still.frequency, still.severity) == (0, 0)
    assert bridge.historical + moved.frequency + moved.severity + bridge.diversification == pytest.approx(
        bridge.blended, rel=1e-14
    )


def test_the_weight_curve_runs_from_history_to_the_panel():
    curve = what_if.weight_curve(model(*JUDGED))
    assert [curve[0], curve[0.5], curve[1]] == pytest.approx(
        [exact(*x) + exact(3, 7) for x in ((4, 5), (6, 10), (8, 20))], rel=1e-5
    )


@pytest.mark.parametrize(("rate", "kind"), [(0.05, "sum"), (4, "sum"), (4, "independent"), (5_000, "sum")])
def test_the_exceedance_curve(rate, kind):
    chosen = model(cell("A", rate, Gamma(2, 5)), cell("B", rate, Gamma(2, 5)), kind=kind)
    levels = [1 - 1 / years for years in what_if.RETURN_PERIODS]
    expected = [2 * exact(rate, 5, level) if kind == "sum" else exact(2 * rate, 5, level) for level in levels]
    assert what_if.exceedance(chosen, View.HISTORICAL, what_if.RETURN_PERIODS) == pytest.approx(expected, rel=6e-4)
    result = compute_capital(chosen).final
    assert (result.expected_loss, result.unexpected_loss) == pytest.approx((20 * rate, result.var - 20 * rate))
