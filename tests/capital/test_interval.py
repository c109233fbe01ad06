"""The interval of capital, against draws that are made and priced by other means."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from elicitation.capital.analysis import interval
from elicitation.capital.analysis.drawn_cells import drawn_cells
from elicitation.capital.analysis.interval import compute_intervals
from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.engine.compound import Compound
from elicitation.capital.engine.measuring import measure, rough_vars
from elicitation.capital.model.cells import Cell, Observed
from elicitation.capital.model.model_file import dump_model, parse_model
from elicitation.distributions import Lognormal, NegativeBinomial, Poisson
from elicitation.distributions.registry import severity_table
from elicitation.fitting.runner import Runner
from elicitation.taxonomy import CellKey
from tests.capital.registers import model_on, steady
from tests.distributions.test_laws import CASES, make

OBSERVED = "observed = { periods = 10, losses = 100 }\n"


def cell(name="A", rate=10, more=OBSERVED, severity='{ law = "lognormal", mu = 9, sigma = 2 }'):
    laws = f'frequency = {{ law = "poisson", mean = {rate} }}\nseverity = {severity}'
    return f'[[cell]]\ncategory = "{name}"\n{laws}\n{more}'


def result(text, top=""):
    return compute_capital(parse_model(f"format = 1\n{top}\n{text}"), interval=True)


def refitted(rng, draws, sigma=2, losses=100):
    logs = rng.normal(9, sigma, (draws, losses))
    return rng.gamma(losses, 1 / 10, draws), logs.mean(axis=1), logs.std(axis=1)


def one_large_loss(rate, mu, sigma):
    """The single-loss approximation with the mean of the rest (Böcker and Sprittulla, 2006)."""
    return np.exp(mu + sigma * stats.norm.isf(0.001 / rate)) + rate * np.exp(mu + sigma**2 / 2)


def test_a_lognormals_interval_is_that_of_refits_and_the_totals_that_of_their_sums():
    found = result(cell("A") + cell("B")).historical
    first, second = (one_large_loss(*refitted(np.random.default_rng(seed), 40_000)) for seed in (1, 2))
    for part in found.cells:
        assert part.interval[:2] == pytest.approx(np.quantile(first, [0.05, 0.95]), rel=0.06)
    assert found.interval[:2] == pytest.approx(np.quantile(first + second, [0.05, 0.95]), rel=0.05)
    assert [part.interval.width_share for part in found.cells] == pytest.approx([0.5, 0.5], abs=0.1)


@pytest.mark.parametrize(
    "dependence", ['kind = "independent"', 'kind = "gaussian", correlation = 0', 'kind = "frank-counts", theta = 0.0']
)
def test_an_independent_totals_interval(dependence):
    rng = np.random.default_rng(3)
    rates, mus, sigmas = np.array([refitted(rng, 1_500), refitted(rng, 1_500)]).transpose(1, 2, 0)

    def var(rate, mu, sigma):
        beyond = optimize.brentq(lambda x: rate @ stats.norm._sf((x - mu) / sigma) - 0.001, 5, 40)
        return math.exp(beyond) + rate @ np.exp(mu + sigma**2 / 2)

    wanted = np.quantile(list(map(var, rates, mus, sigmas)), [0.05, 0.95])
    found = result(cell("A") + cell("B"), f"dependence = {{ {dependence} }}").historical.interval
    assert found[:2] == pytest.approx(wanted, rel=0.15)


def test_a_dissenter_counts_under_a_copula_where_the_panel_expects_nothing():
    answers = ", ".join(f"{{ frequency = {rate}, mean_annual_loss = {rate * 3e7} }}" for rate in (0, 0, 3))
    text = cell("A") + cell(
        "B", more=f"expert = {{ frequency = 0, mean_annual_loss = 0, weight = 1, answers = [{answers}] }}"
    )
    exact, sampled = (
        result(text, f"dependence = {{ kind = {kind} }}").blended
        for kind in ('"independent"', '"gaussian", correlation = 0')
    )
    assert sampled.interval[:2] == pytest.approx(exact.interval[:2], rel=0.15)


def test_a_common_shock_as_frequent_as_a_cell_has_an_interval():
    found = result(cell("A") + cell("B"), 'dependence = { kind = "common-shock", rate = 10 }').historical
    assert found.interval.low < found.var < found.interval.high < 4 * found.var


def test_a_law_given_outright_is_held():
    found = result(cell(more="")).historical
    assert found.interval[:2] == pytest.approx((found.var, found.var), rel=1e-9)


def test_a_given_rate_is_held_and_a_fitted_one_is_not(tmp_path):
    given = model_on(tmp_path, steady(), rest='[[cell]]\ncategory = "A"\nfrequency = { law = "poisson", mean = 3 }')
    assert {one.frequency.mean for one in drawn_cells(given.cells[0], 1).cells} == {3}
    rates = [one.frequency.mean for one in drawn_cells(model_on(tmp_path, steady()).cells[0], 1).cells]
    assert (np.mean(rates), np.std(rates)) == pytest.approx((30, math.sqrt(300) / 10), rel=0.01)


def test_a_negative_binomials_size_is_drawn_too():
    text = cell(more="observed = { periods = 400, losses = 4000 }").replace(
        '"poisson",', '"negative-binomial", size = 4,'
    )
    laws = [one.frequency for one in drawn_cells(parse_model("format = 1\n" + text).cells[0], 1).cells]
    counts = stats.nbinom(4, 4 / 14).rvs((2_000, 400), random_state=1)
    by_moments = counts.mean(axis=1) ** 2 / (counts.var(axis=1) - counts.mean(axis=1))
    assert np.std([law.size for law in laws]) == pytest.approx(by_moments.std(), rel=0.25)
    assert np.std([law.mean for law in laws]) == pytest.approx(math.sqrt(35 / 400), rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted({case[0] for case in CASES} - {"average", "piecewise-lognormal"}))
def test_every_parameter_of_every_law_is_drawn(name):
    law = next(make(*case[:2]) for case in CASES if case[0] == name)
    law = replace(law, h=(0.2, 0.01)) if name == "g-and-h-polynomial" else law
    drawn = drawn_cells(Cell(CellKey("A"), Poisson(30), law, observed=Observed(10, 300)), 1, range(4))
    tables = [severity_table(one.severity) for one in drawn.cells]
    moved = {key for key in law.parameters if len({table[key] for table in tables}) > 1}
    assert not drawn.held
    assert moved >= set(law.parameters) - {"tail", "tail_losses", "pareto_weight"}


def test_a_law_that_cannot_be_refitted_is_held_and_says_so():
    found = result(cell(more="observed = { periods = 10, losses = 3 }\nthreshold = 100"))
    assert any("its interval covers only the rate" in text for text in found.warnings)


def test_a_posterior_in_the_file_is_drawn_from():
    draws = ", ".join(f'{{ law = "lognormal", mu = {mu}, sigma = 2 }}' for mu in (8, 9, 10))
    found = result(cell(more=f"posterior = [{draws}]")).historical
    assert found.interval[:2] == pytest.approx((found.var / math.e, found.var * math.e), rel=0.005)


@pytest.mark.parametrize(("weight", "factor"), [(1, 2), (0.05, 1)])
def test_dissent_widens_the_blend_by_its_weight(weight, factor):
    annual = 10 * math.exp(11)
    answers = ", ".join(
        f"{{ frequency = 10, mean_annual_loss = {annual * times}, weight = {say} }}"
        for times, say in ((1, 1), (1, 1), (4, weight))
    )
    said = f"expert = {{ frequency = 10, mean_annual_loss = {annual}, weight = 0.5, answers = [{answers}] }}"
    found = result(cell(more=said))
    assert found.blended.interval[:2] == pytest.approx((found.blended.var, factor * found.blended.var), rel=0.005)
    assert found.historical.interval.high == pytest.approx(found.historical.var)


def test_scenarios_together_take_each_experts_answer():
    def scenario(name, times):
        answers = ", ".join(f"{{ frequency = 0.001, mean_annual_loss = {1e5 * x} }}" for x in times)
        told = 'judgement_only = { sigma = 1, scenario = "s" }\nexpert = { frequency = 0.001, mean_annual_loss = 1e5'
        return f'[[cell]]\ncategory = "{name}"\n{told}, answers = [{answers}] }}\n'

    found = result(scenario("A", (1, 1, 3)) + scenario("B", (1, 1, 3)), 'scenarios = "together"').blended
    assert found.var > 0
    assert found.interval[:2] == pytest.approx((found.var, 3 * found.var), rel=0.01)


def test_a_model_file_alone_gives_it_again_on_any_workers(tmp_path):
    model = model_on(tmp_path, steady(60, sigma=2.5), 'severity = "two-part"')
    first = compute_capital(model, interval=True)
    interval._cell_vars.cache_clear()
    with ThreadPoolExecutor(2) as pool:
        again = compute_intervals(parse_model(dump_model(model)), Runner(pool))
    assert first.capitals == compute_capital(model).with_intervals(again).capitals
    assert first.historical.interval.wide
    assert "cannot settle 1 risk" in first.too_wide
    assert first.too_wide in first.to_dict()["warnings"]
    limit = 3 * model.cells[0].observed.largest_loss
    narrowed = compute_capital(parse_model(f"largest_loss = {limit}\n{dump_model(model)}"), interval=True)
    assert narrowed.historical.interval.high < 3 * limit
    assert not narrowed.too_wide


def test_the_batch_reads_vars_as_the_engine_does():
    losses = [
        Compound(counts, Lognormal(9, sigma))
        for counts in (Poisson(0.3), NegativeBinomial(40, 30))
        for sigma in (1, 2.5)
    ]
    assert rough_vars(losses, 0.999, 2_048) == pytest.approx([measure(loss, 0.999).var for loss in losses], rel=1e-3)
    assert rough_vars([Compound(Poisson(3), Lognormal(9, 1).capped(1e4))], 0.999, 512) == [None]
