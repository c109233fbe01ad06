"""The one path from losses to laws, and the recipe that a cell keeps."""

import pickle
import re
from dataclasses import replace
from unittest.mock import ANY

import numpy as np
import pytest

from elicitation.capital.model.blend import blend
from elicitation.capital.model.cells import Cell, Judgement, Model, Observed
from elicitation.capital.model.model_file import dump_model, parse_model
from elicitation.distributions import SPLICED, Lognormal, Poisson
from elicitation.distributions.mixtures import Average, LognormalMixture, MixedErlang
from elicitation.errors import InputError
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.laws import NotFitted, fit_laws
from elicitation.fitting.options import FitOptions
from elicitation.fitting.recipe import Recipe
from elicitation.panel.estimate import Estimate
from elicitation.taxonomy import CellKey
from elicitation.units import Period, Rate
from tests.workshop import WINDOW, losses_csv, read

KEY = CellKey("A")
AMOUNTS, OTHERS = (np.random.default_rng(seed).lognormal(9, 1.2, size).round(2) for seed, size in ((1, 80), (2, 50)))
SPLICE = SPLICED["weibull-pareto"](3.0, 2.2, 50_000.0)
AVERAGE = Average((0.5, 0.5), (SPLICE, SPLICE.scaled(2)))
STATED = """format = 1
[[cell]]
category = "A"
frequency = { law = "poisson", mean = 10 }
severity = { law = "lognormal", mu = 9, sigma = 1.5 }
"""


def losses(amounts):
    return read(losses_csv({"A": amounts})).losses


def fitted(recipe, amounts=AMOUNTS):
    return fit_laws(KEY, losses(amounts), WINDOW, Period.QUARTER, recipe)


def test_a_recipe_gives_the_laws_with_their_evidence():
    cell, logs = Cell.fitted(fitted(Recipe())), np.log(AMOUNTS)
    assert (cell.frequency, cell.recipe) == (Poisson(2, period=Period.QUARTER), Recipe())
    assert (cell.severity.mu, cell.severity.sigma) == pytest.approx((logs.mean(), logs.std()))
    assert cell.observed == Observed(40, 80, pytest.approx(AMOUNTS.sum() / 10), AMOUNTS.max(), ANY)
    few, below, held = fitted(Recipe(threshold=20_000)).warnings
    assert (few.code, below.code) == ("few-losses", "losses-below-threshold")
    assert held.startswith("A: Lognormal is not sound. It runs away")


def test_a_given_law_is_not_fitted():
    laws = fitted(Recipe(severity=Lognormal(1, 2)), AMOUNTS[:2])
    assert (laws.severity, laws.frequency.mean, laws.warnings) == (Lognormal(1, 2), 2 / 40, [])


@pytest.mark.parametrize(
    ("recipe", "amounts", "law", "code"),
    [
        (Recipe(), AMOUNTS[:3], "lognormal", "law-too-thin"),
        (Recipe("negative-binomial"), AMOUNTS[:3], "negative-binomial", "counts-not-overdispersed"),
        (Recipe(severity="lomax"), np.linspace(100, 200, 50).round(), "lomax", "fit-runs-away-up"),
        (
            Recipe(severity="gamma-mixture", method=FitMethod.GIBBS, external=True),
            AMOUNTS,
            "gamma-mixture",
            "external-not-given",
        ),
    ],
)
def test_one_error_carries_the_law_and_the_reason(recipe, amounts, law, code):
    with pytest.raises(NotFitted) as raised:
        fitted(recipe, amounts)
    for error in (raised.value, pickle.loads(pickle.dumps(raised.value))):
        assert (error.law, error.reason.code, error.code) == (law, code, "law-not-fitted")


def test_recipes_that_do_the_same_are_equal():
    idle = FitOptions(seed=9, bootstrap=99, sweeps=500, tail_worth=3)
    assert {Recipe.of("poisson", "lognormal", 0, idle)} == {Recipe()}
    sampled = FitOptions(method="smc", seed=9, sweeps=500, by_year=True, sensitivity=True)
    assert Recipe.of("poisson", "average", 0, sampled) == Recipe(severity="average", method=FitMethod.SMC, seed=9)
    with pytest.raises(InputError, match="laws on offer"):
        Recipe(severity="all")


@pytest.mark.parametrize(
    "recipe",
    [
        Recipe(),
        Recipe(severity="weibull", threshold=2_000, method=FitMethod.QUANTILE_DISTANCE),
        Recipe(frequency=Poisson(7, period=Period.QUARTER)),
        Recipe(severity=Lognormal(8, 2), threshold=2_000),
    ],
)
def test_a_cell_is_refitted_from_its_model_file_alone(recipe):
    judgement = Judgement(Estimate(Rate(3, Period.QUARTER), 4e5), 0.3, 0.3)
    written = Cell.fitted(fitted(recipe), 5e6, judgement)
    (cell,) = parse_model(dump_model(Model((written,)))).cells
    assert cell == written == cell.refitted(losses(AMOUNTS), WINDOW)
    other = Cell.fitted(fitted(recipe, OTHERS), 5e6, judgement)
    assert cell.refitted(losses(OTHERS), WINDOW) == blend(cell).refitted(losses(OTHERS), WINDOW) == other != cell


def test_laws_that_are_given_outright_are_held_and_observed_ones_refitted():
    (given,) = parse_model(STATED).cells
    assert (given.recipe, given.refitted(losses(OTHERS), WINDOW)) == (None, given)
    (observed,) = parse_model(STATED + "observed = { periods = 3, losses = 30 }").cells
    assert (observed.recipe, observed.refitted(losses(OTHERS), WINDOW).frequency.mean) == (Recipe(), 5)


@pytest.mark.parametrize(
    ("law", "recipe", "written"),
    [
        (SPLICE, Recipe(severity=SPLICE.name), None),
        (AVERAGE, Recipe(severity="average", method=FitMethod.SMC), None),
        (MixedErlang((0.5, 0.5), 10), None, None),
        (SPLICE, Recipe(Poisson(3), SPLICE), '{ given = ["frequency", "severity"] }'),
        (
            SPLICE,
            Recipe(severity=SPLICE.name, method=FitMethod.SMC, seed=0, tail_index=2.0, tail_worth=5.0),
            '{ method = "smc", seed = 0, tail_index = 2.0, tail_worth = 5.0 }',
        ),
        (
            AVERAGE,
            Recipe(severity="average", method=FitMethod.SMC, prior_unit=0.1 + 0.2, averaged=(SPLICE.name,)),
            '{ prior_unit = 0.30000000000000004, averaged = ["weibull-pareto"] }',
        ),
        (
            LognormalMixture((0.5, 0.5), (1.0, 5.0), (1.0, 1.0)),
            Recipe(severity="lognormal-mixture", method=FitMethod.GIBBS, sweeps=800, external=True),
            '{ method = "gibbs", sweeps = 800, external = true }',
        ),
    ],
)
def test_a_model_file_states_only_what_the_laws_do_not_imply(law, recipe, written):
    model = Model((Cell(KEY, Poisson(3), law, observed=Observed(10, 30), recipe=recipe),))
    text = dump_model(model)
    assert re.findall("^recipe = (.*)", text, re.MULTILINE) == ([written] if written else [])
    assert parse_model(text) == model


def test_a_rate_that_was_fitted_to_no_loss_keeps_its_recipe():
    model = Model((Cell.fitted(fitted(Recipe(severity=Lognormal(20, 2), threshold=1e9))),))
    assert (model.cells[0].observed, model.cells[0].frequency.mean) == (None, 0)
    assert parse_model(dump_model(model)) == model
    usual = replace(model, cells=(replace(model.cells[0], recipe=Recipe(threshold=1e9)),))
    assert parse_model(dump_model(usual)) == usual


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (STATED + 'recipe = { method = "gibbs" }', 'recipe: The severity "lognormal" cannot be fitted by Gibbs'),
        (STATED + 'recipe = { method = "guess" }', "recipe: method should be"),
        (STATED + "recipe = { tail_index = 2 }", "goes only with the method smc"),
        (STATED + "recipe = { seed = -1 }", "recipe: seed should be"),
        (STATED + "recipe = { sead = 1 }", 'Did you mean "seed"'),
        (STATED + 'recipe = { given = ["severity"], seed = 2 }', "Remove seed"),
        ('format = 1\n[[cell]]\ncategory = "A"\njudgement_only = { sigma = 1 }\nrecipe = {}', "Give both laws"),
        ('format = 1\nlosses = { file = "a.csv" }\n[[cell]]\ncategory = "A"\nrecipe = {}', "Give both laws"),
    ],
)
def test_a_bad_recipe_is_refused(tmp_path, text, cause):
    (tmp_path / "a.csv").write_bytes(losses_csv({"A": AMOUNTS}))
    with pytest.raises(InputError, match=re.escape(cause)):
        parse_model(text, tmp_path)
