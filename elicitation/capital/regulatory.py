"""The supervisors' formulas, to set beside the economic capital."""

import datetime as dt
import math
from dataclasses import dataclass, field
from statistics import fmean
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from elicitation.losses.loss_table import Losses
from elicitation.losses.window import Window
from elicitation.panel.activity import INTEREST_CAP, interest_component
from elicitation.sections import NotNegative, Number, Positive, Section, Share
from elicitation.taxonomy import BETAS, line_name
from elicitation.units import Period

ThreeYears = Annotated[list[Number], Field(min_length=3, max_length=3)]
ThreeAmounts = Annotated[list[NotNegative], Field(min_length=3, max_length=3)]

APPROACHES = {
    "basic_indicator": "Basic indicator",
    "standardised": "Standardised",
    "basel_iii": "Basel III standardised",
}
INDICATOR_ITEMS = {
    "interest_income": "Interest income",
    "interest_expense": "Interest expense",
    "interest_earning_assets": "Interest-earning assets",
    "dividend_income": "Dividend income",
    "fee_income": "Fee income",
    "fee_expense": "Fee expense",
    "other_operating_income": "Other operating income",
    "other_operating_expense": "Other operating expense",
    "trading_book_pnl": "Net profit or loss, trading book",
    "banking_book_pnl": "Net profit or loss, banking book",
}
_LOSS_YEARS = 10
_FEWEST_LOSS_YEARS = 5


class Financials(Section):
    """Three years of accounts in the model's currency, and the supervisor's settings, whose amounts are in euros."""

    gross_income: ThreeYears | None = None
    gross_income_by_line: dict[str, ThreeYears] = {}
    interest_income: ThreeAmounts | None = None
    interest_expense: ThreeAmounts | None = None
    interest_earning_assets: ThreeAmounts | None = None
    dividend_income: ThreeAmounts | None = None
    fee_income: ThreeAmounts | None = None
    fee_expense: ThreeAmounts | None = None
    other_operating_income: ThreeAmounts | None = None
    other_operating_expense: ThreeAmounts | None = None
    trading_book_pnl: ThreeYears | None = None
    banking_book_pnl: ThreeYears | None = None
    # Each year's total of the losses at or above `loss_threshold`, oldest first.
    annual_losses: list[NotNegative] | None = None

    euro_rate: Positive | None = None
    alpha: Share = 0.15
    betas: dict[str, Share] = {}
    interest_cap: Share = INTEREST_CAP
    buckets: Annotated[list[Positive], Field(min_length=2, max_length=2)] = [1e9, 30e9]
    coefficients: Annotated[list[Share], Field(min_length=3, max_length=3)] = [0.12, 0.15, 0.18]
    loss_threshold: NotNegative = 20_000.0
    loss_multiplier: Positive = 15.0
    use_losses: bool = True

    @model_validator(mode="after")
    def _check_buckets(self) -> Self:
        if self.buckets[0] >= self.buckets[1]:
            raise ValueError("buckets must rise: the first bound is below the second.")
        return self

    def per_euro(self, currency: str) -> float | None:
        return self.euro_rate or (1.0 if currency.upper() in ("EUR", "€") else None)

    def with_history(self, losses: Losses, window: Window, currency: str) -> Self:
        """Fill `annual_losses` from the window's last whole years, counted back from its end."""
        rate = self.per_euro(currency)
        if self.annual_losses is not None or rate is None or losses.span is None:
            return self
        years = min(_LOSS_YEARS, window.months // 12)
        totals = []
        if years:
            first = (np.datetime64(window.end, "M") - (12 * years - 1)).astype("datetime64[D]").astype(dt.date)
            large = losses.amounts * (losses.amounts >= self.loss_threshold * rate)
            totals = Window(max(first, window.start), window.end).tally(losses.dates, Period.YEAR, large).tolist()
        return self.model_copy(update={"annual_losses": [float(total) for total in totals]})


@dataclass(frozen=True)
class Approach:
    """`capital` is None where it cannot be computed, and `note` then says what is missing."""

    capital: float | None
    note: str
    parts: dict[str, float | None] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        return {"capital": self.capital, "note": self.note, **self.parts}


def regulatory_capital(financials: Financials, currency: str) -> dict[str, Approach]:
    approaches = (_basic_indicator(financials), _standardised(financials), _basel_iii(financials, currency))
    return dict(zip(APPROACHES, approaches, strict=True))


def _basic_indicator(financials: Financials) -> Approach:
    incomes = financials.gross_income or [
        sum(year) for year in zip(*financials.gross_income_by_line.values(), strict=True)
    ]
    if not incomes:
        return Approach(None, "The basic indicator needs three years of gross income (gross_income).")
    if not (positive := [income for income in incomes if income > 0]):
        return Approach(None, "The basic indicator is undefined: gross income was positive in none of the three years.")
    return Approach(
        financials.alpha * fmean(positive), f"{financials.alpha * 100:g}% of the mean positive gross income."
    )


def _standardised(financials: Financials) -> Approach:
    if not financials.gross_income_by_line:
        return Approach(None, "The standardised approach needs gross income by business line (gross_income_by_line).")
    betas = BETAS | {line_name(line): beta for line, beta in financials.betas.items()}
    if unknown := [line for line in financials.gross_income_by_line if line_name(line) not in betas]:
        return Approach(None, f'The standardised approach has no β for "{unknown[0]}". Give it one (betas).')
    weighted = [np.multiply(betas[line_name(line)], years) for line, years in financials.gross_income_by_line.items()]
    return Approach(float(np.maximum(np.sum(weighted, axis=0), 0).mean()), "Each line's gross income at its own rate.")


def _basel_iii(financials: Financials, currency: str) -> Approach:
    """BIC × ILM, with ILM = ln(e − 1 + (LC/BIC)^0.8)."""
    items = {name: getattr(financials, name) for name in INDICATOR_ITEMS}
    if missing := [name for name, years in items.items() if years is None]:
        listed = (
            "the business indicator's items" if len(missing) == len(items) else ", ".join(missing).replace("_", " ")
        )
        return Approach(None, f"Basel III needs three years of {listed}. Give 0 where there is none.")
    rate = financials.per_euro(currency)
    if rate is None:
        return Approach(
            None, f"Basel III's thresholds are in euros. Give the {currency or 'units'} per euro (euro_rate)."
        )
    mean = {name: fmean(map(abs, years)) for name, years in items.items()}
    interest = [items[name] for name in ("interest_income", "interest_expense", "interest_earning_assets")]
    indicator = (
        interest_component(interest[0], interest[1], interest[2], financials.interest_cap)
        + mean["dividend_income"]
        + max(mean["other_operating_income"], mean["other_operating_expense"])
        + max(mean["fee_income"], mean["fee_expense"])
        + mean["trading_book_pnl"]
        + mean["banking_book_pnl"]
    )
    slices = np.diff(np.minimum([0, *np.multiply(financials.buckets, rate), math.inf], indicator))
    component = float(slices @ financials.coefficients)
    years = (financials.annual_losses or [])[-_LOSS_YEARS:]
    losses = financials.loss_multiplier * fmean(years) if years else None
    multiplier = 1.0
    if not financials.use_losses:
        note = "The loss multiplier is 1, by the supervisor's choice."
    elif indicator <= financials.buckets[0] * rate or not component:
        note = "The loss multiplier is 1, because the business indicator is in the first bucket."
    elif losses is None or len(years) < _FEWEST_LOSS_YEARS:
        note = f"The loss multiplier is 1, because there are under {_FEWEST_LOSS_YEARS} years of dated losses."
    else:
        multiplier = math.log(math.e - 1 + (losses / component) ** 0.8)
        note = f"The loss multiplier is {multiplier:.3f}, from {len(years)} years of losses."
    return Approach(component * multiplier, note, {"bi": indicator, "bic": component, "lc": losses, "ilm": multiplier})
