"""Prices and exposure, against sums done by hand."""

import datetime as dt

import numpy as np
import pytest
from scipy import optimize, stats

from elicitation import InputError
from elicitation.capital.model.model_file import dump_model, parse_model
from elicitation.losses.restating import ByYear
from tests.capital.registers import model_on, steady

ROWS = steady(years=(2021, 2024))
YEARS, AMOUNTS = np.array([day.year for day, _ in ROWS]), np.array([amount for _, amount in ROWS])
INDEX = {2021: 90, 2022: 104, 2023: 101, 2024: 108}


def table(values):
    return "{ " + ", ".join(f"{year} = {value}" for year, value in values.items()) + " }"


@pytest.mark.parametrize(
    ("keys", "factors"),
    [
        ("{ rate = 0.03 }", 1.03 ** (2024 - YEARS)),
        (f"{{ index = {table(INDEX)} }}", 108 / np.vectorize(INDEX.get)(YEARS)),
    ],
)
def test_each_loss_is_restated_in_the_last_years_prices(keys, factors, tmp_path):
    model = model_on(tmp_path, ROWS, f"prices = {keys}")
    (cell,), restated = model.cells, AMOUNTS * factors
    assert (cell.severity.mu, cell.severity.sigma) == pytest.approx((np.log(restated).mean(), np.log(restated).std()))
    worst = max(restated[year == YEARS].sum() for year in INDEX)
    assert (cell.observed.largest_loss, cell.observed.worst_year) == pytest.approx((restated.max(), worst))
    assert parse_model(dump_model(model)).cells == model.cells


def test_rates_of_inflation_that_are_given_as_an_index_get_a_warning(tmp_path):
    for values, warned in ((INDEX, False), ({2021: 2.6, 2022: 8.4, 2023: 5.4, 2024: 2.4}, True)):
        warnings = model_on(tmp_path, ROWS, f"prices = {{ index = {table(values)} }}").warnings
        assert any("Prices move by +223% in 2022" in text for text in warnings) == warned


def test_the_highest_restated_threshold_holds_and_says_what_falls_under_it(tmp_path):
    model = model_on(tmp_path, ROWS, f"threshold = 5000, prices = {{ index = {table(INDEX)} }}")
    restated = AMOUNTS * 108 / np.vectorize(INDEX.get)(YEARS)
    assert (model.cells[0].threshold, model.cells[0].observed.losses) == (pytest.approx(6000), (restated >= 6000).sum())
    fallen = ((AMOUNTS >= 5000) & (restated < 6000)).sum()
    assert any(f"becomes 6,000 at the prices of 2024. {fallen} losses fall" in text for text in model.warnings)


@pytest.mark.parametrize("coming", ["next", 2025])
def test_the_rate_is_the_losses_times_next_years_exposure_over_the_windows(coming, tmp_path):
    exposure = table(INDEX | {coming: 120})
    (cell,) = model_on(tmp_path, ROWS, f'exposure = {exposure}, start = 2021-07-01, period = "quarter"').cells
    count = sum(day >= dt.date(2021, 7, 1) for day, _ in ROWS)
    assert cell.frequency.rate.yearly == pytest.approx(count * 120 / (45 + 104 + 101 + 108))
    assert cell.frequency.mean * cell.observed.periods == pytest.approx(count)


def test_growth_that_exposure_explains_is_no_overdispersion(tmp_path):
    sizes = 1.3 ** np.arange(10)
    counts = stats.nbinom(8, 8 / (8 + 20 * sizes)).rvs(random_state=1)
    rows = [row for year, count in enumerate(counts) for row in steady(count, year, years=(2015 + year,) * 2)]
    rest = '[[cell]]\ncategory = "A"\nfrequency = { law = "negative-binomial" }'
    (cell,) = model_on(tmp_path, rows, "exposure = { rate = 0.3 }", rest).cells
    means = counts.sum() * sizes / sizes.sum()
    best = optimize.minimize_scalar(
        lambda size: -stats.nbinom.logpmf(counts, size, size / (size + means)).sum(), bounds=(1, 99)
    )
    assert cell.frequency.size == pytest.approx(best.x, rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("prices = { index = { 2021 = 1, 2024 = 2 } }", "Prices: The table has no figure for 2022, 2023"),
        (f"exposure = {table(INDEX | {2022: 0, 'next': 1})}", "losses.exposure: The figure for 2022 is 0"),
        (f"exposure = {table(INDEX | {'next': 0})}", "The figure for next is 0"),
        (f"exposure = {table(INDEX)}", "Next year's figure is missing"),
        (f"exposure = {table(INDEX | {'next': 1.2e5})}", "same unit"),
        ("prices = { rate = 3 }", "3% is 0.03"),
        ("prices = 0.03", "losses.prices: Give either a rate"),
        ("prices = { rate = 0.03, index = { 2024 = 1 } }", "Give either a rate"),
        ('prices = { index = { 2024 = "1" } }', "Give either a rate"),
    ],
)
def test_bad_keys_name_their_cause(keys, words, tmp_path):
    with pytest.raises(InputError, match=words):
        model_on(tmp_path, ROWS, keys)


@pytest.mark.parametrize(
    "text",
    [
        "2023\t1200.5\n2024\t1320\nnext\t1500",
        "\ufeffYear\tStaff\r\n2024\t1 320\r\n2023\t1 200,5\r\n\r\nNext year\t1 500\r\n",
        'Year,Staff\n"2023","1,200.5"\n"2024","1,320"\n"next","1.5k"',
        "Staff numbers;\n;\nYear;Staff\n2023;1200,5\n;\n2024;1320\nNEXT;1500",
        "2023=1200.5,2024=1320, next=1500",
    ],
)
def test_a_pasted_table_reads_the_same_however_it_was_copied(text):
    assert ByYear.from_text(text) == ByYear(None, ((2023, 1200.5), (2024, 1320.0)), 1500.0)


@pytest.mark.parametrize(("text", "rate"), [("3%", 0.03), ("0.03", 0.03), ("2,5 %", 0.025), ("-1%", -0.01)])
def test_a_typed_rate(text, rate):
    assert ByYear.from_text(text) == ByYear(rate)


@pytest.mark.parametrize(
    "text",
    [
        "2023 1\n2023 2",
        "2023 1\ntotal 2",
        "2023 2%\n2024 3%",
        "2023\t1\t2\n2024\t1\t2",
        "2023 1\n2024 n/a",
        "2023 100 103\n2024 1",
    ],
)
def test_a_table_in_doubt_is_refused(text):
    with pytest.raises(InputError):
        ByYear.from_text(text)
