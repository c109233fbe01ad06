"""Years drawn from a Gaussian or t copula, as each cell's normal score.

Plain sampling puts one draw in a thousand beyond the VaR. Here each draw pushes one cell into its tail, draws the
others given it, and is weighted back (importance sampling), on scrambled Sobol points. A validated total must be
found again from its seed, so the draws themselves never change.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from elicitation.capital.engine.quantiles import SCORES, TAILS, at_scores
from elicitation.capital.model.dependence import Dependence
from elicitation.distributions import Array

REPLICATES = 16
DRAWS = 2**13
# Between these scores, a table of so many steps gives Φ⁻¹ to 1e-6 in under half the time.
_TABLED_SCORE, _STEPS = 2.7, 2**16


class Copula:
    """Correlates standard normal draws, one row a cell."""

    def __init__(self, dependence: Dependence, cells: int) -> None:
        self.matrix = dependence.correlation_matrix(cells)
        self.df = dependence.df
        self._common = None if isinstance(dependence.correlation, list) else dependence.correlation
        if self._common is None:
            values, vectors = np.linalg.eigh(self.matrix)
            self._root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T

    def correlate(self, normals: Array) -> Array:
        """It may write over `normals`."""
        if self._common is None:
            return self._root.T @ normals
        # One number for every pair needs no matrix product, so the cost stays in proportion to the cells.
        own, shared = math.sqrt(1 - self._common), math.sqrt(max(0.0, 1 + (len(normals) - 1) * self._common))
        common = (shared - own) * normals.mean(axis=0)
        normals *= own
        normals += common
        return normals


class _Line:
    """A table at equal steps, read by straight lines between its values."""

    def __init__(self, values: Array) -> None:
        self._values, self._rises = values, np.diff(values, append=values[-1])

    def at(self, index: np.ndarray, beyond: Array) -> Array:
        found = self._rises.take(index)
        found *= beyond
        found += self._values.take(index)
        return found


def _split(positions: Array) -> tuple[np.ndarray, Array]:
    """Whole steps, and the share of the next."""
    whole = np.floor(positions)
    positions -= whole
    return whole.astype(np.intp), positions


def _among_scores(scores: Array) -> tuple[np.ndarray, Array]:
    positions = (scores - SCORES[0]) * (1 / (SCORES[1] - SCORES[0]))
    return _split(np.clip(positions, 0, len(SCORES) - 1, out=positions))


@dataclass(frozen=True)
class CopulaYears:
    """One replicate. `scores` has a row for each cell."""

    scores: Array
    pushed_density: _Line
    focus: Array

    def losses(self, tables: Array) -> tuple[Array, Array]:
        """The cells' losses, by their tables of quantiles, and each year's weight."""
        losses, density = np.empty_like(self.scores), np.zeros(DRAWS)
        # Cell by cell, so that a table and its row stay in the processor's cache.
        for place, scores in enumerate(self.scores):
            at = _among_scores(scores)
            losses[place] = _Line(tables[place]).at(*at)
            density += self.focus[place] * self.pushed_density.at(*at)
        return losses, 1 / density


@dataclass(frozen=True)
class Sampler:
    """One cell, chosen by `focus`, draws its tail probability p from a density proportional to 1/(p + `floor`)."""

    copula: Copula
    focus: Array
    floor: float
    seed: int

    @classmethod
    def of(cls, tables: Array, dependence: Dependence, tail: float, seed: int) -> Self:
        """The larger a cell's rare losses, the more often it is pushed."""
        sizes = at_scores(tables, np.full((1, len(tables)), -special.ndtri(tail / 10)))[0]
        focus = 0.9 * (sizes + 1e-300) / (sizes + 1e-300).sum() + 0.1 / len(tables)
        return cls(Copula(dependence, len(tables)), focus, tail / 5, seed)

    def replicates(self) -> Iterator[CopulaYears]:
        """Every call gives the same draws."""
        from scipy.stats import qmc  # slow to import, and only copulas need it

        density = _Line(1 / ((TAILS + self.floor) * self._reach))
        for rng in np.random.default_rng(self.seed).spawn(REPLICATES):
            uniforms = qmc.Sobol(len(self.focus) + 3, rng=rng).random(DRAWS).T.copy()
            yield CopulaYears(self._draw(uniforms), density, self.focus)

    @property
    def _reach(self) -> float:
        return math.log1p(1 / self.floor)

    def _draw(self, uniforms: Array) -> Array:
        uniforms += 2.0**-31
        pushed_tail = self.floor * np.expm1(self._reach * uniforms[0])
        pushed = np.minimum(np.searchsorted(np.cumsum(self.focus), uniforms[1]), len(self.focus) - 1)
        for row in uniforms[3:]:
            row[:] = self._normals(row)
        scores, df = self.copula.correlate(uniforms[3:]), self.copula.df
        if df is None:
            target = -special.ndtri(pushed_tail)
        else:
            # Given one t value, the shared chi-square has one more degree of freedom and a smaller scale.
            t = -special.stdtrit(df, pushed_tail)
            shared = np.sqrt(special.chdtri(df + 1, uniforms[2]) / (df + t * t))
            target = t * shared
        push = target - scores[pushed, np.arange(DRAWS)]
        for row, correlations in zip(scores, self.copula.matrix.T, strict=True):
            row += correlations.take(pushed) * push
            if df is not None:
                row[:] = self._from_t(row / shared)
        return scores

    @cached_property
    def _normal_table(self) -> _Line:
        return _Line(special.ndtri(np.clip(np.arange(_STEPS + 1) / _STEPS, 1e-9, 1 - 1e-9)))

    def _normals(self, uniforms: Array) -> Array:
        normals = self._normal_table.at(*_split(uniforms * _STEPS))
        far = np.flatnonzero(np.abs(normals) > _TABLED_SCORE)
        normals[far] = special.ndtri(uniforms[far])
        return normals

    @cached_property
    def _t_table(self) -> tuple[_Line, float]:
        """Normal scores at equal steps of ±ln(1 + |t|), and the largest of those."""
        known = -special.stdtrit(self.copula.df, TAILS)
        ends = np.linspace(-1, 1, _STEPS + 1) * (reach := math.log1p(known[-1]))
        return _Line(np.interp(np.copysign(np.expm1(np.abs(ends)), ends), known, SCORES)), reach

    def _from_t(self, values: Array) -> Array:
        table, reach = self._t_table
        positions = (np.copysign(np.log(1 + np.abs(values)), values) + reach) * (_STEPS / 2 / reach)
        return table.at(*_split(np.clip(positions, 0, _STEPS, out=positions)))
