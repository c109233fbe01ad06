"""Fitting the two-part law: where to split, the body's table, and the posterior of the tail's two forms."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from elicitation.distributions import Array, TwoPart
from elicitation.distributions.two_part import body_levels
from elicitation.fitting.sample import Sample

_BODY_STEPS, _TAIL_GROUPS = 32, 48
_SHAPES, _SCALES = 39, 90
# Enough for a bootstrap's refits, of which only the spread matters.
_FEWER_SCALES = 18
# ξ is normal within these ends, so that the mean is finite.
_XI_ENDS, _XI_MEAN, _XI_SD = (-0.2, 0.95), 0.5, 0.3
# ln σ is flat up to here, and then falls off as a normal. Without that, two or three very unequal losses are read as a
# σ of 8 and a VaR of trillions. Dozens of losses overrule it.
_USUAL_SIGMA, _LOG_SIGMA_SD = 2.5, 0.2
# No real tail is exactly of either form, so each loss counts for less than it would if one were true. This is a power
# likelihood (Grünwald and van Ommen, 2017). It hardly moves a fit, and it widens an interval that would be too sure.
_TRUST = 0.75
# A fit is written to this many digits, so that a model file is short and is the same on any processor.
_DIGITS = 7


def _tail_size(amounts: Array) -> int:
    """The min(n/2, 3√n) largest losses, or the nearest number that does not part equal amounts."""
    count = len(amounts)
    wanted = max(1, int(min(count / 2, 3 * math.sqrt(count))))
    sizes = count - 1 - np.flatnonzero(amounts[1:] > amounts[:-1] * (1 + 1e-10))
    return int(sizes[np.abs(np.log(sizes / wanted)).argmin()])


def _group_edges(losses: int, groups: int) -> np.ndarray:
    """Ranks from the top. The largest losses stand alone, and lesser ones in ever wider groups."""
    ranks = np.arange(groups + 1)
    return ranks + np.rint((losses - groups) * (ranks / groups) ** 4).astype(int)


def _written(values: Array) -> tuple[float, ...]:
    return tuple(float(f"{value:.{_DIGITS}g}") for value in values)


def fit_two_part(sample: Sample, rough: bool = False) -> TwoPart:
    """The two-part law of recorded losses. It starts at their threshold, or else at the smallest of them.

    The tail mixes its two forms by their posterior probabilities, each at its posterior medians.
    """
    amounts = sample.amounts
    size = _tail_size(amounts)
    below, share = amounts[:-size], _written(np.array([size / len(amounts)]))[0]
    ranks = len(amounts) * (1 - body_levels(min(len(below), _BODY_STEPS) + 1, share))
    start, split = sample.threshold or float(below[0]), float(below[-1])
    inner = np.clip(_written(np.interp(ranks[1:-1], np.arange(len(below)) + 0.5, below)), start, split)
    edges = _group_edges(size, min(size, _TAIL_GROUPS))
    groups = np.exp(np.add.reduceat(np.log(amounts[::-1][:size]), edges[:-1]) / np.diff(edges))
    tail = tuple(np.maximum(_written(groups), amounts[-size]).tolist())
    posterior = TailPosterior(split, tail, size, share, _FEWER_SCALES if rough else _SCALES)
    pareto, lognormal = posterior.forms
    fitted = _written(np.array([round(posterior.pareto_weight, 6), *pareto.medians, *lognormal.medians]))
    weight, xi, beta, score, sigma = fitted
    return TwoPart(share, weight, xi, beta, score, sigma, float(size), (start, *inner.tolist(), split), tail)


class _Grid(NamedTuple):
    """One form's posterior. Row i has `shapes[i]`, and log scales that rise by even steps."""

    shapes: Array
    log_scales: Array
    log_mass: Array

    @property
    def masses(self) -> Array:
        return special.softmax(self.log_mass)

    @property
    def medians(self) -> tuple[float, float]:
        """Of the shape and of the scale."""
        masses = self.masses
        shape = _median(self.shapes, masses.sum(axis=1))
        return shape, math.exp(_median(self.log_scales.ravel(), masses.ravel()))

    def at(self, first: Array, second: Array) -> tuple[Array, Array]:
        """The shapes at these levels of their own law, and the scales at these levels of their law given the shape."""
        masses = self.masses
        rows, within = _located(masses.sum(axis=1)[None, :], first)
        columns, across = _located(masses[rows], second)
        steps = self.log_scales[rows, 1] - self.log_scales[rows, 0]
        shapes = self.shapes[rows] + within * (self.shapes[1] - self.shapes[0])
        return shapes, np.exp(self.log_scales[rows, columns] + across * steps)


def _median(values: Array, masses: Array) -> float:
    order = np.argsort(values, kind="stable")
    return float(np.interp(0.5, masses[order].cumsum() - masses[order] / 2, values[order]))


def _located(masses: Array, levels: Array) -> tuple[np.ndarray, Array]:
    """For each level and its row of masses: the cell that it falls in, and how far from that cell's middle."""
    masses = np.broadcast_to(masses / masses.sum(axis=1, keepdims=True), (len(levels), masses.shape[1]))
    ends, rows = masses.cumsum(axis=1), np.arange(len(levels))
    cells = np.minimum((ends < levels[:, None]).sum(axis=1), masses.shape[1] - 1)
    return cells, np.clip(0.5 - (ends[rows, cells] - levels) / np.maximum(masses[rows, cells], 1e-300), -0.5, 0.5)


@dataclass(frozen=True)
class TailPosterior:
    """What `losses` above the split say of the tail's two forms. `tail` sums them up, as in `TwoPart`.

    Both forms have a flat prior on their log scale, so its constant cancels between them.
    """

    split: float
    tail: tuple[float, ...]
    losses: int
    tail_share: float
    scales: int = _SCALES

    @cached_property
    def forms(self) -> tuple[_Grid, _Grid]:
        amounts, counts = np.array(self.tail), np.diff(_group_edges(self.losses, len(self.tail))).astype(float)
        return self._pareto(amounts - self.split, counts), self._lognormal(amounts, counts)

    @property
    def pareto_weight(self) -> float:
        top = max(form.log_mass.max() for form in self.forms)
        pareto, lognormal = (float(np.exp(form.log_mass - top).sum()) for form in self.forms)
        return pareto / (pareto + lognormal)

    def _grid(self, modes: Array) -> tuple[Array, float]:
        """Log scales about each shape's likeliest, and the logarithm of the step between them."""
        reach = min(6.0, 9 / math.sqrt(_TRUST * self.losses))
        return np.log(modes)[:, None] + np.linspace(-reach, reach, self.scales), math.log(2 * reach / (self.scales - 1))

    def _pareto(self, excess: Array, counts: Array) -> _Grid:
        edges = np.linspace(*_XI_ENDS, _SHAPES + 1)
        shapes = (edges[1:] + edges[:-1]) / 2
        xi = shapes[:, None]
        low, high = np.maximum(-shapes * excess.max(), excess.min() / 2), np.full(_SHAPES, 2 * excess.max())
        for _ in range(16):  # the likelihood's slope by the scale falls through 0 once
            middle = np.sqrt(low * high)
            rising = (1 + shapes) * ((excess / (middle[:, None] + xi * excess)) @ counts) > self.losses
            low, high = np.where(rising, middle, low), np.where(rising, high, middle)
        log_scales, step = self._grid(high)
        ratios = (xi * np.exp(-log_scales))[..., None] * excess
        possible = ratios[..., excess.argmax()] > -1
        loglik = -self.losses * log_scales - (1 + 1 / xi) * (np.log1p(np.maximum(ratios, 1e-15 - 1)) @ counts)
        prior = special.log_softmax(-(((xi - _XI_MEAN) / _XI_SD) ** 2) / 2)
        return _Grid(shapes, log_scales, np.where(possible, _TRUST * loglik + prior + step, -np.inf))

    def _lognormal(self, amounts: Array, counts: Array) -> _Grid:
        offsets = np.linspace(-3.8, 3.8, _SHAPES)
        scores, logs, size = offsets - special.ndtri(self.tail_share), np.log(amounts / self.split), self.losses
        first, second, z = logs @ counts, logs**2 @ counts, scores[:, None]
        modes = (scores * first + np.sqrt((scores * first) ** 2 + 4 * size * second)) / (2 * size)
        log_scales, step = self._grid(np.minimum(modes, 12))
        squares = size * z * z + 2 * z * first * np.exp(-log_scales) + second * np.exp(-2 * log_scales)
        constant = size * (special.log_ndtr(-z) + math.log(2 * math.pi) / 2) + np.log(amounts) @ counts
        wide = np.maximum(log_scales - math.log(_USUAL_SIGMA), 0) / _LOG_SIGMA_SD
        prior = special.log_softmax(-(offsets**2) / 2)[:, None] - wide**2 / 2
        log_mass = prior + step - _TRUST * (size * log_scales + squares / 2 + constant)
        return _Grid(scores, log_scales, np.where(log_scales < math.log(15), log_mass, -np.inf))


# A joint total draws each cell's laws in several batches.
_posterior = lru_cache(maxsize=128)(TailPosterior)


def posterior_draws(law: TwoPart, losses: int, levels: Array, rng: np.random.Generator) -> list[TwoPart]:
    """Laws from the posterior of a fit to so many losses, one for each row of three `levels` between 0 and 1.

    The levels give the form and its shape, the scale, and the tail's share. The body is redrawn by the Bayesian
    bootstrap (Rubin, 1981), with Dirichlet weights on its steps.
    """
    size = round(law.tail_losses)
    (pareto, lognormal), weight = _posterior(law.split, law.tail, size, law.tail_share).forms, law.pareto_weight
    # The lognormal's tail grows heavier with its score, so the first level runs from light to heavy in both forms.
    is_pareto = levels[:, 0] > 1 - weight
    first = np.where(is_pareto, (levels[:, 0] - 1 + weight) / (weight or 1), levels[:, 0] / ((1 - weight) or 1))
    (xi, beta), (score, sigma) = (form.at(first, levels[:, 1]) for form in (pareto, lognormal))
    shares = np.minimum(special.betaincinv(size, max(losses - size, 1), levels[:, 2]), 1 - 1e-8)
    below = 1 - body_levels(len(law.body), law.tail_share)
    ranks = rng.standard_gamma(np.diff(below) * losses, (len(levels), len(below) - 1)).cumsum(axis=1) + 1e-300
    inner = np.interp(ranks[:, :-1] / ranks[:, -1:] * below[-1], below, law.body).clip(law.body[0], law.split)
    inner.sort(axis=1)
    figures = np.array([shares, is_pareto, xi, beta, score, sigma, np.full(len(levels), size)]).T.tolist()
    bodies = [(law.body[0], *body, law.split) for body in inner.tolist()]
    return [TwoPart(*values, body, ()) for values, body in zip(figures, bodies, strict=True)]  # type: ignore[call-arg]
