"""Minimising over a law's parameters, within its ranges and with at most 99% of it below the threshold."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from elicitation.distributions import Array, Fittable
from elicitation.distributions.fittable import LEAST_RECORDED, Bounds
from elicitation.errors import InputError
from elicitation.fitting.one_thread import one_thread
from elicitation.language import Message

# The cost of parameters that are no law, or under which a loss is impossible.
BARRIER = 1e8
_STEP = 1e-4


def at_zero(parameter: str) -> str:
    return Message(
        "fit-on-bound",
        "The fit ends on a bound: {parameter} stops at 0.",
        parameter=parameter,
    )


@dataclass(frozen=True)
class Search:
    """`cost` is per loss, for losses divided by their median. A point holds logarithms, where a range is above 0.

    `narrowed` replaces some of the family's ranges.
    """

    family: type[Fittable]
    cost: Callable[[Fittable], float]
    threshold: float
    narrowed: Mapping[str, Bounds] = field(default_factory=dict)

    @property
    def _ranges(self) -> dict[str, Bounds]:
        return {**self.family.ranges, **self.narrowed}

    @property
    def _logged(self) -> list[bool]:
        return [bounds.low > 0 for bounds in self._ranges.values()]

    def _encode(self, values: Sequence[float]) -> Array:
        return np.array([math.log(x) if log else x for x, log in zip(values, self._logged, strict=True)], float)

    @property
    def _bounds(self) -> tuple[Array, Array]:
        low, high = zip(*self._ranges.values(), strict=True)
        return self._encode(low), self._encode(high)

    def _point(self, law: Fittable) -> Array:
        return np.clip(self._encode(law.coordinates), *self._bounds)

    def _law(self, point: Array) -> Fittable:
        values = [math.exp(x) if log else x for x, log in zip(point.tolist(), self._logged, strict=True)]
        return self.family.from_coordinates(values)

    def _guarded(self, function: Callable[[Fittable], float], point: Array, otherwise: float) -> float:
        try:
            with np.errstate(all="ignore"):
                value = function(self._law(point))
        except (ValueError, ArithmeticError):
            return otherwise
        return value if abs(value) < BARRIER else otherwise

    def _cost(self, point: Array) -> float:
        return self._guarded(self.cost, point, BARRIER)

    def _slack(self, point: Array) -> float:
        """Below 0 where more than 99% of the law lies under the threshold."""
        return self._guarded(lambda law: math.log(law.share_from(self.threshold) / LEAST_RECORDED), point, -700)

    def _penalised(self, point: Array) -> float:
        return self._cost(point) + (10 * max(-self._slack(point), 0) if self.threshold else 0)

    @one_thread()
    def best(self, starts: Sequence[Fittable], thorough: bool = True) -> Fittable:
        """By SLSQP from each start. If `thorough`, Nelder–Mead then follows any ridge on which that stalled."""
        from scipy import optimize  # slow to import, and capital alone does not need it

        bounds = optimize.Bounds(*self._bounds)
        limit = [{"type": "ineq", "fun": self._slack}] if self.threshold else []

        def descend(start: Array) -> Array:
            options = {"ftol": 1e-12 if thorough else 1e-9, "maxiter": 200}
            found = optimize.minimize(
                self._cost, start, method="SLSQP", bounds=bounds, constraints=limit, options=options
            )
            return min(np.clip(found.x, *self._bounds), start, key=self._penalised)

        point = min((descend(self._point(law)) for law in starts), key=self._penalised)
        for _ in range(4 if thorough else 0):
            simplex = point + 0.05 * np.eye(len(point) + 1, len(point), -1)
            options = {"xatol": 1e-4, "fatol": 1e-9, "maxfev": 60 * len(point), "initial_simplex": simplex}
            crept = optimize.minimize(self._penalised, point, method="Nelder-Mead", bounds=bounds, options=options)
            if crept.fun > self._penalised(point) - 1e-9:
                break
            point = descend(crept.x)
        if self._cost(point) >= BARRIER or (self.threshold and self._slack(point) < -1e-3):
            raise InputError(
                Message(
                    "no-possible-parameters", "The optimiser found no parameters under which these losses are possible."
                )
            )
        return self._law(np.where((self._bounds[0] == 0) & (point < 1e-9), 0, point))

    def runaway(self, law: Fittable) -> str:
        """The flaw of a fit in which a parameter has reached the end of its range. Empty if none has."""
        for name, x, low, high in zip(self.family.ranges, self._point(law), *self._bounds, strict=True):
            if x > high - 1e-3 * min(abs(high), 10):
                return Message(
                    "fit-runs-away-up",
                    "It runs away: {parameter} grows without limit, so these losses have no best fit of this form.",
                    parameter=name,
                )
            if low and x < low + 1e-3 * min(abs(low), 10):
                return Message(
                    "fit-runs-away-down",
                    "It runs away: {parameter} shrinks without limit, so these losses have no best fit of this form.",
                    parameter=name,
                )
        return ""

    def bound(self, law: Fittable) -> str:
        """A sentence for a fit that has stopped where a parameter reaches 0. Empty for any other."""
        for (name, bounds), value in zip(self._ranges.items(), law.coordinates, strict=True):
            if bounds.low == value == 0:
                return at_zero(name)
        return ""

    def standard_errors(self, law: Fittable, losses: int, unit: float) -> dict[str, Any] | None:
        """From the cost's curvature, carried to the parameters in the losses' own unit. None on a flat or a saddle.

        A parameter at an edge, such as h = 0 or a Pareto's scale, is taken as fixed and gets no error.
        """
        point, low = self._point(law), self._bounds[0]
        steps = [
            step
            for step in _STEP * np.eye(len(point))
            if (point - 2 * step >= low).all() and max(self._cost(point + step), self._cost(point - step)) < BARRIER
        ]
        curvature = np.zeros((len(steps), len(steps)))
        for i, j in combinations_with_replacement(range(len(steps)), 2):
            corners = [self._cost(point + a * steps[i] + b * steps[j]) * a * b for a in (1, -1) for b in (1, -1)]
            curvature[i, j] = curvature[j, i] = losses * sum(corners) / 4
        if not steps or np.linalg.eigvalsh(curvature)[0] <= 0:
            return None

        def parameters(at: Array) -> Array:
            return np.hstack(list(self._law(at).scaled(unit).parameters.values()))

        slopes = np.array([(parameters(point + step) - parameters(point - step)) / 2 for step in steps])
        errors = iter(np.sqrt(np.maximum((slopes * np.linalg.solve(curvature, slopes)).sum(axis=0), 0)).tolist())
        return {
            name: [next(errors) or None for _ in value] if isinstance(value, tuple) else next(errors) or None
            for name, value in law.parameters.items()
        }
