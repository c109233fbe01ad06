import datetime as dt

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from elicitation.fitting.cell_fit import fit_counts
from elicitation.fitting.description import Description, Statistics, hill_estimates, observed_covariance
from elicitation.losses.loss_table import Losses
from elicitation.losses.window import Window
from elicitation.taxonomy import CellKey
from elicitation.units import Period

WINDOW = Window(dt.date(2019, 7, 1), dt.date(2023, 12, 31))


def fitted(by_year, threshold=0.0):
    rows = [(pd.Timestamp(year, 9, 1), amount) for year, amounts in by_year.items() for amount in amounts]
    table = pd.DataFrame(rows, columns=["date", "amount"]).astype({"amount": float})
    return fit_counts(CellKey("A"), Losses(table), WINDOW, Period.YEAR, threshold)


@pytest.mark.parametrize("size", [4, 9, 500])
def test_statistics_are_those_of_pandas(size):
    values = pd.Series(np.random.default_rng(size).lognormal(5, 1.5, size))
    wanted = [*values.describe(), values.skew(), values.kurt()]
    assert list(vars(Statistics.of(values.to_numpy())).values()) == pytest.approx(wanted)


@pytest.mark.parametrize(("values", "missing"), [([5], 3), ([5, 6], 2), ([5, 6, 9], 1), ([0.1] * 7, 2)])
def test_what_the_values_cannot_give_is_none(values, missing):
    assert list(vars(Statistics.of(np.array(values))).values()).count(None) == missing


def test_hills_estimate_is_the_likelihoods_for_a_pareto_tail_and_its_interval_covers():
    covered = []
    for seed in range(200):
        amounts = np.sort(stats.pareto.rvs(1.4, size=60, random_state=seed))
        last = hill_estimates(amounts)[-1]
        covered.append(last.low < 1.4 < last.high)
    assert (last.largest, last.threshold) == (30, amounts[29])
    assert last.tail_index == pytest.approx(stats.pareto.fit(amounts[30:], floc=0, fscale=amounts[29])[0])
    assert 0.91 < np.mean(covered) < 0.99
    assert hill_estimates(np.full(40, 7.0)) == hill_estimates(amounts[:9]) == []


def test_a_years_quantiles_are_of_its_recorded_losses_as_far_as_those_reach():
    found = Description.of(fitted({2020: range(1, 31), 2022: [50, 70]}, threshold=10)).to_dict()
    assert found["years"] == [
        {"year": 2020, "losses": 21, "quantiles": {"0.5": 20, "0.75": 25, "0.95": 29, "0.99": None}},
        {"year": 2022, "losses": 2, "quantiles": {"0.5": 60, "0.75": None, "0.95": None, "0.99": None}},
    ]
    assert (found["losses"]["count"], found["counts"]["maximum"]) == (23, 21)


def test_the_observed_covariance_takes_whole_years_and_counts_an_empty_one():
    fits = [fitted({2019: [999], 2020: [1, 3], 2022: [8]}), fitted({2021: [2], 2022: [6], 2023: [4]})]
    years, matrix = observed_covariance(fits, WINDOW)
    assert years == [2020, 2021, 2022, 2023]
    assert matrix == pytest.approx(np.array([[44, 12], [12, 20]]) / 3)
    assert observed_covariance(fits, Window(dt.date(2021, 2, 1), dt.date(2023, 12, 31))) is None
