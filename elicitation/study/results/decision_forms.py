"""A cover or a what-if from the figures of a form, refused in the form's words and not by a file's keys."""

import datetime as dt
from collections.abc import Sequence

from elicitation import limits
from elicitation.capital.model.decisions import Cover, WhatIf
from elicitation.errors import InputError
from elicitation.language import Message, Phrase
from elicitation.sections import validate
from elicitation.study.access.work import clean_name


def entered_cover(
    deductible: float | None, limit: float | None, annual_limit: float | None, pays: float, premium: float | None
) -> Cover:
    """`pays` is in percent. An amount that is left empty is None."""
    if any(one is not None and one <= 0 for one in (limit, annual_limit)):
        raise InputError(Message("limit-not-positive", "A limit is an amount above 0. Leave it empty for no limit."))
    if min(deductible or 0, premium or 0) < 0:
        raise InputError(Message("cover-amount-negative", "A deductible or a premium is an amount of 0 or more."))
    if not 0 <= pays <= 100:
        raise InputError(Message("pays-out-of-range", "The share that is paid lies between 0% and 100%."))
    amounts = {"deductible": deductible or 0.0, "limit": limit, "annual_limit": annual_limit, "premium": premium or 0.0}
    return validate(Cover, amounts | {"pays": pays / 100})


def entered_what_if(
    name: str,
    risks: Sequence[str] | None,
    changes: tuple[float | None, float | None],
    cap: float | None = None,
    cost: float | None = None,
    owner: str = "",
    date: dt.date | None = None,
) -> WhatIf:
    """`changes` are those of the frequency and of the size, in percent. `risks` is None for all."""
    name, owner = clean_name(name, Phrase("The name")), owner.strip() and clean_name(owner, Phrase("The owner"))
    frequency, size = (round(1 + (change or 0) / 100, 12) for change in changes)
    if risks is not None and not risks:
        raise InputError(Message("what-if-needs-risk", "Choose the risks that it bears on, or all of them."))
    if frequency < 0 or size < 1 / limits.WHAT_IF_FACTOR or max(frequency, size) > limits.WHAT_IF_FACTOR:
        raise InputError(
            Message(
                "what-if-change-out-of-range",
                "Losses can be up to 100% fewer or 99.9% smaller, and up to {most:,} times as many or as large.",
                most=limits.WHAT_IF_FACTOR,
            )
        )
    if (cap is not None and cap <= 0) or (cost or 0) < 0:
        raise InputError(Message("what-if-amount-negative", "A cap is an amount above 0, and a cost one of 0 or more."))
    if frequency == size == 1 and cap is None:
        raise InputError(
            Message(
                "what-if-changes-nothing", "It changes nothing. Change the number or the size of losses, or cap them."
            )
        )
    cells = risks and tuple(map(str, risks))
    figures = {"frequency": frequency, "severity": size, "cap": cap, "cost": cost or 0.0}
    return validate(WhatIf, {"name": name, "cells": cells, "owner": owner, "date": date, **figures})
