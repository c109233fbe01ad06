"""The board's risk appetite, cascaded to tolerances by business line and limits by cell."""

import math
from dataclasses import dataclass
from typing import Any

from elicitation.capital.analysis.allocation import Capital
from elicitation.capital.model.appetite import Appetite
from elicitation.taxonomy import NO_LINE
from elicitation.units import percent


@dataclass(frozen=True)
class Use:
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

    def to_dict(self) -> dict[str, Any]:
        return {
            "total": self.total.to_dict(),
            "business_lines": [use.to_dict() for use in self.business_lines],
            "cells": [use.to_dict() for use in self.cells],
        }


def cascade(capital: Capital, appetite: Appetite) -> AppetiteUse:
    """A line's tolerance is its share of the appetite, and a cell's limit its share of its line's tolerance."""
    total = Use("Total", capital.var, appetite.amount)
    if not capital.var:
        return AppetiteUse(total, [], [], ["The total capital is 0, so the appetite has no shares to cascade by."])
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
    warnings = [
        f'The appetite overrides "{name}", which is no business line or cell of the model.' for name in sorted(unknown)
    ]
    if (granted := math.fsum(use.limit for use in lines.values())) > appetite.amount * (1 + 1e-9):
        warnings.append(f"The tolerances add up to {percent(granted / appetite.amount, 0)} of the appetite.")
    warnings += [
        f"Breach: {use.name} uses {percent(use.use, 0)} of its {kind}."
        for kind, uses in (("appetite", [total]), ("tolerance", list(lines.values())), ("limit", cells))
        for use in uses
        if use.breach
    ]
    return AppetiteUse(total, list(lines.values()), cells, warnings)
