"""The estimators and the tests, against SciPy and against known laws."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import optimize, stats

from elicitation.distributions import FITTABLE
from elicitation.errors import InputError
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.goodness import TESTS
from elicitation.fitting.runner import Cancelled, Runner, process_pool
from elicitation.fitting.sample import Sample
from elicitation.fitting.severity import fit_severities, fit_severity

SAMPLE = np.random.default_rng(3).lognormal(2, 1.4, 300)
TRUE = {
    "lognormal": (2, 1.3),
    "weibull": (0.7, 12),
    "exponential": (9,),
    "gamma": (1.6, 6),
    "log-logistic": (1.6, 8),
    "pareto": (1.7, 5),
    "lomax": (2.2, 20),
    "burr": (2.4, 0.7, 8),
    "inverse-gaussian": (12, 7),
    "normal-inverse-gaussian": (0.4, 0.33, 9, 3),
    "g-and-h": (10, 3, 1.0, 0.1),
    "g-and-h-polynomial": (10, 1.5, 1.0, (0.1, 0.03)),
    "lognormal-pareto": (0.6, 1.6, 12),
    "gamma-pareto": (4, 1.6, 12),
    "weibull-pareto": (2.5, 1.6, 12),
}
# SciPy's law at our parameters.
PEERS = {
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "exponential": lambda scale: stats.expon(scale=scale),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "log-logistic": lambda shape, scale: stats.fisk(shape, scale=scale),
    "lomax": lambda shape, scale: stats.lomax(shape, scale=scale),
    "burr": lambda c, k, scale: stats.burr12(c, k, scale=scale),
    "inverse-gaussian": lambda mean, shape: stats.invgauss(mean / shape, scale=shape),
}


def drawn(name, size, below=0.0, seed=1):
    law = FITTABLE[name](*TRUE[name])
    threshold = float(law.isf(1 - below)) if below else 0.0
    return law, Sample.of(law.recorded(threshold or 1e-9).sample(np.random.default_rng(seed), size), threshold)


def test_every_law_that_can_be_fitted_is_tried():
    assert set(TRUE) == set(FITTABLE)


@pytest.mark.parametrize("below", [0, 0.3])
@pytest.mark.parametrize("name", PEERS)
def test_the_likelihood_is_scipys_maximum(name, below):
    _, sample = drawn(name, 400, below)

    def cost(logs):
        peer = PEERS[name](*np.exp(logs))
        return len(sample) * peer.logsf(sample.threshold) - peer.logpdf(sample.amounts).sum()

    best = optimize.minimize(cost, np.log(TRUE[name]), method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-8})
    fit = fit_severity(name, sample)
    assert fit.loglik == pytest.approx(-best.fun, abs=1e-5)
    assert list(fit.law.parameters.values()) == pytest.approx(np.exp(best.x), rel=1e-3)
    assert fit.below_threshold == pytest.approx(PEERS[name](*np.exp(best.x)).cdf(sample.threshold), abs=1e-3)
    assert fit.aic == pytest.approx(2 * len(TRUE[name]) + 2 * best.fun, abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("below", [0, 0.15])
@pytest.mark.parametrize("name", TRUE)
def test_each_law_is_recovered_within_its_errors_in_any_unit(name, below):
    law, sample = drawn(name, 1500, below)
    fit = fit_severity(name, sample)
    assert fit.flaw == ""
    assert fit.loglik >= sample.loglik(law)
    for parameter, errors in fit.standard_errors.items():
        found, true = (np.ravel(one.parameters[parameter]) for one in (fit.law, law))
        assert all(abs(x - y) < 4 * error for x, y, error in zip(found, true, np.ravel(errors), strict=True) if error)
    for unit in (1e-9, 1e15):
        again = fit_severity(name, Sample(sample.amounts * unit, sample.threshold * unit))
        assert again.law.isf([0.5, 1e-4]) / unit == pytest.approx(fit.law.isf([0.5, 1e-4]), rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize("below", [0, 0.15])
@pytest.mark.parametrize("name", TRUE)
def test_quantile_distance_returns_the_law_whose_quantiles_it_is_given(name, below):
    law, sample = drawn(name, 10, below)
    exact = Sample.of(law.recorded(sample.threshold).isf((np.arange(1000) + 0.5) / 1000), sample.threshold)
    fitted = fit_severity(name, exact, FitMethod.QUANTILE_DISTANCE).law.recorded(sample.threshold)
    assert fitted.isf([0.9, 0.5, 0.01]) == pytest.approx(law.recorded(sample.threshold).isf([0.9, 0.5, 0.01]), rel=0.01)


@pytest.mark.parametrize("below", [0, 0.2])
def test_interquantile_regression_does_too(below):
    law, sample = drawn("g-and-h", 10, below)
    exact = Sample.of(law.recorded(sample.threshold).isf((np.arange(4000) + 0.5) / 4000), sample.threshold)
    assert fit_severity("g-and-h", exact, FitMethod.INTERQUANTILE).law.coordinates == pytest.approx(
        TRUE["g-and-h"], abs=0.01
    )
    with pytest.raises(InputError, match="g-and-h"):
        fit_severity("lognormal", exact, FitMethod.INTERQUANTILE)


def test_standard_errors_match_their_closed_forms():
    fit, sigma = fit_severity("lognormal", Sample.of(1e6 * SAMPLE)), np.log(SAMPLE).std()
    assert fit.standard_errors == pytest.approx({"mu": sigma / 300**0.5, "sigma": sigma / 600**0.5}, rel=1e-4)
    assert fit_severity("exponential", Sample.of(SAMPLE)).standard_errors["scale"] == pytest.approx(
        SAMPLE.mean() / 300**0.5, rel=1e-4
    )


def test_statistics_match_scipy():
    fit, logs = fit_severity("lognormal", Sample.of(SAMPLE)), np.log(SAMPLE)
    normal = stats.norm(logs.mean(), logs.std())
    known = {"loc": logs.mean(), "scale": logs.std()}
    anderson = stats.goodness_of_fit(stats.norm, logs, known_params=known, statistic="ad", n_mc_samples=9, rng=1)
    assert fit.tests["ks"].statistic == pytest.approx(np.sqrt(300) * stats.kstest(logs, normal.cdf).statistic)
    assert fit.tests["cvm"].statistic == pytest.approx(stats.cramervonmises(logs, normal.cdf).statistic)
    assert fit.tests["ad"].statistic == pytest.approx(anderson.statistic)
    assert fit.tests["ks"].p_value is None


def test_the_upper_tail_statistic_is_its_integral():
    """n·∫ (Fₙ − F)²/(1 − F)² dF."""
    fit = fit_severity("lognormal", Sample.of(SAMPLE[:20]))
    u, grid = 1 - fit.law.sf(np.sort(SAMPLE[:20])), (np.arange(2_000_000) + 0.5) / 2_000_000
    integral = np.mean(((np.searchsorted(u, grid) / 20 - grid) / (1 - grid)) ** 2)
    assert fit.tests["ad_up"].statistic == pytest.approx(20 * integral, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "below"), [("lognormal", 0), ("lognormal", 0.4), ("exponential", 0.4)])
def test_each_test_rejects_a_true_law_about_one_time_in_twenty(name, below):
    """Without refitting they would almost never. Of 400 trials, 8 to 34 rejections is three standard deviations."""
    fits = [
        fit_severities([name], drawn(name, 60, below, seed)[1], bootstrap=19, seed=seed)[0][name] for seed in range(400)
    ]
    for test in TESTS:
        assert 8 <= sum(fit.tests[test].rejects for fit in fits) <= 34, test


def test_a_wrong_law_is_rejected():
    assert fit_severities(["weibull"], Sample.of(SAMPLE), bootstrap=99)[0]["weibull"].tests["ks"].p_value == 0.01


def test_losses_at_the_threshold_leave_the_statistics_finite():
    fit = fit_severity("lognormal", Sample.of(np.append(SAMPLE, [3.0] * 3), 3.0))
    assert all(0 < test.statistic < 100 for test in fit.tests.values())


@pytest.mark.parametrize("name", ["lognormal", "weibull", "gamma"])
def test_a_fit_that_runs_below_the_threshold_is_held_and_marked(name):
    fit = fit_severity(name, Sample.of(stats.pareto(1.2).ppf((np.arange(300) + 0.5) / 300), 1.0))
    assert (fit.held, fit.standard_errors) == (True, {})
    assert fit.below_threshold == pytest.approx(0.99, abs=1e-5)
    assert "held at 99%" in fit.flaw


def test_a_law_that_fails_is_marked_and_the_others_go_on():
    light = Sample.of(stats.gamma(20).ppf((np.arange(200) + 0.5) / 200))
    fits, failures = fit_severities(["gamma", "lomax", "gamma-pareto"], light, bootstrap=19)
    assert (failures, fits["gamma"].flaw, fits["gamma"].tests["ks"].p_value) == ({}, "", 1)
    assert "shape grows without limit" in fits["lomax"].flaw
    assert "no Pareto tail" in fits["gamma-pareto"].flaw
    assert (fits["lomax"].usable, fits["lomax"].tests["ks"].p_value) == (False, None)
    fits, failures = fit_severities(["lognormal", "g-and-h"], Sample.of(SAMPLE[:6]))
    assert (list(fits), failures) == (["lognormal"], {"g-and-h": "6 losses are too few for its 4 parameters."})


@pytest.mark.parametrize(
    ("sample", "reason"),
    [
        (Sample.of(SAMPLE[:4]), "4 losses"),
        (Sample.of(np.full(50, 7.0)), "equal"),
        (Sample.of(SAMPLE, 1e9), "threshold"),
    ],
)
def test_no_law_is_fitted_to_what_cannot_carry_one(sample, reason):
    fits, failures = fit_severities(list(FITTABLE), sample)
    assert (fits, [reason in text for text in failures.values()]) == ({}, [True] * len(FITTABLE))


@pytest.mark.slow
@pytest.mark.parametrize(
    "amounts",
    [[1.0] * 30 + [2.0], [1e-6, 1, 1e3, 1e9, 1e12, 1e15, 5, 7], [1000 + i * 1e-3 for i in range(20)], [5, 10] * 40],
)
def test_awkward_losses_give_a_fit_or_a_reason(amounts):
    names = [*FITTABLE, "lognormal-mixture", "gamma-mixture"]
    for threshold in (0, min(amounts)):
        fits, failures = fit_severities(names, Sample.of(np.array(amounts, float), threshold))
        assert len(fits) + len(failures) == len(names)
        assert all(math.isfinite(fit.aic) for fit in fits.values() if fit.usable)


@pytest.mark.slow
def test_workers_change_no_result():
    def fitted(executor):
        return fit_severities(["lognormal", "lomax"], Sample.of(SAMPLE, 2), bootstrap=60, runner=Runner(executor))

    with ThreadPoolExecutor(3) as threads:
        assert fitted(None) == fitted(threads) == fitted(process_pool(2))


def test_cancelling_drops_the_work_that_is_waiting():
    started = []

    def cancel(stage, done):
        raise Cancelled

    with ThreadPoolExecutor(1) as thread, pytest.raises(Cancelled):
        Runner(thread, cancel).run("Work", [lambda: started.append(fit_severity("burr", Sample.of(SAMPLE)))] * 50)
    assert len(started) < 50
