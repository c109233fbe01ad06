"""The Gibbs sampler, against closed forms, quadrature and known mixtures."""

import numpy as np
import pytest
from scipy import signal, special, stats

from elicitation.distributions.mixtures import GammaMixture, LognormalMixture
from elicitation.fitting.mixture_families import FAMILIES
from elicitation.fitting.mixture_likelihood import PooledSamples, choose_components
from elicitation.fitting.sample import Sample
from elicitation.fitting.samplers import pooling
from elicitation.fitting.samplers.convergence import effective_size, r_hat
from elicitation.fitting.samplers.gibbs import Chain, run_chain
from elicitation.fitting.samplers.pooling import _emptiness, default_prior, fit_mixture

pytestmark = pytest.mark.slow

LOGNORMALS = LognormalMixture((0.7, 0.3), (8.0, 12.0), (1.0, 0.8))
GAMMAS = GammaMixture((0.6, 0.4), (2.0, 5.0), (1e3, 1e4))


def chain(family, pool, components, sweeps, seed=1):
    start = choose_components(family, pool, components)[1][-1]
    return run_chain(family, pool, start, default_prior(pool, components), sweeps, np.random.default_rng(seed))


def test_r_hat_and_the_effective_size():
    noise = np.random.default_rng(1).standard_normal((4, 20_000))
    assert r_hat(noise) < 1.001
    assert r_hat(noise + np.arange(4)[:, None]) > 1.3
    assert effective_size(signal.lfilter([1], [1, -0.8], noise)) == pytest.approx(80_000 * 0.2 / 1.8, rel=0.1)


@pytest.mark.parametrize("threshold", [0, 1.0])
@pytest.mark.parametrize("name", FAMILIES)
def test_one_component_has_the_posterior_that_quadrature_gives(name, threshold):
    sample = Sample.of(np.random.default_rng(2).gamma(3, 1, 25), threshold)
    pool, family = PooledSamples((sample,)), FAMILIES[name]
    prior, start = default_prior(pool, 1), threshold / pool.unit
    location, spread = (grid.ravel() for grid in np.meshgrid(np.linspace(-3, 1.5, 250), np.linspace(-2, 1.2, 250)))
    variance = np.exp(2 * spread)
    density = stats.invgamma.logpdf(variance, 2, scale=prior.variance) + np.log(variance)
    if name == "lognormal-mixture":
        law, density = (
            stats.lognorm(np.exp(spread), scale=np.exp(location)),
            density + stats.norm.logpdf(location, prior.centre, np.exp(spread)),
        )
    else:
        law = stats.gamma(1 / variance, scale=np.exp(location) * variance)
        density += stats.norm.logpdf(location, prior.centre, prior.half_range)
    allowed = law.sf(start) >= 0.01
    weights = special.softmax(
        np.where(
            allowed, density + law.logpdf(pool.amounts[:, None]).sum(axis=0) - len(sample) * law.logsf(start), -np.inf
        )
    )
    drawn = chain(family, pool, 1, 8_000)
    for ours, grid in ((drawn.location, location), (drawn.log_spread, spread)):
        mean = weights @ grid
        sd = np.sqrt(weights @ (grid - mean) ** 2)
        assert (ours.mean(), ours.std()) == pytest.approx((mean, sd), abs=0.12 * sd)


def test_credible_intervals_cover_the_truth_about_as_often_as_they_say():
    """Intervals of 80%: 150 of them, at three standard deviations."""
    covered, family = 0, FAMILIES[LOGNORMALS.name]
    for seed in range(30):
        pool = PooledSamples((Sample.of(LOGNORMALS.sample(np.random.default_rng([5, seed]), 500)),))
        drawn = chain(family, pool, 2, 400, seed)
        values = np.hstack([drawn.weights[:, 0, :1], *family.parameters(drawn.location, drawn.log_spread, pool.unit)])
        low, high = np.quantile(values, [0.1, 0.9], axis=0)
        covered += int(((low < [0.7, 8, 12, 1, 0.8]) & (high > [0.7, 8, 12, 1, 0.8])).sum())
    assert 0.68 <= covered / 150 <= 0.92


@pytest.mark.parametrize("law", [LOGNORMALS, GAMMAS], ids=lambda law: law.name)
def test_a_mixture_is_recovered_from_above_a_threshold(law):
    threshold = float(law.isf(0.9))
    found = fit_mixture(law.name, Sample.of(law.sample(np.random.default_rng(3), 1_500), threshold), sweeps=1_200)
    assert (found.components, found.fit.flaw) == (2, "")
    for one, true in zip(found.parameters, np.hstack(list(law.parameters.values())), strict=True):
        assert abs(one.value.mean - true) < one.value.high - one.value.low, one.name
    assert found.fit.below_threshold == pytest.approx(0.1, abs=0.04)
    assert list(found.groups(0, np.array([1e3, 2e5]))[0]) == [1, 2]


def test_external_losses_shape_the_large_component_and_leave_the_firms_weights():
    rng = np.random.default_rng(4)
    own = Sample.of(np.append(rng.lognormal(8, 1, 190), rng.lognormal(14, 1, 10)))
    external = {"Peers": Sample.of(rng.lognormal(14, 1, 1_000), 5e5)}
    pooled, alone = (fit_mixture(LOGNORMALS.name, own, others, 1_200) for others in (external, None))
    assert pooled.law.weights == pytest.approx((0.95, 0.05), abs=0.01)
    assert (pooled.law.mu[1], pooled.law.sigma[1]) == pytest.approx((14, 1), abs=0.15)
    assert [source.members for source in pooled.sources] == [
        pytest.approx([190, 10], abs=1),
        pytest.approx([0, len(external["Peers"])], abs=1),
    ]
    widths = [next(p.value.high - p.value.low for p in one.parameters if p.name == "mu 2") for one in (pooled, alone)]
    assert widths[0] < widths[1] / 3


def test_ties_an_empty_component_and_chains_that_disagree_are_not_sound():
    losses = LOGNORMALS.sample(np.random.default_rng(6), 200)
    assert (
        "heavily tied" in fit_mixture(LOGNORMALS.name, Sample.of(np.append(losses, [500.0] * 80)), sweeps=400).verdict
    )
    sound = fit_mixture(LOGNORMALS.name, Sample.of(losses), sweeps=400, sensitivity=True)
    assert (sound.fit.flaw, len(sound.sensitivity)) == ("", 5)
    members = np.array([[[100, 1]]] + [[[90, 11]]] * 4)
    assert "empty" in _emptiness([Chain(*[np.zeros(0)] * 3, members)])
    overlapping = GammaMixture((0.4, 0.3, 0.3), (2.0, 0.9, 0.5), (40, 3e3, 1e4)).sample(np.random.default_rng(1), 8_000)
    assert "not sound" in fit_mixture(GAMMAS.name, Sample.of(overlapping), sweeps=400).verdict


@pytest.mark.slow
def test_chains_run_on_until_they_agree_and_no_further(monkeypatch):
    rng = np.random.default_rng(3)
    sample = Sample.of(np.append(rng.lognormal(5, 1, 250), rng.lognormal(8.3, 1, 150)))
    monkeypatch.setattr(pooling, "SWEEPS", (40, 1_600, 6_400))
    assert "run more sweeps" in fit_mixture(LOGNORMALS.name, sample, sweeps=40).verdict.lower()
    found, fixed = (fit_mixture(LOGNORMALS.name, sample, sweeps=sweeps) for sweeps in (None, 1_600))
    assert (found.fit.flaw, found.sweeps, found.fit.law) == ("", 1_600, fixed.fit.law)
    monkeypatch.setattr(pooling, "SWEEPS", (20, 40, 1_600))
    monkeypatch.setattr(pooling, "_MOST_WORK", 400 * 1_000)
    assert fit_mixture(LOGNORMALS.name, sample).verdict.endswith("They were run on to 40 sweeps.")
