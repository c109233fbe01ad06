"""Capital by cell, and its allocation to categories and business lines."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

from elicitation.capital.analysis.interval import Interval
from elicitation.capital.engine.total import Portfolio
from elicitation.capital.model.appetite import Rule
from elicitation.capital.model.views import View
from elicitation.errors import InputError
from elicitation.language import Message, Phrase, joined
from elicitation.taxonomy import NO_LINE, CellKey, label_of, scenario_key, scenario_label

Grouping = Literal["cells", "categories", "business_lines"]

RULES: dict[Rule, str] = {
    "var": Phrase("In proportion to VaR"),
    "es": Phrase("In proportion to ES"),
    "euler": Phrase("By Euler contribution to ES"),
}
GROUP_NAME: dict[Grouping, Callable[[CellKey], str]] = {
    "cells": lambda key: key.name,
    "categories": lambda key: label_of(key.category),
    "business_lines": lambda key: label_of(key.business_line) or NO_LINE,
}


def finite(value: float) -> float | None:
    """JSON has no infinity."""
    return None if math.isinf(value) else value


def _or_infinite(value: float | None) -> float:
    return math.inf if value is None else value


@dataclass(frozen=True)
class Allocation:
    """The shares are fractions of 1, and `euler` is an amount of the total's ES. None has no meaning."""

    var_share: float | None
    es_share: float | None
    euler: float | None


@dataclass(frozen=True)
class CellCapital:
    key: CellKey
    var: float
    es: float
    error: float
    expected_loss: float
    allocation: Allocation
    interval: Interval | None = None


@dataclass(frozen=True)
class Capital:
    """The capital of one view. `var`, `es` and `error` are the total's, under the model's dependence."""

    view: View
    cells: tuple[CellCapital, ...]
    var: float
    es: float
    error: float
    interval: Interval | None = None

    def with_intervals(self, intervals: Sequence[Interval]) -> Self:
        """Given the cells', and then the total's."""
        cells = tuple(replace(cell, interval=one) for cell, one in zip(self.cells, intervals[:-1], strict=True))
        return replace(self, cells=cells, interval=intervals[-1])

    @property
    def expected_loss(self) -> float:
        return math.fsum(cell.expected_loss for cell in self.cells)

    @property
    def unexpected_loss(self) -> float | None:
        return None if math.isinf(self.expected_loss) else self.var - self.expected_loss

    @property
    def diversification(self) -> float:
        """The cells' VaRs added, less the total's. Very heavy tails can make it negative."""
        return math.fsum(cell.var for cell in self.cells) - self.var

    @property
    def largest_error(self) -> float:
        return max(self.error, *(cell.error for cell in self.cells))

    @property
    def carried(self) -> list[float]:
        """Each cell's part of the total's VaR."""
        return [(cell.allocation.var_share or 0.0) * self.var for cell in self.cells]

    @property
    def width_shares(self) -> list[float]:
        """Each cell's part in the width of the total's interval, and 0 while there is none."""
        return [(cell.interval and cell.interval.width_share) or 0.0 for cell in self.cells]

    def largest(self, most: int | None = None) -> list[int]:
        """The places of the cells that carry most of it, the largest first. One that carries none is left out."""
        shares = [cell.allocation.var_share or 0.0 for cell in self.cells]
        return sorted((place for place, share in enumerate(shares) if share), key=lambda place: -shares[place])[:most]

    def allocations(self, grouping: Grouping) -> dict[str, Allocation]:
        """The cells' allocations added up by group, in the order in which the groups first appear."""
        groups: dict[str, list[Allocation]] = {}
        for cell in self.cells:
            groups.setdefault(GROUP_NAME[grouping](cell.key), []).append(cell.allocation)
        return {
            name: Allocation(
                *(None if None in values else math.fsum(values) for values in zip(*map(_fields, parts), strict=True))
            )
            for name, parts in groups.items()
        }

    def shares(self, rule: Rule, grouping: Grouping = "cells") -> dict[str, float]:
        """Each group's fraction of the capital."""
        shares = {}
        for name, part in self.allocations(grouping).items():
            euler = part.euler / self.es if part.euler is not None and self.es else None
            share = {"var": part.var_share, "es": part.es_share, "euler": euler}[rule]
            if share is None:
                raise InputError(self.why_no_shares(rule))
            shares[name] = share
        return shares

    def why_no_shares(self, rule: Rule) -> str:
        """The reason, for a rule under which this capital cannot be shared out."""
        if rule == "var":
            return Message(
                "no-shares-of-var",
                "Every VaR is 0: losses are too rare to reach this level, so there are no shares of VaR.",
            )
        if boundless := [cell.key.name for cell in self.cells if math.isinf(cell.es)]:
            return Message(
                "es-infinite",
                "ES is infinite, because the severity has no mean in {risks}. "
                "Allocate by VaR, or give that severity a cap.",
                risks=joined(boundless),
            )
        return Message("no-shares-of-es", "No risk expects any loss, so the total is 0 and there are no shares of ES.")

    def to_dict(self) -> dict[str, Any]:
        cells = [
            {
                "name": cell.key.name,
                "category": cell.key.category,
                "business_line": cell.key.business_line or None,
                "scenario": scenario_label(cell.key.scenario) or None,
                "var": cell.var,
                "es": finite(cell.es),
                "error": cell.error,
                "expected_loss": finite(cell.expected_loss),
                "allocation": dict(vars(cell.allocation)),
                **_interval_key(cell.interval),
            }
            for cell in self.cells
        ]
        total = {
            "var": self.var,
            "es": finite(self.es),
            "error": self.error,
            "expected_loss": finite(self.expected_loss),
            "unexpected_loss": self.unexpected_loss,
            "diversification": self.diversification,
            **_interval_key(self.interval),
        }
        groupings: tuple[Grouping, ...] = ("categories", "business_lines")
        groups: dict[str, Any] = {
            grouping: [
                {"name": name, "allocation": dict(vars(part))} for name, part in self.allocations(grouping).items()
            ]
            for grouping in groupings
        }
        return {"cells": cells, **groups, "total": total}

    @classmethod
    def from_dict(cls, view: View, stored: dict[str, Any]) -> Self:
        cells = tuple(
            CellCapital(
                CellKey(cell["category"], cell["business_line"] or "", scenario_key(cell.get("scenario") or "")),
                cell["var"],
                _or_infinite(cell["es"]),
                cell["error"],
                _or_infinite(cell["expected_loss"]),
                Allocation(**cell["allocation"]),
                _stored_interval(cell),
            )
            for cell in stored["cells"]
        )
        total = stored["total"]
        return cls(view, cells, total["var"], _or_infinite(total["es"]), total["error"], _stored_interval(total))


def capital_of(portfolio: Portfolio, view: View) -> Capital:
    """Its total, and each cell's own figures and shares."""
    total, euler = portfolio.total(), portfolio.euler()
    stakes = portfolio.stakes()
    all_var, all_es = math.fsum(stake.var for stake in stakes), math.fsum(stake.es for stake in stakes)
    cells = tuple(
        CellCapital(
            cell.key,
            portfolio.repeats[i] * portfolio.measures[i].var,
            portfolio.repeats[i] * portfolio.measures[i].es,
            portfolio.measures[i].error,
            portfolio.repeats[i] * portfolio.losses[i].mean,
            Allocation(
                stakes[i].var / all_var if all_var else None,
                stakes[i].es / all_es if 0 < all_es < math.inf else None,
                None if euler is None else float(euler[i]),
            ),
        )
        for i, cell in enumerate(portfolio.model.cells)
    )
    return Capital(view, cells, total.var, total.es, total.error)


def _interval_key(interval: Interval | None) -> dict[str, Any]:
    return {"interval": interval.to_dict()} if interval else {}


def _stored_interval(stored: dict[str, Any]) -> Interval | None:
    return Interval.from_dict(stored["interval"]) if "interval" in stored else None


def _fields(part: Allocation) -> tuple[Any, ...]:
    return part.var_share, part.es_share, part.euler
