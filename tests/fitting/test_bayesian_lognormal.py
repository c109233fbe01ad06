import math

import numpy as np
import pytest
from scipy import special, stats

from elicitation.fitting.options import FitOptions
from elicitation.fitting.recipe import Recipe
from elicitation.fitting.sample import Sample
from elicitation.fitting.samplers import averaging
from elicitation.fitting.samplers.posterior_file import load_posteriors, save_posteriors
from elicitation.fitting.samplers.prior import Prior

LOSSES = np.random.default_rng(4).lognormal(7, 1.3, 400)
FOUR = FitOptions(method="smc").widened().laws


def on_a_grid(sample, unit):
    """The log evidence, and the posterior means of μ and σ, by quadrature."""
    mu, sigma = np.meshgrid(np.linspace(4.5, 8.5, 301), np.linspace(0.8, 2.4, 201))
    logs = np.log(sample.amounts)
    loglik = sum(stats.norm.logpdf(x, mu, sigma) - x for x in logs)
    if sample.threshold:
        loglik -= len(logs) * stats.norm.logsf(math.log(sample.threshold), mu, sigma)
    joint = loglik + stats.norm.logpdf(mu, math.log(unit), 10) + stats.gamma.logpdf(sigma, 0.1, scale=10)
    weights = special.softmax(joint)
    return special.logsumexp(joint) + math.log(4 / 300 * 1.6 / 200), (weights * mu).sum(), (weights * sigma).sum()


@pytest.mark.parametrize("threshold", [0, 400])
def test_its_evidence_and_means_are_those_of_quadrature(threshold):
    sample = Sample.of(LOSSES, threshold)
    evidence, *means = on_a_grid(sample, 500)
    found = averaging.fit_spliced(sample, Prior(500), ["lognormal"]).posteriors["lognormal"]
    assert found.log_evidence == pytest.approx(evidence, abs=0.4)
    assert found.fit.law.coordinates == pytest.approx(means, abs=0.03)
    # With two parameters and much data, both criteria are the AIC.
    assert (found.dic, found.waic) == pytest.approx((found.fit.aic, found.fit.aic), abs=1.2)


def test_new_losses_are_added_to_a_stored_lognormal(tmp_path):
    first = averaging.fit_spliced(Sample.of(LOSSES[:250]), Prior(500), ["lognormal"])
    save_posteriors(tmp_path / "posterior.json", {"Fraud": first})
    stored = load_posteriors(tmp_path / "posterior.json")["Fraud"]
    later = averaging.fit_spliced(Sample.of(LOSSES), Prior(1), ["lognormal"], stored=stored)
    assert later.posteriors["lognormal"].log_evidence == pytest.approx(on_a_grid(Sample.of(LOSSES), 500)[0], abs=0.4)


@pytest.mark.slow
def test_on_lognormal_losses_it_wins_and_the_average_is_sound():
    sample = Sample.of(LOSSES)
    fits = averaging.fit_spliced(sample, Prior(sample.median), FOUR)
    assert (fits.by_probability[0], fits.flaw, fits.disagreement) == ("lognormal", "", "")
    assert fits.average.isf(0.01) == pytest.approx(stats.lognorm.isf(0.01, 1.3, scale=math.exp(7)), rel=0.2)
    (year,) = averaging.with_years(fits, {2024: sample}).years
    assert year.alpha.mean == pytest.approx(stats.norm.pdf(2.326) / 0.01 / 1.3, rel=0.1)


def test_what_was_stored_keeps_its_three_laws_and_a_view_of_the_tail_does_too():
    three = ("lognormal-pareto", "gamma-pareto", "weibull-pareto")
    assert (*three, "lognormal") == FOUR
    assert FitOptions(method="smc").laws == FitOptions(method="smc", tail_index=2).widened().laws == three
    assert Recipe(severity="average", method="smc").options.laws == three
