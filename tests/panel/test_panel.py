import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from elicitation.distributions import Lognormal
from elicitation.distributions.gamma import Gamma
from elicitation.errors import InputError
from elicitation.panel import activity, scoring
from elicitation.panel.answers import Asked, LineShare
from elicitation.panel.answers.top_down import TopDown
from elicitation.panel.delphi import Feedback, median_estimate, panel_weight
from elicitation.panel.estimate import Estimate
from elicitation.panel.review import SampleKind, Strike, apply_strike, simulate
from elicitation.units import Period, Rate

COUNTS, SINGLES, YEARS = SampleKind


def estimate(events, annual, period=Period.HALF_YEAR):
    return Estimate(Rate(events, period), annual)


@pytest.mark.parametrize(("score", "weight"), list(enumerate([10, 10, 25, 25, 40, 40, 50, 50, 50, 75, 75, 75, 75], 6)))
def test_the_weight_grid(score, weight):
    ratings = {name: 1 + min(2, max(0, score - 6 - 2 * i)) for i, name in enumerate(scoring.EXPERT_CRITERIA)}
    assert (scoring.score(ratings), scoring.weight(ratings)) == (score, weight / 100)


@pytest.mark.parametrize("figures", [(-1, 5), (1, -5), (0, 5), (5, 0), (np.nan, 5), (1, np.inf), (6e6, 1e9)])
def test_an_impossible_estimate_is_refused(figures):
    with pytest.raises(InputError):
        estimate(*figures)


def test_feedback_consensus_and_the_panels_weight():
    answers = [estimate(8, 900), estimate(10, 1_000), estimate(12, 1_300)]
    feedback = Feedback.of(answers)
    assert (feedback.frequency.lower, feedback.frequency.median, feedback.frequency.upper) == (9, 10, 11)
    assert feedback.consensus
    assert not Feedback.of([*answers[:2], estimate(12, 1_310)]).consensus
    assert [feedback.holds(one) for one in (estimate(9, 1_150), estimate(8.9, 1_000), estimate(10, 1_151))] == [
        True,
        False,
        False,
    ]
    assert (median_estimate(answers, [1, 1, 1]), panel_weight([0.1, None, 0.4])) == (estimate(10, 1_000), 0.25)


def test_top_down():
    assert activity.activity_level([90, 50, 70], [30, 80, 40], [2000] * 3, [5] * 3, [6, 7, 8]) == pytest.approx(40 + 7)
    assert activity.activity_level([90, 50, 70], [30, 80, 40], [1000] * 3, [9] * 3, [6, 7, 8]) == pytest.approx(
        22.5 + 9
    )
    asked = Asked(Period.YEAR, Lognormal(0, 1), top_down=LineShare("Retail banking", 4_500e6, 1))
    assert TopDown(3, 1.5).estimate(asked).mean_annual_loss == pytest.approx(67.5e6)


@pytest.mark.parametrize("events", [2, 400, 4_000_000])
def test_samples_follow_the_answer(events):
    """Gamma losses of shape 2: a year's total has variance λ·mean²·(1 + 1/2)."""
    samples = simulate(estimate(events, 2 * events * 50), Gamma(2, 1), seed=1)
    assert [len(samples[COUNTS]), len(samples[YEARS])] == [2_000, 1_000]
    assert [samples[kind].mean() for kind in SampleKind] == pytest.approx([events, 50, 100 * events], rel=0.06)
    assert samples[YEARS].std() == pytest.approx(50 * np.sqrt(3 * events), rel=0.08)


def test_a_seed_gives_the_same_samples_and_a_cap_holds():
    first, second = (simulate(estimate(5, 600), Lognormal(0, 2).capped(200), seed=4) for _ in range(2))
    assert all(np.array_equal(first[kind], second[kind]) for kind in SampleKind)
    assert (first[SINGLES].max(), first[SINGLES].mean()) == (200, pytest.approx(60, rel=0.05))


def test_striking_scales_by_the_mean_of_what_is_kept():
    samples, before = {kind: np.array([1.0, 2, 3, 10]) for kind in SampleKind}, estimate(6, 1_200)
    assert apply_strike(before, samples, Strike(COUNTS, above=3)) == estimate(3, 600)
    assert apply_strike(before, samples, Strike(SINGLES, above=3)) == estimate(6, 600)
    assert apply_strike(before, samples, Strike(YEARS, below=2)) == estimate(6, 1_500)
    with pytest.raises(InputError, match="every value"):
        apply_strike(before, samples, Strike(YEARS, above=0.5))


@given(st.floats(0.01, 100), st.sampled_from(list(SampleKind)), st.integers(0, 99))
def test_striking_nothing_changes_nothing(events, kind, seed):
    before = estimate(events, 1e6)
    samples = simulate(before, Lognormal(0, 2), seed)
    assert apply_strike(before, samples, Strike(kind, samples[kind].max(), samples[kind].min())) == before
