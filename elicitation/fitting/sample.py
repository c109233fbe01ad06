"""The sizes that a severity is fitted to, and the threshold from which they were recorded."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from elicitation.distributions import Array, SeverityLaw
from elicitation.errors import InputError
from elicitation.language import Message, Plural
from elicitation.units import money, percent

FEWEST_LOSSES = 5


@dataclass(frozen=True, eq=False)
class Sample:
    """`amounts` are sorted, and none is below `threshold`."""

    amounts: Array
    threshold: float = 0.0

    @classmethod
    def of(cls, amounts: Array, threshold: float = 0.0) -> Self:
        return cls(np.sort(amounts[amounts >= threshold]), threshold)

    def __len__(self) -> int:
        return len(self.amounts)

    @cached_property
    def median(self) -> float:
        return float(np.median(self.amounts[self.amounts > 0]))

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(np.append(self.amounts, self.threshold).astype("<f8").tobytes()).hexdigest()

    def in_units_of(self, unit: float) -> "Sample":
        return Sample(self.amounts / unit, self.threshold / unit)

    def loglik(self, law: SeverityLaw) -> float:
        """The log-likelihood of a law for recorded losses, whose density is f(x)/(1 − F(H))."""
        return float(law.logpdf(self.amounts).sum() - len(self) * np.log(max(law.share_from(self.threshold), 1e-300)))

    @property
    def too_thin(self) -> str | None:
        """Why no law can be fitted, as a clause to follow a colon. None if one can."""
        if len(self) < FEWEST_LOSSES and self.threshold:
            return Plural(
                "too-few-above-threshold",
                "it has {count:,} loss in the window at or above the threshold of {threshold}, "
                "and a fit needs {fewest}",
                "it has {count:,} losses in the window at or above the threshold of {threshold}, "
                "and a fit needs {fewest}",
                count=len(self),
                threshold=money(self.threshold),
                fewest=FEWEST_LOSSES,
            )
        if len(self) < FEWEST_LOSSES:
            return Plural(
                "too-few-in-window",
                "it has {count:,} loss in the window, and a fit needs {fewest}",
                "it has {count:,} losses in the window, and a fit needs {fewest}",
                count=len(self),
                fewest=FEWEST_LOSSES,
            )
        if self.amounts[-1] < self.amounts[0] * (1 + 1e-9):
            return Message("losses-all-equal", "all its losses are equal")
        return None

    def require_enough(self) -> None:
        if reason := self.too_thin:
            raise InputError(Message("cell-too-thin", "The risk is too thin to fit: {reason}.", reason=reason))

    @property
    def tied_at_top(self) -> str:
        """A sentence, where several losses share the largest amount."""
        count = int((self.amounts == self.amounts[-1]).sum())
        if count < 3:
            return ""
        return Plural(
            "tied-at-top",
            "{count:,} loss is exactly {amount}, and none is larger. If that is a limit, give it as a cap.",
            "{count:,} losses are exactly {amount}, and none is larger. If that is a limit, give it as a cap.",
            count=count,
            amount=money(float(self.amounts[-1])),
        )

    @property
    def ties(self) -> str:
        """A sentence, where so many amounts are equal that a flexible law would fit the ties and not the risk."""
        values, counts = np.unique(self.amounts, return_counts=True)
        if counts.max() > max(3, 0.2 * len(self)):
            return Message(
                "tied-at-one-amount",
                "The amounts are heavily tied: {share} of the losses are exactly {amount}.",
                share=percent(counts.max() / len(self), 0),
                amount=money(float(values[counts.argmax()])),
            )
        if len(values) < min(len(self) / 4, 30):
            return Plural(
                "tied-at-few-amounts",
                "The amounts are heavily tied: {losses:,} losses take only {count} value.",
                "The amounts are heavily tied: {losses:,} losses take only {count} values.",
                count=len(values),
                losses=len(self),
            )
        return ""
