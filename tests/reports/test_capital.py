"""The tables and sentences about capital, and what the capital command is made of."""

import re
from dataclasses import replace

import pytest

from elicitation.capital.analysis import what_if
from elicitation.capital.analysis.interval import Interval, Intervals
from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.analysis.run import run_capital
from elicitation.capital.model.appetite import Appetite
from elicitation.capital.model.views import View
from elicitation.capital.regulatory import Financials
from elicitation.distributions import Lognormal
from elicitation.fitting.runner import Runner
from elicitation.language import speaking, word
from elicitation.reports.capital import blend_sentences, capital_sentences, capital_tables
from elicitation.reports.capital.run_report import run_report
from elicitation.units import Period
from tests.capital.models import cell, model
from tests.language.pseudo import pseudo_language

LAW = Lognormal(8, 1)


def judged(events=5, size=1.0, **settings):
    """Two risks, named without letters. The experts multiply the first one's mean single loss by `size`."""
    return model(cell("1", 5, LAW, (events, events * size * LAW.mean, 0.5)), cell("2", 2, LAW), **settings)


def test_tables_and_columns_are_found_by_key():
    result = compute_capital(judged(10))
    table = capital_tables.capital_table(result)
    for view, capital in result.views.items():
        assert [table.rows[-1][table.place_of(f"{view}-{x}")] for x in ("var", "es")] == [capital.var, capital.es]
    assert [table.key for table in capital_tables.blend_tables(result.model)] == ["frequency", "severity"]


@pytest.mark.parametrize(
    ("events", "size", "moved", "why"),
    [
        (10, 1, "raise it", "adds .* the frequency"),
        (5, 2, "raise it", "adds .* the size"),
        (1, 1, "lower it", "takes off .* the frequency"),
        (5, 0.5, "lower it", "takes off .* the size"),
        (5, 1, "leave the figure", "move no risk"),
    ],
)
def test_the_sentences_say_which_way_capital_moved_and_why(events, size, moved, why):
    result = compute_capital(judged(events, size))
    assert f"The experts {moved}" in capital_sentences.headline(result)
    assert re.search(why, capital_sentences.bridge_sentence(what_if.bridge(result), result.model))


def test_the_panels_worth_has_real_plurals():
    assert "as 1 half-year, beside" in blend_sentences.panel_worth(1.0001, 8, Period.HALF_YEAR)
    assert "as 2.5 losses, beside" in blend_sentences.panel_worth(2.5, 8)


def test_the_totals_by_dependence_include_the_models_own_once():
    own = judged(kind="common-shock", rate=0.5)
    totals = what_if.totals_by_dependence(own, 0.3)
    assert [one.kind for one, _ in totals] == ["sum", "t", "gaussian", "independent", "common-shock"]
    assert len(what_if.totals_by_dependence(judged(), 0.3)) == 4
    assert what_if.mean_weight_percent(own) == 50


def test_a_run_holds_only_what_was_asked_for():
    run = run_capital(judged(10))
    assert run.to_dict() == run.result.to_dict()
    assert [part.title for part in run_report(run)[1:]] == ["Capital", "Allocation by risk"]


@pytest.mark.slow
def test_a_full_run_is_reported_in_the_readers_language():
    full = replace(judged(10, kind="independent"), currency="", appetite=Appetite(amount=1), financials=Financials())
    stages = set()
    runner = Runner(progress=lambda stage, done: stages.add(stage))
    run = run_capital(full, runner, bridge=True, curve=True, exceedance=True, simulated_years=5_000)
    found = run.to_dict()
    assert "Simulating" in stages
    assert list(found)[-4:] == ["warnings", "bridge", "weight_curve", "monte_carlo"]
    assert all(len(found[view]["exceedance"]) == len(what_if.RETURN_PERIODS) for view in run.result.views)
    with speaking(pseudo_language()):
        headline, *tables = run_report(run)
        said = [word(text) for text in (headline, *run.warnings)]
        for table in tables:
            said += [word(table.title), word(table.note), *table.header(), *(x for row in table.texts() for x in row)]
    assert len(tables) == 9
    assert [text for text in said if re.search("[A-Za-z]{2}", text)] == []


def test_a_total_below_its_own_interval_says_why():
    result = compute_capital(model(cell("A", 2, Lognormal(9, 1)), cell("B", 2, Lognormal(9, 1))))
    var = result.final.var
    said = [
        capital_sentences.headline(
            result.with_intervals(Intervals({View.HISTORICAL: [Interval(low * var, 3 * var)] * 3}))
        )
        for low in (1.2, 0.8)
    ]
    assert ["lies below its interval" in one for one in said] == [True, False]
