"""VaR and ES of a total loss, by FFT, on a lattice that is refined until it no longer matters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from elicitation.capital.engine.compound import Aggregate, Compound, Floor
from elicitation.capital.engine.remembered import remembered
from elicitation.distributions import Array
from elicitation.distributions.lattice import DAMPING, Lattice
from elicitation.errors import InputError
from elicitation.language import Message

TOLERANCE = 1e-5
_FIRST_POINTS = 512
_MOST_POINTS = 2**21
_MOST_NODES = 256
# Where in the span the VaR is put. Further right, undamping magnifies rounding; further left, points are wasted.
_PLACE = 0.7
# The last change between lattices bounds the error whenever halving the step at least halves the error.
_SAFETY = 1.5


@dataclass(frozen=True)
class Measures:
    """`error` bounds the relative error of `var`. The last lattice reached `points` steps from 0."""

    var: float
    es: float
    error: float
    step: float = 0.0
    points: int = 0

    @property
    def lattice(self) -> Lattice:
        return Lattice(self.step, self.points)


@dataclass(frozen=True)
class _Reading:
    var: float
    es: float
    noise: float  # the relative error that wrap-around and rounding may add


def measure(loss: Aggregate, level: float, tolerance: float = TOLERANCE) -> Measures:
    """The VaR and ES of a total loss S, with a bound on the VaR's relative error.

    ES = VaR + E[(S − VaR)⁺]/(1 − level), which is infinite where S has no mean. The lattice has a largest size, so the
    error can stay above `tolerance`.
    """
    tail = 1 - level
    if loss.chance_of_loss <= tail:
        return Measures(0.0, loss.mean / tail, 0.0)
    floor = loss.floor(tail)
    lattice, first = _zoom(loss, tail, floor, (loss.guess(tail) - floor.amount) / _PLACE, _FIRST_POINTS)
    readings = [first]
    while True:
        lattice = lattice.halved()
        reading = _read(loss, lattice, tail)
        if reading is None or reading.var - floor.amount < 0.1 * lattice.span:
            # The coarse lattices misled. Centre the span on what this one shows.
            span = (reading.var - floor.amount) / _PLACE if reading else 2 * lattice.span
            lattice, reading = _zoom(loss, tail, floor, span, min(lattice.points, _MOST_POINTS // 4))
            readings = []
        readings.append(reading)
        if len(readings) < 3:
            continue
        var, var_change = _extrapolate([reading.var for reading in readings[-3:]])
        es, es_change = _extrapolate([reading.es for reading in readings[-3:]])
        coarseness = _SAFETY * var_change + loss.hidden_ripple(var, lattice.step) / var
        error = coarseness + reading.noise
        settled = error <= tolerance or coarseness <= reading.noise / 10
        if (settled and es_change <= tolerance) or lattice.points >= _MOST_POINTS:
            return Measures(var, max(es, var), error, lattice.step, lattice.start + lattice.points)


@remembered(20_000)
def measure_cell(loss: Compound, level: float) -> tuple[Compound, Measures]:
    """`measure` for one cell, with as many quadrature nodes as its uncertain parameters need.

    The loss comes back with those nodes. The result is remembered, so an unchanged cell costs nothing.
    """
    measured = measure(loss, level)
    while loss.uses_quadrature and measured.var:
        finer = replace(loss, nodes=2 * loss.nodes)
        # The quadrature's error shows on a coarse lattice as well as on a fine one.
        probe = Lattice(measured.lattice.span / min(measured.points, 2**15), min(measured.points, 2**15))
        before, after = _read(loss, probe, 1 - level), _read(finer, probe, 1 - level)
        change = 2 * abs(after.var / before.var - 1) if before and after else 1.0
        if change <= max(TOLERANCE - measured.error, TOLERANCE / 100) or finer.nodes > _MOST_NODES:
            return loss, replace(measured, error=measured.error + change)
        loss, measured = finer, measure(finer, level)
    return loss, measured


def rough_var(loss: Aggregate, level: float, points: int) -> float:
    """The VaR as one lattice of about so many points shows it, with no bound on its error."""
    tail = 1 - level
    if loss.chance_of_loss <= tail:
        return 0.0
    floor = loss.floor(tail)
    return _zoom(loss, tail, floor, (loss.guess(tail) - floor.amount) / _PLACE, points)[1].var


def rough_vars(losses: Sequence[Aggregate], level: float, points: int) -> list[float | None]:
    """The same for many losses, with their FFTs done together. None for one that needs `rough_var`'s care."""
    tail, found = 1 - level, list[float | None]([None] * len(losses))
    plain = {
        place: loss
        for place, loss in enumerate(losses)
        if isinstance(loss, Compound)
        and loss.is_plain
        and loss.frequency.mean > 20 * tail
        and not loss.floor(tail).amount
    }
    if not plain:
        return found
    with np.errstate(all="ignore"):
        steps = np.array([loss.guess(tail) for loss in plain.values()]) / _PLACE / points
        unit, rows = Lattice(1.0, points), np.arange(len(plain))
        pairs = zip(plain.values(), steps[:, None] * np.arange(1.0, points + 1), strict=True)
        singles = unit.gap(np.diff([loss.severity.limited_mean(x) for loss, x in pairs], prepend=0) / steps[:, None])
        exponents = np.array([loss.frequency.log_pgf(one) for loss, one in zip(plain.values(), singles, strict=True)])
        survival = unit.tail(1 - np.exp(exponents))[:, : int(0.85 * points)]
        after = (survival <= tail).argmax(axis=1)
        above, below = survival[rows, after - 1], survival[rows, after]
        # survival[k] stands for P(S > (k + ½)·step), and falls about geometrically.
        read = (after - 0.5 + np.log(above / tail) / np.log(above / below)) * steps
    for place, var, inside in zip(plain, read.tolist(), (after > 0.3 * points) & (below > 0), strict=True):
        found[place] = var if inside and math.isfinite(var) else None
    return found


def _zoom(loss: Aggregate, tail: float, floor: Floor, span: float, points: int) -> tuple[Lattice, _Reading]:
    """Zoom until the VaR lies well inside the span."""
    for attempt in range(200):
        if not 1e-280 < span < 1e280:
            break
        lattice = _aligned(span, points, floor, loss.caps)
        reading = _read(loss, lattice, tail)
        if reading is None:
            span = 2 * lattice.span
        elif reading.var - floor.amount > (0.4 if attempt < 3 and not loss.caps else 0.2) * lattice.span:
            return lattice, reading
        else:
            span = max(reading.var - floor.amount, lattice.step / 8) / _PLACE
    raise InputError(
        Message(
            "var-out-of-range",
            "The VaR is too large or too small to compute. Check the laws' parameters and their units.",
        )
    )


def _aligned(span: float, points: int, floor: Floor, caps: list[float]) -> Lattice:
    """A lattice on which the cap is a point, or becomes one as the step is halved, so that its atom stays whole."""
    while span / points > floor.step / 2:
        points *= 2
    step = span / points
    if cap := max((cap for cap in caps if cap < span), default=None):
        step = cap / math.floor(cap / step) if cap >= step else cap * 2 ** math.ceil(math.log2(step / cap))
    return Lattice(step, points, int(floor.amount / step))


def _read(loss: Aggregate, lattice: Lattice, tail: float) -> _Reading | None:
    """VaR and ES on one lattice; None if the VaR lies too far right in it."""
    survival = lattice.tail(loss.gap(lattice))[: int(0.85 * lattice.points)]
    after = int(np.argmax(survival[:-1] <= tail))
    if survival[after] > tail:
        return None
    if after < 2:
        return _Reading((lattice.start + after) * lattice.step, math.nan, math.nan)
    offset, area = _cross(survival[after - 2 : after + 2].tolist(), tail)
    # survival[k] stands for P(S > (k + ½)·step), so the crossing is measured from `after` steps.
    var = (lattice.start + after + offset) * lattice.step
    limited_mean = (lattice.start + float(survival[:after].sum()) + area) * lattice.step
    elasticity = _slope(survival, after) * var / lattice.step
    rounding = 1e-15 * survival[0] * math.exp(DAMPING * after / lattice.points) * (1 + lattice.start / lattice.points)
    noise = float((1.1 * tail * math.exp(-DAMPING) + rounding) / elasticity) + 1e-9
    return _Reading(var, var + (loss.mean - limited_mean) / tail, noise)


def _slope(survival: Array, after: int) -> float:
    """The fall per step around the crossing, over a few steps so that rounding does not swamp it."""
    reach = min(max(1, after // 1000), len(survival) - after)
    return float(survival[after - reach] - survival[after + reach - 1]) / (2 * reach - 1)


def _cross(values: list[float], tail: float) -> tuple[float, float]:
    """Where the cubic through values at −1½, −½, ½ and 1½ falls to `tail`, and its integral from 0 to there."""
    far_left, left, right, far_right = values
    square = (far_left - left - right + far_right) / 4
    cube = (far_right - far_left - 3 * (right - left)) / 6
    constant, linear = (left + right) / 2 - square / 4, right - left - cube / 4
    low, high = -0.5, 0.5
    x = (left - tail) / (left - right) - 0.5
    for _ in range(30):  # Newton's method, kept inside the bracket
        excess = constant + x * (linear + x * (square + x * cube)) - tail
        if abs(excess) <= 1e-13 * tail:
            break
        low, high = (x, high) if excess > 0 else (low, x)
        slope = linear + x * (2 * square + 3 * x * cube)
        x = x - excess / slope if slope < 0 and low < x - excess / slope < high else (low + high) / 2
    return x, x * (constant + x * (linear / 2 + x * (square / 3 + x * cube / 4)))


def _extrapolate(values: list[float]) -> tuple[float, float]:
    """The limit of three readings, by Aitken's rule if they converge steadily, and their last relative change.

    The change is taken as at least a quarter of the one before, so that a chance agreement is not trusted.
    """
    coarse, middle, fine = values
    if math.isinf(fine):
        return fine, 0.0
    before, last = middle - coarse, fine - middle
    limit = fine + last * last / (before - last) if last and 1.9 <= before / last <= 4.5 else fine
    return limit, max(abs(last), abs(before) / 4) / fine
