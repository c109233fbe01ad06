"""A fitted law and its tests."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated, Any

import numpy as np
from pydantic import PlainSerializer, PlainValidator

from elicitation.distributions import Array, Frequency, SeverityLaw
from elicitation.distributions.registry import parse_severity, severity_table
from elicitation.language import Phrase, sentences
from elicitation.language.fields import StoredText

SIGNIFICANCE = 0.05


def _array(values: Any) -> Array:
    try:
        return np.array(values, float)
    except OverflowError as error:  # pydantic takes only a ValueError for a fault in the data
        raise ValueError(*error.args) from None


# A study stores results as JSON, through pydantic.
StoredLaw = Annotated[SeverityLaw, PlainValidator(parse_severity), PlainSerializer(severity_table)]
StoredArray = Annotated[Array, PlainValidator(_array), PlainSerializer(lambda x: x.tolist())]


class FitMethod(StrEnum):
    LIKELIHOOD = "likelihood"
    INTERQUANTILE = "interquantile"
    QUANTILE_DISTANCE = "quantile-distance"
    SMC = "smc"
    GIBBS = "gibbs"

    @property
    def label(self) -> str:
        return _METHODS[self]

    @property
    def bayesian(self) -> bool:
        return self in (FitMethod.SMC, FitMethod.GIBBS)


_METHODS = {
    FitMethod.LIKELIHOOD: Phrase("maximum likelihood"),
    FitMethod.INTERQUANTILE: Phrase("inter-quantile regression"),
    FitMethod.QUANTILE_DISTANCE: Phrase("quantile distance"),
    FitMethod.SMC: Phrase("sequential Monte Carlo"),
    FitMethod.GIBBS: Phrase("Gibbs sampling"),
}


@dataclass(frozen=True)
class FitTest:
    """`note` says why there is no statistic or no p-value."""

    statistic: float | None
    p_value: float | None
    note: StoredText = ""

    @property
    def rejects(self) -> bool:
        return self.p_value is not None and self.p_value <= SIGNIFICANCE


def _tests(tests: dict[str, FitTest]) -> dict[str, Any]:
    return {name: {"statistic": test.statistic, "p_value": test.p_value} for name, test in tests.items()}


@dataclass(frozen=True)
class FrequencyFit:
    """`loglik` is None for a rate that rests on a count alone, with no complete period to test it on."""

    law: Frequency
    loglik: float | None
    observations: int
    tests: dict[str, FitTest]

    @property
    def aic(self) -> float | None:
        return None if self.loglik is None else 2 * len(self.law.parameters) - 2 * self.loglik

    def to_dict(self) -> dict[str, Any]:
        penalty = len(self.law.parameters) * math.log(max(self.observations, 1))
        return {
            "parameters": self.law.parameters,
            "loglik": self.loglik,
            "aic": self.aic,
            "bic": None if self.loglik is None else penalty - 2 * self.loglik,
            "tests": _tests(self.tests),
        }


@dataclass(frozen=True)
class SeverityFit:
    """`flaw` says why the fit is not sound. One that is only `held`, as at 99% below the threshold, may still be used.

    `bound` says where a fit that is sound otherwise has stopped at the edge of what its law allows.
    """

    law: StoredLaw
    method: FitMethod
    loglik: float
    observations: int
    below_threshold: float
    tests: dict[str, FitTest]
    standard_errors: dict[str, Any] = field(default_factory=dict)
    flaw: StoredText = ""
    held: bool = False
    bound: StoredText = ""

    @property
    def remark(self) -> str:
        """What a reader should know of a fit, besides any flaw."""
        return sentences(self.bound, self.law.caveat) if self.bound or self.law.caveat else ""

    @property
    def usable(self) -> bool:
        return self.held or not self.flaw

    @property
    def aic(self) -> float:
        return 2 * self.law.free_parameters - 2 * self.loglik

    @property
    def bic(self) -> float:
        return self.law.free_parameters * math.log(self.observations) - 2 * self.loglik

    def to_dict(self) -> dict[str, Any]:
        criteria = {"loglik": self.loglik, "aic": self.aic, "bic": self.bic}
        return {
            "parameters": self.law.parameters,
            "method": self.method,
            "standard_errors": self.standard_errors or None,
            **{name: finite(value) for name, value in criteria.items()},
            "below_threshold": self.below_threshold,
            "tests": _tests(self.tests),
            "flaw": self.flaw or None,
        } | {name: text for name, text in (("bound", self.bound), ("caveat", self.law.caveat)) if text}


def finite(value: float | None) -> float | None:
    """JSON has no infinity, and gives null for it."""
    return value if value is not None and math.isfinite(value) else None
