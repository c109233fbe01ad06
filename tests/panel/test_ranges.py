import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from elicitation.errors import InputError
from elicitation.panel.answers import Asked
from elicitation.panel.answers.ranges import Ranges
from elicitation.panel.curves import QUARTILES, Range, bin_edges, fit_range
from elicitation.panel.review import SampleKind, simulate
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
    counts = simulate(ranges.estimate(asked), ranges.shape(asked), 1, ranges.count_size)[SampleKind.COUNTS]
    assert (counts.mean(), counts.var()) == pytest.approx((20, 20 + 20**2 / 4), rel=0.05)
