"""The board's risk appetite, cascaded to tolerances by business line and limits by cell."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from elicitation.capital.analysis.allocation import Capital
from elicitation.capital.model.appetite import Appetite
from elicitation.language import Message, Phrase
from elicitation.taxonomy import NO_LINE
from elicitation.units import percent

BY_VAR_INSTEAD = Message("cascaded-by-var", "ES is infinite, so the appetite is cascaded by VaR.")


@dataclass(frozen=True)
class Use:
    """Capital against what is allowed for it. `overridden` says that the limit was set by hand, and not cascaded."""

    name: str
    capital: float
    limit: float
    overridden: bool = False

    @property
    def use(self) -> float:
        return self.capital / self.limit if self.limit else 0.0

    @property
    def breach(self) -> bool:
        return self.capital > self.limit * (1 + 1e-12)

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"use": self.use, "breach": self.breach}


@dataclass(frozen=True)
class AppetiteUse:
    total: Use
    business_lines: list[Use]
    cells: list[Use]
    warnings: list[str]

    @property
    def breaches(self) -> int:
        return sum(one.breach for one in [self.total, *self.business_lines, *self.cells])

    def to_dict(self) -> dict[str, Any]:
        return {
            "total": self.total.to_dict(),
            "business_lines": [use.to_dict() for use in self.business_lines],
            "cells": [use.to_dict() for use in self.cells],
        }


def cascade(capital: Capital, appetite: Appetite) -> AppetiteUse:
    """Share the board's appetite out to business lines and cells, and say how much of it each one uses.

    A line's tolerance is its share of the appetite, and a cell's limit its share of its line's tolerance, unless the
    appetite sets one by hand.
    """
    total = Use(Phrase("Total"), capital.var, appetite.amount)
    if not capital.var:
        nothing = Message("nothing-to-cascade", "The total capital is 0, so the appetite has no shares to cascade by.")
        return AppetiteUse(total, [], [], [nothing])
    if appetite.allocation != "var" and math.isinf(capital.es):
        by_var = cascade(capital, appetite.model_copy(update={"allocation": "var"}))
        return replace(by_var, warnings=[BY_VAR_INSTEAD, *by_var.warnings])
    line_shares = capital.shares(appetite.allocation, "business_lines")
    lines = {
        name: Use(
            name,
            share * capital.var,
            appetite.tolerances.get(name, share * appetite.amount),
            name in appetite.tolerances,
        )
        for name, share in line_shares.items()
    }
    cells = []
    for cell, (name, share) in zip(capital.cells, capital.shares(appetite.allocation).items(), strict=True):
        line = cell.key.business_line or NO_LINE
        cascaded = lines[line].limit * share / line_shares[line] if share else 0.0
        cells.append(Use(name, share * capital.var, appetite.limits.get(name, cascaded), name in appetite.limits))
    unknown = [*(set(appetite.tolerances) - set(lines)), *(set(appetite.limits) - {use.name for use in cells})]
    warnings: list[str] = [
        Message(
            "appetite-overrides-unknown",
            'The appetite overrides "{name}", which is no business line or risk of the model.',
            name=name,
        )
        for name in sorted(unknown)
    ]
    if (granted := math.fsum(use.limit for use in lines.values())) > appetite.amount * (1 + 1e-9):
        over = percent(granted / appetite.amount, 0)
        warnings.append(
            Message("tolerances-above-appetite", "The tolerances add up to {share} of the appetite.", share=over)
        )
    return AppetiteUse(total, list(lines.values()), cells, [*warnings, *_breaches(total, lines.values(), cells)])


def _breaches(total: Use, lines: Iterable[Use], cells: Iterable[Use]) -> Iterator[str]:
    def breached(uses: Iterable[Use]) -> list[tuple[str, str]]:
        return [(use.name, percent(use.use, 0)) for use in uses if use.breach]

    for name, share in breached([total]):
        yield Message("appetite-breached", "Breach: {name} uses {share} of its appetite.", name=name, share=share)
    for name, share in breached(lines):
        yield Message("tolerance-breached", "Breach: {name} uses {share} of its tolerance.", name=name, share=share)
    for name, share in breached(cells):
        yield Message("limit-breached", "Breach: {name} uses {share} of its limit.", name=name, share=share)
