import datetime as dt

import numpy as np
import pytest
from scipy import optimize, stats

from elicitation.distributions import Poisson
from elicitation.errors import InputError
from elicitation.fitting.cell_fit import fit_counts, fit_sizes
from elicitation.fitting.frequency import chi_square, fit_frequency
from elicitation.fitting.options import FitOptions
from elicitation.losses.loss_table import Losses
from elicitation.losses.window import Window
from elicitation.taxonomy import CellKey
from elicitation.units import Period, Rate
from tests.oracles import count_law
from tests.workshop import WINDOW, losses_csv, read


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
    fit = fit_counts(CellKey("A"), losses, Window(dt.date(2020, 1, 1), dt.date(2022, 3, 31)), Period.HALF_YEAR, 0)
    assert (fit.frequency["poisson"].law.mean, list(fit.counts)) == (9 / 4.5, [9, 0, 0, 0])
    assert "too few periods" in fit.frequency_verdict


@pytest.mark.parametrize(
    ("amounts", "warning"),
    [
        ([1, 5, 9], "too thin"),
        ([7] * 40, "all its losses are equal"),
        ([*range(100, 140), 10**7], "Experts start from the fitted one"),
    ],
)
def test_warnings(amounts, warning):
    losses = read(losses_csv({"A": amounts})).losses
    fit = fit_sizes(fit_counts(CellKey("A"), losses, WINDOW, Period.YEAR, 0), FitOptions())
    assert any(warning in text for text in fit.warnings(fit.severity["lognormal"].law if fit.severity else None))


def test_a_record_of_several_events_counts_as_many_of_its_average_size():
    rows = ["2020-03-15,9000,3", "2020-04-15,2000,", "2021-05-15,5000,10", "2021-06-15,1000,1", "2021-07-15,70,0.5"]
    file = read("Date,Amount,Number of events\n" + "\n".join(rows))
    assert file.set_aside[["row", "reason"]].to_numpy().tolist() == [
        [6, "the number of events is no whole number of 1 or more"]
    ]
    losses = Losses.unpack(file.losses.pack())
    fit = fit_counts(CellKey("A"), losses, Window(dt.date(2020, 1, 1), dt.date(2021, 12, 31)), Period.YEAR, 1000)
    assert (list(fit.sample.amounts), list(fit.counts), fit.unrecorded) == ([1000, 2000, 3000], [4, 1], 1)
    assert (fit.frequency["poisson"].law.mean, fit.observed_annual_loss) == (2.5, 6000)
