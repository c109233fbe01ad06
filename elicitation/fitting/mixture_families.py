"""What the likelihood and the Gibbs sampler need to know of a mixture's components.

A component is a location and the logarithm of a spread, each an array over the components. Its log-density is
linear in three features of a loss, so a group of losses enters only through the sums of their features.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import special

from elicitation.distributions import Array
from elicitation.distributions.mixtures import GammaMixture, LognormalMixture, Mixture


@dataclass(frozen=True)
class ComponentPrior:
    """In logarithms of losses. `centre` is their midrange, and `variance` what one component's is expected to be."""

    centre: float
    half_range: float
    variance: float
    weight: float = 1.0


class Family(ABC):
    law: ClassVar[type[Mixture]]
    # How the two parameters are called in model files.
    names: ClassVar[tuple[str, str]]

    @abstractmethod
    def features(self, x: Array) -> Array:
        """Three rows: ones, ln x, and one of the family's own."""

    @abstractmethod
    def coefficients(self, location: Array, log_spread: Array) -> Array:
        """A row for each component, which times the features gives the log-density of ln X."""

    @abstractmethod
    def shares_from(self, location: Array, log_spread: Array, thresholds: Array) -> Array:
        """P(X ≥ H), with a row for each threshold."""

    @abstractmethod
    def log_prior(self, location: Array, log_spread: Array, prior: ComponentPrior) -> Array: ...

    @abstractmethod
    def start(self, losses: Array) -> tuple[float, float]:
        """A rough component for a group of losses."""

    @abstractmethod
    def parameters(self, location: Array, log_spread: Array, unit: float) -> tuple[Array, Array]:
        """Those of `names`, for losses that were divided by `unit`."""

    def draw(self, sums: Array, prior: ComponentPrior, rng: np.random.Generator) -> tuple[Array, Array] | None:
        """Components from their posterior given their groups, where that is conjugate and no threshold applies."""
        return None


class Lognormals(Family):
    """μ and ln σ. A priori σ² is inverse-gamma of shape 2, and μ is normal about the centre with variance σ²/weight."""

    law = LognormalMixture
    names = ("mu", "sigma")

    def features(self, x: Array) -> Array:
        return np.log(x) ** np.arange(3)[:, None]

    def coefficients(self, location: Array, log_spread: Array) -> Array:
        precision = np.exp(-2 * log_spread)
        slope = location * precision
        return np.array([-location * slope / 2 - log_spread - math.log(2 * math.pi) / 2, slope, -precision / 2]).T

    def shares_from(self, location: Array, log_spread: Array, thresholds: Array) -> Array:
        return special.ndtr((location - np.log(np.maximum(thresholds, 1e-300))[:, None]) * np.exp(-log_spread))

    def log_prior(self, location: Array, log_spread: Array, prior: ComponentPrior) -> Array:
        squares = prior.variance + prior.weight * (location - prior.centre) ** 2 / 2
        return -5 * log_spread - squares * np.exp(-2 * log_spread)

    def start(self, losses: Array) -> tuple[float, float]:
        return float(np.log(losses).mean()), math.log(float(np.log(losses).std()) + 1e-9)

    def parameters(self, location: Array, log_spread: Array, unit: float) -> tuple[Array, Array]:
        return location + math.log(unit), np.exp(log_spread)

    def draw(self, sums: Array, prior: ComponentPrior, rng: np.random.Generator) -> tuple[Array, Array]:
        count, logs, squares = sums.T
        weight = count + prior.weight
        mean = (logs + prior.weight * prior.centre) / weight
        scatter = np.maximum(squares + prior.weight * prior.centre**2 - weight * mean * mean, 0)
        variance = (prior.variance + scatter / 2) / rng.standard_gamma(2 + count / 2)
        return mean + np.sqrt(variance / weight) * rng.standard_normal(len(count)), np.log(variance) / 2


class Gammas(Family):
    """ln(mean) and ln(1/√shape). A priori the first is normal over the range of the logarithms, and 1/shape has the
    lognormals' prior on σ²."""

    law = GammaMixture
    names = ("shape", "scale")

    def features(self, x: Array) -> Array:
        return np.array([np.ones_like(x), np.log(x), x])

    def coefficients(self, location: Array, log_spread: Array) -> Array:
        shape, log_rate = np.exp(-2 * log_spread), -2 * log_spread - location
        return np.array([shape * log_rate - special.gammaln(shape), shape, -np.exp(log_rate)]).T

    def shares_from(self, location: Array, log_spread: Array, thresholds: Array) -> Array:
        return special.gammaincc(np.exp(-2 * log_spread), thresholds[:, None] * np.exp(-2 * log_spread - location))

    def log_prior(self, location: Array, log_spread: Array, prior: ComponentPrior) -> Array:
        distance = prior.weight * ((location - prior.centre) / prior.half_range) ** 2 / 2
        return -distance - 4 * log_spread - min(prior.variance, 1) * np.exp(-2 * log_spread)

    def start(self, losses: Array) -> tuple[float, float]:
        return math.log(losses.mean()), math.log(float(losses.std() / losses.mean()) + 1e-9)

    def parameters(self, location: Array, log_spread: Array, unit: float) -> tuple[Array, Array]:
        return np.exp(-2 * log_spread), unit * np.exp(location + 2 * log_spread)


FAMILIES: dict[str, Family] = {family.law.name: family for family in (Lognormals(), Gammas())}


def mixture_law(family: Family, weights: Array, first: Array, second: Array) -> Mixture:
    """From the weights and the two parameters of `names`."""
    values = dict(zip(family.names, (tuple(first.tolist()), tuple(second.tolist())), strict=True))
    return family.law(tuple((weights / weights.sum()).tolist()), **values)
