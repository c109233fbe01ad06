"""What holds for every kind of answer, and how a panel of them is summarised."""

import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from elicitation.distributions import Lognormal
from elicitation.errors import Conflict, InputError
from elicitation.panel.answers import KINDS, Asked, Given, LineShare, kinds_for, leading_kind
from elicitation.panel.answers.figures import Figures
from elicitation.panel.answers.given import feedback_of
from elicitation.panel.answers.ranges import Ranges
from elicitation.panel.answers.scenario import ScenarioAnswer
from elicitation.panel.answers.top_down import TopDown
from elicitation.panel.curves import Range
from elicitation.panel.delphi import Quantity, Term
from elicitation.panel.scenario import Scenario
from elicitation.panel.tail import ReturnLoss
from elicitation.ui.answers import form_of
from elicitation.units import Period

Z = stats.norm.ppf(0.95)
SHAPE = Lognormal(9, 1)
PLAIN = Asked(Period.QUARTER, SHAPE, takes_ranges=True)
SCENARIO = Asked(Period.QUARTER, SHAPE, is_scenario=True, takes_ranges=True)
LINE = Asked(Period.QUARTER, SHAPE, takes_ranges=True, top_down=LineShare("Retail banking", 40e6, 0.25))


def ranges(sigma):
    return Ranges.fit(3, Range(tuple(1_000 * math.exp(sigma * z) for z in (-Z, 0, Z))))


# An answer, a question that it suits, and its events a quarter, mean annual loss and spread in closed form.
CASES = {
    "figures": (Figures(3, 50_000), PLAIN, (3, 50_000, None)),
    "top-down": (TopDown(3, 2), LINE, (3, 200_000, None)),
    "scenario": (ScenarioAnswer(25, 1e6, 1e6 * math.exp(Z)), SCENARIO, (0.01, 1e6 * math.exp(0.5) / 25, 1)),
    "ranges": (ranges(2), PLAIN, (3, 12 * 1_000 * math.exp(2), 2)),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_kind_gives_its_laws_is_stored_whole_and_has_a_form(kind):
    answer, asked, (events, annual, sigma) = CASES[kind]
    answer.check(asked)
    estimate = answer.estimate(asked)
    assert (estimate.frequency.events, estimate.mean_annual_loss) == pytest.approx((events, annual))
    assert answer.sigma == pytest.approx(sigma)
    assert answer.shape(asked).log_sd == pytest.approx(sigma or SHAPE.sigma)
    assert KINDS[kind].from_dict(json.loads(json.dumps(answer.to_dict()))) == answer
    assert callable(form_of(KINDS[kind]).form)


def test_a_question_takes_only_the_kinds_that_suit_it():
    assert [kinds_for(asked)[0] for asked in (PLAIN, SCENARIO, LINE)] == [Figures, ScenarioAnswer, TopDown]
    for asked in (PLAIN, SCENARIO, LINE):
        assert {kind.kind for kind in kinds_for(asked)} == {name for name, case in CASES.items() if case[1] == asked}
    plain = kinds_for(Asked(Period.YEAR, SHAPE))
    assert (plain[0], {Ranges, ScenarioAnswer, TopDown} & set(plain)) == (Figures, set())
    for answer, own, _ in CASES.values():
        for asked in {PLAIN, SCENARIO, LINE} - {own}:
            with pytest.raises(InputError) as refusal:
                answer.check(asked)
            assert refusal.value.code == answer.unsuited.code


def test_a_curve_is_refused_once_the_cap_has_moved():
    with pytest.raises(Conflict):
        ranges(1).check(Asked(Period.YEAR, SHAPE.capped(1e6), takes_ranges=True))


def test_a_mixed_panel_pools_the_spreads_that_were_given_only_when_asked_to():
    panel = [Given(one, one.estimate(PLAIN)) for one in (ranges(1), Figures(5, 40_000), ranges(2))]
    kind = leading_kind(panel)
    median, panel = feedback_of(panel).median, [one.stated for one in panel]
    assert kind.pool(panel, [1, 1, 1], with_sigma=False) == (median, None)
    assert kind.pool(panel, [1, 1, 1], with_sigma=True).sigma == pytest.approx(1.5)
    assert kind.pool(panel, [1, 1, 0], with_sigma=True).sigma == pytest.approx(1)


@given(st.lists(st.tuples(st.floats(1, 1_000), st.floats(0.1, 3)), min_size=5, max_size=5))
def test_a_scenarios_panel_says_what_its_experts_said(told):
    panel = [Given.of(ScenarioAnswer(years, 1e7, 1e7 * math.exp(Z * sigma)), SCENARIO) for years, sigma in told]
    years, sigmas = map(sorted, zip(*told, strict=True))
    pooled = Scenario.of(*ScenarioAnswer.pool([one.stated for one in panel], [1] * 5, with_sigma=False))
    assert (pooled.once_in_years, pooled.typical, pooled.sigma) == pytest.approx((years[2], 1e7, sigmas[2]))
    heard, typical, _ = feedback_of(panel).asked.values()
    assert [heard.lower, heard.median, heard.upper, typical.spread] == pytest.approx([*years[1:4], 0])


def test_a_tail_that_nobody_stated_has_no_say_in_a_consensus():
    asked = Asked(Period.YEAR, SHAPE, return_periods=(10,))
    said = [Figures(8.5, 115_000), Figures(10, 100_000), Figures(11.5, 85_000)]
    left = feedback_of([Given.of(one, asked) for one in said])
    assert (left.consensus, left.asked[Quantity(Term.TAIL, 10)].spread > 0.2) == (True, True)
    assert not feedback_of(
        [Given.of(one, asked, (ReturnLoss(10, 10 * one.annual_loss / one.events),)) for one in said]
    ).consensus
