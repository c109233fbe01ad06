"""A business line's activity level, of which a top-down answer gives a percentage."""

from collections.abc import Sequence
from statistics import fmean

from elicitation.errors import InputError
from elicitation.language import Message

INTEREST_CAP = 0.0225


def interest_component(
    income: Sequence[float], expense: Sequence[float], assets: Sequence[float], cap: float = INTEREST_CAP
) -> float:
    """The interest part of a bank's activity, as in Basel's business indicator (Basel Committee, 2017).

    It is min(mean |interest income − interest expense|, 2.25% × mean interest-earning assets).
    """
    return min(fmean(abs(earned - paid) for earned, paid in zip(income, expense, strict=True)), cap * fmean(assets))


def activity_level(
    interest_income: Sequence[float],
    interest_expense: Sequence[float],
    interest_earning_assets: Sequence[float],
    fee_income: Sequence[float],
    fee_expense: Sequence[float],
) -> float:
    """The interest component plus the larger of mean fee income and mean fee expense, over three years."""
    for figures in (interest_income, interest_expense, interest_earning_assets, fee_income, fee_expense):
        if len(figures) != 3 or min(figures) < 0:
            raise InputError(
                Message(
                    "accounts-incomplete", "Give each figure for three years, as an amount of 0 or more (expenses too)."
                )
            )
    interest = interest_component(interest_income, interest_expense, interest_earning_assets)
    return interest + max(fmean(fee_income), fmean(fee_expense))
