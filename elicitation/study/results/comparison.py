"""Two versions of a study's capital, risk by risk."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from elicitation.capital.analysis.allocation import Capital
from elicitation.capital.analysis.correction import correction
from elicitation.capital.analysis.differences import (
    Difference,
    history_differences,
    method_differences,
    panel_differences,
    same,
)
from elicitation.capital.analysis.result import CapitalResult, compute_capital
from elicitation.capital.model.cells import Model
from elicitation.capital.model.model_file import parse_model
from elicitation.capital.model.views import View
from elicitation.errors import AccessDenied, InputError
from elicitation.language import Message, Phrase, listed
from elicitation.study.access.veil import as_allowed
from elicitation.study.access.work import READERS, Role, User, Work, reading
from elicitation.study.audit.rewinding import result_of
from elicitation.study.data.renamings import Renaming, merges_of, renamed, renamings_of
from elicitation.study.results.blending import build_draft
from elicitation.study.results.withholding import withheld
from elicitation.study.storage.schema import ResultRow
from elicitation.taxonomy import CellKey

_WITHHELD = Message("comparison-withheld", "What the panel said is not shown, since fewer than three experts answered.")


@dataclass(frozen=True)
class RiskChange:
    """A risk's VaR in each version, and None in one that lacks it. `former` is its earlier key, if it was renamed."""

    key: CellKey
    former: CellKey | None
    before: float | None
    after: float | None
    differences: tuple[Difference, ...]

    @property
    def change(self) -> float:
        return (self.after or 0.0) - (self.before or 0.0)

    def to_dict(self) -> dict[str, Any]:
        figures = {"before": self.before, "after": self.after, "change": self.change}
        said = [one.to_dict() for one in self.differences]
        return {"name": self.key.name, "former_name": self.former and self.former.name, **figures, "differences": said}


@dataclass(frozen=True)
class VersionComparison:
    """From version `earlier` to `later`, which is None for the draft. The risks that moved most come first.

    `before` and `after` are the totals. `differences` are those of the method.
    """

    earlier: int
    later: int | None
    currency: str
    risks: tuple[RiskChange, ...]
    before: float
    after: float
    differences: tuple[Difference, ...]
    warnings: tuple[str, ...]

    @property
    def together(self) -> tuple[float, float]:
        """Each total less its risks' VaRs added. With this, the risks' changes add up to the total's."""
        return (
            self.before - math.fsum(one.before or 0.0 for one in self.risks),
            self.after - math.fsum(one.after or 0.0 for one in self.risks),
        )

    def to_dict(self) -> dict[str, Any]:
        def moved(before: float, after: float) -> dict[str, float]:
            return {"before": before, "after": after, "change": after - before}

        return {
            "versions": {"before": self.earlier, "after": self.later},
            "currency": self.currency,
            "cells": [one.to_dict() for one in self.risks],
            "together": moved(*self.together),
            "total": moved(self.before, self.after),
            "differences": [one.to_dict() for one in self.differences],
            "warnings": list(self.warnings),
        }


def compare_versions(user: User, study_id: int, one: int | None, other: int | None) -> VersionComparison:
    """Two validated versions, or one and the draft, which is None. It runs from the earlier to the later."""
    with reading(user, study_id, READERS) as work:
        if one == other:
            raise InputError(Message("compare-needs-two", "Those are the same. Choose two different versions."))
        if work.role is Role.VIEWER and None in (one, other):
            raise AccessDenied(Message("draft-not-for-viewers", "Viewers see validated versions only."))
        first, *rest = sorted((row for n in (one, other) if n is not None and (row := result_of(work, n))), key=_number)
        last = rest[0] if rest else None
        (old, then), (new, now) = _signed(work, first), _signed(work, last) if last else _draft(work)
        between = range(first.version, last.version if last else len(work.rows(ResultRow)) + 1)
        renamings = [made for made in renamings_of(work) if made.versions in between]
        risks = sorted(_risk_changes(old, then, new, now, renamings), key=lambda risk: -round(abs(risk.change)))
        rows = [(old, first), *([(new, last)] if last else [])]
        warnings = tuple(said for model, row in rows if (said := correction(model, row.capital, row.version)))
        differences, later = tuple(method_differences(old, new)), last.version if last else None
        found = VersionComparison(
            first.version, later, new.currency, tuple(risks), then.var, now.var, differences, warnings
        )
        return as_allowed(work, found)


def _number(row: ResultRow) -> int:
    return row.version


def _signed(work: Work, row: ResultRow) -> tuple[Model, Capital]:
    capitals = tuple(Capital.from_dict(view, row.capital[view]) for view in View if view in row.capital)
    result = CapitalResult(parse_model(row.model), capitals, ())
    return (withheld(work, result, row.validated_at) if work.role is Role.VIEWER else result).model, result.final


def _draft(work: Work) -> tuple[Model, Capital]:
    model = build_draft(work).model
    return model, compute_capital(model).final


def _risk_changes(
    old: Model, then: Capital, new: Model, now: Capital, renamings: Sequence[Renaming]
) -> Iterator[RiskChange]:
    merges = merges_of(renamings)
    earlier = {renamed(cell.key, renamings): (cell, one.var) for cell, one in zip(old.cells, then.cells, strict=True)}
    for cell, capital in zip(new.cells, now.cells, strict=True):
        key, said = cell.key, []
        if joined_it := [source.name for source, target in merges.items() if target == key]:
            said.append(Difference("merged", Phrase("It has taken the losses of {risks}.", risks=listed(joined_it))))
        if key not in earlier:
            yield RiskChange(key, None, None, capital.var, (Difference("added", Phrase("New in the capital.")), *said))
            continue
        was, var = earlier.pop(key)
        if former := was.key if was.key != key else None:
            said.insert(0, Difference("renamed", Phrase('It was called "{name}".', name=was.key.name)))
        said += history_differences(was, cell, new.currency)
        if was.key not in old.withheld and key not in new.withheld:
            said += panel_differences(was, cell, new.currency)
        elif not same(var, capital.var):
            said.append(Difference("withheld", _WITHHELD))
        yield RiskChange(key, former, var, capital.var, tuple(said))
    for key, (was, var) in earlier.items():
        if key in merges:
            gone = Difference("merged", Phrase("Merged into {risk}.", risk=merges[key].name))
        else:
            gone = Difference("removed", Phrase("No longer in the capital."))
        yield RiskChange(was.key, None, var, None, (gone,))
