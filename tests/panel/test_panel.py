import numpy as np
import pytest

from elicitation.distributions import Lognormal
from elicitation.errors import InputError
from elicitation.panel import activity, scoring
from elicitation.panel.answers import Asked, LineShare
from elicitation.panel.answers.top_down import TopDown
from elicitation.panel.delphi import Feedback, Quantity, Term, median_estimate, panel_weight
from elicitation.panel.estimate import Estimate
from elicitation.units import Period, Rate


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
    events, loss = Quantity(Term.EVENTS), Quantity(Term.ANNUAL_LOSS)
    said = [{events: n, loss: x} for n, x in ((9, 1_150), (8.9, 1_000), (10, 1_151), (10, 901))]
    assert [feedback.outside(one) for one in said] == [[], [events], [loss], [loss]]
    assert [feedback.to_argue(one) for one in said] == [[], [events], [loss], []]
    assert (median_estimate(answers, [1, 1, 1]), panel_weight([0.1, None, 0.4])) == (estimate(10, 1_000), 0.25)


def test_top_down():
    assert activity.activity_level([90, 50, 70], [30, 80, 40], [2000] * 3, [5] * 3, [6, 7, 8]) == pytest.approx(40 + 7)
    assert activity.activity_level([90, 50, 70], [30, 80, 40], [1000] * 3, [9] * 3, [6, 7, 8]) == pytest.approx(
        22.5 + 9
    )
    asked = Asked(Period.YEAR, Lognormal(0, 1), top_down=LineShare("Retail banking", 4_500e6, 1))
    assert TopDown(3, 1.5).estimate(asked).mean_annual_loss == pytest.approx(67.5e6)
