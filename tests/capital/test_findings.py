"""Each finding is raised by what it is about, and by nothing less."""

import datetime as dt
import math

import numpy as np
import pandas as pd
import pytest

from elicitation.capital.analysis.finding import Concern, Finding, Remedy
from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.model.model_file import parse_model
from elicitation.errors import InputError
from elicitation.losses.loss_table import Losses
from elicitation.losses.partial_ends import stray_dates
from elicitation.losses.window import Window
from elicitation.units import Period
from tests.capital.registers import model_on, steady

ANNUAL = 10 * math.exp(11)


def cell(more="", name="A", law=""):
    laws = f'frequency = {{ law = "poisson", mean = 10 }}\nseverity = {{ law = "lognormal", mu = 9, sigma = 2{law} }}'
    return f'[[cell]]\ncategory = "{name}"\n{laws}\n{more}\n'


def seen(**keys):
    pairs = (f"{key} = {value}" for key, value in ({"periods": 10, "losses": 99} | keys).items())
    return f"observed = {{ {', '.join(pairs)} }}\n"


def expert(frequency=10, annual=ANNUAL, more=""):
    return f"expert = {{ frequency = {frequency}, mean_annual_loss = {annual}, weight = 0.5{more} }}\n"


def answers(*times):
    return f", answers = [{', '.join(f'{{ frequency = 10, mean_annual_loss = {ANNUAL * x} }}' for x in times)}]"


def scenario(name, years):
    return f'[[cell]]\ncategory = "{name}"\nscenario = {{ once_in_years = {years}, typical = 1e8, severe = 4e8 }}\n'


def findings(model):
    return compute_capital(parse_model("format = 1\n" + model) if isinstance(model, str) else model).findings


# The cell's VaR is 14.4 million.
OTHERS = "".join(cell(name=name, law=", cap = 1e6") for name in "BCD")


@pytest.mark.parametrize(
    ("model", "raised"),
    [
        (cell(seen(worst_year=1.4e7)), []),
        (cell(seen(worst_year=1.5e7)), [("below-history", "two-part")]),
        (cell(seen(largest_loss=1.5e7)), [("below-history", "two-part")]),
        ("level = 0.98\n" + cell(seen(worst_year=1.5e7)), []),
        (cell(seen(worst_year=1e7) + expert(annual=ANNUAL / 4)), [("below-history", "weights")]),
        (cell(seen(largest_loss=1e6), law=", cap = 1e6"), []),
        (cell(seen(largest_loss=1.1e6), law=", cap = 1e6"), [("cap-below-history", "law-cap")]),
        (cell(seen(largest_loss=1.1e6) + expert(more=", cap = 1e6")), [("cap-below-history", "adopted-cap")]),
        ("largest_loss = 1e6\n" + cell(seen(largest_loss=1.1e6)), [("cap-below-history", "largest-loss")]),
        (cell(seen(losses=19)) + OTHERS, [("thin-evidence", "merge")]),
        (cell(seen(losses=20)) + OTHERS, []),
        (cell(seen(losses=19)) + cell(name="B") + cell(name="C"), []),
        (cell(seen(losses=19)) + "".join(cell(name=name) for name in "BCDE"), []),
        (cell() + scenario("S", 900), []),
        (cell() + scenario("S", 1_500) + scenario("T", 100), [("hidden-scenario", "together")]),
        ('scenarios = "together"\n' + cell() + scenario("S", 1_500) + scenario("T", 1_500), []),
        (
            'scenarios = "together"\n' + cell() + scenario("S", 5e3) + scenario("T", 5e3),
            [("hidden-scenario", "scenario")] * 2,
        ),
        ('dependence = { kind = "independent" }\n' + cell() + scenario("S", 1_500), []),
        (
            'scenarios = "together"\n' + scenario("S", 2e3) + scenario("T", 10).replace("e8", "e4"),
            [("hidden-scenario", "scenario")],
        ),
        (cell(expert(1, 0.8 * ANNUAL)), [("blend-reversed", "weights")]),
        (cell(expert(40, 1.1 * ANNUAL)), [("blend-reversed", "weights")]),
        (cell(expert(5, 0.5 * ANNUAL)), []),
        (cell(expert(12, 1.3 * ANNUAL, ", cap = 2e6")), []),
        (cell(expert(more=answers(0.5, 1, 2.4))), []),
        (cell(expert(more=answers(0.5, 1, 2.6))), [("panel-split", "round")]),
    ],
)
def test_what_a_model_file_shows(model, raised):
    assert [(one.code, one.remedy) for one in findings(model)] == raised


def test_findings_are_in_the_json_and_its_warnings_the_grave_first():
    model = parse_model("format = 1\n" + cell(expert(1, 0.8 * ANNUAL)) + cell(seen(worst_year=2e7), "B"))
    printed = compute_capital(model).to_dict()
    assert [(one["code"], one["cell"], one["grave"]) for one in printed["findings"]] == [
        ("below-history", "B", True),
        ("blend-reversed", "A", False),
    ]
    assert printed["warnings"][:2] == [one["text"] for one in printed["findings"]]
    assert "14.4 million, is below the 20 million" in printed["findings"][0]["text"]
    assert all(Finding.restored(one.stored()) == one for one in findings(model))
    assert [concern.value for concern in Concern if not concern.grave] == [
        "law-rejected",
        "trend",
        "blend-reversed",
        "panel-split",
    ]


def codes(model):
    return {one.code.value for one in findings(model)} - {"law-rejected"}


@pytest.mark.parametrize("seed", range(6))
def test_a_steady_register_raises_nothing(seed, tmp_path):
    assert codes(model_on(tmp_path, steady(40 + 90 * seed, seed), 'severity = "two-part"')) == set()


@pytest.mark.parametrize(
    "strays", [[(dt.date(1970, 1, 1), 5e3)] * 16, steady(16, years=(1970, 1970)), [(dt.date(2042, 3, 1), 5e3)]]
)
def test_stray_dates_break_the_history_and_the_remedy_is_the_rest(strays, tmp_path):
    found, *others = findings(model_on(tmp_path, steady() + strays))
    assert not {"broken-history", "trend"} & {one.code for one in others}
    assert (found.code, found.cell, found.grave) == ("broken-history", None, True)
    assert found.window == Window(dt.date(2015, 1, 1), dt.date(2024, 12, 31))
    assert codes(model_on(tmp_path, steady() + strays, "start = 2015-01-01, end = 2024-12-31")) == set()


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([row for row in steady(600) if row[0].year != 2019], "No loss is recorded from 1 January 2019"),
        (steady(200) + steady(600, years=(2020, 2024)), "Reporting changes around"),
        ([*steady(600), (dt.date(2025, 1, 9), 5e3)], "The last year looks partial"),
    ],
)
def test_a_gap_a_break_or_a_silent_end_breaks_it_too(rows, words, tmp_path):
    assert any(one.code == "broken-history" and words in one.text for one in findings(model_on(tmp_path, rows)))


def test_after_a_gap_the_later_years_are_offered(tmp_path):
    found = findings(model_on(tmp_path, [row for row in steady(600) if row[0].year not in (2019, 2020)]))[0]
    assert found.window == Window(dt.date(2021, 1, 1), dt.date(2024, 12, 31))


def test_placeholders_matter_only_to_a_law_that_they_move(tmp_path):
    rows = steady(60) + [(day, 0.01) for day, _ in steady(3, 2)]
    found = next(one for one in findings(model_on(tmp_path, rows)) if one.code == "tiny-amounts")
    assert "3 amounts of 0.01" in found.text
    assert found.remedy is Remedy.THRESHOLD
    assert "tiny-amounts" not in codes(model_on(tmp_path, rows, 'severity = "two-part"'))
    assert "tiny-amounts" not in codes(model_on(tmp_path, rows, "threshold = 1"))


@pytest.mark.parametrize(("sound", "tiny"), [(8, 1), (30, 4)])
def test_placeholders_are_found_among_few_losses_too(sound, tiny, tmp_path):
    assert "tiny-amounts" in codes(model_on(tmp_path, steady(sound) + [(day, 1) for day, _ in steady(tiny, 2)]))


@pytest.mark.parametrize("count", [10, 15, 20, 40])
def test_chance_seldom_makes_stray_dates(count):
    window, rng = Window(dt.date(2015, 1, 1), dt.date(2024, 12, 31)), np.random.default_rng(count)
    days = np.datetime64("2015-01-01") + rng.integers(3653, size=(300, count))
    tables = (pd.DataFrame({"date": one, "row": range(count)}) for one in days)
    assert sum(bool(stray_dates(Losses(table), window, Period.YEAR)) for table in tables) <= 5


def test_a_lognormal_misses_a_heavy_tail_and_the_two_part_law_does_not(tmp_path):
    rng = np.random.default_rng(1)
    rows = [(day, round(1e4 * (1 + rng.pareto(1.2)), 2)) for day, _ in steady(500)]
    assert {"law-rejected", "below-history"} <= {one.code for one in findings(model_on(tmp_path, rows))}
    assert findings(model_on(tmp_path, rows, 'severity = "two-part"')) == ()


def test_a_trend_goes_once_prices_or_exposure_explain_it(tmp_path):
    dearer = [(day, round(amount * 1.12 ** (day.year - 2015), 2)) for day, amount in steady(600)]
    busier = [row for year in range(10) for row in steady(round(50 * 1.09**year), year, years=(2015 + year,) * 2)]
    for rows, words, keys in (
        (dearer, "typical loss", "prices = { rate = 0.12 }"),
        (busier, "events go", "exposure = { rate = 0.09 }"),
    ):
        (found,) = (one for one in findings(model_on(tmp_path, rows)) if one.code == "trend")
        assert words in found.text
        assert codes(model_on(tmp_path, rows, keys)) == set()


def test_all_thin_cells_are_named_with_the_keys_that_mend_them(tmp_path):
    rows = steady() + [(*row, name) for name, count in (("B", 2), ("C", 4)) for row in steady(count)]
    with pytest.raises(InputError, match=r"B is too thin.* 2 losses.*C is too thin.* 4 losses.*losses\.merge"):
        model_on(tmp_path, rows)
    assert model_on(tmp_path, rows, 'merge = { B = "A", C = "A" }').cells[0].observed.losses == 306
