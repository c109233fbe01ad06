"""The two-part law's fit, against its posterior by brute force and against laws that are known."""

import math

import numpy as np
import pytest
from scipy import special, stats

from elicitation.capital.engine.compound import Compound
from elicitation.capital.engine.measuring import measure
from elicitation.distributions import Poisson
from elicitation.distributions.registry import parse_severity, severity_table
from elicitation.errors import InputError
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.goodness import clear_pass, failed_test
from elicitation.fitting.sample import Sample
from elicitation.fitting.severity import fit_severities, fit_severity
from elicitation.fitting.two_part import fit_two_part, posterior_draws


def fitted(amounts, threshold=0.0):
    return fit_two_part(Sample.of(np.array(amounts, float), threshold))


def median(values, masses):
    return np.interp(0.5, np.cumsum(masses) - masses / 2, values)


def brute_force(amounts, size):
    """As docs/method.md states it, from SciPy's densities on even grids."""
    split, tail = amounts[-size - 1], amounts[-size:]
    xi, scale = np.linspace(-0.2, 0.95, 116)[:, None], np.median(tail - split) * np.exp(np.linspace(-3, 3, 301))
    xi = (xi[1:] + xi[:-1]) / 2
    pareto = 0.75 * stats.genpareto.logpdf(tail[:, None, None], xi, split, scale).sum(axis=0)
    pareto += special.log_softmax(stats.norm.logpdf(xi, 0.5, 0.3))
    centre = stats.norm.isf(size / len(amounts))
    score, sigma = centre + np.linspace(-4, 4, 101)[:, None], np.exp(np.linspace(-3, 3, 301))
    whole = stats.lognorm(sigma, scale=split * np.exp(-score * sigma))
    lognormal = 0.75 * (whole.logpdf(tail[:, None, None]) - whole.logsf(split)).sum(axis=0)
    lognormal += special.log_softmax(stats.norm.logpdf(score, centre)) - np.maximum(np.log(sigma / 2.5), 0) ** 2 / 0.08
    first, second = special.softmax(pareto), special.softmax(lognormal)
    return {
        "pareto_weight": special.expit(special.logsumexp(pareto) - special.logsumexp(lognormal)),
        "xi": median(xi[:, 0], first.sum(axis=1)),
        "beta": median(scale, first.sum(axis=0)),
        "score": median(score[:, 0], second.sum(axis=1)),
        "sigma": median(sigma, second.sum(axis=0)),
    }


@pytest.mark.parametrize(("count", "size"), [(30, 15), (200, 42), (900, 90)])
def test_the_tail_is_at_its_posterior_medians(count, size):
    amounts = np.sort(np.random.default_rng(count).lognormal(9, 1.8, count))
    law, wanted = fitted(amounts), brute_force(amounts, size)
    assert (law.split, law.tail_losses, law.tail_share) == pytest.approx((amounts[-size - 1], size, size / count))
    assert (law.beta, law.sigma) == pytest.approx((wanted["beta"], wanted["sigma"]), rel=0.01)
    for name in ("pareto_weight", "xi", "score"):
        assert getattr(law, name) == pytest.approx(wanted[name], abs=0.02), name


def test_many_losses_give_a_law_of_bounded_size_near_the_true_one():
    true = stats.lomax(1.8, scale=1e4)
    law = fitted(true.rvs(300_000, random_state=1))
    assert len(law.body) + len(law.tail) <= 81
    levels = np.array([0.5, 0.1, 0.01, 1e-3])
    assert law.isf(levels) == pytest.approx(true.isf(levels), rel=0.08)
    assert law.mean == pytest.approx(true.mean(), rel=0.03)


@pytest.mark.parametrize("seed", range(8))
def test_any_losses_give_a_law_that_follows_their_unit_and_survives_a_file(seed):
    rng = np.random.default_rng(seed)
    amounts = np.ceil(rng.lognormal(rng.uniform(1, 9), rng.uniform(0.2, 3), rng.integers(5, 400)))
    law, chances = fitted(amounts), np.geomspace(1e-7, 0.999, 30)
    assert fitted(1e3 * amounts).isf(chances) == pytest.approx(1e3 * law.isf(chances), rel=1e-4)
    assert parse_severity(severity_table(law)) == law
    rare = law.tail_share * np.geomspace(1e-14, 0.999, 40)
    assert law.sf(law.isf(rare)) == pytest.approx(rare, rel=1e-8, abs=0)
    drawn = law.sample(rng, 50_000)
    for bound in law.isf([0.7, 0.2, 0.02]) * 1.0001:
        assert np.minimum(drawn, bound).mean() == pytest.approx(float(law.limited_mean(bound)), rel=0.06)


def test_it_starts_at_the_threshold_and_counts_losses_that_lie_on_it():
    amounts = np.append(np.full(40, 500.0), 500 + np.random.default_rng(1).lognormal(6, 1, 60))
    law = fitted(amounts, 500)
    assert (law.body[0], law.share_from(500), float(law.recorded(500).sf(499))) == (500, 1, 1)
    assert float(law.sf(500)) == pytest.approx(0.6, abs=0.03)


@pytest.mark.parametrize(
    "amounts",
    [
        [1_000, 20_000, 300_000, 1_200_000, 2_400_000],
        [10, 100, 1_000, 100_000, 3_500_000],
        [7, 7, 7, 7, 9],
        [7, 9, 9, 9, 9],
        [10, *[1_000] * 1_999],
        [100] * 50 + [200] * 30 + [500] * 20,
        [*range(1, 71), *[1_000] * 30],
        [1e6, 1e6 + 1, 1e6 + 2, 1e6 + 3, 1e6 + 4],
    ],
)
def test_few_or_tied_losses_give_a_var_that_can_be_believed(amounts):
    fit = fit_severity("two-part", Sample.of(np.array(amounts, float)))
    var = measure(Compound(Poisson(len(amounts) / 7), fit.law), 0.999).var
    assert fit.usable
    assert math.isfinite(fit.aic)
    assert max(amounts) < var < 40 * sum(amounts)
    levels = np.random.default_rng(1).random((64, 3))
    assert all(
        math.isfinite(law.mean) for law in posterior_draws(fit.law, len(amounts), levels, np.random.default_rng(2))
    )


def test_equal_losses_are_refused_by_name():
    with pytest.raises(InputError, match="all its losses are equal"):
        fit_severity("two-part", Sample.of(np.full(9, 5.0)))


@pytest.mark.parametrize(("key", "value"), [("xi", 1.2), ("tail_share", 0), ("body", [5, 3]), ("tail", [1.0])])
def test_a_law_that_was_edited_wrongly_names_its_key(key, value):
    with pytest.raises(InputError, match=key):
        parse_severity(severity_table(fitted(range(1, 50))) | {key: value})


def test_draws_have_the_posteriors_medians():
    amounts = np.sort(np.random.default_rng(200).lognormal(9, 1.8, 200))
    rng, wanted = np.random.default_rng(1), brute_force(amounts, 42)
    laws = posterior_draws(fitted(amounts), 200, rng.random((4_000, 3)), rng)
    pareto = [law for law in laws if law.pareto_weight]
    assert len(pareto) / len(laws) == pytest.approx(wanted["pareto_weight"], abs=0.03)
    assert np.median([law.xi for law in pareto]) == pytest.approx(wanted["xi"], abs=0.03)
    assert np.median([law.sigma for law in laws if not law.pareto_weight]) == pytest.approx(wanted["sigma"], rel=0.03)
    assert np.std([law.tail_share for law in laws]) == pytest.approx(math.sqrt(0.21 * 0.79 / 200), rel=0.05)
    assert len({law.body for law in laws}) == len(laws)


@pytest.mark.slow
@pytest.mark.parametrize("law", ["lognormal", "two-part"])
def test_the_quick_verdict_on_a_law_is_that_of_the_whole_bootstrap(law):
    verdicts = []
    for seed in range(4):
        rng = np.random.default_rng(seed)
        sample = Sample.of(np.append(rng.lognormal(8, 1, 80), rng.uniform(1e5, 1.1e5, 15 * (seed % 2))))
        fit = fit_severities([law], sample, bootstrap=199)[0][law]
        verdicts.append(fit.tests["ad_up"].rejects or fit.tests["ks"].rejects)
        assert bool(failed_test(fit.law, sample, FitMethod.LIKELIHOOD, True)) == verdicts[-1]
    assert set(verdicts) == {True, False}


def test_a_clear_pass_needs_no_refits_and_has_about_kolmogorovs_own_p_value():
    sample = Sample.of(np.random.default_rng(4).lognormal(8, 1.5, 400))
    law = fit_two_part(sample)
    exact = stats.kstest(law.sf(sample.amounts[-60:]) / law.tail_share, "uniform")
    assert clear_pass(law, sample)["ks"].p_value == pytest.approx(exact.pvalue, abs=0.08)
    assert clear_pass(law.scaled(0.5), Sample(np.append(sample.amounts / 2, [1e9] * 3))) is None
