"""Laws under which each loss comes from one of several components."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from elicitation.distributions.gamma import Gamma
from elicitation.distributions.lognormal import Lognormal
from elicitation.distributions.severity import Array, SeverityLaw
from elicitation.distributions.tabulated import solve_quantile
from elicitation.errors import InputError
from elicitation.language import Message, Phrase, Plural


@dataclass(frozen=True)
class Mixture(SeverityLaw):
    weights: tuple[float, ...]

    @property
    @abstractmethod
    def components(self) -> list[SeverityLaw]: ...

    def __post_init__(self) -> None:
        if not self.weights or min(self.weights) < 0 or not abs(sum(self.weights) - 1) <= 1e-6:
            raise InputError(
                Message(
                    "mixture-weights-not-shares",
                    "weights must be 0 or more and add up to 1; these add up to {total:g}.",
                    total=sum(self.weights),
                )
            )
        for name, values in vars(self).items():
            if isinstance(values, tuple) and len(values) != len(self.weights):
                raise InputError(
                    Plural(
                        "mixture-lengths-differ",
                        "{name} has {count} entry and weights {weights}. Give one for each.",
                        "{name} has {count} entries and weights {weights}. Give one for each.",
                        count=len(values),
                        name=name,
                        weights=len(self.weights),
                    )
                )
        assert self._parts  # each component checks its own parameters

    @cached_property
    def _parts(self) -> list[tuple[float, SeverityLaw]]:
        total = sum(self.weights)
        return [(weight / total, law) for weight, law in zip(self.weights, self.components, strict=True) if weight]

    @property
    def free_parameters(self) -> int:
        return super().free_parameters - 1

    @property
    def mean(self) -> float:
        return sum(weight * law.mean for weight, law in self._parts)

    @property
    def above_zero(self) -> float:
        return 1 - sum(weight * (1 - law.above_zero) for weight, law in self._parts)

    def logpdf(self, x: Array) -> Array:
        return np.logaddexp.reduce([math.log(weight) + law.logpdf(x) for weight, law in self._parts])

    def _sf(self, x: ArrayLike) -> Array:
        return sum((weight * law.sf(x) for weight, law in self._parts), np.zeros(np.shape(x)))

    def isf(self, p: ArrayLike) -> Array:
        ends = [law.isf(p) for _, law in self._parts]
        return solve_quantile(self, p, np.min(ends, axis=0), np.max(ends, axis=0))

    def limited_mean(self, x: ArrayLike) -> Array:
        return sum((weight * law.limited_mean(x) for weight, law in self._parts), np.zeros(np.shape(x)))

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        counts = rng.multinomial(size, [weight for weight, _ in self._parts])
        drawn = [law.sample(rng, count) for (_, law), count in zip(self._parts, counts, strict=True)]
        return rng.permutation(np.concatenate(drawn))


@dataclass(frozen=True)
class MixedErlang(Mixture):
    """Gamma laws of shapes 1, 2, 3 … that share one scale."""

    name = "mixed-erlang"
    title = Phrase("Mixed Erlang")

    scale: float

    @property
    def components(self) -> list[SeverityLaw]:
        return [Gamma(shape + 1, self.scale) for shape in range(len(self.weights))]

    def scaled(self, factor: float) -> Self:
        return replace(self, scale=self.scale * factor)


@dataclass(frozen=True)
class LognormalMixture(Mixture):
    name = "lognormal-mixture"
    title = Phrase("Mixture of lognormals")

    mu: tuple[float, ...]
    sigma: tuple[float, ...]

    @property
    def components(self) -> list[SeverityLaw]:
        return list(map(Lognormal, self.mu, self.sigma))

    def scaled(self, factor: float) -> Self:
        return replace(self, mu=tuple(mu + math.log(factor) for mu in self.mu))


@dataclass(frozen=True)
class GammaMixture(Mixture):
    name = "gamma-mixture"
    title = Phrase("Mixture of gammas")

    shape: tuple[float, ...]
    scale: tuple[float, ...]

    @property
    def components(self) -> list[SeverityLaw]:
        return list(map(Gamma, self.shape, self.scale))

    def scaled(self, factor: float) -> Self:
        return replace(self, scale=tuple(scale * factor for scale in self.scale))


@dataclass(frozen=True)
class Average(Mixture):
    """Any laws. With draws from a posterior, it is the law of the next loss, averaged over laws and parameters."""

    name = "average"
    title = Phrase("Average over laws and parameters")

    laws: tuple[SeverityLaw, ...]

    @property
    def components(self) -> list[SeverityLaw]:
        return list(self.laws)

    @property
    def parameters(self) -> dict[str, Any]:
        return {"weights": self.weights, "laws": tuple({"law": law.name, **law.parameters} for law in self.laws)}

    def scaled(self, factor: float) -> Self:
        return replace(self, laws=tuple(law.scaled(factor) for law in self.laws))
