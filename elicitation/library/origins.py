"""What a fitted law carries with it, so that a model which takes it cannot silently mean something else."""

import copy
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar

from elicitation.distributions import Frequency, Severity
from elicitation.errors import InputError, naming
from elicitation.language import Message, about
from elicitation.units import money

AnyLaw = TypeVar("AnyLaw", bound=Frequency | Severity)
_MARK = "_fitted_to"


class LawOrigin(NamedTuple):
    """The threshold and the currency of the losses that it was fitted to, and what is doubtful about the fit."""

    threshold: float
    currency: str
    doubt: str = ""


def marked(law: AnyLaw, origin: LawOrigin) -> AnyLaw:
    """A copy that is equal to it, and knows its origin."""
    law = copy.copy(law)
    vars(law)[_MARK] = origin
    return law


def completed(cell: Any, currency: Any, warnings: list[str]) -> Any:
    """A cell's keys, with the period and the threshold that its laws imply. One that contradicts them is refused."""
    if not isinstance(cell, Mapping):
        return cell
    keys, name = {key: value for key, value in cell.items() if value is not None}, str(cell.get("category", ""))
    counts, sizes = (getattr(keys.get(key), _MARK, None) for key in ("frequency", "severity"))
    with naming(name):
        if isinstance(frequency := keys.get("frequency"), Frequency):
            _require_same(keys.setdefault("period", frequency.period.value), frequency.period.value, "period")
        if counts:
            _require_same(keys.setdefault("threshold", counts.threshold), counts.threshold, "threshold")
        if sizes and sizes.currency and currency:
            _require_same(str(currency).upper(), sizes.currency, "currency")
    if sizes and sizes.threshold and "threshold" not in keys:
        said = Message(
            "law-fitted-above-threshold",
            "Its severity was fitted from {threshold} up. "
            "If its frequency counts only such losses, give it that threshold.",
            threshold=money(sizes.threshold),
        )
        warnings.append(about(name, said))
    warnings += [about(name, sizes.doubt)] if sizes and sizes.doubt else []
    return keys


def _require_same(given: Any, own: Any, key: str) -> None:
    if given != own:
        raise InputError(
            Message(
                "law-contradicted",
                "Its law goes with {key} = {own}, and the model says {given}. Give the same, or fit the law again.",
                key=key,
                own=repr(own),
                given=repr(given),
            )
        )
