"""What a law tells the optimiser: where its parameters lie, and where to start."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Self

import numpy as np

from elicitation.distributions.severity import Array, SeverityLaw

# A truncated fit can run away, with ever more of the law below the threshold. It is held here.
LEAST_RECORDED = 0.01


class Bounds(NamedTuple):
    """One that lies above 0 is searched by its logarithm. An end at 0 belongs to the law; any other is a runaway."""

    low: float
    high: float


SHAPE = Bounds(0.02, 2e4)
SCALE = Bounds(1e-40, 1e8)
LOCATION = Bounds(-1e3, 1e3)


@dataclass(frozen=True)
class Fittable(SeverityLaw):
    """`ranges` and `starts` are for losses divided by their median, so a fit is the same in any unit of money."""

    ranges: ClassVar[dict[str, Bounds]]

    @classmethod
    @abstractmethod
    def starts(cls, losses: Array) -> list[Self]:
        """Rough fits to sorted losses. The search runs from each."""

    @classmethod
    def exact_fit(cls, losses: Array, threshold: float) -> Self | None:
        """The likelihood's maximum, where it needs no search."""
        return None

    @classmethod
    def from_coordinates(cls, values: list[float]) -> Self:
        """The law at these values of `ranges`, which are its parameters unless it says otherwise."""
        return cls(*values)

    @property
    def coordinates(self) -> list[float]:
        return list(self.parameters.values())


def log_moments(losses: Array) -> tuple[float, float]:
    """The mean and the standard deviation of the logarithms."""
    logs = np.log(losses[losses > 0])
    return float(logs.mean()), float(logs.std())


def tail_index(losses: Array) -> float:
    """Hill's estimate from the largest tenth of sorted losses, kept within what a search can start from."""
    top = losses[-max(3, len(losses) // 10) :]
    return min(max(1 / (float(np.log(top[1:]).mean()) - math.log(top[0]) + 1e-9), 0.3), 20)
