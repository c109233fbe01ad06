"""What management may decide: insurance on a risk, and what-ifs. Neither changes the capital to hold."""

import datetime as dt
import unicodedata
from collections.abc import Collection, Sequence
from typing import Annotated, Self

from pydantic import Field, StringConstraints, model_validator

from elicitation import limits
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.sections import NotNegative, Number, Positive, Section, Share
from elicitation.taxonomy import CellKey, category_name, line_name, scenario_label

COST_OF_CAPITAL = 0.1
Label = Annotated[str, StringConstraints(strip_whitespace=True, max_length=limits.NAME_CHARACTERS)]


class Cover(Section):
    """In a year it recovers `pays` × min(Σ min((X − deductible)⁺, limit), annual_limit)."""

    deductible: NotNegative = 0.0
    limit: Positive | None = None
    annual_limit: Positive | None = None
    pays: Share = 1.0
    premium: NotNegative = 0.0


class WhatIf(Section):
    """A control or a stress: factors on the frequency and the size of losses, and then a cap on each.

    `cells` has the names of its risks, or None for all. `cost` is for a year, and `date` is when it is due.
    """

    name: Annotated[Label, StringConstraints(min_length=1)]
    cells: tuple[str, ...] | None = None
    frequency: Annotated[Number, Field(ge=0, le=limits.WHAT_IF_FACTOR)] = 1.0
    severity: Annotated[Number, Field(ge=1 / limits.WHAT_IF_FACTOR, le=limits.WHAT_IF_FACTOR)] = 1.0
    cap: Positive | None = None
    cost: NotNegative = 0.0
    owner: Label = ""
    date: dt.date | None = None

    @model_validator(mode="after")
    def _check_cells(self) -> Self:
        if self.cells == ():
            raise InputError(
                Message("what-if-on-no-risk", "cells names no risk. Name one, or remove the key to mean every risk.")
            )
        return self

    def places(self, keys: Sequence[CellKey]) -> list[int]:
        return [place for place, key in enumerate(keys) if self.cells is None or key.name in self.cells]

    def spelled_out(self, keys: Sequence[CellKey]) -> Self:
        """With whole names, where a category, a business line or a scenario's own name stood for its risks."""
        if self.cells is None:
            return self
        found = {key for name in self.cells for key in _meant_by(name, keys)}
        return self.model_copy(update={"cells": tuple(str(key.name) for key in keys if key in found)})


def _folded(name: str) -> str:
    """An accent may be stored with its letter, or after it."""
    return unicodedata.normalize("NFC", name).casefold()


def _meant_by(name: str, keys: Sequence[CellKey]) -> list[CellKey]:
    spellings = {_folded(one) for one in (" ".join(name.split()), category_name(name), line_name(name))}
    whole = [key for key in keys if key.name == name] or [key for key in keys if _folded(key.name) in spellings]
    parts = (
        key for key in keys if spellings & {_folded(part) for part in (*key[:2], scenario_label(key.scenario)) if part}
    )
    if found := whole or list(parts):
        return found
    raise InputError(
        Message(
            "what-if-risk-unknown",
            'cells has "{name}", which is no risk, category or business line of the model. '
            'Name one that is, such as "{known}".',
            name=name,
            known=keys[0].name,
        )
    )


class Decisions(Section):
    """`covers` are by the name of their risk. `most_relief` is the largest share of capital that they may take off."""

    covers: dict[str, Cover] = {}
    what_ifs: tuple[WhatIf, ...] = ()
    most_relief: Share | None = None
    cost_of_capital: Share = COST_OF_CAPITAL

    @model_validator(mode="after")
    def _check_what_ifs(self) -> Self:
        if len(self.what_ifs) > limits.WHAT_IFS:
            raise InputError(
                Message(
                    "too-many-what-ifs",
                    "There are {found:,} what-ifs, and the limit is {most}. Remove some.",
                    found=len(self.what_ifs),
                    most=limits.WHAT_IFS,
                )
            )
        names = [one.name.casefold() for one in self.what_ifs]
        if twice := [one.name for one in self.what_ifs if names.count(one.name.casefold()) > 1]:
            raise InputError(
                Message("what-ifs-alike", 'Two what-ifs are called "{name}". Give each its own name.', name=twice[0])
            )
        return self

    def within(self, names: Collection[str]) -> Self:
        """Without what bears on risks other than these. A what-if that is left with no risk goes."""
        what_ifs = (
            one.model_copy(update={"cells": one.cells and tuple(name for name in one.cells if name in names)})
            for one in self.what_ifs
        )
        covers = {name: cover for name, cover in self.covers.items() if name in names}
        return self.model_copy(update={"covers": covers, "what_ifs": tuple(x for x in what_ifs if x.cells != ())})

    def strays(self, names: Collection[str]) -> list[str]:
        """A warning on each part that `within` takes out."""
        return [
            *(
                Message("cover-on-no-risk", "The cover on {risk} does not count: the result has no such risk.", risk=x)
                for x in self.covers
                if x not in names
            ),
            *(
                Message(
                    "what-if-lost-risk",
                    'The what-if "{name}" is for {risk}, and the result has no such risk. That part does not count.',
                    name=one.name,
                    risk=risk,
                )
                for one in self.what_ifs
                for risk in one.cells or ()
                if risk not in names
            ),
        ]
