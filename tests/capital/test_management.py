"""Appetite and regulatory capital."""

import datetime as dt
import math

import pytest

from elicitation.capital.analysis.allocation import Allocation, Capital, CellCapital
from elicitation.capital.analysis.cascade import cascade
from elicitation.capital.model.appetite import Appetite
from elicitation.capital.model.views import View
from elicitation.capital.regulatory import INDICATOR_ITEMS, Financials, regulatory_capital
from elicitation.losses.window import Window
from elicitation.taxonomy import CellKey
from tests.workshop import read

PARTS = {CellKey("A", "X"): 10, CellKey("B", "X"): 30, CellKey("A", "Y"): 60}
CAPITAL = Capital(
    View.BLENDED,
    tuple(CellCapital(key, x, x, 0, 1, Allocation(x / 100, x / 100, x)) for key, x in PARTS.items()),
    100,
    100,
    0,
)


def test_appetite_cascades_by_the_allocation():
    use = cascade(CAPITAL, Appetite(amount=200))
    assert [one.limit for one in use.business_lines + use.cells] == pytest.approx([80, 120, 20, 60, 120])
    assert (use.total.use, use.warnings) == (0.5, [])


def test_overrides_cascade_further_and_breaches_are_named():
    use = cascade(CAPITAL, Appetite(amount=200, tolerances={"X": 100}, limits={"A (Y)": 50, "Gone": 1}))
    assert [one.limit for one in use.cells] == pytest.approx([25, 75, 50])
    assert [one.breach for one in use.cells] == [False, False, True]
    assert [w.split()[:3] for w in use.warnings] == [
        ["The", "appetite", "overrides"],
        ["The", "tolerances", "add"],
        ["Breach:", "A", "(Y)"],
    ]


def approaches(currency="EUR", **entered):
    return regulatory_capital(Financials(**entered), currency)


def indicator(size):
    return {name: [0, 0, 0] for name in INDICATOR_ITEMS} | {"fee_income": [size] * 3}


def test_basic_indicator_counts_positive_years_only():
    assert approaches(gross_income=[100, -50, 300])["basic_indicator"].capital == pytest.approx(30)


def test_standardised_floors_each_year_at_zero():
    lines = {"Retail banking": [100, 100, 100], "Négociation et vente": [100, -200, 0]}
    assert approaches(gross_income_by_line=lines)["standardised"].capital == pytest.approx((30 + 0 + 12) / 3)


@pytest.mark.parametrize(("size", "component"), [(0.5e9, 0.06e9), (10e9, 1.47e9), (35e9, 5.37e9)])
def test_the_business_indicator_component_is_marginal(size, component):
    assert approaches(**indicator(size))["basel_iii"].capital == pytest.approx(component)
    assert approaches("MAD", **indicator(11 * size), euro_rate=11)["basel_iii"].capital == pytest.approx(11 * component)


def test_the_business_indicator():
    years = [
        [90, 50, 70],
        [30, 80, 40],
        [1000] * 3,
        [3, 3, 3],
        [5, 5, 5],
        [6, 7, 8],
        [9, 9, 9],
        [1, 1, 1],
        [-3, 3, 6],
        [-1, -1, -1],
    ]
    parts = approaches(**dict(zip(INDICATOR_ITEMS, years, strict=True)))["basel_iii"].parts
    assert parts["bi"] == pytest.approx(min(40, 22.5) + 3 + 7 + 9 + 4 + 1)


@pytest.mark.parametrize(
    ("size", "more", "multiplier"),
    [
        (35e9, {"annual_losses": [9e99] + [2 * 5.37e9 / 15] * 10}, math.log(math.e - 1 + 2**0.8)),
        (35e9, {"annual_losses": [1e9] * 4}, 1),
        (35e9, {"annual_losses": [1e9] * 10, "use_losses": False}, 1),
        (1e9, {"annual_losses": [1e9] * 10}, 1),
    ],
)
def test_the_loss_multiplier(size, more, multiplier):
    assert approaches(**indicator(size), **more)["basel_iii"].parts["ilm"] == pytest.approx(multiplier)


def test_the_loss_component_takes_ten_years_of_losses_from_the_threshold_up():
    losses = read("Date,Amount\n2012-05-01,9000000\n2015-02-01,200000\n2015-03-01,199999\n2024-12-31,500000").losses
    filled = Financials(euro_rate=10).with_history(losses, Window(dt.date(2010, 1, 1), dt.date(2024, 12, 31)), "MAD")
    assert filled.annual_losses == [200_000, *[0] * 8, 500_000]


# From NumPy 2.5, taking a bare number from a month is deprecated.
@pytest.mark.filterwarnings("error::DeprecationWarning")
@pytest.mark.parametrize(
    ("end", "totals"), [("2024-11-30", [3e5, 4e5]), ("2024-12-31", [6e5, 0]), ("2025-01-31", [4e5, 0])]
)
def test_the_loss_years_are_counted_back_from_the_windows_last_month(end, totals):
    losses = read("Date,Amount\n2022-12-31,100000\n2023-01-01,200000\n2023-12-01,400000").losses
    window = Window(dt.date(2022, 6, 1), dt.date.fromisoformat(end))
    assert Financials().with_history(losses, window, "EUR").annual_losses == totals


@pytest.mark.parametrize(
    ("entered", "approach", "cause"),
    [
        ({}, "basic_indicator", "gross income"),
        ({"gross_income": [-1, 0, -2]}, "basic_indicator", "positive in none"),
        ({"gross_income_by_line": {"Pipelines": [1, 1, 1]}}, "standardised", "Pipelines"),
        (indicator(1) | {"dividend_income": None}, "basel_iii", "dividend income"),
        (indicator(1), "basel_iii", "MAD per euro"),
    ],
)
def test_missing_financials_are_named(entered, approach, cause):
    outcome = approaches("MAD", **entered)[approach]
    assert outcome.capital is None
    assert cause in outcome.note
