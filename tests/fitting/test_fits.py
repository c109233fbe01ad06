import datetime as dt

import numpy as np
import pytest
from scipy import optimize, stats

from elicitation.distributions import Poisson
from elicitation.errors import InputError
from elicitation.fitting.cells import fit_cell
from elicitation.fitting.frequency import chi_square, fit_frequency
from elicitation.fitting.severity import fit_severity
from elicitation.losses.window import Window
from elicitation.taxonomy import CellKey
from elicitation.units import Period, Rate
from tests.oracles import count_law
from tests.workshop import WINDOW, losses_csv, read

SAMPLE = np.random.default_rng(3).lognormal(2, 1.4, 300)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e15])
def test_severity_fits_match_scipy_in_any_unit(unit):
    sigma, _, median = stats.lognorm.fit(SAMPLE, floc=0)
    assert fit_severity("lognormal", unit * SAMPLE).law.parameters == pytest.approx(
        {"mu": np.log(unit * median), "sigma": sigma}
    )
    shape, _, scale = stats.weibull_min.fit(SAMPLE, floc=0)
    weibull = fit_severity("weibull", unit * SAMPLE)
    assert (weibull.law.shape, weibull.law.scale / unit) == pytest.approx((shape, scale), rel=1e-4)
    assert weibull.aic == pytest.approx(
        4 - 2 * stats.weibull_min.logpdf(unit * SAMPLE, shape, scale=unit * scale).sum(), abs=1e-3
    )


def test_statistics_match_scipy():
    fit, logs = fit_severity("lognormal", SAMPLE), np.log(SAMPLE)
    normal = stats.norm(logs.mean(), logs.std())
    known = {"loc": logs.mean(), "scale": logs.std()}
    anderson = stats.goodness_of_fit(stats.norm, logs, known_params=known, statistic="ad", n_mc_samples=9, rng=1)
    assert fit.tests["ks"].statistic == pytest.approx(np.sqrt(300) * stats.kstest(logs, normal.cdf).statistic)
    assert fit.tests["cvm"].statistic == pytest.approx(stats.cramervonmises(logs, normal.cdf).statistic)
    assert fit.tests["ad"].statistic == pytest.approx(anderson.statistic)
    assert fit.tests["ks"].p_value is None


def test_the_p_value_allows_for_the_fit():
    """Without refitting, a true law would almost never be rejected."""
    rng = np.random.default_rng(5)
    rejected = [fit_severity("lognormal", rng.lognormal(0, 1, 40), 39, seed).tests["ks"].rejects for seed in range(300)]
    assert 0.02 <= np.mean(rejected) <= 0.09
    assert fit_severity("weibull", SAMPLE, 99).tests["ks"].p_value == 0.01


def test_the_negative_binomial_maximises_the_likelihood():
    counts = count_law(12, 1.7).rvs(60, random_state=1)
    best = optimize.minimize_scalar(lambda size: -count_law(counts.mean(), size).logpmf(counts).sum(), bounds=(0.1, 50))
    fit = fit_frequency("negative-binomial", Rate(counts.mean(), Period.MONTH), counts)
    assert (fit.law.size, fit.loglik) == pytest.approx((best.x, -best.fun), rel=1e-4)
    assert fit_frequency("poisson", Rate(counts.mean(), Period.MONTH), counts).tests["chi_square"].rejects


def test_counts_that_are_not_overdispersed_get_no_negative_binomial():
    with pytest.raises(InputError, match="no more than Poisson"):
        fit_frequency("negative-binomial", Rate(5, Period.YEAR), np.array([4, 5, 6, 5]))


def test_chi_square_merges_bins_to_five():
    counts = np.repeat([0, 1, 2, 3, 4, 6], [7, 9, 12, 6, 4, 2])
    expected = 40 * np.array([*stats.poisson.pmf([0, 1, 2, 3], 2), stats.poisson.sf(3, 2)])
    peer = stats.chisquare([7, 9, 12, 6, 6], expected, ddof=1)
    test = chi_square(Poisson(2), counts)
    assert (test.statistic, test.p_value) == pytest.approx((peer.statistic, peer.pvalue))
    assert chi_square(Poisson(2), counts[:10]).p_value is None


def test_the_rate_counts_empty_and_partial_periods_but_the_test_only_complete_ones():
    losses = read("Date,Amount\n" + "\n".join(f"2020-01-{day},{day}" for day in range(13, 22))).losses
    fit = fit_cell(CellKey("A"), losses, Window(dt.date(2020, 1, 1), dt.date(2022, 3, 31)), Period.HALF_YEAR)
    assert (fit.frequency["poisson"].law.mean, list(fit.counts)) == (9 / 4.5, [9, 0, 0, 0])
    assert "too few periods" in fit.frequency_verdict


@pytest.mark.parametrize(
    ("amounts", "warning"),
    [([1, 5, 9], "too thin"), ([7] * 40, "all its losses are equal"), ([*range(100, 140), 10**7], "as before")],
)
def test_warnings(amounts, warning):
    losses = read(losses_csv({"A": amounts})).losses
    assert any(warning in text for text in fit_cell(CellKey("A"), losses, WINDOW, Period.YEAR).warnings())
