"""The supervisors' formulas, to set beside the economic capital."""

import datetime as dt
import math
from dataclasses import dataclass, field
from statistics import fmean
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from elicitation.errors import InputError
from elicitation.language import Figure, Message, Phrase, Plural, joined
from elicitation.losses.loss_table import Losses
from elicitation.losses.window import Window
from elicitation.panel.activity import INTEREST_CAP, interest_component
from elicitation.sections import NotNegative, Number, Positive, Section, Share
from elicitation.taxonomy import BETAS, label_of, line_name
from elicitation.units import Period

ThreeYears = Annotated[list[Number], Field(min_length=3, max_length=3)]
ThreeAmounts = Annotated[list[NotNegative], Field(min_length=3, max_length=3)]

APPROACHES: dict[str, str] = {
    "basic_indicator": Phrase("Basic indicator"),
    "standardised": Phrase("Standardised"),
    "basel_iii": Phrase("Basel III standardised"),
}
# The business indicator's items: each one's title, and its name in a list of those that are missing.
_ITEMS = {
    "interest_income": (Phrase("Interest income"), Phrase("interest income")),
    "interest_expense": (Phrase("Interest expense"), Phrase("interest expense")),
    "interest_earning_assets": (Phrase("Interest-earning assets"), Phrase("interest earning assets")),
    "dividend_income": (Phrase("Dividend income"), Phrase("dividend income")),
    "fee_income": (Phrase("Fee income"), Phrase("fee income")),
    "fee_expense": (Phrase("Fee expense"), Phrase("fee expense")),
    "other_operating_income": (Phrase("Other operating income"), Phrase("other operating income")),
    "other_operating_expense": (Phrase("Other operating expense"), Phrase("other operating expense")),
    "trading_book_pnl": (Phrase("Net profit or loss, trading book"), Phrase("trading book pnl")),
    "banking_book_pnl": (Phrase("Net profit or loss, banking book"), Phrase("banking book pnl")),
}
INDICATOR_ITEMS: dict[str, str] = {name: title for name, (title, _) in _ITEMS.items()}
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
            raise InputError(Message("buckets-not-rising", "buckets must rise: the first bound is below the second."))
        return self

    def per_euro(self, currency: str) -> float | None:
        """What one euro is worth in the model's currency. None if that is not known."""
        return self.euro_rate or (1.0 if currency.upper() in ("EUR", "€") else None)

    def with_history(self, losses: Losses, window: Window, currency: str) -> Self:
        """Fill `annual_losses` from the window's last whole years, counted back from its end."""
        rate = self.per_euro(currency)
        if self.annual_losses is not None or rate is None or losses.span is None:
            return self
        years = min(_LOSS_YEARS, window.months // 12)
        totals = []
        if years:
            # The first day of the month after the window's last, so many years earlier.
            first = dt.date(window.end.year - years + window.end.month // 12, window.end.month % 12 + 1, 1)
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
    """The capital that each supervisory approach asks for, by its key in `APPROACHES`.

    The basic indicator and the standardised approach are Basel II's (2004); the third is Basel III's (2017).
    """
    approaches = (_basic_indicator(financials), _standardised(financials), _basel_iii(financials, currency))
    return dict(zip(APPROACHES, approaches, strict=True))


def _basic_indicator(financials: Financials) -> Approach:
    """α × the mean gross income of the years in which it was positive."""
    incomes = financials.gross_income or [
        sum(year) for year in zip(*financials.gross_income_by_line.values(), strict=True)
    ]
    if not incomes:
        return Approach(
            None,
            Message(
                "basic-indicator-needs-income", "The basic indicator needs three years of gross income (gross_income)."
            ),
        )
    if not (positive := [income for income in incomes if income > 0]):
        return Approach(
            None,
            Message(
                "basic-indicator-undefined",
                "The basic indicator is undefined: gross income was positive in none of the three years.",
            ),
        )
    alpha = Figure(f"{financials.alpha * 100:g}%")
    return Approach(
        financials.alpha * fmean(positive),
        Message("basic-indicator-basis", "{alpha} of the mean positive gross income.", alpha=alpha),
    )


def _standardised(financials: Financials) -> Approach:
    """The mean over three years of max(0, Σ β × a line's gross income)."""
    if not financials.gross_income_by_line:
        return Approach(
            None,
            Message(
                "standardised-needs-income",
                "The standardised approach needs gross income by business line (gross_income_by_line).",
            ),
        )
    betas = BETAS | {line_name(line): beta for line, beta in financials.betas.items()}
    if unknown := [line for line in financials.gross_income_by_line if line_name(line) not in betas]:
        return Approach(
            None,
            Message(
                "standardised-needs-beta",
                'The standardised approach has no β for "{line}". Give it one (betas).',
                line=label_of(unknown[0]),
            ),
        )
    weighted = [np.multiply(betas[line_name(line)], years) for line, years in financials.gross_income_by_line.items()]
    basis = Message("standardised-basis", "Each line's gross income at its own rate.")
    return Approach(float(np.maximum(np.sum(weighted, axis=0), 0).mean()), basis)


def _needs_items(missing: list[str]) -> str:
    if len(missing) == len(_ITEMS):
        return Message(
            "basel-iii-needs-all-items",
            "Basel III needs three years of the business indicator's items. Give 0 where there is none.",
        )
    items = joined(_ITEMS[name][1] for name in missing)
    return Message(
        "basel-iii-needs-items", "Basel III needs three years of {items}. Give 0 where there is none.", items=items
    )


def _needs_euro_rate(currency: str) -> str:
    if not currency:
        return Message(
            "basel-iii-needs-unit-rate", "Basel III's thresholds are in euros. Give the units per euro (euro_rate)."
        )
    return Message(
        "basel-iii-needs-euro-rate",
        "Basel III's thresholds are in euros. Give the {currency} per euro (euro_rate).",
        currency=currency,
    )


def _basel_iii(financials: Financials, currency: str) -> Approach:
    """BIC × ILM, with ILM = ln(e − 1 + (LC/BIC)^0.8)."""
    items = {name: getattr(financials, name) for name in INDICATOR_ITEMS}
    if missing := [name for name, years in items.items() if years is None]:
        return Approach(None, _needs_items(missing))
    rate = financials.per_euro(currency)
    if rate is None:
        return Approach(None, _needs_euro_rate(currency))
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
        note = Message("multiplier-not-used", "The loss multiplier is 1, by the supervisor's choice.")
    elif indicator <= financials.buckets[0] * rate or not component:
        note = Message(
            "multiplier-first-bucket",
            "The loss multiplier is 1, because the business indicator is in the first bucket.",
        )
    elif losses is None or len(years) < _FEWEST_LOSS_YEARS:
        note = Plural(
            "multiplier-few-years",
            "The loss multiplier is 1, because there is under {count} year of dated losses.",
            "The loss multiplier is 1, because there are under {count} years of dated losses.",
            count=_FEWEST_LOSS_YEARS,
        )
    else:
        multiplier = math.log(math.e - 1 + (losses / component) ** 0.8)
        note = Plural(
            "multiplier-from-losses",
            "The loss multiplier is {multiplier:.3f}, from {count} year of losses.",
            "The loss multiplier is {multiplier:.3f}, from {count} years of losses.",
            count=len(years),
            multiplier=multiplier,
        )
    return Approach(component * multiplier, note, {"bi": indicator, "bic": component, "lc": losses, "ilm": multiplier})
