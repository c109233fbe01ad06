"""How the cells' yearly losses go together, and how capital moves as they go together more."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np

from elicitation.capital.engine.covariance import covariances
from elicitation.capital.engine.measuring import Measures
from elicitation.capital.engine.total import Portfolio
from elicitation.capital.model.cells import Model
from elicitation.capital.model.dependence import Dependence
from elicitation.capital.model.views import View
from elicitation.distributions import Array, Poisson
from elicitation.errors import InputError
from elicitation.fitting.fit import finite
from elicitation.fitting.runner import HERE, Runner
from elicitation.language import Message, Phrase, joined
from elicitation.taxonomy import CellKey

_THETAS = (-20, -10, -5, -2, 0, 2, 5, 10, 20)
_SHARES = tuple(step / 10 for step in range(11))
_TOTALLING = Phrase("Computing the totals")


@dataclass(frozen=True, eq=False)
class Covariances:
    """Of yearly losses, with the variances on the diagonal. NaN is not known.

    `total` is the variance of their sum. It counts any withheld cells, which `keys` and `matrix` leave out.
    """

    keys: list[CellKey]
    matrix: Array
    total: float

    @classmethod
    def of(cls, keys: list[CellKey], matrix: Array) -> Self:
        """From a matrix of which all is known."""
        return cls(keys, matrix, max(float(matrix.sum()), 0.0))

    @property
    def deviations(self) -> Array:
        return np.sqrt(np.diag(self.matrix))

    @property
    def correlations(self) -> Array:
        """NaN for a cell whose variance is 0 or infinite."""
        deviations = np.where(np.isfinite(self.deviations) & (self.deviations > 0), self.deviations, math.nan)
        return np.clip(self.matrix / np.outer(deviations, deviations), -1, 1)

    def to_dict(self) -> dict[str, Any]:
        covariance, correlation = (
            [list(map(finite, row)) for row in matrix.tolist()] for matrix in (self.matrix, self.correlations)
        )
        return {
            "cells": [key.name for key in self.keys],
            "variance": [row[place] for place, row in enumerate(covariance)],
            "covariance": covariance,
            "correlation": correlation,
            "total_variance": finite(self.total),
        }


def yearly_covariances(model: Model) -> Covariances:
    """Under the model's dependence and in its final view, before any cover."""
    matrix, total = covariances(Portfolio.of(replace(model, convention="annual"), View.BLENDED))
    whole = Covariances([cell.key for cell in model.cells], matrix, total)
    if not model.withheld:
        return whole
    # A withheld cell's variance and VaR would together give its panel's answer, and so would an exact total.
    shown = [place for place, key in enumerate(whole.keys) if key not in model.withheld]
    return Covariances([whole.keys[i] for i in shown], matrix[np.ix_(shown, shown)], float(f"{whole.total:.1g}"))


class Knob(StrEnum):
    """The parameter of a dependence, by its key in a model file."""

    CORRELATION = "correlation"
    THETA = "theta"
    RATE = "rate"

    @classmethod
    def named(cls, name: str) -> Self:
        if str(name).lower() not in tuple(cls):
            raise InputError(
                Message(
                    "unknown-curve",
                    'There is no curve over "{name}". Choose among: {known}.',
                    known=joined(map(str, cls)),
                    name=str(name),
                )
            )
        return cls(name.lower())

    @property
    def label(self) -> str:
        return _KNOBS[self]


_KNOBS = {
    Knob.CORRELATION: Phrase("Correlation"),
    Knob.THETA: Phrase("Frank's θ"),
    Knob.RATE: Phrase("Common shocks a year"),
}


class CurvePoint(NamedTuple):
    dependence: Dependence
    value: float
    total: Measures


@dataclass(frozen=True)
class DependenceCurve:
    knob: Knob
    points: list[CurvePoint]

    def to_dict(self) -> dict[str, Any]:
        first = self.points[0].dependence
        return {
            "parameter": self.knob.value,
            "dependence": first.model_dump(exclude_none=True, exclude={self.knob.value}),
            "points": [
                {"value": value, "var": total.var, "es": finite(total.es), "error": total.error}
                for _, value, total in self.points
            ],
        }


def knobs_for(model: Model) -> list[Knob]:
    """Those that the model's cells allow, with that of its own dependence first."""
    poisson = model.uncertainty == "none" and all(isinstance(cell.frequency, Poisson) for cell in model.cells)
    allowed = {Knob.CORRELATION: True, Knob.RATE: poisson, Knob.THETA: len(model.cells) == 2}
    knobs = [knob for knob, yes in allowed.items() if yes and len(model.cells) > 1]
    return sorted(knobs, key=lambda knob: getattr(model.dependence, knob) is None)


def _dependences(model: Model, knob: Knob) -> list[Dependence]:
    if knob is Knob.THETA:
        return [Dependence(kind="frank-counts", theta=theta) for theta in _THETAS]
    if knob is Knob.CORRELATION:
        df = model.dependence.df
        return [Dependence(kind="t" if df else "gaussian", correlation=share, df=df) for share in _SHARES]
    own = Portfolio.of(model, View.BLENDED)
    rates = (repeats * loss.frequency.mean for loss, repeats in zip(own.losses, own.repeats, strict=True))
    most = min(filter(None, rates), default=0.0)
    if model.withheld and most:  # the rarest cell's rate may be one that is not to be shown
        most = 10.0 ** math.floor(math.log10(most))
    return [Dependence(kind="common-shock", rate=rate) for rate in dict.fromkeys(share * most for share in _SHARES)]


def capital_under(model: Model, dependence: Dependence) -> Measures:
    """The blended total under another dependence."""
    return Portfolio.of(replace(model, dependence=dependence), View.BLENDED).total()


def dependence_curve(model: Model, knob: Knob, runner: Runner = HERE) -> DependenceCurve:
    """The total over a correlation from 0 to 1, Frank's θ from −20 to 20, or shocks up to the rarest cell's rate.

    The copula is the model's own if that is a t, and else Gaussian.
    """
    kinds, bare = _dependences(model, knob), replace(model, records=None)
    totals = runner.run(_TOTALLING, [partial(capital_under, bare, kind) for kind in kinds])
    return DependenceCurve(
        knob, [CurvePoint(kind, getattr(kind, knob), total) for kind, total in zip(kinds, totals, strict=True)]
    )
