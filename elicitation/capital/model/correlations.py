"""Correlations as people give them, mended into a matrix that a copula can have."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from elicitation.capital.model.dependence import require_square
from elicitation.distributions import Array
from elicitation.language import Message, Plural
from elicitation.units import number

_DECIMALS = 4
_MOST_STEPS = 200


class MovedPair(NamedTuple):
    """Two risks by their places, and their correlation as it was given and as it is used."""

    first: int
    second: int
    given: float
    used: float


@dataclass(frozen=True)
class Mended:
    """`moved` has the pairs that moved most first. `reasons` says why, and is empty if the matrix was valid."""

    matrix: list[list[float]]
    moved: list[MovedPair]
    reasons: list[str]


def mended(given: float | Sequence[Sequence[float | None]], size: int) -> Mended:
    """The valid matrix nearest to one number for every pair, or to these rows. A blank takes its twin's value."""
    rows = [[given] * size] * size if isinstance(given, int | float) else given
    require_square(rows, size)
    typed = np.array(rows, dtype=float)
    reasons: list[str] = []
    if not isinstance(given, int | float) and np.nanmax(np.abs(np.diag(typed) - 1), initial=0) > 1e-9:
        reasons.append(Message("diagonal-mended", "A risk's correlation with itself is always 1, and was set to that."))
    np.fill_diagonal(typed, 1.0)
    typed = np.where(np.isnan(typed), typed.T, typed)
    if blank := int(np.isnan(typed).sum()) // 2:
        reasons.append(
            Plural(
                "correlations-blank",
                "{count:,} pair had no correlation, and was given 0.",
                "{count:,} pairs had no correlation, and were given 0.",
                count=blank,
            )
        )
    typed = np.nan_to_num(typed)
    if np.abs(typed).max() > 1:
        reasons.append(
            Message("correlations-clipped", "A correlation lies between -1 and 1. Others were brought there.")
        )
    bounded = np.clip(typed, -1, 1)
    if np.abs(bounded - bounded.T).max() > 1e-9:
        reasons.append(Message("twins-averaged", "Where a pair was given twice, and not alike, the mean was taken."))
    matrix = (bounded + bounded.T) / 2
    if np.linalg.eigvalsh(matrix)[0] < -1e-9:
        consistent = _rounded(nearest_correlation(matrix))
        reasons.append(
            Message(
                "contradiction-mended",
                "The correlations contradicted each other: if A moves with B and B with C, A cannot move against C. "
                "The nearest that do not were taken, and none moved by more than {most} for that.",
                most=number(float(np.abs(consistent - matrix).max()), 2),
            )
        )
        matrix = consistent
    furthest = np.where(np.abs(typed - matrix) >= np.abs(typed.T - matrix), typed, typed.T)
    pairs = np.argwhere(np.triu(np.abs(furthest - matrix) > 1e-9, 1)).tolist()
    moved = [MovedPair(i, j, float(furthest[i, j]), float(matrix[i, j])) for i, j in pairs]
    return Mended(matrix.tolist(), sorted(moved, key=lambda pair: -abs(pair.given - pair.used)), reasons)


def rearranged(matrix: Sequence[Sequence[float]], places: Sequence[int | None]) -> tuple[list[list[float]], float]:
    """A valid matrix for other risks, each of which had this place in the old one, or None if it is new.

    A new risk takes the mean of the old correlations with every other. That mean comes back too.
    """
    old = np.array(matrix, dtype=float)
    mean = round(float(old[np.triu_indices(len(old), 1)].mean()), 2) if len(old) > 1 else 0.0
    rows = [[mean if i is None or j is None else float(old[i, j]) for j in places] for i in places]
    return mended(rows, len(places)).matrix, mean


def nearest_correlation(matrix: Array) -> Array:
    """In the sum of squares, by alternating projections with Dykstra's correction (Higham, 2002)."""
    unit, correction = matrix.copy(), np.zeros_like(matrix)
    for _ in range(_MOST_STEPS):
        values, vectors = np.linalg.eigh(unit - correction)
        definite = vectors * np.maximum(values, 0) @ vectors.T
        correction, before, unit = definite - (unit - correction), unit, definite.copy()
        np.fill_diagonal(unit, 1.0)
        if max(np.abs(unit - before).max(), np.abs(unit - definite).max()) < 1e-7:
            break
    return unit


def _rounded(matrix: Array) -> Array:
    """To a few decimals. Rounding can undo the mending, so the matrix is drawn towards independence until it holds."""
    unit, shrink = np.eye(len(matrix)), 0.0
    while True:
        rounded = np.round((1 - shrink) * (matrix + matrix.T) / 2 + shrink * unit, _DECIMALS)
        if (lowest := np.linalg.eigvalsh(rounded)[0]) >= 0:
            return rounded
        shrink = min(shrink + max(-lowest, 10.0**-_DECIMALS / 2), 1.0)
