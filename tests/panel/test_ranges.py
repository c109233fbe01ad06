import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from elicitation.errors import InputError
from elicitation.panel.answers import Asked, Given
from elicitation.panel.answers.ranges import Ranges
from elicitation.panel.curves import QUARTILES, THROUGH_ALL, Range, bin_edges, fit_range
from elicitation.panel.review import simulate
from elicitation.panel.strikes import SampleKind
from elicitation.units import Period


def test_the_methods_example():
    law = fit_range(Range((30, 35, 45), QUARTILES)).severity
    assert (round(law.mu, 2), round(law.sigma, 3)) == (3.58, 0.306)


@given(st.sampled_from(["lognormal", "gamma", "weibull"]), st.floats(0.4, 3), st.floats(-3, 20), st.booleans())
def test_a_laws_own_quantiles_give_it_back(form, shape, log_scale, truncated):
    law = {"lognormal": stats.lognorm, "gamma": stats.gamma, "weibull": stats.weibull_min}[form](
        shape, 0, np.exp(log_scale)
    )
    below = 0.3 * truncated
    stated = Range(tuple(law.ppf(below + (1 - below) * np.array([0.05, 0.5, 0.95]))))
    assert fit_range(stated, form, float(law.ppf(below))).severity.law.mean == pytest.approx(law.mean(), rel=1e-4)


def test_chips_in_proportion_to_a_law_give_it_back():
    edges = (0, *stats.lognorm(0.8, 0, 500).ppf([0.1, 0.4, 0.75]), 1e6)
    law = fit_range(Range(edges, chips=(2, 6, 7, 5))).severity
    assert (law.median, law.sigma) == pytest.approx((500, 0.8), rel=1e-4)


@given(st.floats(0, 1e9), st.floats(1e-3, 1e9))
def test_bins_rise_from_one_end_to_the_other(low, width):
    edges = bin_edges(low, low + width)
    assert (edges[0], edges[-1], min(np.diff(edges)) > 0) == (low, low + width, True)


@pytest.mark.parametrize(
    ("values", "chips", "cause"),
    [
        ((3, 2, 5), (), "must rise"),
        ((2, 2, 5), (), "Two of them are 2"),
        ((0, 2, 5), (), "log scale"),
        ((1, 2, np.inf), (), "must be a number"),
        ((0, 1, 2, 3), (0, 20, 0), "three bins"),
        ((1e-9, 1, 1e12), (), "too wide"),
    ],
)
def test_a_bad_range_gets_a_plain_message(values, chips, cause):
    with pytest.raises(InputError, match=cause):
        fit_range(Range(values, chips=chips))


def test_a_swinging_rate_is_reviewed_as_a_negative_binomial():
    rate = Range(tuple(stats.gamma(4, 0, 5).ppf([0.05, 0.5, 0.95])))
    ranges = Ranges.fit(rate, Range((100, 1000, 10_000)), "negative-binomial", "weibull", 50, 1e6)
    assert Ranges.from_dict(json.loads(json.dumps(ranges.to_dict()))) == ranges
    asked = Asked(Period.MONTH, ranges.loss.severity)
    counts = simulate(Given.of(ranges, asked).years(asked), 1)[SampleKind.COUNTS]
    assert (counts.mean(), counts.var()) == pytest.approx((20, 20 + 20**2 / 4), rel=0.05)


def test_a_figure_that_is_missed_in_amount_is_named():
    curve = fit_range(Range((10_000, 50_000, 2e6)))
    assert curve.misfit < 0.05
    assert curve.missed == pytest.approx((2e6, 0.95, 250_000), rel=0.01)
    assert "misses your 2,000,000" in curve.warnings[0]
    assert fit_range(Range((10_000, 50_000, 300_000))).warnings == []


@given(st.floats(0.05, 4), st.floats(0.05, 7), st.sampled_from([0, 900]))
def test_one_law_passes_through_every_figure(down, up, threshold):
    values = threshold + 1_000 * np.exp([-down, 0, up])
    curve = fit_range(Range(tuple(values)), THROUGH_ALL, threshold)
    assert curve.severity.isf([0.95, 0.5, 0.05]) == pytest.approx(values)
    low, high = np.array([down, up]) / stats.norm.ppf(0.95)
    halves = np.exp(low**2 / 2) * stats.norm.cdf(-low) + np.exp(high**2 / 2) * stats.norm.cdf(high)
    assert (curve.severity.mean, curve.warnings) == (pytest.approx(threshold + 1_000 * halves), [])


def test_that_law_follows_chips_with_an_empty_bin():
    curve = fit_range(Range((0, 1, 2, 3, 4, 5, 6), chips=(0, 5, 0, 9, 6, 0)), THROUGH_ALL)
    assert 1 - curve.severity.sf([1, 2, 3, 4, 5]) == pytest.approx([0, 0.25, 0.25, 0.7, 1], abs=0.003)
    assert curve.warnings == []
