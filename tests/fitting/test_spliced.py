"""Sequential Monte Carlo, against a conjugate case, a plain likelihood, and Metropolis-within-Gibbs."""

import math

import numpy as np
import pytest
from scipy import special, stats

from elicitation.distributions import SPLICED
from elicitation.errors import InputError
from elicitation.fitting.sample import Sample
from elicitation.fitting.samplers import smc
from elicitation.fitting.samplers.averaging import fit_spliced, with_sensitivity, with_years
from elicitation.fitting.samplers.posterior_runs import add_losses, sample_posterior
from elicitation.fitting.samplers.prior import Prior, tail_index_from
from elicitation.fitting.samplers.spliced_likelihood import SplicedLikelihood

LAW = SPLICED["weibull-pareto"](3.0, 1.8, 5_000.0)
LOSSES = LAW.sample(np.random.default_rng(1), 600)
SAMPLE = Sample.of(LOSSES)
PRIOR = Prior(SAMPLE.median)


@pytest.fixture(scope="module")
def fits():
    return fit_spliced(SAMPLE, PRIOR)


def test_the_evidence_and_the_posterior_of_a_conjugate_case():
    """Exponential losses, whose rate has a gamma prior."""
    rng, shape, scale = np.random.default_rng(1), 2.0, 10.0
    n, total = 50, rng.exponential(3, 50).sum()
    found = smc.temper(
        np.log(rng.gamma(shape, scale, (4_000, 1))),
        lambda at: shape * at[:, 0] - np.exp(at[:, 0]) / scale,
        lambda at: n * at[:, 0] - total * np.exp(at[:, 0]),
        rng,
    )
    rate = total + 1 / scale
    exact = special.gammaln(shape + n) - special.gammaln(shape) - shape * math.log(scale) - (shape + n) * math.log(rate)
    assert found.log_evidence == pytest.approx(exact, abs=0.15)
    assert stats.kstest(np.exp(found.particles[:, 0]), stats.gamma(shape + n, scale=1 / rate).cdf).statistic < 0.03


@pytest.mark.parametrize("threshold", [0, 3_000])
@pytest.mark.parametrize("family", SPLICED.values())
def test_prefix_sums_give_the_likelihood_of_every_loss(family, threshold):
    rng, sample = np.random.default_rng(2), Sample.of(LOSSES, threshold)
    particles = np.exp(rng.uniform([-2, -1, 5], [1.5 if "log" in family.name else 6, 1.5, 13], (200, 3)))
    laws = [family(*row) for row in particles.tolist()]
    plain = [sample.loglik(law) if law.share_from(threshold) >= 0.01 else -math.inf for law in laws]
    assert SplicedLikelihood(family, sample)(np.log(particles)) == pytest.approx(plain, rel=1e-8)


@pytest.mark.slow
def test_the_posterior_is_that_of_metropolis_within_gibbs():
    sample, rng = Sample.of(LOSSES[:200], 1_500), np.random.default_rng(3)

    def log_posterior(logs):
        body, alpha, split = np.exp(logs)
        prior = stats.gamma.logpdf([body, alpha, split / PRIOR.unit], 0.1, scale=10).sum() + logs.sum()
        return sample.loglik(SPLICED["gamma-pareto"](body, alpha, split)) + prior

    state, chain = np.log([7, 1.8, 5_000]), []
    value = log_posterior(state)
    for _ in range(6_000):
        for step in np.diag(rng.normal(0, [0.5, 0.15, 0.08])):
            if (theirs := log_posterior(state + step)) > value - rng.exponential():
                state, value = state + step, theirs
        chain.append(state)
    draws = np.log(sample_posterior("gamma-pareto", sample, PRIOR, 1, particles=3_000).draws)
    ours, theirs = (np.quantile(x, [0.25, 0.5, 0.75], axis=0) for x in (draws, chain[300:]))
    assert (np.abs(ours - theirs) < 0.25 * (theirs[2] - theirs[0])).all()


@pytest.mark.slow
def test_credible_intervals_cover_the_truth_about_as_often_as_they_say():
    """Intervals of 80%, so that both too wide and too narrow would show: 120 of them, at three standard deviations."""
    covered = 0
    for seed in range(40):
        sample = Sample.of(LAW.sample(np.random.default_rng([7, seed]), 400))
        low, high = np.quantile(
            sample_posterior(LAW.name, sample, Prior(sample.median), seed, particles=300).draws, [0.1, 0.9], axis=0
        )
        covered += int(((low < LAW.coordinates) & (high > LAW.coordinates)).sum())
    assert 0.67 <= covered / 120 <= 0.93


@pytest.mark.slow
def test_adding_a_period_gives_the_posterior_and_the_evidence_of_the_whole(fits):
    early, late = Sample.of(LOSSES[:400]), Sample.of(LOSSES[400:])
    added = add_losses(sample_posterior(LAW.name, early, PRIOR, 1), early, late, PRIOR, 1)
    whole = fits.posteriors[LAW.name]
    assert added.log_evidence == pytest.approx(whole.log_evidence, abs=0.6)
    assert added.draws.mean(axis=0) == pytest.approx(whole.fit.law.coordinates, rel=0.02)
    assert len(added.temperatures) < len(whole.runs[0].temperatures) / 2
    with pytest.raises(InputError, match="old losses as well"):
        fit_spliced(late, PRIOR, stored=fits)


def test_the_criteria_agree_with_aic_where_the_losses_are_many(fits):
    best = fits.posteriors[LAW.name]
    assert (best.dic, best.waic) == pytest.approx([best.fit.aic] * 2, abs=1.5)
    assert sum(fits.probabilities.values()) == pytest.approx(1)
    assert max(fits.probabilities, key=fits.probabilities.get) == LAW.name
    assert "converged" in fits.verdict


def test_the_average_is_the_mean_of_all_the_particles_laws(fits):
    x = np.array([4e3, 2e4, 1e6])
    each = {
        name: np.mean([SPLICED[name](*row).sf(x) for row in one.runs[0].draws], axis=0)
        for name, one in fits.posteriors.items()
    }
    assert fits.average.sf(x) == pytest.approx(
        sum(fits.probabilities[name] * sf for name, sf in each.items()), rel=0.03
    )
    assert fits.quantiles[0.99].low < LAW.isf(0.01) < fits.quantiles[0.99].high


def test_above_a_threshold_every_draw_counts_alike():
    fits = fit_spliced(Sample.of(LOSSES, 2_000), PRIOR, [LAW.name])
    recorded = [law.recorded(2_000).sf(5e4) for law in fits.average.laws]
    assert fits.average.recorded(2_000).sf(5e4) == pytest.approx(np.mean(recorded))


def test_the_unit_of_money_changes_no_choice(fits):
    other = fit_spliced(Sample.of(LOSSES * 1e6), Prior(SAMPLE.median * 1e6))
    assert other.probabilities == pytest.approx(fits.probabilities, abs=0.1)
    assert other.posteriors[LAW.name].log_evidence == pytest.approx(
        fits.posteriors[LAW.name].log_evidence - 600 * math.log(1e6), abs=0.6
    )


def test_a_firm_view_of_the_tail_prevails_and_the_sensitivity_shows_it():
    assert tail_index_from(0.25) == 2
    fits = with_sensitivity(fit_spliced(SAMPLE, PRIOR.with_tail(3.0, 10_000), [LAW.name]))
    alphas = {one.label: one.alpha.mean for one in fits.sensitivity}
    assert (alphas["As fitted"], alphas["Without the expert's view"]) == pytest.approx((3.0, 1.8), abs=0.25)


def test_years_show_a_drifting_tail(fits):
    rng = np.random.default_rng(4)
    years = {
        year: Sample.of(SPLICED[LAW.name](3, alpha, 5e3).sample(rng, n))
        for year, alpha, n in ((2020, 3, 500), (2021, 1.2, 500), (2022, 2, 9))
    }
    light, heavy = with_years(fits, years).years
    assert heavy.alpha.low < 1.2 < heavy.alpha.high < light.alpha.low < 3 < light.alpha.high


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sample", "reason"),
    [
        (Sample.of(stats.pareto(1.5).ppf((np.arange(300) + 0.5) / 300), 1.0), "no body"),
        (Sample.of(stats.weibull_min(4).ppf((np.arange(300) + 0.5) / 300)), "no Pareto tail"),
        (Sample.of(np.append(LOSSES[:100], [5_000.0] * 60)), "heavily tied"),
    ],
)
def test_losses_that_cannot_carry_a_splice_are_not_offered_as_sound(sample, reason):
    fits = fit_spliced(sample, Prior(sample.median))
    assert "not sound" in fits.verdict
    assert reason in fits.verdict
