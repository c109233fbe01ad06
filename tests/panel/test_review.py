"""The simulated samples, and what a strike does to them and to the estimate."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from elicitation.distributions import Lognormal
from elicitation.distributions.gamma import Gamma
from elicitation.errors import InputError
from elicitation.panel.estimate import Estimate
from elicitation.panel.review import simulate
from elicitation.panel.strikes import SampleKind, Strike, Years
from elicitation.units import Period, Rate

COUNTS, SINGLES, YEARS = SampleKind
# Three events a half-year, with gamma losses of shape 2 and mean 100.
PLAIN = Years(Estimate(Rate(3, Period.HALF_YEAR), 600), Gamma(2, 1))


def estimate(events, annual):
    return Estimate(Rate(events, Period.HALF_YEAR), annual)


def left(*strikes, years=PLAIN):
    found = replace(years, strikes=strikes).estimate
    return found.frequency.events, found.mean_annual_loss


@pytest.mark.parametrize("events", [2, 400, 4_000_000])
def test_samples_follow_the_answer(events):
    """Gamma losses of shape 2: a year's total has variance λ·mean²·(1 + 1/2)."""
    samples = simulate(Years(estimate(events, 2 * events * 50), Gamma(2, 1)), seed=1)
    assert [len(samples[COUNTS]), len(samples[YEARS])] == [2_000, 1_000]
    assert [samples[kind].mean() for kind in SampleKind] == pytest.approx([events, 50, 100 * events], rel=0.06)
    assert samples[YEARS].std() == pytest.approx(50 * np.sqrt(3 * events), rel=0.08)


def test_a_seed_gives_the_same_samples_and_caps_hold():
    years = Years(estimate(5, 600), Lognormal(0, 2).capped(200))
    first, second = (simulate(years, seed=4) for _ in range(2))
    assert all(np.array_equal(first[kind], second[kind]) for kind in SampleKind)
    assert (first[SINGLES].max(), first[SINGLES].mean()) == (200, pytest.approx(60, rel=0.05))
    assert simulate(replace(years, cap=90), seed=4)[SINGLES].max() == 90


def test_struck_counts_scale_both_figures_by_the_laws_own_mean():
    kept = stats.poisson(3).expect(lb=2, ub=4, conditional=True)
    assert left(Strike(COUNTS, above=4, below=2)) == pytest.approx((kept, 200 * kept))
    swinging = stats.nbinom(2, 2 / 5).expect(ub=5, conditional=True)
    assert left(Strike(COUNTS, above=5), years=replace(PLAIN, count_size=2))[0] == pytest.approx(swinging)
    many = Years(estimate(1e6, 1e9), Gamma(2, 1))
    assert left(Strike(COUNTS, above=1e6), years=many)[0] == pytest.approx(1e6 - 1_000 * np.sqrt(2 / np.pi), abs=3)


@pytest.mark.parametrize(("above", "below"), [(150, None), (None, 40), (300, 90)])
def test_struck_losses_and_years_scale_the_mean_alone(above, below):
    kept = stats.gamma(2, scale=50).expect(lb=below, ub=above, conditional=True)
    assert left(Strike(SINGLES, above, below)) == pytest.approx((3, 6 * kept))
    # Given n events, a year is gamma of shape 2n.
    n, low, high = np.arange(1, 60), 4 * (below or 0), 4 * (above or np.inf)
    chances = stats.poisson(6).pmf(n)
    share, mean = (np.diff(stats.gamma.cdf([[low], [high]], 2 * n + k, scale=50), axis=0)[0] for k in (0, 1))
    kept = chances @ (100 * n * mean) / (chances @ share + np.exp(-6) * (not low))
    assert left(Strike(YEARS, above and high, below and low)) == pytest.approx((3, kept), rel=1e-6)


def test_strikes_of_all_three_samples_agree_with_a_long_simulation_in_any_order():
    strikes, rng = (
        (Strike(COUNTS, above=5), Strike(SINGLES, below=30), Strike(YEARS, above=800)),
        np.random.default_rng(2),
    )
    counts, sizes = rng.poisson(3, 800_000), rng.gamma(2, 50, 3_000_000)
    counts = counts[counts <= 5][:600_000].reshape(-1, 2).sum(axis=1)
    totals = np.bincount(np.repeat(np.arange(len(counts)), counts), sizes[sizes >= 30][: counts.sum()], len(counts))
    (found,) = {left(*order) for order in permutations(strikes)}
    assert found == pytest.approx((counts.mean() / 2, totals[totals <= 800].mean()), rel=0.003)


@given(st.sampled_from(list(SampleKind)), st.floats(0.35, 0.95), st.booleans(), st.integers(0, 99))
def test_what_was_struck_never_comes_back_and_striking_it_again_changes_nothing(kind, level, upper, seed):
    years = Years(estimate(8, 1e6), Lognormal(0, 2))
    bound = float(np.quantile(simulate(years, 0)[kind], level if upper else 1 - level, method="lower"))
    strike = Strike(kind, bound) if upper else Strike(kind, below=bound)
    struck = years.struck(strike)
    sample = simulate(struck, seed)[kind]
    assert len(sample) >= 1_000
    assert sample.max() <= bound if upper else sample.min() >= bound
    assert (struck.estimate.mean_annual_loss < 1e6) == upper
    assert struck.struck(strike) is struck


def test_a_bound_that_nothing_reaches_changes_nothing():
    for kind in SampleKind:
        assert left(Strike(kind, above=1e15)) == pytest.approx((3, 600))


@pytest.mark.parametrize(
    "strike",
    [
        Strike(COUNTS, 0),
        Strike(COUNTS, below=50),
        Strike(SINGLES, 1),
        Strike(SINGLES, 50, 60),
        Strike(YEARS, 0),
        Strike(YEARS, below=1e12),
    ],
)
def test_a_strike_that_leaves_next_to_nothing_is_refused(strike):
    with pytest.raises(InputError, match="Strike less"):
        left(strike)
