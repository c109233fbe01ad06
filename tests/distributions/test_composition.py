"""A scale, a threshold and a cap compose in any order. The expected figures come from SciPy's laws, by quadrature."""

import math
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np
import pytest
from scipy import stats

from elicitation.distributions.registry import parse_severity, severity_table
from elicitation.distributions.resizing import factor_for_mean
from elicitation.errors import InputError

LAWS = [
    ({"law": "lognormal", "mu": 2, "sigma": 1.3}, stats.lognorm(1.3, scale=math.exp(2))),
    ({"law": "weibull", "shape": 0.6, "scale": 40}, stats.weibull_min(0.6, scale=40)),
    ({"law": "gamma", "shape": 0.4, "scale": 30}, stats.gamma(0.4, scale=30)),
    ({"law": "burr", "c": 1.4, "k": 1.9, "scale": 20}, stats.burr12(1.4, 1.9, scale=20)),
    ({"law": "lomax", "shape": 0.7, "scale": 20}, stats.lomax(0.7, scale=20)),
]
SEEDS = range(40)
NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)


@dataclass(frozen=True)
class Expected:
    """min(Y, cap) given Y ≥ threshold, where Y is `factor` times a loss of `law`."""

    law: object
    factor: float = 1.0
    threshold: float = 0.0
    cap: float = math.inf

    def scaled(self, factor):
        return replace(self, factor=self.factor * factor, threshold=self.threshold * factor)

    def recorded(self, threshold):
        return replace(self, threshold=max(self.threshold, threshold))

    def capped(self, cap):
        return replace(self, cap=min(self.cap, cap))

    @property
    def share(self):
        return self.law.sf(self.threshold / self.factor)

    def sf(self, x):
        return np.where(x < self.cap, np.minimum(self.law.sf(x / self.factor) / self.share, 1), 0)

    def isf(self, p):
        return np.minimum(self.factor * self.law.isf(p * self.share), self.cap)

    def limited_mean(self, x):
        """The area under the survival function, which is 1 up to the threshold, taken over ln x."""
        end = min(x, self.cap)
        if math.isinf(end) and not math.isfinite(self.law.mean()):
            return math.inf
        start = min(max(self.threshold, 1e-9), end)
        edges, width = np.linspace(math.log(start), math.log(min(end, 1e12)), 60, retstep=True)
        x = np.exp(edges[:-1, None] + width * (NODES + 1) / 2)
        return start + float((self.sf(x) * x @ WEIGHTS).sum() * width / 2)

    @property
    def mean(self):
        return self.limited_mean(math.inf)


def composed(seed):
    """A law after up to six random steps, and what it should then be."""
    rng = np.random.default_rng(seed)
    table, oracle = LAWS[seed % len(LAWS)]
    severity, expected = parse_severity(table), Expected(oracle)
    for step in rng.choice(["scaled", "recorded", "capped"], rng.integers(1, 7)):
        # Some caps fall below the threshold, where every recorded loss counts as the cap.
        exceeded = {"recorded": rng.uniform(0.03, 0.95), "capped": rng.uniform(0.01, 0.5)}
        value = rng.lognormal() if step == "scaled" else expected.factor * oracle.isf(exceeded[step])
        severity, expected = getattr(severity, step)(float(value)), getattr(expected, step)(float(value))
    return severity, expected


def assert_alike(severity, expected):
    x, p = expected.factor * expected.law.isf([0.99, 0.7, 0.3, 0.05, 1e-4]), np.array([0.999, 0.6, 0.1, 1e-5])
    assert (severity.threshold, severity.cap or math.inf) == pytest.approx((expected.threshold, expected.cap))
    assert severity.sf(x) == pytest.approx(expected.sf(x), rel=1e-8)
    assert severity.isf(p) == pytest.approx(expected.isf(p), rel=1e-7)
    assert severity.limited_mean(x) == pytest.approx([expected.limited_mean(one) for one in x], rel=1e-6)
    assert severity.mean == pytest.approx(expected.mean, rel=1e-6)
    # These are the law's own, whatever its threshold and cap.
    assert severity.median == pytest.approx(expected.factor * expected.law.median())
    assert severity.share_from(x[2]) == pytest.approx(0.3)


def test_the_seeds_reach_every_form():
    forms = {(one.threshold > 0, one.cap < math.inf, one.cap < one.threshold) for _, one in map(composed, SEEDS)}
    assert len(forms) == 5


@pytest.mark.parametrize("seed", SEEDS)
def test_any_steps_give_the_law_of_the_capped_recorded_scaled_loss(seed):
    severity, expected = composed(seed)
    assert_alike(severity, expected)
    assert parse_severity(severity_table(severity)) == severity
    assert severity.recorded(0) is severity.capped(None) is severity
    x = expected.isf(np.array([0.8, 0.4, 0.1])) * 0.999
    drawn = severity.sample(np.random.default_rng(seed), 20_000)
    assert (drawn[:, None] > x).mean(axis=0) == pytest.approx(expected.sf(x), abs=0.015)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_of_the_steps_changes_nothing(seed):
    severity, expected = composed(seed)
    factor = 2.0 ** np.random.default_rng(seed).choice([-3, -1, 2, 5])  # exact in floating point
    threshold, cap = (expected.factor * expected.law.isf([0.4, 0.02])).tolist()
    found = set()
    for order in permutations(["scaled", "recorded", "capped"]):
        # A threshold is an amount of the losses as they then are. A cap is not scaled.
        later = order.index("recorded") > order.index("scaled")
        values, one = {"scaled": factor, "recorded": threshold * (factor if later else 1), "capped": cap}, severity
        for step in order:
            one = getattr(one, step)(values[step])
        found.add(one)
    assert len(found) == 1
    assert_alike(found.pop(), expected.recorded(threshold).scaled(factor).capped(cap))


@pytest.mark.parametrize("seed", SEEDS)
def test_another_law_takes_the_threshold_and_the_cap(seed):
    severity, expected = composed(seed)
    table, oracle = LAWS[(seed + 1) % len(LAWS)]
    law = parse_severity(table).scaled(expected.factor)
    assert severity.with_law(law).law == law
    assert_alike(severity.with_law(law), replace(expected, law=oracle))
    assert severity.with_law(law).with_law(severity.law) == severity


@pytest.mark.parametrize("seed", SEEDS)
def test_the_factor_for_a_mean_gives_that_mean(seed):
    severity, expected = composed(seed)
    if math.isinf(expected.mean):
        with pytest.raises(InputError) as refusal:
            factor_for_mean(severity, 10 + severity.threshold)
        assert refusal.value.code == "no-mean-to-scale"
        return
    wanted = np.random.default_rng(seed).uniform(0.05, 0.95) * min(expected.cap, 3 * expected.mean)
    assert expected.scaled(factor_for_mean(severity, wanted, 0)).mean == pytest.approx(wanted, rel=1e-6)
    if severity.cap:
        with pytest.raises(InputError) as refusal:
            factor_for_mean(severity, severity.cap, 0)
        assert refusal.value.code == "mean-above-cap"


@pytest.mark.parametrize("seed", SEEDS)
def test_each_scaled_draw_follows_its_own_factor_under_the_same_cap(seed):
    severity, expected = composed(seed)
    factors = np.tile([0.2, 1.0, 6.0], 20_000)
    drawn = severity.sample_scaled(np.random.default_rng(seed), factors)
    for factor in factors[:3]:
        own, scaled = drawn[factors == factor], expected.scaled(factor)
        assert min(scaled.threshold, scaled.cap) * (1 - 1e-12) <= own.min() <= own.max() <= scaled.cap
        x = scaled.isf(np.array([0.8, 0.4, 0.1])) * 0.999
        assert (own[:, None] > x).mean(axis=0) == pytest.approx(scaled.sf(x), abs=0.015)
