"""A fitted law and its tests."""

import math
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from elicitation.distributions import Fittable, Frequency

SIGNIFICANCE = 0.05

Law = TypeVar("Law", Frequency, Fittable)


@dataclass(frozen=True)
class FitTest:
    """`note` says why there is no statistic or no p-value."""

    statistic: float | None
    p_value: float | None
    note: str = ""

    @property
    def rejects(self) -> bool:
        return self.p_value is not None and self.p_value <= SIGNIFICANCE


@dataclass(frozen=True)
class Fit(Generic[Law]):
    """`loglik` is None for a rate that rests on a count alone, with no complete period to test it on."""

    law: Law
    loglik: float | None
    observations: int
    tests: dict[str, FitTest] = field(default_factory=dict)

    @property
    def aic(self) -> float | None:
        return None if self.loglik is None else 2 * len(self.law.parameters) - 2 * self.loglik

    @property
    def bic(self) -> float | None:
        return None if self.loglik is None else len(self.law.parameters) * math.log(self.observations) - 2 * self.loglik

    def to_dict(self) -> dict[str, Any]:
        tests = {name: {"statistic": test.statistic, "p_value": test.p_value} for name, test in self.tests.items()}
        return {
            "parameters": self.law.parameters,
            "loglik": self.loglik,
            "aic": self.aic,
            "bic": self.bic,
            "tests": tests,
        }
