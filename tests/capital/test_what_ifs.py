"""Controls and stresses, the reverse stress, the tornado, and mended correlations."""

import datetime as dt
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.analysis.reverse_stress import reverse_stresses
from elicitation.capital.analysis.tornado import Input, tornado
from elicitation.capital.model.appetite import Appetite
from elicitation.capital.model.cells import Observed, Opinion
from elicitation.capital.model.correlations import mended
from elicitation.capital.model.decisions import Cover, Decisions, WhatIf
from elicitation.capital.model.dependence import Dependence
from elicitation.capital.model.model_file import dump_model, parse_model
from elicitation.distributions import Lognormal
from elicitation.distributions.gamma import Gamma
from elicitation.distributions.pareto import Pareto
from elicitation.errors import InputError
from elicitation.panel.estimate import Estimate
from elicitation.units import Period, Rate
from tests import oracles
from tests.capital.models import capital, cell, model

A, B = cell("A", 20, Gamma(2, 1e3)), cell("B", 5, Gamma(2, 1e3))
FILE = """format = 1
{top}
[[cell]]
category = "External fraud"
business_line = "Retail banking"
frequency = {{ law = "poisson", mean = 10 }}
severity = {{ law = "lognormal", mu = 9, sigma = 1 }}
{cover}
[[cell]]
category = "External fraud"
business_line = "Cards"
frequency = {{ law = "poisson", mean = 5 }}
severity = {{ law = "lognormal", mu = 9, sigma = 1 }}
[[cell]]
category = "Flood"
business_line = "Cards"
scenario = {{ name = "River", once_in_years = 50, typical = 1e6, severe = 4e6 }}
[[what_if]]
name = "Checks"
{what_if}
"""


def exact(mean, scale=1e3):
    return oracles.compound_gamma(oracles.count_law(mean), 2, scale, 0.999)[0]


def tried(*what_ifs, cells=(A, B), covers=None, **settings):
    decisions = Decisions(what_ifs=what_ifs, covers=covers or {}, cost_of_capital=0.08)
    return compute_capital(replace(model(*cells, **settings), decisions=decisions))


def read(what_if="", cover="", top=""):
    return parse_model(FILE.format(what_if=what_if, cover=cover, top=top))


def test_a_benefit_is_the_loss_and_the_capital_saved_less_the_cost_and_ranks_them():
    stress = WhatIf(name="Growth", frequency=2)
    control = WhatIf(name="Checks", cells=["A"], frequency=0.5, severity=0.9, cost=5e3)
    result = tried(stress, control)
    growth, checks = result.to_dict()["what_ifs"]
    assert (growth["var"], checks["var"]) == pytest.approx((exact(40) + exact(10), exact(10, 900) + exact(5)), 2e-5)
    assert checks["expected_loss"] == pytest.approx(28e3)
    assert checks["benefit"] == pytest.approx(22e3 + 0.08 * (exact(20) - exact(10, 900)) - 5e3, rel=1e-5)
    assert [(one["kind"], one["rank"]) for one in (growth, checks)] == [("stress", 2), ("control", 1)]
    assert result.final == capital(A, B)


def test_it_is_net_of_cover_and_under_the_models_dependence():
    covers = dict.fromkeys("AB", Cover(pays=0.25))
    (found,) = tried(WhatIf(name="x", cells=["B"], frequency=3), covers=covers, kind="independent").appraisal.what_ifs
    assert (found.var, found.expected_loss) == pytest.approx((exact(35, 750), 35 * 1500), rel=2e-5)


def test_the_order_is_adopted_cap_then_what_if_then_cover_and_the_ceiling_still_holds():
    """Every loss is far above each cap, so a year costs a whole number of capped losses."""
    huge, count = cell("A", 2, Lognormal(20, 0.1), adopted_cap=1000.0).within(1500.0), stats.poisson.ppf(0.999, 2)
    what_ifs = [WhatIf(name="Smaller", severity=0.5), WhatIf(name="Larger", severity=4), WhatIf(name="Cap", cap=300)]
    found = tried(*what_ifs, cells=[huge], covers={"A": Cover(deductible=400, pays=0.5)}).appraisal.what_ifs
    assert [one.var for one in found] == pytest.approx([count * each for each in (450, 950, 300)], rel=1e-4)


def test_a_law_with_no_mean_leaves_the_other_risks_benefits_known():
    wild = cell("Wild", 1, Pareto(0.9, 1e3))
    what_ifs = (WhatIf(name="On A", cells=["A"], frequency=0), WhatIf(name="On it", cells=["Wild"], frequency=0.5))
    first, second = tried(*what_ifs, cells=[A, wild]).to_dict()["what_ifs"]
    assert first["benefit"] == pytest.approx(40e3 + 0.08 * exact(20), rel=1e-4)
    assert (first["expected_loss"], second["benefit"]) == (None, None)


@pytest.mark.parametrize(
    ("names", "places"),
    [
        ('"external FRAUD"', [0, 1]),
        ('["ET2"]', [0, 1]),
        ('["Cards"]', [1, 2]),
        ('["River", "External fraud (Retail banking)"]', [0, 2]),
    ],
)
def test_a_file_names_risks_by_category_line_or_scenario(names, places):
    found = read(f"cells = {names}")
    assert found.decisions.what_ifs[0].places([one.key for one in found.cells]) == places


def test_decisions_come_back_from_a_written_file():
    what_if = 'cells = ["River"]\nseverity = 0.5\nowner = "Head of \\"IT\\""\ndate = 2027-03-31'
    found = read(what_if, "cover = {}", "most_relief = 0.2\ncost_of_capital = 0.07")
    assert parse_model(dump_model(found)) == found
    assert (found.decisions.what_ifs[0].date, len(found.decisions.covers)) == (dt.date(2027, 3, 31), 1)


@pytest.mark.parametrize(
    ("parts", "said"),
    [
        ({"cover": "cover = { limit = -5 }"}, "cell 1.cover.limit should be greater than 0, not -5"),
        ({"cover": "cover = { pays = 90 }"}, "A share is a fraction"),
        ({"cover": "cover = { deductable = 1 }"}, 'Did you mean "deductible"'),
        ({"what_if": 'cells = ["Theft"]'}, r'what_if 1 \(Checks\): cells has "Theft", which is no risk'),
        ({"what_if": "cells = []"}, "what_if 1: cells names no risk"),
        ({"what_if": "frequency = -1"}, "what_if 1.frequency should be greater than or equal to 0"),
        ({"what_if": 'date = "soon"'}, '"soon" is no date'),
        ({"what_if": '[[what_if]]\nname = "checks"'}, "Two what-ifs are called"),
        ({"top": "most_relief = 20"}, "most_relief should be less than or equal to 1"),
    ],
)
def test_bad_terms_are_refused_by_name(parts, said):
    with pytest.raises(InputError, match=said):
        read(**parts)


def test_a_what_if_cannot_leave_fewer_losses_than_shocks():
    with pytest.raises(InputError, match=r'"Checks": The shock rate of 4 a year is above'):
        tried(WhatIf(name="Checks", frequency=0.5), kind="common-shock", rate=4.0).to_dict()


def stresses(appetite, *cells, **settings):
    return reverse_stresses(compute_capital(replace(model(*cells, **settings), appetite=Appetite(amount=appetite))))


@pytest.mark.parametrize("appetite", [2e5, 9e4])
def test_a_reverse_stress_brings_capital_to_the_appetite_from_either_side(appetite):
    first, _ = stresses(appetite, A, B)
    assert exact(20 * first.frequency) + exact(5) == pytest.approx(appetite, rel=3e-4)
    assert first.severity == pytest.approx((appetite - exact(5)) / exact(20), rel=3e-4)


@pytest.mark.parametrize("dependence", [{"kind": "independent"}, {"kind": "gaussian", "correlation": 0.0}])
def test_a_reverse_stress_under_diversification(dependence):
    _, second = stresses(1.5e5, A, B, **dependence)
    assert exact(20 + 5 * second.frequency) == pytest.approx(1.5e5, rel=0.01)


def test_a_reverse_stress_that_brings_thousands_of_small_losses():
    large = cell("B", 2, Lognormal(10, 1.5))
    _, small = stresses(5e7, cell("A", 200, Lognormal(8, 0.5)), large, kind="independent")
    stressed = capital(cell("A", 200 * small.frequency, Lognormal(8, 0.5)), large, kind="independent")
    assert stressed.var == pytest.approx(5e7, rel=0.01)


def test_a_risk_too_rare_to_have_a_var_has_a_reverse_stress():
    (found,) = stresses(3e6, cell("A", 0.0005, Lognormal(15, 1)))
    assert 0.0005 * found.frequency * stats.norm.sf(math.log(3e6) - 15) == pytest.approx(0.001, rel=0.005)


@pytest.mark.parametrize(
    ("figures", "doubt"),
    [({"frequency": 70, "cost": 1e5}, "counts as a stress"), ({"cap": 1.5}, "nearly every loss"), ({"cap": 3e3}, "")],
)
def test_figures_that_were_probably_not_meant_are_queried(figures, doubt):
    decided = replace(model(A), decisions=Decisions(what_ifs=(WhatIf(name="Checks", **figures),)))
    said = compute_capital(decided).appraisal.warnings
    assert [doubt in one for one in said] == [True] * bool(doubt)


def test_no_factor_serves_past_the_firms_largest_loss_or_where_the_others_are_too_much():
    assert stresses(1e6, A.within(5e3))[0].severity is None
    assert stresses(exact(20) / 2, A, B)[1].frequency is None


def test_each_swing_is_the_total_at_the_ends_of_one_inputs_interval():
    answers = tuple(Opinion(Estimate(Rate(events, Period.YEAR), 2e3 * events)) for events in (10, 20, 60))
    judged = cell("A", 20, Gamma(2, 1e3), (20, 40e3, 0.5), observed=Observed(5, 100))
    judged = replace(judged, judgement=replace(judged.judgement, answers=answers))
    found = {one.input: one for one in tornado(compute_capital(model(judged, B)))}
    rates = stats.gamma.ppf([0.05, 0.95], 100, scale=0.2)
    ends = {Input.RATE: (rates + 20) / 2, Input.EXPERTS: (15, 40)}
    for moved, means in ends.items():
        assert (found[moved].low, found[moved].high) == pytest.approx([exact(x) + exact(5) for x in means], rel=2e-5)
    assert next(iter(found)) is Input.EXPERTS
    assert {one.key.name for one in found.values()} == {"A"}  # nothing of B was estimated


def test_the_swing_of_a_law_is_that_of_its_refits():
    rng, seen = np.random.default_rng(5), cell("A", 0.1, Lognormal(9, 1.5), observed=Observed(400, 40))
    logs = rng.normal(9, 1.5, (20_000, 40))
    # So rare a risk's bad year is one loss, but for a few percent.
    refits = np.quantile(np.exp(logs.mean(axis=1) + stats.norm.isf(0.01) * logs.std(axis=1)), [0.05, 0.95])
    size = next(one for one in tornado(compute_capital(model(seen))) if one.input is Input.SIZE)
    assert (size.low, size.high) == pytest.approx(refits, rel=0.1)


def test_the_mended_matrix_is_the_nearest():
    """By symmetry it has a, a and b. The valid ones end where b = 2a² − 1, so one search over a finds it."""
    a = optimize.minimize_scalar(lambda a: 2 * (1 - a) ** 2 + (2 * a * a - 1) ** 2, bounds=(0, 1)).x
    found = mended([[1, 1, 0], [1, 1, 1], [0, 1, 1]], 3)
    assert [found.matrix[0][1], found.matrix[0][2]] == pytest.approx([a, 2 * a * a - 1], abs=2e-4)
    assert [(pair.first, pair.second, pair.given) for pair in found.moved] == [(0, 1, 1), (1, 2, 1), (0, 2, 0)]
    assert "none moved by more than 0.24" in found.reasons[0]


def test_a_valid_matrix_or_half_of_one_is_left_as_it_is():
    whole = [[1, 0.123456, 0], [0.123456, 1, -0.2], [0, -0.2, 1]]
    half = [[x if j < i else None for j, x in enumerate(row)] for i, row in enumerate(whole)]
    for given_rows in (whole, half):
        found = mended(given_rows, 3)
        assert (found.matrix, found.moved, found.reasons) == (whole, [], [])


@given(st.integers(2, 12), st.integers(0, 10**6))
def test_whatever_is_typed_becomes_a_valid_matrix_and_every_change_is_told(size, seed):
    typed = np.random.default_rng(seed).uniform(-1.3, 1.3, (size, size)).round(1)
    found = mended(typed.tolist(), size)
    matrix = Dependence(kind="gaussian", correlation=found.matrix).correlation_matrix(size)
    changed = {(min(i, j), max(i, j)) for i, j in np.argwhere(~np.isclose(typed, matrix)).tolist() if i != j}
    assert {pair[:2] for pair in found.moved} == changed
    assert found.reasons
    assert mended(found.matrix, size).reasons == []


def test_one_impossible_number_becomes_the_lowest_that_is_possible():
    assert math.isclose(mended(-0.9, 4).matrix[0][1], -1 / 3, abs_tol=2e-4)
