"""Laws against the high quantiles of the losses themselves, which a likelihood gives little weight."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from elicitation.distributions import SeverityLaw
from elicitation.fitting.fit import finite
from elicitation.fitting.sample import Sample

_LEVELS = (0.9, 0.95, 0.99, 0.999)
# With fewer losses beyond it, an observed quantile is mostly chance.
_FEWEST_BEYOND = 20
_FAR = 0.25


@dataclass(frozen=True)
class LargestLosses:
    """The recorded losses' quantiles at `levels`: as `observed`, and as `fitted` by each law."""

    levels: list[float]
    observed: list[float]
    fitted: dict[str, list[float]]

    @classmethod
    def of(cls, sample: Sample, laws: Sequence[SeverityLaw]) -> Self:
        levels = [level for level in _LEVELS if round((1 - level) * len(sample), 6) >= _FEWEST_BEYOND]
        fitted = {law.name: law.recorded(sample.threshold).isf(1 - np.array(levels)).tolist() for law in laws}
        return cls(levels, np.quantile(sample.amounts, levels).tolist(), fitted)

    def miss(self, law: str) -> float:
        """A law's largest difference from an observed quantile, as a share of that."""
        return float(np.abs(np.divide(self.fitted[law], self.observed) - 1).max())

    @property
    def closest(self) -> str | None:
        """None where there is nothing to compare: under 200 losses, or one law."""
        return min(self.fitted, key=self.miss) if self.levels and len(self.fitted) > 1 else None

    def is_far(self, law: str) -> bool:
        """Whether it misses by a quarter or more, and by twice as much as the closest."""
        return bool(self.closest and self.miss(law) >= max(_FAR, 2 * self.miss(self.closest)))

    def to_dict(self) -> dict[str, Any]:
        fitted = {law: list(map(finite, values)) for law, values in self.fitted.items()}
        return {"levels": self.levels, "observed": self.observed, "fitted": fitted, "closest": self.closest}
